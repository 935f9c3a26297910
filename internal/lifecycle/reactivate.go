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

// An interrupted run gets this long to undo a reactivation.
const undoGrace = 5 * time.Second

// reactivation gives a user their access back, with a profile.
type reactivation struct {
	user    directory.Person
	profile profile.Profile
	// requiredAddress, if set, must still be the user's: it may belong to someone new by now.
	requiredAddress string
	// hadAccess says that they may have had access when the run began, so a failure must not deactivate them.
	hadAccess bool
}

// reactivate leaves a user tracked with the profile, or else as they were.
func (w writer) reactivate(ctx context.Context, r reactivation) (Outcome, error) {
	hidden := r.user.Status == directory.Deactivated && r.user.Suspension == nil
	r.user.Suspension = nil // so that reads show the user again

	err := w.api.Reactivate(ctx, r.user.UserID)
	switch {
	case w.ledger.confirm(r.user.UserID, Reactivate, err):
		return w.editReactivated(ctx, r)
	case refusedOutright(err):
		return Outcome{}, because(ErrNotReactivated, err)
	case !errors.Is(err, client.ErrUnclear):
		return Outcome{}, fmt.Errorf("reactivating user %s: %w", r.user.UserID, err)
	}
	// If the user was hidden and shows again, the reactivation worked.
	if hidden {
		switch current, readErr := w.dir.Reread(ctx, r.user); {
		case readErr == nil && current.Status == directory.Accepted:
			return w.editReactivated(ctx, r)
		case readErr == nil && r.hadAccess:
			return Outcome{}, fmt.Errorf("reactivating user %s: %w", r.user.UserID, err)
		}
	}
	return w.abandonReactivation(ctx, r, err)
}

// editReactivated replaces the old permissions that a reactivation brings back.
func (w writer) editReactivated(ctx context.Context, r reactivation) (Outcome, error) {
	current, err := w.dir.Reread(ctx, r.user)
	if err == nil && r.requiredAddress != "" && r.requiredAddress != profile.Email(current.Email) {
		err = ErrAddressChanged
	}
	if err == nil {
		current, err = w.edit(ctx, current, wholeProfile(r.profile))
	}
	if err == nil && current.Status != directory.Accepted {
		err = errors.New("the API confirmed it, but does not show the user")
	}
	if err != nil {
		return w.abandonReactivation(ctx, r, err)
	}
	return Outcome{Person: current, Tracked: true, reactivated: !r.hadAccess}, nil
}

// abandonReactivation deactivates the user again, unless they had access before.
// It always returns an error, and tracks the user if they may be active.
func (w writer) abandonReactivation(ctx context.Context, r reactivation, cause error) (Outcome, error) {
	user := r.user
	user.Status = directory.Accepted
	cause = fmt.Errorf("reactivating user %s: %w", user.UserID, cause)
	if r.hadAccess {
		return tracked(user), because(ErrReactivationUnfinished, cause)
	}

	ctx, release := client.WithGrace(ctx, undoGrace)
	defer release()
	if err := w.deactivate(ctx, user); err != nil {
		return tracked(user), errors.Join(cause, because(ErrLeftActive, err))
	}
	return Outcome{}, fmt.Errorf("%w; the user has been deactivated again", cause)
}
