package directory

import (
	"context"
	"errors"
	"slices"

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
	var (
		invitation *client.Invitation
		err        error
	)
	if !known.Status.Joined() {
		if invitation, err = d.readInvitation(ctx, known, from); err != nil {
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
	r := records{previous: known.Status, invitation: invitation, belief: known.Belief}
	if invitation != nil {
		if known = d.invitee(*invitation).OrKnown(known); known.Status != Accepted || known.UserID == "" {
			return known, nil
		}
	}
	var err error
	if r.user, err = d.readUser(ctx, known, from); err != nil {
		return known, err
	}
	if !known.Status.Joined() && !signedIn(r.user) {
		r.invitation = d.otherInvitation(known.UserID)
	}

	current := d.person(known, r)
	if current.Status.HasAccess() || current.IsDeactivatedByUs() {
		return d.withClinicID(ctx, current)
	}
	current, err = d.proveClinic(ctx, current)
	if errors.Is(err, ErrUnprovenClinic) && r.previous == Deactivated && from == shared {
		err = nil // The user was already deactivated, so their absence needs no proof.
	}
	return current, err
}

// otherInvitation returns a pending or accepted invitation of the user, or nil.
//
// Workaround(same-user-id): it stands in for their own when that is missing.
func (d *Directory) otherInvitation(userID string) *client.Invitation {
	for _, inv := range d.invitations.get(userID) {
		if d.invitee(inv).Status.HasAccess() {
			return &inv
		}
	}
	return nil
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
