package lifecycle

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// Revoke ends an invitation, and returns the person as they are after that.
func (w Writer) Revoke(ctx context.Context, current directory.Person) (directory.Person, error) {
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

func (w Writer) deactivate(ctx context.Context, user directory.Person) error {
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
	case w.lastWrites.confirm(user.UserID, Deactivate, err):
		w.dir.NoteDeactivated(user.UserID)
		return nil
	case errors.Is(err, client.ErrRefused):
		return because(ErrNotDeactivated, err)
	default:
		return err
	}
}

// EndAccess ends the access of a person who has just been read, and returns them as they are after that.
func (w Writer) EndAccess(ctx context.Context, current directory.Person) (_ directory.Person, err error) {
	if current.Status.HasAccess() && current.Status != directory.Accepted {
		current, err = w.Revoke(ctx, current)
	}
	if err == nil && current.Status == directory.Accepted {
		if err = w.deactivate(ctx, current); err == nil {
			if current, _ = w.dir.Reread(ctx, current); current.Status == directory.Accepted {
				current = asDeactivated(current)
			}
		}
	}
	if err != nil {
		return current, because(ErrNotSuspended, err)
	}
	return current, nil
}

// asDeactivated describes a user whom this run has deactivated.
//
// Workaround(deactivated-listed): unless a read shows them gone, state has to remember it.
func asDeactivated(user directory.Person) directory.Person {
	user.Status, user.Suspension = directory.Deactivated, &directory.Suspension{LastLoginAt: user.LastLoginAt}
	return user
}
