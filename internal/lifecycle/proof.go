package lifecycle

import (
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// searchUser checks a 404 against the list of users, as a proxy can send a 404
// but not a list. There is no filter by ID, and either of these two may have changed.
func (s *Staff) searchUser(ctx context.Context, known Person) (client.User, bool, error) {
	for _, filter := range []client.UserFilter{{Email: known.Email}, {LastName: known.Profile.LastName}} {
		if filter == (client.UserFilter{}) {
			continue
		}
		users, err := s.api.Users(filter).All(ctx)
		if err != nil {
			return client.User{}, false, err
		}
		for _, user := range users {
			if user.ID == known.UserID {
				return user, true, nil
			}
		}
	}
	return client.User{}, false, nil
}

// confirmClinic makes sure that a missing person was looked for in their own
// clinic: to the key of another, everyone is missing.
func (s *Staff) confirmClinic(ctx context.Context, known *Person) error {
	clinicID, err := s.sampleClinicID(ctx)
	switch {
	case err != nil:
		return err
	case clinicID == "" || known.ClinicID == "":
		if known.Credential != s.credential {
			return ErrUnprovenClinic
		}
	case clinicID != known.ClinicID:
		return ErrOtherClinic
	}
	known.Credential = s.credential
	return nil
}

// withClinic fills in the clinic of a user who has no invitation to name it.
func (s *Staff) withClinic(ctx context.Context, person Person) (_ Person, err error) {
	if person.ClinicID == "" {
		person.ClinicID, err = s.sampleClinicID(ctx)
	}
	return person, err
}

// sampleClinicID returns the key's clinic, or "" if it has no invitation to tell by.
func (s *Staff) sampleClinicID(ctx context.Context) (string, error) {
	if err := s.sampling.Acquire(ctx, 1); err != nil {
		return "", err
	}
	defer s.sampling.Release(1)
	if s.sampled {
		return s.clinicID, nil
	}
	sample, err := s.api.Invitations(client.InvitationFilter{Limit: 1}).Next(ctx)
	if len(sample) > 0 {
		s.clinicID = sample[0].ClinicID
	}
	s.sampled = err == nil
	return s.clinicID, err
}
