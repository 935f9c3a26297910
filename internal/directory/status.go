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

// IsPending reports whether the person has an invitation that they can still accept.
func (s Status) IsPending() bool {
	return s.HasAccess() && !s.Joined()
}

// HoldsAddress reports whether a new invitation to the person's email address would be a second one, or lead to their user.
func (s Status) HoldsAddress() bool {
	return s.HasAccess() || s.Joined()
}

// records is what has been read about one user ID.
type records struct {
	observedBehavior
	previous   Status             // what was known before, if anything
	invitation *client.Invitation // nil if Avara has none
	user       *client.User       // nil if Avara shows none

	belief             Belief
	pendingVanished    bool // an invitation that was pending is now accepted or deleted
	userIsNew          bool // so new that their invitation may not be listed yet
	userInOtherProduct bool
}

// status is the one place where a status is derived.
func (r records) status(now time.Time) Status {
	invitation := Uninvited
	if r.invitation != nil {
		invitation = invitationStatus(*r.invitation, now)
	}
	joined := r.hasJoined(invitation)
	switch {
	case joined && r.user == nil:
		return Deactivated
	case joined && r.belief.holdsAfter(r.user.LastLoginAt):
		return Deactivated
	case joined:
		return Accepted
	case r.invitation != nil:
		return invitation
	case r.user != nil && r.userIsNew:
		return Sent
	case r.previous.Lapsed():
		return r.previous // or else someone who declined would be invited again
	default:
		return Uninvited
	}
}

// hasJoined reports whether the person has accepted an invitation at some time.
//
// Workaround(accepted-gone): only the first case is proof. The others stand in for a deleted invitation.
func (r records) hasJoined(invitation Status) bool {
	// Workaround(shared-user): a sign-in may have been to the other product.
	signedInHere := signedIn(r.user) && !r.userInOtherProduct
	switch {
	case r.previous.Joined() || invitation == Accepted:
		return true
	case r.user == nil:
		return r.pendingVanished && r.mayDeleteAccepted // They may have accepted, and then been deactivated.
	case r.pendingVanished:
		return true
	case invitation.HasAccess():
		return signedInHere && r.mayDeleteAccepted
	// Workaround(invitees-listed): a user record alone does not prove acceptance.
	case invitation.Lapsed():
		return signedInHere || r.hidesInvitees
	default:
		mayBeInvitee := r.userIsNew || r.previous == Revoked || r.previous == Rejected
		return signedInHere || !mayBeInvitee
	}
}

// observedBehavior is what the two lists show about Avara's undocumented behavior. The zero value assumes nothing.
type observedBehavior struct {
	mayDeleteAccepted bool // Workaround(accepted-gone): no accepted invitation is listed
	hasBareUsers      bool // some user has no invitation
	hidesInvitees     bool // Workaround(invitees-listed): invitees have no user record
	hidesDeactivated  bool // Workaround(deactivated-listed): someone who accepted has no user record
}

// observe infers Avara's behavior from all of its records.
func (d *Directory) observe(groups []userGroup) observedBehavior {
	observed := observedBehavior{mayDeleteAccepted: true}
	var hiddenInvitees, listedInvitees int
	for _, g := range groups {
		switch {
		case len(g.accepted) > 0:
			observed.mayDeleteAccepted = false
			// They may have accepted since the users were listed, or this run may have deactivated them.
			settled := len(g.accepted[0].Unreadable) == 0 && g.accepted[0].UpdatedAt.Before(d.started) && !d.users.wasDropped(g.id)
			if settled && g.user == nil {
				observed.hidesDeactivated = true
			}
		case len(g.invitees) == 0:
			if g.user != nil {
				observed.hasBareUsers = true
			}
		case len(g.knownUsers) > 0 || signedIn(g.user):
		case g.user == nil:
			hiddenInvitees++
		default:
			listedInvitees++
		}
	}
	// Workaround(same-user-id): a hidden former user who is invited again looks like a hidden invitee. So it takes a clear majority.
	observed.hidesInvitees = hiddenInvitees > 2*listedInvitees
	return observed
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
