package lifecycle

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Request asks for one person's access.
type Request struct {
	Email   string
	Profile profile.Profile
	Adopt   bool // take over someone who is already pending or a user
}

var errNoObstacle = errors.New("the record has lapsed")

// Grant gives a person access: it invites, reactivates or adopts them.
//
// A result with a UserID must be tracked, even if it comes with an error.
func (s *Staff) Grant(ctx context.Context, req Request) (Person, error) {
	req.Email = profile.Email(req.Email)
	opened, err := s.ledger.open(ctx, req.Email)
	if err != nil {
		return Person{}, err
	}
	defer opened.close()

	entry := opened[0]
	if _, tried := entry.granted[s.product]; tried {
		return Person{}, ErrDuplicate
	}
	var person Person
	if released, ok := entry.released[s.product]; ok {
		person, err = s.resume(ctx, released, req)
	} else {
		person, err = s.grant(ctx, req)
	}
	entry.granted[s.product] = person
	return person, err
}

// resume takes back a user whom this run has just let go of, as under -replace.
func (s *Staff) resume(ctx context.Context, released release, req Request) (Person, error) {
	if !released.hadAccess {
		successor, found, err := s.successorOf(ctx, released.Person, req.Email)
		if err != nil {
			return released.Person, because(ErrLeftDeactivated, err)
		}
		if found {
			if person, err := s.takeOver(ctx, successor, req); !errors.Is(err, errNoObstacle) {
				return person, err
			}
		}
	}
	current, err := s.locate(ctx, released.Person, fresh)
	if released.Status != Deactivated && current.Status != Deactivated {
		if err != nil {
			return Person{}, err
		}
		return s.adopt(ctx, current, req.Profile)
	}
	var person Person
	if err == nil {
		person, err = s.restore(ctx, current, Request{Profile: req.Profile})
	}
	// Where Avara hides them, state is the only place left that knows their ID.
	if person.UserID == "" && current.Status == Deactivated {
		return current, because(ErrLeftDeactivated, err)
	}
	return person, err
}

func (s *Staff) grant(ctx context.Context, req Request) (Person, error) {
	matches, err := s.peopleAt(ctx, req.Email)
	if err != nil {
		return Person{}, err
	}
	for _, known := range matches {
		if known.Status.Lapsed() && known.Status != Deactivated {
			continue
		}
		if person, err := s.takeOver(ctx, known, req); !errors.Is(err, errNoObstacle) {
			return person, err
		}
	}
	return s.invite(ctx, req)
}

// takeOver deals with someone whom Avara already knows at the address.
func (s *Staff) takeOver(ctx context.Context, known Person, req Request) (Person, error) {
	current, err := s.locate(ctx, known, fresh)
	switch {
	case errors.Is(err, ErrGone):
		return Person{}, errNoObstacle
	case err != nil:
		return Person{}, err
	case current.Status == Deactivated:
		person, err := s.restore(ctx, current, req)
		if errors.Is(err, ErrMoved) && person.UserID == "" {
			return Person{}, errNoObstacle
		}
		return person, err
	case current.Status.Lapsed():
		return Person{}, errNoObstacle
	case profile.Email(current.Email) != req.Email:
		return Person{}, because(ErrMoved, &ExistsError{current})
	case current.Status == Accepted && !current.Profile.IsOwner() && !req.Profile.IsOwner():
		return s.takeOverUser(ctx, current, req)
	case req.Adopt:
		return s.adopt(ctx, current, req.Profile)
	default:
		return Person{}, &ExistsError{current}
	}
}

// takeOverUser deals with a user who looks active, as a deactivated one may.
// The only way to tell is to ask for a reactivation, which fails for the active.
func (s *Staff) takeOverUser(ctx context.Context, user Person, req Request) (Person, error) {
	err := s.api.Reactivate(ctx, user.UserID)
	if err == nil {
		// An API that grants the same request twice has told us nothing.
		again := s.api.Reactivate(ctx, user.UserID)
		if errors.Is(again, client.ErrRefused) {
			return s.reinstate(ctx, user, req)
		}
		// In doubt, to track them is safe whether they were active or not.
		req.Adopt = req.Adopt || again != nil
	}
	maybeReactivated := err == nil || errors.Is(err, client.ErrUnclear)

	switch {
	case err != nil && !errors.Is(err, client.ErrRefused):
	case req.Adopt:
		if user, err = s.adopt(ctx, user, req.Profile); err == nil {
			return user, nil
		}
	default:
		err = &ExistsError{user}
	}
	if maybeReactivated {
		err = because(ErrMaybeReactivated, err)
	}
	return Person{}, err
}

// adopt leaves a person untracked if it fails: their access is not ours, and a
// tainted resource would take it away.
func (s *Staff) adopt(ctx context.Context, current Person, want profile.Profile) (Person, error) {
	person, err := s.edit(ctx, current, want)
	if err != nil {
		return Person{}, err
	}
	return person, nil
}
