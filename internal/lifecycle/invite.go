package lifecycle

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// invite sends one email. The API has no idempotency key, so a request with an
// unknown outcome is sent again only once working lists have shown no trace of it.
func (s *Staff) invite(ctx context.Context, req Request) (Person, error) {
	if err := CheckLevel(profile.Profile{}, req.Profile); err != nil {
		return Person{}, err
	}
	var earlier []string
	for _, inv := range s.invitations.find(req.Email) {
		earlier = append(earlier, inv.ID)
	}

	for resends := 0; ; resends++ {
		user, err := s.send(ctx, req)
		if err == nil {
			return s.identify(ctx, s.unlisted(user, time.Now(), earlier))
		}
		unclear := errors.Is(err, client.ErrUnclear)
		if !unclear && resends == 0 {
			return s.explainRefusal(ctx, req, earlier, err)
		}

		// Even a refusal now may mean that an earlier attempt has landed late.
		var person Person
		found, lookErr := poll(ctx, time.Now().Add(s.listDelay), func() (found bool, err error) {
			person, found, err = s.findNew(ctx, req.Email, earlier)
			return found, err
		})
		switch {
		case found:
			return s.identify(ctx, person)
		case lookErr != nil:
			return Person{}, because(ErrInviteUnconfirmed, errors.Join(err, lookErr))
		case !unclear || resends >= s.resends || errors.Is(err, client.ErrDoNotRetry):
			return Person{}, err
		}
	}
}

// send clears expired invitations out of the way if Avara minds them.
func (s *Staff) send(ctx context.Context, req Request) (client.User, error) {
	user, err := s.api.Invite(ctx, req.Email, req.Profile)
	if !errors.Is(err, client.ErrRefused) {
		return user, err
	}
	cleared := false
	for _, inv := range s.invitations.find(req.Email) {
		if statusOf(inv) == Expired && s.api.RevokeInvitation(ctx, inv.ID) == nil {
			inv.Status = string(Revoked)
			s.invitations.put(inv)
			cleared = true
		}
	}
	if !cleared {
		return user, err
	}
	return s.api.Invite(ctx, req.Email, req.Profile)
}

// explainRefusal checks whether someone else has invited the address since the survey.
func (s *Staff) explainRefusal(ctx context.Context, req Request, earlier []string, refusal error) (Person, error) {
	if !errors.Is(refusal, client.ErrRefused) {
		return Person{}, refusal
	}
	if known, found, _ := s.findNew(ctx, req.Email, earlier); found {
		if person, err := s.takeOver(ctx, known, req); !errors.Is(err, errNoObstacle) {
			return person, err
		}
	}
	return Person{}, because(ErrInviteRefused, refusal)
}

// findNew looks for traces of an invitation that the survey did not see.
func (s *Staff) findNew(ctx context.Context, address string, earlier []string) (Person, bool, error) {
	// Two days allow for any time zone and a wrong clock.
	since := s.started.UTC().AddDate(0, 0, -2).Format(time.DateOnly)
	recent, err := listInvitations(ctx, s.api, client.InvitationFilter{StartDate: since})
	if err != nil {
		return Person{}, false, err
	}
	for _, inv := range recent.find(address) {
		if !slices.Contains(earlier, inv.ID) {
			s.invitations.put(inv)
			return s.invited(inv), true, nil
		}
	}
	// A quick acceptance may have left only a user.
	users, err := listUsers(ctx, s.api, client.UserFilter{Email: address})
	if err != nil {
		return Person{}, false, err
	}
	for _, user := range users.find(address) {
		surveyed := s.users.find(user.ID)
		isNew := len(surveyed) == 0 && len(s.invitations.find(user.ID)) == 0
		if isNew || hasSignedIn(user) && !slices.ContainsFunc(surveyed, hasSignedIn) {
			return s.unlisted(user, time.Now(), earlier), true, nil
		}
	}
	return Person{}, false, nil
}

// identify looks up the invitation, whose ID the invite's reply lacks. The email
// has gone out, so the person is returned whatever happens.
func (s *Staff) identify(ctx context.Context, person Person) (Person, error) {
	if person.InvitationID != "" {
		return person, nil
	}
	inv, found, err := s.awaitInvitation(ctx, person)
	if !found {
		return person, because(ErrUnlisted, err)
	}
	return s.invited(inv), nil
}
