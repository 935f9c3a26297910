package directory

import (
	"cmp"
	"context"
	"slices"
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
	var matches []Person
	var err error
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
	if len(matches) == 0 {
		return Person{}, ErrNotFound
	}
	person, err := d.verify(ctx, matches[0])
	if err == nil && person.Status == Uninvited {
		return Person{}, ErrNotFound
	}
	return person, err
}

// verify reads a person again if their status depends on a record's absence from the lists.
func (d *Directory) verify(ctx context.Context, person Person) (Person, error) {
	switch {
	case person.UserID == "":
		return person, nil // The ID is unreadable, so there is nothing to look up.
	case person.Status == Deactivated:
		person.Status = Accepted // so that the user's absence has to be proved
		return d.Refresh(ctx, person)
	case person.OnlyLooksPending():
		return d.Reread(ctx, person)
	default:
		return d.withClinicID(ctx, person)
	}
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
	listedUser := d.allUsers.lookUp(ctx, id)
	listsAreEnough := g.invitation != nil && d.allUsers.hasPasses(1)
	if listedUser == nil && !listsAreEnough {
		if err := d.allUsers.readRecord(ctx, d.api.User, id); err != nil {
			return nil, err
		}
	}
	return d.listedPeople(ctx, d.invitations.get(id), d.users.get(id))
}

func (d *Directory) findByAddress(ctx context.Context, address string) ([]Person, error) {
	matches, err := d.PeopleAt(ctx, address)
	if err != nil || len(matches) > 0 {
		return matches, err
	}
	person, err := d.NewAt(ctx, address, nil)
	if person == nil {
		return nil, err
	}
	return []Person{*person}, nil
}

// FindUser returns the user record that a user ID or an address names, or ErrNotFound.
func (d *Directory) FindUser(ctx context.Context, ref Ref) (client.User, error) {
	if user := d.allUsers.lookUp(ctx, cmp.Or(ref.UserID, profile.Email(ref.Email))); user != nil {
		return *user, nil
	}
	if ref.UserID != "" {
		user, err := d.api.User(ctx, ref.UserID)
		return user, d.proveNotFound(ctx, err)
	}
	users, err := d.Users(ctx, client.UserFilter{Email: ref.Email})
	if len(users) == 0 {
		return client.User{}, cmp.Or(err, ErrNotFound)
	}
	return users[0], nil
}

// JoinedElsewhere reports whether someone whose invitation has lapsed may have become a user through another one.
// A user record with the lapsed invitation's own user ID proves nothing either way. It counts only if suspectOwnUser is true.
func (d *Directory) JoinedElsewhere(ctx context.Context, lapsed Person, suspectOwnUser bool) (bool, error) {
	users, err := d.listUsers(ctx, client.UserFilter{Email: lapsed.Email})
	if err != nil {
		return false, err
	}
	// Workaround(invitees-listed): a user record alone does not prove acceptance.
	// Workaround(no-login-on-accept): nor does the lack of a sign-in disprove it.
	for _, user := range users.all() {
		isOwnUser := user.ID == lapsed.UserID
		isSuspect := isOwnUser && suspectOwnUser
		if signedIn(&user) || user.ID == "" || isSuspect {
			return true, nil
		}
		if isOwnUser {
			continue
		}
		if _, err := d.listInvitationsOf(ctx, user.ID); err != nil {
			return false, err
		}
		r := records{invitation: d.group(user.ID, nil).invitation, user: &user}
		if r.status(time.Now()) == Accepted {
			return true, nil
		}
	}
	return false, nil
}

// IsUsedAccount reports whether the reply to an invite is a user who has signed in to this product before.
func (d *Directory) IsUsedAccount(ctx context.Context, user client.User) bool {
	if !signedIn(&user) {
		return false
	}
	elsewhere, _ := d.inOtherProduct(ctx, user.ID) // If the read fails, assume that the sign-in was to this product.
	return !elsewhere
}

// Workaround(list-delay): the waits below give a new invitation time to show in lists.

// AwaitInvitationID completes a person from JustInvited. It reports false, and
// returns them unchanged, if their invitation is not listed in time.
func (d *Directory) AwaitInvitationID(ctx context.Context, person Person) (Person, bool, error) {
	inv, err := d.awaitInvitation(ctx, person)
	if inv == nil {
		return person, false, err
	}
	return d.invitee(*inv), true, nil
}

func (d *Directory) awaitInvitation(ctx context.Context, known Person) (*client.Invitation, error) {
	// The state may have been written under a clock that is ahead of this one.
	age := max(time.Since(known.InvitedAt), 0)
	return poll(ctx, d.listDelay-age, func() (*client.Invitation, error) { return d.searchInvitation(ctx, known) })
}

// AwaitNewAt repeats NewAt for as long as a new invitation may take to be listed.
func (d *Directory) AwaitNewAt(ctx context.Context, address string, earlier []string) (*Person, error) {
	return poll(ctx, d.listDelay, func() (*Person, error) { return d.NewAt(ctx, address, earlier) })
}

// NewAt returns someone who was invited at an address after the survey, or nil.
// earlier holds the IDs of the invitations that were there before.
func (d *Directory) NewAt(ctx context.Context, address string, earlier []string) (*Person, error) {
	recent, err := d.listRecentInvitations(ctx)
	if err != nil {
		return nil, err
	}
	for _, inv := range recent.get(address) {
		if !slices.Contains(earlier, inv.ID) {
			return new(d.NoteInvitation(inv)), nil
		}
	}
	// Workaround(accepted-gone): a quick acceptance may have left only a user.
	users, err := d.listUsers(ctx, client.UserFilter{Email: address})
	if err != nil {
		return nil, err
	}
	for _, user := range users.get(address) {
		justSignedIn := signedIn(&user) && !signedIn(d.users.first(user.ID))
		if justSignedIn || !d.HasSeen(user.ID) {
			return new(d.JustInvited(user, earlier)), nil
		}
	}
	return nil, nil
}

func (d *Directory) listRecentInvitations(ctx context.Context) (*store[client.Invitation], error) {
	// Two days allow for any time zone and a wrong clock.
	since := d.started.UTC().AddDate(0, 0, -2).Format(time.DateOnly)
	return d.listInvitations(ctx, client.InvitationFilter{StartDate: since})
}

// poll calls look until it finds something or fails. The last call is made after the patience has run out.
func poll[T any](ctx context.Context, patience time.Duration, look func() (*T, error)) (*T, error) {
	deadline := time.Now().Add(patience)
	for wait := 250 * time.Millisecond; ; wait = min(2*wait, 8*time.Second) {
		last := !time.Now().Before(deadline)
		found, err := look()
		if found != nil || err != nil || last {
			return found, err
		}
		if err := client.Sleep(ctx, min(wait, time.Until(deadline))); err != nil {
			return nil, err
		}
	}
}

// FillInvitationIDs completes the people from JustInvited whose invitations Avara
// lists by now. It does not wait for the others, as the next survey finds them.
func (d *Directory) FillInvitationIDs(ctx context.Context, people []*Person) {
	recent, _ := d.listRecentInvitations(ctx)
	for _, person := range people {
		for _, inv := range recent.get(person.UserID) {
			if person.InvitationID == "" && !slices.Contains(person.Earlier, inv.ID) && Status(inv.Status) == Sent {
				*person = d.NoteInvitation(inv)
			}
		}
	}
}
