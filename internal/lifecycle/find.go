package lifecycle

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Ref names a person by exactly one of its fields.
type Ref struct {
	InvitationID string
	UserID       string
	Email        string
}

// Find returns the person that a reference names, or ErrNotFound.
func (s *Staff) Find(ctx context.Context, ref Ref) (Person, error) {
	var (
		matches []Person
		err     error
	)
	switch {
	case ref.InvitationID != "":
		return s.findInvitation(ctx, ref.InvitationID)
	case ref.UserID != "":
		matches, err = s.matchUserID(ctx, ref.UserID)
	default:
		matches, err = s.matchAddress(ctx, profile.Email(ref.Email))
	}
	switch {
	case err != nil:
		return Person{}, err
	case len(matches) == 0:
		return Person{}, ErrNotFound
	default:
		return s.confirm(ctx, matches[0])
	}
}

// FindUser returns the user record that a user ID or an address names, or ErrNotFound.
func (s *Staff) FindUser(ctx context.Context, ref Ref) (client.User, error) {
	if ref.UserID != "" {
		if user, found := s.userList.seek(ctx, ref.UserID); found {
			return user, nil
		}
		user, err := s.api.User(ctx, ref.UserID)
		return user, s.confirmNotFound(ctx, err)
	}
	address := profile.Email(ref.Email)
	if user, found := s.userList.seek(ctx, address); found {
		return user, nil
	}
	users, err := s.Users(ctx, client.UserFilter{Email: address})
	switch {
	case err != nil:
		return client.User{}, err
	case len(users) == 0:
		return client.User{}, ErrNotFound
	default:
		return users[0], nil
	}
}

func (s *Staff) findInvitation(ctx context.Context, id string) (Person, error) {
	inv, found := s.invitationList.seek(ctx, id)
	if !found {
		var err error
		if inv, err = s.api.Invitation(ctx, id); err != nil {
			return Person{}, s.confirmNotFound(ctx, err)
		}
	}
	return s.follow(ctx, inv, shared)
}

// confirmNotFound turns a 404 into ErrNotFound if the API works otherwise.
func (s *Staff) confirmNotFound(ctx context.Context, err error) error {
	if !errors.Is(err, client.ErrNotFound) {
		return err
	}
	if _, err := s.sampleClinicID(ctx); err != nil {
		return err
	}
	return ErrNotFound
}

func (s *Staff) matchUserID(ctx context.Context, id string) ([]Person, error) {
	s.invitationList.pay(ctx, s.invitationList.complete)
	if !s.invitationList.complete() {
		if _, err := s.invitationsOf(ctx, id); err != nil {
			return nil, err
		}
	}
	// Someone who has not accepted is expected to be missing.
	invited, hasInvitation := s.assemble(id)
	if hasInvitation && invited.Status == Sent {
		return []Person{invited}, nil
	}
	if _, found := s.userList.seek(ctx, id); !found && (!hasInvitation || !s.userList.passed()) {
		user, err := s.api.User(ctx, id)
		if err == nil {
			s.users.offer([]client.User{user})
		} else if !errors.Is(err, client.ErrNotFound) {
			return nil, err
		}
	}
	return s.people(ctx, s.invitations.find(id), s.users.find(id))
}

func (s *Staff) matchAddress(ctx context.Context, address string) ([]Person, error) {
	if matches, err := s.peopleAt(ctx, address); err != nil || len(matches) > 0 {
		return matches, err
	}
	person, found, err := s.findNew(ctx, address, nil)
	if !found {
		return nil, err
	}
	return []Person{person}, nil
}
