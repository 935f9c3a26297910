package lifecycle

import (
	"cmp"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Status is where a person stands. One that Avara adds later passes through,
// and is handled like Sent.
type Status string

// The statuses. Avara knows neither Expired nor Deactivated: they are derived.
const (
	Sent        Status = "sent"
	Accepted    Status = "accepted"
	Expired     Status = "expired"
	Revoked     Status = "revoked"
	Rejected    Status = "rejected"
	Deactivated Status = "deactivated"
)

// Statuses lists every status, and LapsedStatuses those that give no access.
var (
	Statuses       = []Status{Sent, Accepted, Expired, Revoked, Rejected, Deactivated}
	LapsedStatuses = []Status{Expired, Revoked, Rejected, Deactivated}
)

// Lapsed reports whether the person has no access and no invitation to accept.
func (s Status) Lapsed() bool {
	return slices.Contains(LapsedStatuses, s)
}

// Joined reports whether the person has accepted at some time.
func (s Status) Joined() bool {
	return s == Accepted || s == Deactivated
}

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
}

// Memo is what a later run needs and no attribute shows. Its JSON is part of
// the state format.
type Memo struct {
	// Email is the address that Avara has now, which a user can change.
	Email        string `json:"email,omitempty"`
	InvitedEmail string `json:"invited_email,omitempty"`
	// Credential is the fingerprint of the key that last saw the person.
	Credential string `json:"credential,omitempty"`

	// Until the invitation's ID is known, these tell it from older ones.
	InvitedAt time.Time `json:"invited_at,omitzero"`
	Earlier   []string  `json:"earlier_invitations,omitempty"`
}

// HasAddress reports whether the person was invited at an address, or has it now.
func (m Memo) HasAddress(address string) bool {
	address = profile.Email(address)
	return address != "" && (address == profile.Email(m.Email) || address == profile.Email(m.InvitedEmail))
}

// SharesAccessWith reports whether removing p would take away what other has.
func (p Person) SharesAccessWith(other Person) bool {
	return p.Product == other.Product && p.UserID == other.UserID &&
		(p.Status.Joined() || p.InvitationID == other.InvitationID)
}

func statusOf(inv client.Invitation) Status {
	if Status(inv.Status) == Sent && !inv.Expiry.IsZero() && !time.Now().Before(inv.Expiry) {
		return Expired
	}
	return Status(inv.Status)
}

// invited describes a person by their invitation.
func (s *Staff) invited(inv client.Invitation) Person {
	return Person{
		Memo:              Memo{Email: inv.Email, InvitedEmail: inv.Email, Credential: s.credential},
		Product:           s.product,
		Status:            statusOf(inv),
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
	}
}

// joined describes a person who has accepted, keeping what is known of their invitation.
func (s *Staff) joined(p Person, user client.User) Person {
	p.Memo = Memo{Email: user.Email, InvitedEmail: cmp.Or(p.InvitedEmail, user.Email), Credential: s.credential}
	p.Product, p.Status, p.Profile, p.UserID = s.product, Accepted, user.Profile, user.ID
	if p.InvitationID == "" {
		p.InvitedSource, p.CreatedAt = user.InvitedSource, user.CreatedAt
	}
	return p
}

// unlisted describes a person whose invitation has not shown in a list yet.
func (s *Staff) unlisted(user client.User, at time.Time, earlier []string) Person {
	p := s.joined(Person{}, user)
	p.Status, p.InvitedAt, p.Earlier = Sent, at, earlier
	return p
}

func hasSignedIn(user client.User) bool {
	return !user.LastLoginAt.IsZero()
}

// byPrecedence puts first the record that best says where an address stands.
func byPrecedence(a, b Person) int {
	rank := func(p Person) int {
		switch {
		case p.Status == Accepted:
			return 0
		case !p.Status.Lapsed():
			return 1
		case p.Status == Deactivated:
			return 2
		default:
			return 3
		}
	}
	return cmp.Or(
		cmp.Compare(rank(a), rank(b)),
		b.CreatedAt.Compare(a.CreatedAt),
		cmp.Compare(a.InvitationID, b.InvitationID),
		cmp.Compare(a.UserID, b.UserID),
	)
}
