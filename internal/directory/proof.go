package directory

import (
	"context"
	"errors"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// A 404 alone proves nothing: a proxy can send one, and to another clinic's key
// everyone is missing. Proof of absence is a working list, from the right clinic.

// searchInvitation looks for a person's invitation in the list of their user ID's invitations.
func (d *Directory) searchInvitation(ctx context.Context, known Person) (*client.Invitation, error) {
	listed, err := d.listInvitationsOf(ctx, known.UserID)
	if err != nil {
		return nil, err
	}
	for _, inv := range listed {
		// Workaround(same-user-id): the user may have older invitations, also to other addresses.
		isNew := !slices.Contains(known.Earlier, inv.ID) && (inv.Email == "" || known.HasAddress(inv.Email))
		if inv.ID == known.InvitationID || known.InvitationID == "" && isNew {
			return &inv, nil
		}
	}
	if known.InvitationID != "" {
		d.invitations.drop(known.InvitationID)
	}
	return nil, nil
}

// listInvitationsOf reads a user's invitations into the store, and returns them oldest first.
func (d *Directory) listInvitationsOf(ctx context.Context, userID string) ([]client.Invitation, error) {
	found, err := listInvitations(ctx, d.api, client.InvitationFilter{UserID: userID})
	listed := found.get(userID)
	slices.SortStableFunc(listed, func(a, b client.Invitation) int { return a.CreatedAt.Compare(b.CreatedAt) })
	d.invitations.put(listed...)
	return listed, err
}

// searchUser looks for a person in the list of users. The list has no filter by
// ID, and either the address or the last name may have changed, so it tries both.
func (d *Directory) searchUser(ctx context.Context, known Person) (*client.User, error) {
	for _, filter := range []client.UserFilter{{Email: known.Email}, {LastName: known.Profile.LastName}} {
		if filter == (client.UserFilter{}) {
			continue
		}
		users, err := listUsers(ctx, d.api, filter)
		if user := users.first(known.UserID); user != nil || err != nil {
			return user, err
		}
	}
	return nil, nil
}

// proveClinic makes sure that a missing person was looked for in their own
// clinic, and returns them marked with the key that did so.
func (d *Directory) proveClinic(ctx context.Context, person Person) (Person, error) {
	clinicID, err := d.readClinicID(ctx)
	switch {
	case err != nil:
		return person, err
	// Workaround(accepted-gone): a clinic may have no invitation left that names it.
	case clinicID == "" || person.ClinicID == "":
		if person.Credential != d.credential {
			return person, ErrUnprovenClinic
		}
	case clinicID != person.ClinicID:
		return person, ErrOtherClinic
	}
	person.Credential = d.credential
	return person, nil
}

// proveNotFound turns a 404 into ErrNotFound if the API works otherwise.
func (d *Directory) proveNotFound(ctx context.Context, err error) error {
	if !errors.Is(err, client.ErrNotFound) {
		return err
	}
	if _, err := d.readClinicID(ctx); err != nil {
		return err
	}
	return ErrNotFound
}

// withClinicID fills in the clinic of a user who has no invitation to name it.
func (d *Directory) withClinicID(ctx context.Context, person Person) (_ Person, err error) {
	if person.ClinicID == "" {
		person.ClinicID, err = d.readClinicID(ctx)
	}
	return person, err
}

// readClinicID returns the key's clinic, or "" if it has no invitation to tell by.
func (d *Directory) readClinicID(ctx context.Context) (string, error) {
	if err := d.clinicLock.Acquire(ctx, 1); err != nil {
		return "", err
	}
	defer d.clinicLock.Release(1)
	if d.clinicRead {
		return d.clinicID, nil
	}
	sample, err := d.api.Invitations(client.InvitationFilter{Limit: 1}).Next(ctx)
	if len(sample) > 0 {
		d.clinicID = sample[0].ClinicID
	}
	d.clinicRead = err == nil
	return d.clinicID, err
}
