package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const (
	// An interrupted run gets this long to undo a reactivation.
	undoGrace = 5 * time.Second
	// anyAddress is for a user whom Terraform already knows by their ID.
	anyAddress = ""
)

// newerAccess finds access that an address has been given since its user was
// deactivated, as by a run that was killed. A reactivation would leave it untracked.
func (w writer) newerAccess(ctx context.Context, user directory.Person, address string) (directory.Person, bool, error) {
	people, err := w.dir.PeopleAt(ctx, address)
	for _, person := range people {
		if person.Status.HasAccess() && !person.SharesAccessWith(user) {
			return person, true, nil
		}
	}
	return directory.Person{}, false, err
}

// reactivate gives a user their access back, with the wanted profile, provided
// that they still have the address. If it fails, it deactivates them again.
func (w writer) reactivate(ctx context.Context, user directory.Person, want profile.Profile, address string) (Outcome, error) {
	err := w.api.Reactivate(ctx, user.UserID)
	switch {
	case err == nil:
		return w.editReactivated(ctx, user, want, address)
	case !errors.Is(err, client.ErrUnclear):
		return Outcome{}, fmt.Errorf("reactivating user %s: %w", user.UserID, err)
	}
	// If the user was hidden and shows again, the reactivation worked.
	if user.Status == directory.Deactivated {
		if current, readErr := w.dir.Reread(ctx, user); readErr == nil && current.Status == directory.Accepted {
			return w.editReactivated(ctx, user, want, address)
		}
	}
	return w.undoReactivation(ctx, user, err)
}

// editReactivated replaces the old permissions that a reactivation brings back.
func (w writer) editReactivated(ctx context.Context, user directory.Person, want profile.Profile, address string) (Outcome, error) {
	current, err := w.dir.Reread(ctx, user)
	if err == nil && address != anyAddress && address != profile.Email(current.Email) {
		err = ErrAddressChanged
	}
	if err == nil {
		current, err = w.edit(ctx, current, want)
	}
	if err == nil && current.Status != directory.Accepted {
		err = errors.New("the API confirmed it, but does not show the user")
	}
	if err != nil {
		return w.undoReactivation(ctx, user, err)
	}
	return tracked(current), nil
}

// undoReactivation always returns an error, and tracks the user only if they may still be active.
func (w writer) undoReactivation(ctx context.Context, user directory.Person, cause error) (Outcome, error) {
	ctx, release := client.WithGrace(ctx, undoGrace)
	defer release()

	cause = fmt.Errorf("reactivating user %s: %w", user.UserID, cause)
	user.Status = directory.Accepted
	if err := w.deactivate(ctx, user); err != nil {
		return tracked(user), errors.Join(cause, because(ErrLeftActive, err))
	}
	return Outcome{}, fmt.Errorf("%w; the user has been deactivated again", cause)
}
