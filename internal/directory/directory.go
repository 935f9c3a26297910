// Package directory reads whom Avara has, and each person's status. It never
// writes to Avara.
//
// refresh.go reads one known person, and absence.go confirms that one is missing.
// find.go looks for a person. survey.go and accounts.go read everyone. All of them
// take the status from records.status.
//
// Avara leaves much of its behavior undocumented. A comment that starts with
// Workaround(name) marks code that is only needed while the question of that
// name, in the API assumptions guide, is open.
package directory

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// ListDelay is how long a new invitation may take to show in lists.
const ListDelay = 30 * time.Second

// Errors that callers tell apart.
var (
	ErrNotFound       = errors.New("nobody matches")
	ErrOtherClinic    = errors.New("the API key belongs to another clinic")
	ErrUnprovenClinic = errors.New("the person is missing, the API key or base URL has changed, and nothing shows that it leads to the same clinic")
)

// reader is the half of client.API that changes nothing.
type reader interface {
	Invitation(ctx context.Context, id string) (client.Invitation, error)
	Invitations(client.InvitationFilter) *client.Pager[client.Invitation]
	User(ctx context.Context, id string) (client.User, error)
	Users(client.UserFilter) *client.Pager[client.User]
}

// Directory is one Terraform run's view of one product. It is safe for
// concurrent use. It remembers what it has read, so it must not outlive the run.
type Directory struct {
	api          reader
	otherProduct reader
	product      profile.Product
	credential   string
	listDelay    time.Duration
	started      time.Time

	invitations *store[client.Invitation]
	users       *store[client.User]

	// Pending invitations have their own listing, so that finding a few does not page through years of answered ones.
	pendingInvitations  *listing[client.Invitation]
	answeredInvitations *listing[client.Invitation]
	allInvitations      *listing[client.Invitation]
	allUsers            *listing[client.User]
	anyInvitation       *listing[client.Invitation] // read only to learn the key's clinic

	observed func() observedBehavior // of the survey, worked out once
}

// New returns a directory that has read nothing yet.
func New(c *client.Client, product profile.Product, listDelay time.Duration) *Directory {
	other := profile.Viewer
	if product == profile.Viewer {
		other = profile.AutoScribe
	}
	d := &Directory{
		api:          c.For(product),
		otherProduct: c.For(other),
		product:      product,
		credential:   c.Fingerprint(),
		listDelay:    listDelay,
		started:      time.Now(),
		invitations:  newStore(invitationKeys),
		users:        newStore(userKeys),
	}
	answered := []string{string(Accepted), string(Rejected), string(Revoked)}
	d.pendingInvitations = d.invitationListing(client.InvitationFilter{Statuses: []string{string(Sent)}}, d.invitations)
	d.answeredInvitations = d.invitationListing(client.InvitationFilter{Statuses: answered}, d.invitations)
	d.allInvitations = d.invitationListing(client.InvitationFilter{}, d.invitations)
	d.allUsers = newListing(d.api.Users(client.UserFilter{}), d.users)
	d.anyInvitation = d.invitationListing(client.InvitationFilter{Limit: 1}, newStore(invitationKeys))
	d.observed = sync.OnceValue(func() observedBehavior { return d.observe(d.allGroups(nil)) })
	return d
}

// NoteInvitation records an invitation that this run has changed, and returns its person.
func (d *Directory) NoteInvitation(inv client.Invitation) Person {
	d.invitations.put(inv)
	return d.invitee(inv)
}

// NoteUser records a user that this run has changed, and returns the person as they are now.
func (d *Directory) NoteUser(person Person, user client.User) Person {
	d.users.put(user)
	return d.withUser(person, user)
}

// NoteRevoked records that this run has revoked an invitation.
func (d *Directory) NoteRevoked(invitationID string) {
	for _, inv := range d.invitations.get(invitationID) {
		inv.Status = string(Revoked)
		d.invitations.put(inv)
	}
}

// NoteDeactivated records that this run has deactivated a user.
func (d *Directory) NoteDeactivated(userID string) {
	d.users.drop(userID)
}

// Credential returns the fingerprint of the API key.
func (d *Directory) Credential() string {
	return d.credential
}

// ListedClinicID returns the clinic that the invitations read so far name, or "".
func (d *Directory) ListedClinicID() string {
	return clinicOf(d.invitations)
}

func clinicOf(invitations *store[client.Invitation]) (clinicID string) {
	for _, inv := range invitations.all() {
		clinicID = max(clinicID, inv.ClinicID)
	}
	return clinicID
}

// HasSeen reports whether the run has read a user or an invitation with this user ID.
func (d *Directory) HasSeen(userID string) bool {
	return d.users.first(userID) != nil || d.invitations.first(userID) != nil
}
