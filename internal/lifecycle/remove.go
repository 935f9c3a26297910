package lifecycle

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// Removal asks for the end of one person's access.
type Removal struct {
	Email    string // as configured; the user may have changed theirs since
	KeepUser bool   // leave someone who has accepted active
}

// Remove ends a person's access, whatever their status is by now. It succeeds
// only if Avara confirms that.
func (c *Clinic) Remove(ctx context.Context, known directory.Person, removal Removal) (Outcome, error) {
	locked, err := c.ledger.lock(ctx, removal.Email, known.Email)
	if err != nil {
		return Outcome{}, err
	}
	defer locked.unlock()

	w, current := c.writers[known.Product], known
	if !removal.KeepUser || !known.Status.Joined() {
		if current, err = w.dir.Reread(ctx, known); err != nil {
			return Outcome{}, err
		}
	}

	if decideRemoval(current.Status, removal) == Revoke {
		switch locked.claimOn(current) {
		case takenOver:
			return Outcome{}, nil
		case stillWanted:
			if current.Status.HasAccess() {
				return Outcome{}, ErrStillWanted
			}
		}
		if current, err = w.revoke(ctx, current); err != nil {
			return Outcome{}, err
		}
	}

	// They may have accepted just before the revoke, so decide again.
	hadAccess := current.Status == directory.Accepted
	if decideRemoval(current.Status, removal) == Deactivate {
		switch locked.claimOn(current) {
		case takenOver:
			return Outcome{}, nil
		case stillWanted:
			return Outcome{}, ErrStillWanted
		}
		// Workaround(shared-user): the other product's removal may have deactivated them already.
		if err := w.deactivate(ctx, current); err != nil && (!errors.Is(err, ErrNotDeactivated) || !locked.deactivated(current.UserID)) {
			return Outcome{}, err
		}
		current.Status = directory.Deactivated
	}

	if current.Status.Joined() {
		locked.noteRemoved(removedUser{current, hadAccess})
	} else if current.Status.Lapsed() && !locked.created(known.Product) {
		return w.warnOfOtherAccess(ctx, current)
	}
	return Outcome{}, nil
}

// revoke ends an invitation, and returns the person as they are after that.
func (w writer) revoke(ctx context.Context, current directory.Person) (directory.Person, error) {
	revokeErr := w.api.RevokeInvitation(ctx, current.InvitationID)
	if revokeErr != nil && !errors.Is(revokeErr, client.ErrRefused) && !errors.Is(revokeErr, client.ErrUnclear) {
		return current, revokeErr
	}
	// Workaround(refusal-status): the reply does not say whether they accepted a moment before.
	latest, err := w.dir.Reread(ctx, current)
	if err == nil && latest.Status.HasAccess() && latest.Status != directory.Accepted {
		err = because(ErrNotRevoked, revokeErr)
	}
	return latest, err
}

func (w writer) deactivate(ctx context.Context, user directory.Person) error {
	if user.Profile.IsOwner() {
		return ErrOwner
	}
	err := w.api.Deactivate(ctx, user.UserID)
	if errors.Is(err, client.ErrRefused) || errors.Is(err, client.ErrUnclear) {
		// An earlier attempt, or the dashboard, may have done it.
		if latest, readErr := w.dir.Reread(ctx, user); readErr == nil && latest.Status == directory.Deactivated {
			err = nil
		}
	}
	switch {
	case err == nil:
		w.dir.NoteDeactivated(user.UserID)
		return nil
	case errors.Is(err, client.ErrRefused):
		return because(ErrNotDeactivated, err)
	default:
		return err
	}
}

// warnOfOtherAccess looks for someone who has joined through another invitation,
// as from the dashboard. Terraform did not give that access, so it only reports it.
func (w writer) warnOfOtherAccess(ctx context.Context, ended directory.Person) (Outcome, error) {
	joined, err := w.dir.HasUserAt(ctx, ended.Email)
	if joined {
		return Outcome{Warning: ErrOtherAccess}, nil
	}
	return Outcome{}, err
}
