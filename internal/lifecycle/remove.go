package lifecycle

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// Remove ends a person's access, wherever they stand by now. With keepUser,
// someone who has accepted keeps theirs. It succeeds only on confirmation.
func (s *Staff) Remove(ctx context.Context, known Person, keepUser bool) error {
	opened, err := s.ledger.open(ctx, known.Addresses()...)
	if err != nil {
		return err
	}
	defer opened.close()

	current := known
	if !keepUser || !known.Status.Joined() {
		current, err = s.locate(ctx, known, fresh)
	}
	if err == nil && !current.Status.Joined() {
		current, err = s.revoke(ctx, current, opened)
	}
	switch {
	case errors.Is(err, ErrGone):
		return nil
	case err != nil || !current.Status.Joined():
		return err
	}

	if current.Status == Accepted && !keepUser {
		if takenOver, wanted := opened.claims(current); takenOver {
			return nil
		} else if wanted {
			return ErrStillWanted
		}
		err := s.deactivate(ctx, current)
		// One user may serve both products, and be deactivated only once.
		if errors.Is(err, ErrNotDeactivated) && opened.deactivated(current.UserID) {
			err = nil
		}
		if err != nil {
			return err
		}
		current.Status = Deactivated
	}
	opened.release(current)
	return nil
}

// revoke ends an invitation, and returns where the person stands after that.
func (s *Staff) revoke(ctx context.Context, current Person, opened entries) (Person, error) {
	takenOver, wanted := opened.claims(current)
	switch {
	case takenOver || current.Status == Revoked || current.Status == Rejected:
		return current, nil
	case wanted && current.Status != Expired:
		return current, ErrStillWanted
	}

	revokeErr := s.api.RevokeInvitation(ctx, current.InvitationID)
	if revokeErr != nil && !errors.Is(revokeErr, client.ErrRefused) && !errors.Is(revokeErr, client.ErrUnclear) {
		return current, revokeErr
	}
	// The reply does not say whether they accepted a moment before.
	latest, err := s.locate(ctx, current, fresh)
	if err == nil && !latest.Status.Lapsed() && latest.Status != Accepted {
		err = because(ErrNotRevoked, revokeErr)
	}
	return latest, err
}

func (s *Staff) deactivate(ctx context.Context, user Person) error {
	if user.Profile.IsOwner() {
		return ErrOwner
	}
	err := s.api.Deactivate(ctx, user.UserID)
	if errors.Is(err, client.ErrRefused) || errors.Is(err, client.ErrUnclear) {
		// An earlier attempt, or the dashboard, may have done it.
		if latest, readErr := s.locate(ctx, user, fresh); readErr == nil && latest.Status == Deactivated {
			err = nil
		}
	}
	switch {
	case err == nil:
		s.users.drop(user.UserID)
		return nil
	case errors.Is(err, client.ErrRefused):
		return because(ErrNotDeactivated, err)
	default:
		return err
	}
}
