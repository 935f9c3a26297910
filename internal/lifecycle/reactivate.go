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
	user  directory.Person
	patch client.Patch
	// requiredEmail, if set, must still be the user's: it may belong to someone new by now.
	requiredEmail string
	// requiresName says that the user must have the profile's name already.
	requiresName bool
	// hadAccess says that they may have had access when the run began, so a failure must not deactivate them.
	hadAccess bool
}

// Reactivate gives a user their access back and edits them, or else leaves them
// as they were. With an error, Tracked means that they may be active.
func (w Writer) Reactivate(ctx context.Context, user directory.Person, patch client.Patch) (Outcome, error) {
	return w.reactivate(ctx, reactivation{user: user, patch: patch})
}

func (w Writer) reactivate(ctx context.Context, r reactivation) (Outcome, error) {
	hidden := r.user.Status == directory.Deactivated && r.user.Suspension == nil
	r.user.Suspension = nil // so that reads show the user again

	err := w.api.Reactivate(ctx, r.user.UserID)
	switch {
	case w.lastWrites.confirm(r.user.UserID, Reactivate, err):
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
func (w Writer) editReactivated(ctx context.Context, r reactivation) (Outcome, error) {
	current, err := w.dir.Reread(ctx, r.user)
	if err == nil && r.requiredEmail != "" && r.requiredEmail != profile.Email(current.Email) {
		err = ErrEmailChanged
	}
	if err == nil && r.requiresName && current.Status == directory.Accepted && !r.patch.To.HasNameOf(current.Profile) {
		err = &NameError{User: current, Wanted: r.patch.To}
	}
	if err == nil {
		current, err = w.Edit(ctx, current, r.patch)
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
func (w Writer) abandonReactivation(ctx context.Context, r reactivation, cause error) (Outcome, error) {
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

// tryReactivate carries out TryReactivate. Once the request may have taken
// effect, the user ends up tracked, or else provably as they were.
func (w Writer) tryReactivate(ctx context.Context, user directory.Person, req Request) (Outcome, error) {
	err := w.api.Reactivate(ctx, user.UserID)
	w.lastWrites.confirm(user.UserID, Reactivate, err)
	switch {
	case refusedOutright(err) && req.mayTakeOver(user):
		return w.adopt(ctx, user, req.ProfileOver(user))
	case refusedOutright(err):
		return Outcome{}, &ExistsError{user}
	case err != nil && !errors.Is(err, client.ErrUnclear):
		return Outcome{}, err
	}

	// Workaround(repeat-succeeds): a success proves that they were deactivated only if Avara refuses the same request now.
	var repeatErr error
	if err == nil {
		repeatErr = w.api.Reactivate(ctx, user.UserID)
	}
	wasDeactivated := refusedOutright(repeatErr)
	r := reactivation{user: user, patch: wholeProfile(req.Profile), hadAccess: !wasDeactivated}
	if r.hadAccess {
		r.patch.To = req.ProfileOver(user)
	}
	outcome, editErr := w.editReactivated(ctx, r)
	switch {
	case editErr != nil:
		return outcome, editErr
	case err != nil && !errors.Is(err, client.ErrRefused):
		return w.abandonReactivation(ctx, r, err) // They may still be deactivated.
	case wasDeactivated:
		return outcome, nil
	case repeatErr != nil:
		return outcome, because(ErrAdoptedInDoubt, repeatErr) // This may have undone a lock-out.
	case err != nil || !req.mayTakeOver(user):
		outcome.Warning = ErrAdoptedInDoubt
	}
	return outcome, nil
}

// refusedOutright reports whether Avara refused a request, and no attempt at it can have taken effect.
func refusedOutright(err error) bool {
	return errors.Is(err, client.ErrRefused) && !errors.Is(err, client.ErrUnclear)
}
