package lifecycle

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Invite sends one email. The API has no idempotency key, so a request with an
// unclear outcome is sent again only after working lists have shown no trace of it.
// The directory must have been surveyed, and the result may lack the invitation's ID.
func (w Writer) Invite(ctx context.Context, email string, want profile.Profile) (Outcome, error) {
	if err := CheckLevel(profile.Profile{}, want); err != nil {
		return Outcome{}, err
	}
	earlier := w.invitationIDsAt(email)
	for resends := 0; ; resends++ {
		user, err := w.sendInvite(ctx, email, want)
		unclear := errors.Is(err, client.ErrUnclear)
		switch {
		case err == nil:
			user.Email = email // Workaround(same-user-id): the reply may have a former user's later email address.
			outcome := tracked(w.dir.JustInvited(user, earlier))
			// Workaround(same-user-id): the reply is the only sign of a deactivated user who has left no trace.
			if w.dir.IsUsedAccount(ctx, user) {
				outcome.Warning = ErrAccountReused
			}
			return outcome, nil
		case !unclear && resends == 0 && errors.Is(err, client.ErrRefused):
			return Outcome{}, because(ErrInviteRefused, err)
		case !unclear && resends == 0:
			return Outcome{}, err
		}

		// Even a refusal now may mean that an earlier attempt arrived late.
		person, found, readErr := w.dir.AwaitNewAt(ctx, email, earlier)
		switch {
		case found:
			return tracked(person), nil
		case readErr != nil:
			return Outcome{}, because(ErrInviteUnconfirmed, errors.Join(err, readErr))
		case !unclear || resends >= w.maxResends || errors.Is(err, client.ErrDoNotRetry):
			return Outcome{}, err
		}
	}
}

func (w Writer) invitationIDsAt(email string) []string {
	var ids []string
	for _, invitee := range w.dir.InvitationsAt(email) {
		ids = append(ids, invitee.InvitationID)
	}
	return ids
}

func (w Writer) sendInvite(ctx context.Context, email string, want profile.Profile) (client.User, error) {
	user, err := w.api.Invite(ctx, email, want)
	if !errors.Is(err, client.ErrRefused) {
		return user, err
	}
	// Workaround(second-invitation): an expired invitation may be what blocks this one.
	revoked := false
	for _, old := range w.dir.InvitationsAt(email) {
		if old.Status == directory.Expired && w.api.RevokeInvitation(ctx, old.InvitationID) == nil {
			w.dir.NoteRevoked(old.InvitationID)
			revoked = true
		}
	}
	if !revoked {
		return user, err
	}
	return w.api.Invite(ctx, email, want)
}
