package access

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// The errors of Invite and Revoke. ErrAccountReused is only ever a warning.
var (
	ErrInviteRefused     = errors.New("the invitation was refused")
	ErrInviteUnconfirmed = errors.New("the invitation may or may not have been sent")
	ErrAccountReused     = errors.New("the invitation was sent, and Avara has tied it to an account that someone has signed in to before")
	ErrNotRevoked        = errors.New("the invitation is still pending")
	ErrRevokedUnread     = errors.New("the invitation was revoked, but the person could not be read again")
)

// mostResends bounds the time for one invitation, as each resend first waits for Avara's lists.
const mostResends = 2

// ForBatch returns a writer that does not let one invitation hold up many. It resends
// once, and then returns ErrInviteUnconfirmed, which leaves the last wait to the next run.
func (w Writer) ForBatch() Writer {
	w.inBatch = true
	return w
}

// Invite sends one email. The API has no idempotency key, so a request with an
// unclear outcome is sent again only if Avara confirms that there is no invitation.
// The directory must have been surveyed, and the result may lack the invitation's ID.
func (w Writer) Invite(ctx context.Context, email string, want profile.Profile) (Outcome, error) {
	if err := CheckLevel(profile.Profile{}, want); err != nil {
		return Outcome{}, err
	}
	earlier := w.InvitationIDsAt(email)
	for resends := 0; ; resends++ {
		user, err := w.sendInvite(ctx, email, want)
		unclear := errors.Is(err, client.ErrUnclear)
		switch {
		case err == nil:
			user.Email = email // Workaround(same-user-id): the reply may have a former user's later email address.
			return w.checkAccount(ctx, w.dir.JustInvited(user, earlier), user), nil
		case resends == 0 && refusedOutright(err):
			return Outcome{}, Because(ErrInviteRefused, err)
		case resends == 0 && !unclear:
			return Outcome{}, err
		case resends > 0 && w.inBatch:
			return Outcome{}, Because(ErrInviteUnconfirmed, err)
		}

		// Even a refusal now may mean that an earlier attempt arrived late.
		person, readErr := w.dir.AwaitNewAt(ctx, email, earlier)
		switch {
		case person != nil:
			return w.checkAccountWithoutReply(ctx, *person), nil
		case readErr != nil:
			return Outcome{}, Because(ErrInviteUnconfirmed, errors.Join(err, readErr))
		case !unclear || resends >= w.maxResends || errors.Is(err, client.ErrDoNotRetry):
			return Outcome{}, err
		}
	}
}

// checkAccount warns of an invitation that leads into a former user's account.
//
// Workaround(same-user-id): the user's last sign-in may be the only sign of that.
func (w Writer) checkAccount(ctx context.Context, invitee directory.Person, user client.User) Outcome {
	outcome := Track(invitee)
	if w.dir.IsUsedAccount(ctx, user) {
		outcome.Warning, outcome.Person.LastLoginAt = ErrAccountReused, user.LastLoginAt
	}
	return outcome
}

// checkAccountWithoutReply reads the user that the lost reply would have shown.
func (w Writer) checkAccountWithoutReply(ctx context.Context, invitee directory.Person) Outcome {
	outcome := Track(invitee)
	switch user, err := w.api.User(ctx, invitee.UserID); {
	case err != nil:
		// Workaround(accepted-gone): where Avara keeps accepted invitations, the survey has shown every former user.
		accepted, _ := w.api.Invitations(client.InvitationFilter{Statuses: []string{string(directory.Accepted)}, Limit: 1}).Next(ctx)
		outcome.AccountUnchecked = len(accepted) == 0
	case user.LastLoginAt.Before(invitee.CreatedAt): // A later sign-in is the invitee's own.
		return w.checkAccount(ctx, invitee, user)
	}
	return outcome
}

// InvitationIDsAt returns the invitations that the run knows at an email address, to tell a new one from them.
func (w Writer) InvitationIDsAt(email string) []string {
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

// Revoke ends an invitation, and returns the person as they are after that.
func (w Writer) Revoke(ctx context.Context, current directory.Person) (directory.Person, error) {
	revokeErr := w.api.RevokeInvitation(ctx, current.InvitationID)
	if revokeErr != nil && !needsRead(revokeErr) {
		return current, revokeErr
	}
	// Workaround(refusal-status): the reply does not say whether they accepted a moment before.
	latest, err := w.dir.Reread(ctx, current)
	switch {
	case err != nil && revokeErr == nil:
		err = Because(ErrRevokedUnread, err)
	case err == nil && latest.Status.IsPending():
		err = Because(ErrNotRevoked, revokeErr)
	}
	return latest, err
}

// needsRead reports whether only a read can show if a failed write is in effect.
func needsRead(err error) bool {
	return errors.Is(err, client.ErrRefused) || errors.Is(err, client.ErrUnclear)
}

// refusedOutright reports whether Avara refused a request, and no attempt at it can have taken effect.
func refusedOutright(err error) bool {
	return errors.Is(err, client.ErrRefused) && !errors.Is(err, client.ErrUnclear)
}
