package directory

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Person is one person's access to one product.
type Person struct {
	Memo
	Product profile.Product
	Status  Status
	Profile profile.Profile

	UserID            string
	InvitationID      string // empty while none is known
	ClinicID          string
	InvitedSource     string
	InviterID         string
	InvitedByAPIKeyID string
	Expiry            time.Time
	CreatedAt         time.Time
	UpdatedAt         time.Time
	LastLoginAt       time.Time // zero unless their user record was read in this run and shows one

	Unreadable []string // the API's names of the fields that could not be read

	// MayHaveJoined marks a lapsed invitation whose user may have accepted a later one.
	//
	// Workaround(accepted-gone): until they sign in, nothing else shows it.
	MayHaveJoined bool
}

// Memo is the private state: what a later run needs, and no attribute shows. Its JSON is part of
// the state format.
type Memo struct {
	// Email is the address that Avara has now, which a user can change.
	Email        string `json:"email,omitempty"`
	InvitedEmail string `json:"invited_email,omitempty"`
	// Name is the one that Avara last showed. State may hold an edit that waits for a reactivation.
	Name string `json:"name,omitempty"`
	// Credential is the fingerprint of the key that last saw the person.
	Credential string `json:"credential,omitempty"`

	// Workaround(list-delay): until the invitation's ID is known, these tell it from older ones.
	InvitedAt time.Time `json:"invited_at,omitzero"`
	Earlier   []string  `json:"earlier_invitations,omitempty"`

	Belief
}

// HasAddress reports whether the person was invited at an address, or has it now.
func (m Memo) HasAddress(address string) bool {
	address = profile.Email(address)
	return address != "" && (address == profile.Email(m.Email) || address == profile.Email(m.InvitedEmail))
}

// OnlyLooksPending reports whether the status is a guess from a new user record.
//
// Workaround(list-delay): their invitation may not be listed yet.
// Workaround(accepted-gone): or they may have accepted it already.
func (p Person) OnlyLooksPending() bool {
	return p.Status == Sent && p.InvitationID == ""
}

// SharesAccessWith reports whether removing p would take away what other has.
func (p Person) SharesAccessWith(other Person) bool {
	return p.Product == other.Product && p.UserID == other.UserID &&
		(p.Status.Joined() || p.InvitationID == other.InvitationID)
}

// HasOtherAccessThan reports whether p has access that does not come from the known record.
//
// Workaround(same-user-id): a later invitation, accepted or not, may bear the same user ID.
func (p Person) HasOtherAccessThan(known Person) bool {
	isLaterInvitation := !p.Status.Joined() && p.InvitationID != "" && p.InvitationID != known.InvitationID
	return p.Status.HasAccess() && (!known.SharesAccessWith(p) || isLaterInvitation)
}

// isSameInvitation reports whether now is p's invitation, whose ID p may not know yet.
func (p Person) isSameInvitation(now Person) bool {
	isAwaited := p.InvitationID == "" && !slices.Contains(p.Earlier, now.InvitationID)
	return now.InvitationID == p.InvitationID || isAwaited
}

// key is the person's address or, if that is unreadable, an ID.
func (p Person) key() string {
	return cmp.Or(profile.Email(p.Email), p.UserID, p.InvitationID)
}

// invitee describes a person by their invitation alone.
func (d *Directory) invitee(inv client.Invitation) Person {
	return Person{
		Memo:              Memo{Email: inv.Email, InvitedEmail: inv.Email, Name: inv.Profile.Name(), Credential: d.credential},
		Product:           d.product,
		Status:            invitationStatus(inv, time.Now()),
		Profile:           inv.Profile,
		UserID:            inv.UserID,
		InvitationID:      inv.ID,
		ClinicID:          inv.ClinicID,
		InvitedSource:     inv.InvitedSource,
		InviterID:         inv.InviterID,
		InvitedByAPIKeyID: inv.InvitedByAPIKeyID,
		Expiry:            inv.Expiry,
		CreatedAt:         inv.CreatedAt,
		UpdatedAt:         inv.UpdatedAt,
		Unreadable:        inv.Unreadable,
	}
}

// withUser describes a person who has accepted, keeping what is known of their invitation.
func (d *Directory) withUser(known Person, user client.User) Person {
	p := known
	p.Memo = Memo{
		Email:        user.Email,
		InvitedEmail: cmp.Or(known.InvitedEmail, user.Email),
		Name:         user.Profile.Name(),
		Credential:   d.credential,
	}
	p.Product = d.product
	p.Status = Accepted
	p.Profile = user.Profile
	p.UserID = user.ID
	p.LastLoginAt = user.LastLoginAt
	p.Unreadable = user.Unreadable
	if p.InvitationID == "" {
		p.InvitedSource = user.InvitedSource
		p.CreatedAt = user.CreatedAt
	}
	return p.OrKnown(known)
}

// JustInvited describes a person by the reply to an invite, which has no
// invitation ID. earlier holds the IDs of the address's older invitations.
func (d *Directory) JustInvited(user client.User, earlier []string) Person {
	p := d.withUser(Person{}, user)
	p.Status = Sent
	p.InvitedAt = time.Now()
	p.Earlier = earlier
	return p
}

// ranks orders the statuses for Compare. Sent, and any status that Avara adds later, have rank 0.
var ranks = map[Status]int{Accepted: -1, Deactivated: 1, Expired: 2, Revoked: 2, Rejected: 2, Uninvited: 2}

// Compare puts first the account that best says where a person stands.
func Compare(a, b Person) int {
	return cmp.Or(
		cmp.Compare(ranks[a.Status], ranks[b.Status]),
		b.CreatedAt.Compare(a.CreatedAt),
		cmp.Compare(a.InvitationID, b.InvitationID),
		cmp.Compare(a.UserID, b.UserID),
	)
}

// ErrUnreadable marks a record that Avara sent with missing or malformed fields. Such a record
// still counts: its person is not absent, and everyone else can still be managed.
var ErrUnreadable = errors.New("missing or malformed")

// CheckReadable returns an ErrUnreadable if part of the person's record could not be read.
func (p Person) CheckReadable() error {
	if len(p.Unreadable) == 0 {
		return nil
	}
	id := cmp.Or(p.InvitationID, p.UserID, "for this address")
	if p.Status == Accepted {
		id = cmp.Or(p.UserID, id)
	}
	return fmt.Errorf("Avara's record %s has a %w %s", id, ErrUnreadable, strings.Join(p.Unreadable, ", ")) //nolint:staticcheck // Avara is a name.
}

// UnreadableProfileFields returns the Terraform names of the profile fields that could not be read.
func (p Person) UnreadableProfileFields() []string {
	return profile.FieldsWhere(func(field profile.Field) bool { return slices.Contains(p.Unreadable, field.JSON) })
}

// OrKnown fills in what could not be read from what was known before, so that it does not look like a change.
func (p Person) OrKnown(known Person) Person {
	if len(p.Unreadable) == 0 {
		return p
	}
	p.Profile = p.Profile.With(p.UnreadableProfileFields(), known.Profile)
	p.Email = cmp.Or(p.Email, known.Email)
	p.InvitedEmail = cmp.Or(p.InvitedEmail, known.InvitedEmail)
	p.UserID = cmp.Or(p.UserID, known.UserID)
	p.InvitationID = cmp.Or(p.InvitationID, known.InvitationID)
	p.ClinicID = cmp.Or(p.ClinicID, known.ClinicID)
	p.Status = cmp.Or(p.Status, known.Status)
	return p
}
