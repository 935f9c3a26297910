package access

import (
	"context"
	"errors"
	"fmt"
	"sync"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// The errors of a deactivation or a reactivation. Most arrive wrapped around their cause.
var (
	ErrNotSuspended           = errors.New("cannot end their access")
	ErrNotDeactivated         = errors.New("the deactivation was refused")
	ErrNotReactivated         = errors.New("the reactivation was refused")
	ErrReactivationUnfinished = errors.New("the reactivation could not be completed")
	ErrLeftActive             = errors.New("the user could not be deactivated again")
	ErrEmailChanged           = errors.New("the user who was invited at this email address now has another")
	ErrAdoptedInDoubt         = errors.New("this run may have reactivated the user, and Avara does not show whether they were active before")
)

// EndAccess revokes or deactivates a person who has just been read, and returns them as they are after that.
func (w Writer) EndAccess(ctx context.Context, current directory.Person) (_ directory.Person, err error) {
	if current.Status.IsPending() {
		current, err = w.Revoke(ctx, current)
	}
	if err == nil && current.Status == directory.Accepted {
		if err = w.Deactivate(ctx, current); err == nil {
			if current, _ = w.dir.Reread(ctx, current); current.Status == directory.Accepted {
				current = current.AsDeactivated()
			}
		}
	}
	if err != nil {
		return current, Because(ErrNotSuspended, err)
	}
	return current, nil
}

// Deactivate ends a user's access.
func (w Writer) Deactivate(ctx context.Context, user directory.Person) error {
	if user.Profile.IsOwner() {
		return ErrOwner
	}
	defer w.lastWrites.lockUser(user.UserID)()
	err := w.api.Deactivate(ctx, user.UserID)
	if needsRead(err) {
		// An earlier attempt, or the dashboard, may have done it.
		if latest, readErr := w.dir.Reread(ctx, user); readErr == nil && latest.Status == directory.Deactivated {
			err = nil
		}
	}
	switch {
	case w.lastWrites.confirm(user.UserID, directory.Deactivation, err):
		w.dir.NoteDeactivated(user.UserID)
		return nil
	case errors.Is(err, client.ErrRefused):
		return Because(ErrNotDeactivated, err)
	default:
		return err
	}
}

// HasDeactivated reports whether this run has deactivated a user, through either product. It waits for a deactivation that is under way.
func (w Writer) HasDeactivated(user directory.Person) bool {
	defer w.lastWrites.lockUser(user.UserID)()
	w.lastWrites.mu.Lock()
	defer w.lastWrites.mu.Unlock()
	return user.Status.Joined() && w.lastWrites.byUser[user.UserID] == directory.Deactivation
}

// EnsureDeactivated is for a user who is probably deactivated already, so a refusal is no failure.
//
// Workaround(deactivated-listed): no read would show that someone has reactivated them.
func (w Writer) EnsureDeactivated(ctx context.Context, user directory.Person) error {
	return unlessRefused(w.api.Deactivate(ctx, user.UserID))
}

// EnsureActive is for a user who is probably active already, so a refusal is no failure.
//
// Workaround(deactivated-listed): a deactivated user may look the same.
func (w Writer) EnsureActive(ctx context.Context, user directory.Person) error {
	return unlessRefused(w.api.Reactivate(ctx, user.UserID))
}

func unlessRefused(err error) error {
	if errors.Is(err, client.ErrRefused) {
		return nil
	}
	return err
}

// Reactivation gives a user their access back, with a profile.
type Reactivation struct {
	User  directory.Person
	Patch client.Patch
	// RequiredEmail, if set, must still be the user's: it may belong to someone new by now.
	RequiredEmail string
	// RequiresName says that the user must have the profile's name already.
	RequiresName bool
	// HadAccess says that they may have had access when the run began, so a failure must not deactivate them.
	HadAccess bool
}

// Reactivate gives a user their access back and edits them, or else leaves them
// as they were. With an error, Tracked means that they may be active.
func (w Writer) Reactivate(ctx context.Context, r Reactivation) (Outcome, error) {
	ctx, release := client.WithTimeToUndo(ctx)
	defer release()
	hidden := r.User.IsHidden()
	r.User.Belief = directory.Belief{} // so that reads show the user again

	err := w.api.Reactivate(ctx, r.User.UserID)
	switch {
	case w.lastWrites.confirm(r.User.UserID, directory.Reactivation, err):
		return w.editReactivated(ctx, r)
	case refusedOutright(err):
		return Outcome{}, Because(ErrNotReactivated, err)
	case !errors.Is(err, client.ErrUnclear):
		return Outcome{}, r.failure(err)
	}
	// If the user was hidden and shows again, the reactivation worked.
	if hidden {
		switch current, readErr := w.dir.Reread(ctx, r.User); {
		case readErr == nil && current.Status == directory.Accepted:
			return w.editReactivated(ctx, r)
		case readErr == nil && r.HadAccess:
			return Outcome{}, r.failure(err)
		}
	}
	return w.undoReactivation(ctx, r, err)
}

// TryReactivate is Reactivate for a user who looks active. ErrNotReactivated means that they are, and
// that nothing has changed. If Avara does not show which they were, they get the profile ifActive.
// Once the request may have taken effect, the user ends up tracked, or else provably as they were.
//
// Workaround(deactivated-listed): a deactivated user may look the same.
func (w Writer) TryReactivate(ctx context.Context, user directory.Person, ifDeactivated, ifActive profile.Profile) (Outcome, error) {
	ctx, release := client.WithTimeToUndo(ctx)
	defer release()
	err := w.api.Reactivate(ctx, user.UserID)
	w.lastWrites.confirm(user.UserID, directory.Reactivation, err)
	switch {
	case refusedOutright(err):
		return Outcome{}, Because(ErrNotReactivated, err)
	case err != nil && !errors.Is(err, client.ErrUnclear):
		return Outcome{}, err
	}

	// Workaround(repeat-succeeds): a success proves that they were deactivated only if Avara refuses the same request now.
	var repeatErr error
	if err == nil {
		repeatErr = w.api.Reactivate(ctx, user.UserID)
	}
	r := Reactivation{User: user, Patch: WholeProfile(ifDeactivated), HadAccess: !refusedOutright(repeatErr)}
	if r.HadAccess {
		r.Patch.To = ifActive
	}
	outcome, editErr := w.editReactivated(ctx, r)
	switch {
	case editErr != nil || outcome.Reactivated:
		return outcome, editErr
	case unlessRefused(err) != nil:
		return w.undoReactivation(ctx, r, err) // They may still be deactivated.
	case repeatErr != nil:
		return outcome, Because(ErrAdoptedInDoubt, repeatErr) // This may have undone a lock-out.
	case err != nil:
		outcome.Warning = ErrAdoptedInDoubt
	}
	return outcome, nil
}

// editReactivated replaces the old permissions that a reactivation brings back.
func (w Writer) editReactivated(ctx context.Context, r Reactivation) (Outcome, error) {
	current, err := w.dir.Reread(ctx, r.User)
	if err == nil {
		err = r.checkIdentity(current)
	}
	if err == nil {
		current, err = w.Edit(ctx, current, r.Patch)
	}
	if err == nil && current.Status != directory.Accepted {
		err = errors.New("the API confirmed it, but does not show the user")
	}
	if err != nil {
		return w.undoReactivation(ctx, r, err)
	}
	return Outcome{Person: current, Tracked: true, Reactivated: !r.HadAccess}, nil
}

// checkIdentity comes after the write, as Avara may hide a user until then.
func (r Reactivation) checkIdentity(current directory.Person) error {
	switch {
	case r.RequiredEmail != "" && r.RequiredEmail != profile.Email(current.Email):
		return ErrEmailChanged
	case r.RequiresName && current.Status == directory.Accepted && !r.Patch.To.HasNameOf(current.Profile):
		return &NameError{User: current, Wanted: r.Patch.To}
	default:
		return nil
	}
}

// undoReactivation deactivates the user again, unless they had access before.
// It always returns an error, and tracks the user if they may be active.
func (w Writer) undoReactivation(ctx context.Context, r Reactivation, cause error) (Outcome, error) {
	user, cause := r.User.AsActive(), r.failure(cause)
	if r.HadAccess {
		return Track(user), Because(ErrReactivationUnfinished, cause)
	}

	ctx, release := client.WithGrace(ctx, client.InterruptGrace)
	defer release()
	if err := w.Deactivate(ctx, user); err != nil {
		return Track(user), errors.Join(cause, Because(ErrLeftActive, err))
	}
	return Outcome{}, fmt.Errorf("%w; the user has been deactivated again", cause)
}

func (r Reactivation) failure(cause error) error {
	return fmt.Errorf("reactivating user %s: %w", r.User.UserID, cause)
}

// NameError says that an email address leads to an account in another person's name.
// The user may have changed their email address since.
type NameError struct {
	User      directory.Person
	Wanted    profile.Profile
	AsInvited bool // only the name on the user's invitation is known
}

func (e *NameError) Error() string {
	holder := "belongs to"
	if e.AsInvited {
		holder = "was opened for"
	}
	return fmt.Sprintf("this email address leads to an account (%s) that %s %q, and this resource is for %q",
		e.User.UserID, holder, e.User.Profile.Name(), e.Wanted.Name())
}

// lastWrites records whom this run has deactivated or reactivated.
//
// Workaround(shared-user): the run may have done it already, through the other product.
type lastWrites struct {
	mu     sync.Mutex
	byUser map[string]directory.Write
	locks  map[string]chan struct{} // by user ID: full during a deactivation
}

func newLastWrites() *lastWrites {
	return &lastWrites{byUser: map[string]directory.Write{}, locks: map[string]chan struct{}{}}
}

func (l *lastWrites) lockUser(userID string) (unlock func()) {
	l.mu.Lock()
	lock := l.locks[userID]
	if lock == nil {
		lock = make(chan struct{}, 1)
		l.locks[userID] = lock
	}
	l.mu.Unlock()

	lock <- struct{}{}
	return func() { <-lock }
}

// confirm reports whether a write is in effect, given Avara's answer to
// it: it has succeeded, or it was refused because this run has made it before.
func (l *lastWrites) confirm(userID string, want directory.Write, answer error) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if answer == nil {
		l.byUser[userID] = want
	}
	return unlessRefused(answer) == nil && l.byUser[userID] == want
}
