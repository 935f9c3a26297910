package sandbox

import (
	"crypto/rand"
	"encoding/hex"
	"maps"
	"slices"
	"strings"
	"time"
)

const (
	apiKeyID  = "5a4db0c5-0000-4000-8000-0000000000a1"
	inviterID = "usr_5a4db0c5000000000000000000000001"
)

type invitation struct {
	id, email, status, source string
	user                      *user
	profile                   Fields
	shown                     Fields // overrides fields in replies; see Edit
	created, updated          time.Time
	listed, expiry            time.Time
}

func (i *invitation) expired() bool {
	return !i.expiry.IsZero() && !time.Now().Before(i.expiry)
}

func (i *invitation) pending() bool {
	return i.status == "sent" && !i.expired()
}

func (i *invitation) setStatus(status string) {
	i.status, i.updated = status, time.Now()
}

// user is made with the first invitation. Under SharedUser both products hold the same one.
type user struct {
	id, email, source  string
	profile            Fields
	shown              Fields // overrides fields in replies; see Edit
	created, lastLogin time.Time
	joined             map[*product]bool
	deactivated        bool
}

func (u *user) signIn() {
	u.lastLogin = time.Now()
	delete(u.shown, "lastLoginAt")
}

// product holds one product's records, oldest first. Its methods expect the sandbox's lock.
type product struct {
	sandbox *Sandbox
	Readings
	name string

	invitations    []*invitation
	invitationByID map[string]*invitation
	users          []*user
	userByID       map[string]*user
	// byAddress holds users under every address they have had, in lower case.
	byAddress map[string][]*user
	byUser    map[*user][]*invitation
}

func newProduct(s *Sandbox, name string) *product {
	return &product{
		sandbox: s, Readings: s.config.Readings, name: name,
		invitationByID: map[string]*invitation{}, userByID: map[string]*user{},
		byAddress: map[string][]*user{}, byUser: map[*user][]*invitation{},
	}
}

func (p *product) usersAt(email string) []*user {
	return p.byAddress[strings.ToLower(email)]
}

func (p *product) index(email string, u *user) {
	if !slices.Contains(p.usersAt(email), u) {
		p.byAddress[strings.ToLower(email)] = append(p.usersAt(email), u)
	}
}

// shows reports whether the user can be read under /users.
func (p *product) shows(u *user) bool {
	switch {
	case u == nil:
		return false
	case !u.joined[p]:
		return p.InviteesListed
	default:
		return !u.deactivated || p.DeactivatedListed
	}
}

// taken reports whether the address is pending, expired, a user or deactivated.
func (p *product) taken(email string) bool {
	return slices.ContainsFunc(p.usersAt(email), func(u *user) bool {
		return u.joined[p] || slices.ContainsFunc(p.byUser[u], func(i *invitation) bool { return i.status == "sent" })
	})
}

func (p *product) addInvitation(email, source string, profile Fields) *invitation {
	now := time.Now()
	inv := &invitation{
		id: newID("inv_"), email: email, status: "sent", source: source, profile: profile,
		user: p.userFor(email, source, profile), created: now, updated: now,
	}
	if p.Expiry > 0 {
		inv.expiry = now.Add(p.Expiry)
	}
	p.invitations = append(p.invitations, inv)
	p.invitationByID[inv.id] = inv
	p.byUser[inv.user] = append(p.byUser[inv.user], inv)
	return inv
}

func (p *product) userFor(email, source string, profile Fields) *user {
	if known := p.usersAt(email); len(known) > 0 && (p.SameUserID || p.SharedUser) {
		return known[0]
	}
	u := &user{
		id: newID("usr_"), email: email, source: source, profile: maps.Clone(profile),
		created: time.Now(), joined: map[*product]bool{},
	}
	for _, other := range p.sandbox.products {
		if known := other.usersAt(email); len(known) > 0 && p.SharedUser {
			u = known[0]
		}
	}
	p.users = append(p.users, u)
	p.userByID[u.id] = u
	p.index(email, u)
	return u
}

func (p *product) accept(inv *invitation) {
	inv.setStatus("accepted")
	inv.user.joined[p], inv.user.deactivated = true, false
	if !p.NoLoginOnAccept {
		inv.user.signIn()
	}
	inv.user.profile = inv.user.profile.with(inv.profile.filled(p.name))
	if p.AcceptedGone {
		p.removeInvitation(inv)
	}
}

func (p *product) removeInvitation(inv *invitation) {
	delete(p.invitationByID, inv.id)
	p.invitations, p.byUser[inv.user] = without(p.invitations, inv), without(p.byUser[inv.user], inv)
}

func without[T comparable](records []T, record T) []T {
	return slices.DeleteFunc(records, func(other T) bool { return other == record })
}

func (p *product) renderInvitation(inv *invitation) Fields {
	inviter, key := "", apiKeyID
	if inv.source == "dashboard" {
		inviter, key = inviterID, ""
	}
	return inv.profile.filled(p.name).with(Fields{
		"invitationId": text(inv.id), "userId": text(inv.user.id), "clinicId": text(p.sandbox.config.ClinicID),
		"email": text(inv.email), "status": text(inv.status), "invitedSource": text(inv.source),
		"inviterId": text(inviter), "invitedByApiKeyId": text(key),
		"expiry": stamp(inv.expiry), "createdAt": stamp(inv.created), "updatedAt": stamp(inv.updated),
	}).with(inv.shown)
}

// renderUser leaves unset optional fields out, where renderInvitation sends null: the API does both.
func (p *product) renderUser(u *user) Fields {
	return u.profile.filled(p.name).withoutUnset().with(Fields{
		"userId": text(u.id), "email": text(u.email), "invitedSource": text(u.source),
		"createdAt": stamp(u.created), "lastLoginAt": stamp(u.lastLogin),
	}).with(u.shown)
}

func newID(prefix string) string {
	var id [16]byte
	_, _ = rand.Read(id[:]) // never fails
	return prefix + hex.EncodeToString(id[:])
}
