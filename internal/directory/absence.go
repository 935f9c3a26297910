package directory

import (
	"cmp"
	"context"
	"errors"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// This file confirms that someone is missing. A 404 alone proves nothing: a proxy can send one, and with
// another clinic's key everyone is missing. So it also takes a list that works, from the right clinic.

// searchInvitation looks for a person's invitation in the list of their user ID's invitations.
func (d *Directory) searchInvitation(ctx context.Context, known Person) (*client.Invitation, error) {
	listed, err := d.listInvitationsOf(ctx, known.UserID)
	if err != nil {
		return nil, err
	}
	for _, inv := range listed {
		// Workaround(same-user-id): the user may have older invitations, also to other addresses.
		isNew := !slices.Contains(known.Earlier, inv.ID) && (inv.Email == "" || known.HasAddress(inv.Email))
		isAwaited := known.InvitationID == "" && isNew
		if inv.ID == known.InvitationID || isAwaited {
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
	found, err := d.listInvitations(ctx, client.InvitationFilter{UserID: userID})
	listed := found.get(userID)
	slices.SortStableFunc(listed, func(a, b client.Invitation) int { return a.CreatedAt.Compare(b.CreatedAt) })
	d.invitations.put(listed...)
	return listed, err
}

// searchUser looks for a person in the list of users. The list has no filter by
// ID, and either the address or the last name may have changed, so it tries both.
func (d *Directory) searchUser(ctx context.Context, known Person) (*client.User, error) {
	filters := []client.UserFilter{{Email: known.Email}, {LastName: known.Profile.LastName}}
	// This run read them just before it deactivated them, and a common last name would fill pages.
	if d.users.wasDropped(known.UserID) && known.Email != "" {
		filters = filters[:1]
	}
	for _, filter := range filters {
		if filter == (client.UserFilter{}) {
			continue
		}
		// This follows a direct read, so one whole pass is enough.
		list := newListing(d.api.Users(filter), newStore(userKeys))
		err := list.readUntil(ctx, func() bool { return list.hasPasses(1) && !list.hasGaps() })
		if user := list.store.first(known.UserID); user != nil || err != nil {
			return user, err
		}
	}
	return nil, nil
}

// proveClinic makes sure that a missing person was looked for in their own
// clinic, and returns them marked with the key that did so.
func (d *Directory) proveClinic(ctx context.Context, person Person) (Person, error) {
	clinicID, err := d.ReadClinicID(ctx)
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
	_, err = d.ReadClinicID(ctx)
	return cmp.Or(err, ErrNotFound)
}

// withClinicID fills in the clinic of a user who has no invitation to name it.
func (d *Directory) withClinicID(ctx context.Context, person Person) (_ Person, err error) {
	if person.ClinicID == "" {
		person.ClinicID, err = d.ReadClinicID(ctx)
	}
	return person, err
}

// ReadClinicID returns the key's clinic, or "" if it has no invitation to tell by.
func (d *Directory) ReadClinicID(ctx context.Context) (string, error) {
	list := d.anyInvitation
	err := list.readUntil(ctx, func() bool { return list.hasPasses(1) || len(list.store.all()) > 0 })
	return clinicOf(list.store), err
}
