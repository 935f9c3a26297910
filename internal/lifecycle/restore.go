package lifecycle

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// An interrupted run gets this long to take back a reactivation.
const undoGrace = 5 * time.Second

// successorOf finds access that an address has got since its user was deactivated,
// as from a run that was killed. A reactivation would leave that untracked.
func (s *Staff) successorOf(ctx context.Context, user Person, address string) (Person, bool, error) {
	matches, err := s.peopleAt(ctx, profile.Email(address))
	for _, match := range matches {
		if !match.Status.Lapsed() && !match.SharesAccessWith(user) {
			return match, true, nil
		}
	}
	return Person{}, false, err
}

// restore reactivates a user and brings them to the request's profile. A request
// with an address holds only if the user still has it. If restore fails, it
// returns the person only if they may have been left active.
func (s *Staff) restore(ctx context.Context, user Person, req Request) (Person, error) {
	err := s.api.Reactivate(ctx, user.UserID)
	switch {
	case err == nil:
		return s.reinstate(ctx, user, req)
	case !errors.Is(err, client.ErrUnclear):
		return Person{}, fmt.Errorf("reactivating user %s: %w", user.UserID, err)
	}
	// Where deactivated users are hidden, to see this one again settles it.
	if user.Status == Deactivated {
		if current, readErr := s.locate(ctx, user, fresh); readErr == nil && current.Status == Accepted {
			return s.reinstate(ctx, user, req)
		}
	}
	return s.undoReactivation(ctx, user, err)
}

// reinstate edits a user who has just come back with their old permissions.
func (s *Staff) reinstate(ctx context.Context, user Person, req Request) (Person, error) {
	current, err := s.locate(ctx, user, fresh)
	// The address may have gone to someone new, who must not get this account.
	if err == nil && req.Email != "" && req.Email != profile.Email(current.Email) {
		err = ErrMoved
	}
	if err == nil {
		current, err = s.edit(ctx, current, req.Profile)
	}
	if err == nil && current.Status != Accepted {
		err = errors.New("the API confirmed it, but does not show the user")
	}
	if err != nil {
		return s.undoReactivation(ctx, user, err)
	}
	return current, nil
}

func (s *Staff) undoReactivation(ctx context.Context, user Person, cause error) (Person, error) {
	ctx, release := client.WithGrace(ctx, undoGrace)
	defer release()

	cause = fmt.Errorf("reactivating user %s: %w", user.UserID, cause)
	user.Status = Accepted
	if err := s.deactivate(ctx, user); err != nil {
		return user, errors.Join(cause, because(ErrLeftActive, err))
	}
	return Person{}, fmt.Errorf("%w; the user has been deactivated again", cause)
}
