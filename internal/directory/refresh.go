package directory

import (
	"cmp"
	"context"
	"errors"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// source says where a read may get its records.
type source bool

const (
	shared source = false // the run's listings, if they have the record
	direct source = true
)

// Refresh returns a known person as they are now. It may answer from the run's
// listings. With an error it returns the person as given.
func (d *Directory) Refresh(ctx context.Context, known Person) (Person, error) {
	return d.read(ctx, known, shared)
}

// Reread is like Refresh, but always asks Avara. Use it before and after a write.
func (d *Directory) Reread(ctx context.Context, known Person) (Person, error) {
	return d.read(ctx, known, direct)
}

func (d *Directory) read(ctx context.Context, known Person, from source) (current Person, err error) {
	if known.Status == Uninvited {
		return known, nil // There is no record to read.
	}
	var invitation *client.Invitation
	if !known.Status.Joined() {
		if invitation, err = d.readInvitation(ctx, known, from); err != nil {
			return known, err
		}
	}
	if current, err = d.readFromInvitation(ctx, known, invitation, from); err != nil {
		return known, err
	}
	return current, nil
}

// readFromInvitation reads whatever else a status depends on, given the invitation or nil.
func (d *Directory) readFromInvitation(ctx context.Context, person Person, invitation *client.Invitation, from source) (_ Person, err error) {
	r := records{previous: person.Status, invitation: invitation, belief: person.Belief}
	if invitation != nil {
		if person = d.invitee(*invitation).OrKnown(person); person.Status != Accepted || person.UserID == "" {
			return person, nil
		}
	}
	if r.user, err = d.readUser(ctx, person, from); err != nil {
		return person, err
	}
	// Workaround(same-user-id): if the person's own invitation is missing, another that is pending or accepted gives their status.
	if !person.Status.Joined() && !signedIn(r.user) {
		if other := d.group(person.UserID, nil).invitation; other != nil && d.invitee(*other).Status.HasAccess() {
			r.invitation, person = other, d.invitee(*other).OrKnown(person)
		}
	}

	person.Status = r.status(time.Now())
	switch {
	case person.Status == Accepted:
		person = d.withUser(person, *r.user)
	case r.user == nil:
		person.DeactivatedByUs = nil // Avara shows the deactivation by itself.
	}
	if person.Status.HasAccess() || person.IsDeactivatedByUs() {
		return d.withClinicID(ctx, person)
	}
	person, err = d.proveClinic(ctx, person)
	if errors.Is(err, ErrUnprovenClinic) && r.previous == Deactivated && from == shared {
		err = nil // The user was already deactivated, so their absence needs no proof.
	}
	return person, err
}

// readInvitation returns a person's invitation, or nil if a working list confirms that there is none.
func (d *Directory) readInvitation(ctx context.Context, known Person, from source) (*client.Invitation, error) {
	if known.InvitationID == "" {
		return d.awaitInvitation(ctx, known)
	}
	if from == shared {
		if inv := d.lookUpInvitation(ctx, known); inv != nil {
			return inv, nil
		}
	}
	inv, err := d.api.Invitation(ctx, known.InvitationID)
	switch {
	case errors.Is(err, client.ErrNotFound):
		return d.searchInvitation(ctx, known)
	case err != nil:
		return nil, err
	case from == direct:
		d.invitations.put(inv)
	}
	return &inv, nil
}

func (d *Directory) lookUpInvitation(ctx context.Context, known Person) *client.Invitation {
	if slices.Contains([]Status{Sent, Expired}, known.Status) {
		if inv := d.pendingInvitations.lookUp(ctx, known.InvitationID); inv != nil || !d.pendingInvitations.hasPasses(1) {
			return inv
		}
	}
	return d.answeredInvitations.lookUp(ctx, known.InvitationID)
}

// readUser returns a person's user record, or nil if there is none. A user is
// newly missing only after working lists have confirmed it.
func (d *Directory) readUser(ctx context.Context, known Person, from source) (*client.User, error) {
	expectMissing := known.Status == Deactivated && from == shared
	if from == shared {
		if user := d.allUsers.lookUp(ctx, known.UserID); user != nil || expectMissing && d.allUsers.hasPasses(1) {
			return user, nil
		}
	}
	read, err := d.api.User(ctx, known.UserID)
	user := &read
	if errors.Is(err, client.ErrNotFound) {
		if expectMissing || from == shared && d.allUsers.complete() {
			return d.users.first(known.UserID), nil // The list may have been read since the lookup above.
		}
		user, err = d.searchUser(ctx, known)
	}
	if err != nil {
		return nil, err
	}
	if user != nil && from == direct {
		d.users.put(*user)
	}
	return user, nil
}

// The rest of this file confirms that someone is missing. A 404 alone proves nothing: a proxy can send one, and with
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
	found, err := d.listInvitations(ctx, client.InvitationFilter{UserID: userID})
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
	_, err = d.readClinicID(ctx)
	return cmp.Or(err, ErrNotFound)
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
	list := d.anyInvitation
	err := list.readUntil(ctx, func() bool { return list.hasPasses(1) || len(list.store.all()) > 0 })
	return clinicOf(list.store), err
}
