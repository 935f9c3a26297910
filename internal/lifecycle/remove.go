package lifecycle

import (
	"context"
	"errors"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// Removal asks for the end of one person's access.
type Removal struct {
	Email    string // as configured, which the user may have changed since
	KeepUser bool   // leave someone who has accepted active
}

// Remove ends a person's access, wherever they stand by now. It succeeds only
// on confirmation. ErrOtherAccess is a success that the caller should report.
func (s *Staff) Remove(ctx context.Context, known Person, removal Removal) error {
	opened, err := s.ledger.open(ctx, removal.Email, known.Email)
	if err != nil {
		return err
	}
	defer opened.close()

	current := known
	if !removal.KeepUser || !known.Status.Joined() {
		current, err = s.locate(ctx, known, fresh)
	}
	if err == nil && !current.Status.Joined() {
		current, err = s.revoke(ctx, current, opened)
	}
	switch {
	case errors.Is(err, ErrGone):
		return nil
	case err != nil:
		return err
	case !current.Status.Joined():
		return s.checkOtherAccess(ctx, current, opened)
	}

	hadAccess := current.Status == Accepted
	if hadAccess && !removal.KeepUser {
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
	opened.release(current, hadAccess)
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

// checkOtherAccess finds someone who has joined through another invitation, as
// from the dashboard. That access is not ours to end, nor to pass over in silence.
func (s *Staff) checkOtherAccess(ctx context.Context, ended Person, opened entries) error {
	if opened.granted(s.product) {
		return nil
	}
	users, err := s.api.Users(client.UserFilter{Email: ended.Email}).All(ctx)
	if slices.ContainsFunc(users, hasSignedIn) {
		return ErrOtherAccess
	}
	return err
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
