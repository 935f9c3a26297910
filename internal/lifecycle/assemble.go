package lifecycle

import (
	"context"
	"errors"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// peopleAt returns whom Avara lists at an address, best match first.
func (s *Staff) peopleAt(ctx context.Context, address string) ([]Person, error) {
	// Invitations have no filter by address, and that of users minds the case.
	if err := s.survey(ctx); err != nil {
		return nil, err
	}
	return s.people(ctx, s.invitations.find(address), s.users.find(address))
}

func (s *Staff) people(ctx context.Context, invitations []client.Invitation, users []client.User) ([]Person, error) {
	var userIDs []string
	for _, inv := range invitations {
		userIDs = append(userIDs, inv.UserID)
	}
	for _, user := range users {
		userIDs = append(userIDs, user.ID)
	}
	slices.Sort(userIDs)

	var people []Person
	for _, id := range slices.Compact(userIDs) {
		person, found := s.assemble(id)
		if !found {
			continue // removed by this run just now
		}
		person, err := s.reconsiderLapsed(ctx, person)
		if err != nil {
			return nil, err
		}
		people = append(people, person)
	}
	slices.SortFunc(people, byPrecedence)
	return people, nil
}

// assemble makes one person of what the stores hold under a user ID.
func (s *Staff) assemble(userID string) (Person, bool) {
	var invited []Person
	for _, inv := range s.invitations.find(userID) {
		invited = append(invited, s.invited(inv))
	}
	users := s.users.find(userID)
	if len(invited) == 0 {
		if len(users) == 0 {
			return Person{}, false
		}
		return s.uninvited(users[0]), true
	}

	best := slices.MinFunc(invited, byPrecedence)
	switch {
	case best.Status == Accepted && len(users) == 0:
		best.Status = Deactivated
	case best.Status == Accepted:
		best = s.joined(best, users[0])
	}
	return best, true
}

// reconsiderLapsed finds that someone whose invitations have all lapsed has
// accepted a later one, which Avara has not kept. Their sign-in shows it, unless
// it could have been to the other product.
func (s *Staff) reconsiderLapsed(ctx context.Context, person Person) (Person, error) {
	users := s.users.find(person.UserID)
	if !person.Status.Lapsed() || len(users) == 0 || !hasSignedIn(users[0]) {
		return person, nil
	}
	_, err := s.otherAPI.User(ctx, person.UserID)
	if errors.Is(err, client.ErrNotFound) || errors.Is(err, client.ErrUnauthorized) {
		return s.joined(Person{}, users[0]), nil
	}
	return person, err
}

// uninvited describes a user with no invitation. That proves acceptance, unless
// the record is so new that its invitation may not be listed yet.
func (s *Staff) uninvited(user client.User) Person {
	if !hasSignedIn(user) && user.InvitedSource == "api" && user.CreatedAt.After(s.started.Add(-s.listDelay)) {
		return s.unlisted(user, time.Now(), nil)
	}
	return s.joined(Person{}, user)
}

// confirm checks what was concluded from a record's absence from the lists.
func (s *Staff) confirm(ctx context.Context, person Person) (Person, error) {
	switch {
	case person.Status == Deactivated:
		person.Status = Accepted
		return s.locateUser(ctx, person, shared)
	case person.Status == Sent && person.InvitationID == "":
		return s.locate(ctx, person, fresh)
	default:
		return s.withClinic(ctx, person)
	}
}
