package lifecycle

import (
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Change is an update of someone whom Terraform tracks, as the plan showed it.
type Change struct {
	Profile    profile.Profile
	Fields     []string // the fields of Profile that the plan changes
	Reactivate bool     // if they are deactivated, and then with the whole profile
}

func (c Change) patch() client.Patch {
	if c.Reactivate {
		return wholeProfile(c.Profile)
	}
	return client.Patch{To: c.Profile, Fields: c.Fields}
}

// Change updates a person, whatever their status is by now. Someone without
// access is returned unchanged. With an error, the result is the best that is known.
func (c *Clinic) Change(ctx context.Context, known directory.Person, change Change) (directory.Person, error) {
	w := c.writers[known.Product]
	current, err := w.dir.Reread(ctx, known)
	if err == nil && decideChange(current.Status, change) == Edit {
		current, err = w.edit(ctx, current, change.patch())
	}
	// The edit may have found that their status changed a moment ago.
	if err != nil || decideChange(current.Status, change) != Reactivate {
		return current, err
	}

	switch newer, found, err := w.newerAccess(ctx, current, current.Email); {
	case err != nil:
		return current, err
	case found:
		return current, because(ErrNewerAccess, &ExistsError{newer})
	}
	outcome, err := w.reactivate(ctx, reactivation{user: current, profile: change.Profile})
	if !outcome.Tracked {
		return current, err
	}
	return outcome.Person, err
}
