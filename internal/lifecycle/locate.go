package lifecycle

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// freshness says whether a read may come from the run's shared lists.
type freshness bool

const (
	shared freshness = false
	fresh  freshness = true // whatever leads to a write
)

// Refresh returns where a known person stands now, or ErrGone.
func (s *Staff) Refresh(ctx context.Context, known Person) (Person, error) {
	return s.locate(ctx, known, shared)
}

func (s *Staff) locate(ctx context.Context, known Person, how freshness) (Person, error) {
	if known.Status.Joined() {
		return s.locateUser(ctx, known, how)
	}
	inv, found, err := s.ownInvitation(ctx, known, how)
	switch {
	case err != nil:
		return known, err
	case found:
		return s.follow(ctx, inv, how)
	default:
		return s.locateWithoutInvitation(ctx, known, how)
	}
}

// follow goes on to the user if the invitation has been accepted.
func (s *Staff) follow(ctx context.Context, inv client.Invitation, how freshness) (Person, error) {
	person := s.invited(inv)
	if person.Status != Accepted {
		return person, nil
	}
	return s.locateUser(ctx, person, how)
}

func (s *Staff) locateUser(ctx context.Context, known Person, how freshness) (Person, error) {
	user, found, err := s.readUser(ctx, known, how)
	if err != nil {
		return known, err
	}
	if found {
		return s.withClinic(ctx, s.joined(known, user))
	}
	switch err = s.confirmClinic(ctx, &known); {
	case err == nil:
		known.Status = Deactivated
	case errors.Is(err, ErrUnprovenClinic) && known.Status == Deactivated && how == shared:
		err = nil // To find a deactivated user still absent concludes nothing new.
	}
	return known, err
}

// locateWithoutInvitation handles an invitation that is missing, as an accepted one may be.
func (s *Staff) locateWithoutInvitation(ctx context.Context, known Person, how freshness) (Person, error) {
	user, isUser, err := s.readUser(ctx, known, how)
	if err != nil {
		return known, err
	}
	others := s.invitations.find(known.UserID)
	live := slices.IndexFunc(others, func(inv client.Invitation) bool { return !statusOf(inv).Lapsed() })
	couldAccept := known.Status != Revoked && known.Status != Rejected
	switch {
	case isUser && (hasSignedIn(user) || couldAccept && live < 0):
		return s.withClinic(ctx, s.joined(known, user))
	case live >= 0:
		return s.follow(ctx, others[live], how)
	}
	if err := s.confirmClinic(ctx, &known); err != nil {
		return known, err
	}
	if known.Status.Lapsed() {
		return known, nil // or someone who declined would be invited again
	}
	return known, ErrGone
}

// ownInvitation reads a person's invitation. It reports none only after a
// working list has confirmed that.
func (s *Staff) ownInvitation(ctx context.Context, known Person, how freshness) (client.Invitation, bool, error) {
	if known.InvitationID == "" {
		return s.awaitInvitation(ctx, known)
	}
	if how == shared {
		if inv, found := s.seekInvitation(ctx, known); found {
			return inv, true, nil
		}
	}
	inv, err := s.api.Invitation(ctx, known.InvitationID)
	if errors.Is(err, client.ErrNotFound) {
		return s.listOwnInvitation(ctx, known)
	}
	if err == nil && how == fresh {
		s.invitations.put(inv)
	}
	return inv, err == nil, err
}

func (s *Staff) seekInvitation(ctx context.Context, known Person) (client.Invitation, bool) {
	if known.Status == Sent || known.Status == Expired {
		if inv, found := s.pendingList.seek(ctx, known.InvitationID); found || !s.pendingList.passed() {
			return inv, found
		}
	}
	return s.answeredList.seek(ctx, known.InvitationID)
}

// awaitInvitation gives a new invitation time to show in lists.
func (s *Staff) awaitInvitation(ctx context.Context, known Person) (inv client.Invitation, found bool, err error) {
	// The state may have been written under a clock that is ahead of this one.
	deadline := time.Now().Add(s.listDelay - max(time.Since(known.InvitedAt), 0))
	_, err = poll(ctx, deadline, func() (bool, error) {
		inv, found, err = s.listOwnInvitation(ctx, known)
		return found, err
	})
	return inv, found, err
}

func (s *Staff) listOwnInvitation(ctx context.Context, known Person) (client.Invitation, bool, error) {
	listed, err := s.invitationsOf(ctx, known.UserID)
	if err != nil {
		return client.Invitation{}, false, err
	}
	for _, inv := range listed {
		if inv.ID == known.InvitationID || known.InvitationID == "" && !slices.Contains(known.Earlier, inv.ID) {
			return inv, true, nil
		}
	}
	if known.InvitationID != "" {
		s.invitations.drop(known.InvitationID)
	}
	return client.Invitation{}, false, nil
}

// invitationsOf reads a user's invitations into the store, and returns them oldest first.
func (s *Staff) invitationsOf(ctx context.Context, userID string) ([]client.Invitation, error) {
	listed, err := s.api.Invitations(client.InvitationFilter{UserID: userID}).All(ctx)
	listed = slices.DeleteFunc(listed, func(inv client.Invitation) bool { return inv.UserID != userID })
	slices.SortFunc(listed, func(a, b client.Invitation) int { return a.CreatedAt.Compare(b.CreatedAt) })
	s.invitations.put(listed...)
	return listed, err
}

// readUser reads a person's user record. It reports one as newly missing only
// after working lists have confirmed that.
func (s *Staff) readUser(ctx context.Context, known Person, how freshness) (user client.User, found bool, err error) {
	expectMissing := known.Status == Deactivated && how == shared
	if how == shared {
		if user, found = s.userList.seek(ctx, known.UserID); found || expectMissing && s.userList.passed() {
			return user, found, nil
		}
	}
	user, err = s.api.User(ctx, known.UserID)
	switch {
	case !errors.Is(err, client.ErrNotFound):
		found = err == nil
	case expectMissing || how == shared && s.userList.complete():
		return user, false, nil
	default:
		user, found, err = s.searchUser(ctx, known)
	}
	if found && how == fresh {
		s.users.put(user)
	}
	return user, found, err
}
