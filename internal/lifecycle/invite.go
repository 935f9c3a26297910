package lifecycle

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// invite sends one email. The API has no idempotency key, so a request with an
// unclear outcome is sent again only after working lists have shown no trace of it.
// earlier holds the IDs of the address's older invitations.
func (w writer) invite(ctx context.Context, req Request, earlier []string) (Outcome, error) {
	if err := CheckLevel(profile.Profile{}, req.Profile); err != nil {
		return Outcome{}, err
	}
	for resends := 0; ; resends++ {
		user, err := w.sendInvite(ctx, req)
		unclear := errors.Is(err, client.ErrUnclear)
		switch {
		case err == nil:
			user.Email = req.Email // Workaround(same-user-id): the reply may have a former user's later address.
			outcome := w.trackInvited(ctx, w.dir.JustInvited(user, earlier), req)
			// Workaround(same-user-id): the reply is the only sign of a deactivated user who has left no trace.
			if req.checksName() && w.dir.IsUsedAccount(ctx, user) {
				outcome.Warning = ErrAccountReused
			}
			return outcome, nil
		case !unclear && resends == 0 && errors.Is(err, client.ErrRefused):
			return Outcome{}, because(ErrInviteRefused, err)
		case !unclear && resends == 0:
			return Outcome{}, err
		}

		// Even a refusal now may mean that an earlier attempt arrived late.
		person, found, readErr := w.dir.AwaitNewAt(ctx, req.Email, earlier)
		switch {
		case found:
			return w.trackInvited(ctx, person, req), nil
		case readErr != nil:
			return Outcome{}, because(ErrInviteUnconfirmed, errors.Join(err, readErr))
		case !unclear || resends >= w.maxResends || errors.Is(err, client.ErrDoNotRetry):
			return Outcome{}, err
		}
	}
}

func (w writer) invitationIDsAt(address string) []string {
	var ids []string
	for _, invitee := range w.dir.InvitationsAt(address) {
		ids = append(ids, invitee.InvitationID)
	}
	return ids
}

func (w writer) sendInvite(ctx context.Context, req Request) (client.User, error) {
	user, err := w.api.Invite(ctx, req.Email, req.Profile)
	if !errors.Is(err, client.ErrRefused) {
		return user, err
	}
	// Workaround(second-invitation): an expired invitation may be what blocks this one.
	revoked := false
	for _, old := range w.dir.InvitationsAt(req.Email) {
		if old.Status == directory.Expired && w.api.RevokeInvitation(ctx, old.InvitationID) == nil {
			w.dir.NoteRevoked(old.InvitationID)
			revoked = true
		}
	}
	if !revoked {
		return user, err
	}
	return w.api.Invite(ctx, req.Email, req.Profile)
}

// trackInvited looks up the invitation's ID. It cannot fail: the email has gone
// out, and an error would taint the resource and so send another.
func (w writer) trackInvited(ctx context.Context, person directory.Person, req Request) Outcome {
	if person.InvitationID == "" {
		listed, found, err := w.dir.AwaitInvitationID(ctx, person)
		if !found {
			return Outcome{Person: person, Tracked: true, Warning: because(ErrUnlisted, err)}
		}
		person = listed
	}
	return Outcome{Person: person, Tracked: true, Warning: checkStored(person, req.Profile)}
}
