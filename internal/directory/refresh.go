package directory

import (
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

func (d *Directory) read(ctx context.Context, known Person, from source) (Person, error) {
	if known.Status == Uninvited {
		return known, nil // There is no record to read.
	}
	var invitation *client.Invitation
	if !known.Status.Joined() {
		var err error
		invitation, err = d.readInvitation(ctx, known, from)
		if err != nil {
			return known, err
		}
	}
	current, err := d.readFromInvitation(ctx, known, invitation, from)
	if err != nil {
		return known, err
	}
	return current, nil
}

// readFromInvitation reads whatever else a status depends on, given the invitation or nil.
func (d *Directory) readFromInvitation(ctx context.Context, known Person, invitation *client.Invitation, from source) (Person, error) {
	person := known
	if invitation != nil {
		person = d.invitee(*invitation).OrKnown(known)
		if person.Status != Accepted || person.UserID == "" {
			return person, nil
		}
	}
	user, err := d.readUser(ctx, person, from)
	if err != nil {
		return person, err
	}
	person = d.withRecords(person, records{previous: known.Status, belief: known.Belief, invitation: invitation, user: user})
	if person.Status.HasAccess() || person.IsDeactivatedByUs() {
		return d.withClinicID(ctx, person)
	}

	person, err = d.proveClinic(ctx, person)
	needsNoProof := known.Status == Deactivated && from == shared // The user was already missing.
	if needsNoProof && errors.Is(err, ErrUnprovenClinic) {
		return person, nil
	}
	return person, err
}

// withRecords describes a person by what has been read about their user ID.
func (d *Directory) withRecords(person Person, r records) Person {
	// Workaround(same-user-id): if the person's own invitation is missing, another that is pending or accepted gives their status.
	if !person.Status.Joined() && !signedIn(r.user) {
		other := d.group(person.UserID, nil).invitation
		if other != nil && d.invitee(*other).Status.HasAccess() {
			r.invitation = other
			person = d.invitee(*other).OrKnown(person)
		}
	}

	person.Status = r.status(time.Now())
	switch {
	case person.Status == Accepted:
		person = d.withUser(person, *r.user)
	case r.user == nil:
		person.DeactivatedByUs = nil // Avara shows the deactivation by itself.
	}
	return person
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

// lookUpInvitation returns a person's invitation if the run's listings show it. Nil does not prove absence.
func (d *Directory) lookUpInvitation(ctx context.Context, known Person) *client.Invitation {
	if slices.Contains([]Status{Sent, Expired}, known.Status) {
		inv := d.pendingInvitations.lookUp(ctx, known.InvitationID)
		if inv != nil || !d.pendingInvitations.hasPasses(1) {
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
		user := d.allUsers.lookUp(ctx, known.UserID)
		isStillMissing := expectMissing && d.allUsers.hasPasses(1)
		if user != nil || isStillMissing {
			return user, nil
		}
	}

	read, err := d.api.User(ctx, known.UserID)
	user := &read
	if errors.Is(err, client.ErrNotFound) {
		listConfirms := from == shared && d.allUsers.complete()
		if expectMissing || listConfirms {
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
