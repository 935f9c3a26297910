package lifecycle

import (
	"context"
	"errors"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Change brings a person to the wanted profile, wherever they stand by now.
// Someone who has lapsed is returned unchanged, unless they are deactivated and
// reactivate is set. With an error, the result is the best that is known.
func (s *Staff) Change(ctx context.Context, known Person, want profile.Profile, reactivate bool) (Person, error) {
	current, err := s.locate(ctx, known, fresh)
	if err != nil {
		return known, err
	}
	if current, err = s.edit(ctx, current, want); err != nil || current.Status != Deactivated || !reactivate {
		return current, err
	}
	switch successor, found, err := s.successorOf(ctx, current, current.Email); {
	case err != nil:
		return current, err
	case found:
		return current, because(ErrSuperseded, &ExistsError{successor})
	}
	restored, err := s.restore(ctx, current, Request{Profile: want})
	if restored.UserID == "" {
		return current, err
	}
	return restored, err
}

// CheckLevel refuses a change that would make or unmake an owner.
func CheckLevel(have, want profile.Profile) error {
	switch {
	case have.IsOwner() && !want.IsOwner():
		return ErrOwner
	case want.IsOwner() && !have.IsOwner():
		return ErrNotOwner
	default:
		return nil
	}
}

// edit patches what differs in a person who has just been read.
func (s *Staff) edit(ctx context.Context, current Person, want profile.Profile) (Person, error) {
	edited, err := s.patch(ctx, current, want)
	if !errors.Is(err, client.ErrRefused) {
		return edited, err
	}
	// They may have accepted, or lapsed, a moment ago.
	latest, readErr := s.locate(ctx, current, fresh)
	switch {
	case errors.Is(readErr, ErrGone):
		return current, readErr
	case readErr != nil || latest.Status == current.Status:
		return current, err
	default:
		return s.patch(ctx, latest, want)
	}
}

func (s *Staff) patch(ctx context.Context, current Person, want profile.Profile) (Person, error) {
	patch := client.Patch{To: want, Fields: current.Profile.Differences(want)}
	if current.Status.Lapsed() || len(patch.Fields) == 0 {
		return current, nil
	}
	if err := CheckLevel(current.Profile, want); err != nil {
		return current, err
	}
	if want.CanCreateReports && slices.Contains(patch.Fields, "can_create_reports") {
		patch.Fields = append(patch.Fields, "npi_number")
	}

	if current.Status == Accepted {
		user, err := s.api.UpdateUser(ctx, current.UserID, patch)
		if err != nil {
			return current, err
		}
		s.users.put(user)
		current = s.joined(current, user)
	} else {
		inv, err := s.api.UpdateInvitation(ctx, current.InvitationID, patch)
		if err != nil {
			return current, err
		}
		s.invitations.put(inv)
		current = s.invited(inv)
	}
	return current, CheckStored(current, want)
}

// CheckStored returns an IgnoredError if Avara holds another profile than it was sent.
func CheckStored(person Person, sent profile.Profile) error {
	if fields := person.Profile.Differences(sent); len(fields) > 0 {
		return &IgnoredError{fields}
	}
	return nil
}
