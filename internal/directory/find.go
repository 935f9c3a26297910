package directory

import (
	"context"
	"time"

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
func (d *Directory) Find(ctx context.Context, ref Ref) (Person, error) {
	var (
		matches []Person
		err     error
	)
	switch {
	case ref.InvitationID != "":
		return d.findByInvitationID(ctx, ref.InvitationID)
	case ref.UserID != "":
		matches, err = d.findByUserID(ctx, ref.UserID)
	default:
		matches, err = d.findByAddress(ctx, profile.Email(ref.Email))
	}
	if err != nil {
		return Person{}, err
	}
	if len(matches) > 0 {
		if person, err := d.verify(ctx, matches[0]); err != nil || person.Status != Uninvited {
			return person, err
		}
	}
	return Person{}, ErrNotFound
}

func (d *Directory) findByInvitationID(ctx context.Context, id string) (Person, error) {
	inv := d.allInvitations.lookUp(ctx, id)
	if inv == nil {
		read, err := d.api.Invitation(ctx, id)
		if err != nil {
			return Person{}, d.proveNotFound(ctx, err)
		}
		inv = &read
	}
	return d.readFromInvitation(ctx, Person{}, inv, shared)
}

func (d *Directory) findByUserID(ctx context.Context, id string) ([]Person, error) {
	d.allInvitations.readPageUnless(ctx, d.allInvitations.complete)
	if !d.allInvitations.complete() {
		if _, err := d.listInvitationsOf(ctx, id); err != nil {
			return nil, err
		}
	}
	// Someone who has not accepted needs no user record.
	g := d.group(id, nil)
	if len(g.accepted) == 0 && len(g.invitees) > 0 && g.invitees[0].Status == Sent {
		return g.invitees[:1], nil
	}
	if d.allUsers.lookUp(ctx, id) == nil && (g.invitation == nil || !d.allUsers.hasPasses(1)) {
		if err := d.allUsers.readRecord(ctx, d.api.User, id); err != nil {
			return nil, err
		}
	}
	return d.listedPeople(ctx, d.invitations.get(id), d.users.get(id))
}

func (d *Directory) findByAddress(ctx context.Context, address string) ([]Person, error) {
	if matches, err := d.PeopleAt(ctx, address); err != nil || len(matches) > 0 {
		return matches, err
	}
	person, found, err := d.NewAt(ctx, address, nil)
	if !found {
		return nil, err
	}
	return []Person{person}, nil
}

// FindUser returns the user record that a user ID or an address names, or ErrNotFound.
func (d *Directory) FindUser(ctx context.Context, ref Ref) (client.User, error) {
	if ref.UserID != "" {
		if user := d.allUsers.lookUp(ctx, ref.UserID); user != nil {
			return *user, nil
		}
		user, err := d.api.User(ctx, ref.UserID)
		return user, d.proveNotFound(ctx, err)
	}
	address := profile.Email(ref.Email)
	if user := d.allUsers.lookUp(ctx, address); user != nil {
		return *user, nil
	}
	users, err := d.Users(ctx, client.UserFilter{Email: address})
	switch {
	case err != nil:
		return client.User{}, err
	case len(users) == 0:
		return client.User{}, ErrNotFound
	default:
		return users[0], nil
	}
}

// JoinedElsewhere reports whether someone whose invitation has lapsed may have
// become a user through another one. suspectOwnUser counts a user record under
// the lapsed invitation's own user ID, which proves nothing either way.
func (d *Directory) JoinedElsewhere(ctx context.Context, lapsed Person, suspectOwnUser bool) (bool, error) {
	users, err := listUsers(ctx, d.api, client.UserFilter{Email: lapsed.Email})
	if err != nil {
		return false, err
	}
	// Workaround(invitees-listed): a user record alone does not prove acceptance.
	// Workaround(no-login-on-accept): nor does the lack of a sign-in disprove it.
	for _, user := range users.all() {
		if signedIn(&user) || user.ID == "" || user.ID == lapsed.UserID && suspectOwnUser {
			return true, nil
		}
		if user.ID != lapsed.UserID {
			if _, err := d.listInvitationsOf(ctx, user.ID); err != nil {
				return false, err
			}
			r := records{invitation: d.group(user.ID, nil).invitation, user: &user}
			if r.status(time.Now()) == Accepted {
				return true, nil
			}
		}
	}
	return false, nil
}

// IsUsedAccount reports whether the reply to an invite is a user who has signed in to this product before.
func (d *Directory) IsUsedAccount(ctx context.Context, user client.User) bool {
	if !signedIn(&user) {
		return false
	}
	elsewhere, _ := d.inOtherProduct(ctx, user.ID) // In doubt, it is this product.
	return !elsewhere
}
