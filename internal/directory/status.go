package directory

import (
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// Status is where a person stands. One that Avara adds later passes through,
// and is handled like Sent.
type Status string

// The statuses. Avara reports the first four; the others are derived.
const (
	Sent        Status = "sent"
	Accepted    Status = "accepted"
	Revoked     Status = "revoked"
	Rejected    Status = "rejected"
	Expired     Status = "expired"
	Deactivated Status = "deactivated"
	Uninvited   Status = "uninvited" // Avara has neither an invitation nor a user
)

// Statuses lists the statuses of people whom Avara has, and LapsedStatuses those that give no access.
var (
	Statuses       = []Status{Sent, Accepted, Expired, Revoked, Rejected, Deactivated}
	LapsedStatuses = []Status{Expired, Revoked, Rejected, Deactivated}
)

// Lapsed reports whether the person's invitation or user has ended.
func (s Status) Lapsed() bool {
	return slices.Contains(LapsedStatuses, s)
}

// HasAccess reports whether the person can sign in, now or by accepting.
func (s Status) HasAccess() bool {
	return s != Uninvited && !s.Lapsed()
}

// Joined reports whether the person has accepted at some time.
func (s Status) Joined() bool {
	return s == Accepted || s == Deactivated
}

// records is what has been read about one person.
type records struct {
	previous   Status             // what was known before, if anything
	invitation *client.Invitation // nil if Avara has none
	user       *client.User       // nil if Avara shows none

	belief             Belief
	userIsNew          bool // so new that their invitation may not be listed yet
	userInOtherProduct bool
}

// status is the one place where a status is derived.
func (r records) status(now time.Time) Status {
	invitation := Uninvited
	if r.invitation != nil {
		invitation = invitationStatus(*r.invitation, now)
	}
	joined := r.previous.Joined() || invitation == Accepted

	switch {
	case joined && r.user != nil && r.belief.holdsAfter(r.user.LastLoginAt):
		return Deactivated
	case joined && r.user != nil:
		return Accepted
	case joined:
		return Deactivated
	// Workaround(accepted-gone): a sign-in shows that they accepted a later invitation.
	// Workaround(shared-user): unless the sign-in was to the other product.
	case invitation.Lapsed() && signedIn(r.user) && !r.userInOtherProduct:
		return Accepted
	case r.invitation != nil:
		return invitation

	// Workaround(accepted-gone): from here on, the user record has to stand in for the invitation.
	case signedIn(r.user):
		return Accepted
	// Workaround(invitees-listed): a user record alone does not prove acceptance.
	case r.user != nil && r.userIsNew:
		return Sent
	case r.user != nil && r.previous != Revoked && r.previous != Rejected:
		return Accepted
	case r.previous.Lapsed():
		return r.previous // or else someone who declined would be invited again
	default:
		return Uninvited
	}
}

// invitationStatus adds expiry, which to Avara is not a status.
func invitationStatus(inv client.Invitation, now time.Time) Status {
	if Status(inv.Status) == Sent && !inv.Expiry.IsZero() && !now.Before(inv.Expiry) {
		return Expired
	}
	return Status(inv.Status)
}

func signedIn(user *client.User) bool {
	return user != nil && !user.LastLoginAt.IsZero()
}
