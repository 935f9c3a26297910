package invitation

import (
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Change is an update of someone whom Terraform tracks, as the plan showed it.
type Change struct {
	Profile profile.Profile
	Fields  []string // the fields of Profile that the plan changes

	Suspend    bool // end their access, and make no edit
	Reactivate bool // make sure that a user is active, with the whole profile
	// RequiredEmail, if set, must still be the email address of a user who is reactivated.
	RequiredEmail string
}

// IsEmpty reports whether the change asks nothing of Avara.
func (c Change) IsEmpty() bool {
	return len(c.Fields) == 0 && !c.Suspend && !c.Reactivate
}

// patch is what Avara is to store.
func (c Change) patch() client.Patch {
	if c.Reactivate {
		return access.WholeProfile(c.Profile)
	}
	return client.Patch{To: c.Profile, Fields: c.Fields}
}

// Change updates a person, whatever their status is by now. With an error, the
// result is the best that is known.
func (c *Clinic) Change(ctx context.Context, known directory.Person, change Change) (directory.Person, error) {
	entry := c.ledger.lock(known.Email)
	defer entry.unlock()

	w := c.writer(known.Product)
	current, err := w.dir.Reread(ctx, known)
	if err != nil {
		return known, err
	}
	switch decideChange(current.Status, change) {
	case Edit:
		return w.Edit(ctx, current, change.patch())
	case Suspend:
		return w.EndAccess(ctx, current)
	case TryReactivate:
		if err := w.EnsureActive(ctx, current); err != nil {
			return current, err
		}
		return w.Edit(ctx, current, change.patch())
	case Reactivate:
		return w.reactivateTracked(ctx, current, change)
	default:
		return current, nil
	}
}

// reactivateTracked gives a deactivated user their access back, with the changed profile.
func (w writer) reactivateTracked(ctx context.Context, user directory.Person, change Change) (directory.Person, error) {
	// A reactivation would leave any newer access untracked.
	newer, found, err := w.dir.OtherAccessAt(ctx, user.Email, user)
	if err != nil {
		return user, err
	}
	if found {
		return user, access.Because(ErrNewerAccess, &ExistsError{newer})
	}
	outcome, err := w.Reactivate(ctx, access.Reactivation{User: user, Patch: change.patch(), RequiredEmail: change.RequiredEmail})
	if !outcome.Tracked {
		return user, err
	}
	return outcome.Person, err
}
