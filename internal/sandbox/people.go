package sandbox

import (
	"encoding/json"
	"fmt"
	"maps"
	"time"
)

// Event is something that a person, the dashboard or time does, outside the API.
type Event string

// The events. The first five act on a pending invitation, the rest on a user.
const (
	Accept     Event = "accept"
	Reject     Event = "reject"
	Expire     Event = "expire"
	Revoke     Event = "revoke"
	Erase      Event = "erase" // deletes the invitation, and all records of a person who never joined
	Deactivate Event = "deactivate"
	Reactivate Event = "reactivate"
	SignIn     Event = "sign-in" // sets lastLoginAt
)

// Person is the truth about an address in one product, whatever the API shows.
type Person struct {
	Pending      int    // invitations that can still be accepted
	Active       bool   // a user with access
	UserID       string // of the user, or else of the newest invitation
	InvitationID string // of the newest invitation
	Profile      Fields // of the user, or else of the newest invitation
}

// HasAccess reports whether the person can sign in, now or by accepting.
func (p Person) HasAccess() bool {
	return p.Active || p.Pending > 0
}

// at holds the records that an event for one address acts on. Each may be nil.
type at struct {
	newest, pending *invitation
	pendingCount    int
	user            *user
}

func (p *product) recordsAt(email string) at {
	var found at
	for _, u := range p.usersAt(email) {
		if u.joined[p] && (found.user == nil || !u.deactivated) {
			found.user = u
		}
		for _, inv := range p.byUser[u] {
			if found.newest = inv; inv.pending() {
				found.pending = inv
				found.pendingCount++
			}
		}
	}
	if found.pending != nil && found.user != nil && found.user.deactivated {
		found.user = nil // They have been invited again.
	}
	return found
}

// Person returns the truth about an address.
func (s *Sandbox) Person(productName, email string) Person {
	s.mu.Lock()
	defer s.mu.Unlock()
	found := s.products[productName].recordsAt(email)
	person := Person{Pending: found.pendingCount}
	if inv := found.newest; inv != nil {
		person.InvitationID, person.UserID, person.Profile = inv.id, inv.user.id, maps.Clone(inv.profile)
	}
	if u := found.user; u != nil {
		person.Active, person.UserID, person.Profile = !u.deactivated, u.id, maps.Clone(u.profile)
	}
	return person
}

// Trigger makes an event happen to an address, or says why it cannot.
func (s *Sandbox) Trigger(productName, email string, event Event) error {
	return s.change(productName, func(p *product) error {
		found := p.recordsAt(email)
		switch event {
		case Accept, Reject, Expire, Revoke, Erase:
			if found.pending == nil {
				return fmt.Errorf("%s has no pending invitation to %s", email, productName)
			}
			p.end(found.pending, event)
		case Deactivate, Reactivate:
			if found.user == nil {
				return fmt.Errorf("%s is not a user of %s", email, productName)
			}
			found.user.deactivated = event == Deactivate
		case SignIn:
			if found.user == nil || found.user.deactivated {
				return fmt.Errorf("%s is not an active user of %s", email, productName)
			}
			found.user.signIn()
		default:
			return fmt.Errorf("%q is not an event", event)
		}
		return nil
	})
}

func (p *product) end(inv *invitation, event Event) {
	switch event {
	case Accept:
		p.accept(inv)
	case Reject:
		inv.setStatus("rejected")
	case Revoke:
		inv.setStatus("revoked")
	case Expire:
		inv.expiry = time.Now().Add(-time.Second)
	default:
		if p.removeInvitation(inv); !inv.user.joined[p] {
			p.removeUser(inv.user)
		}
	}
}

func (p *product) removeUser(u *user) {
	for len(p.byUser[u]) > 0 {
		p.removeInvitation(p.byUser[u][0])
	}
	delete(p.userByID, u.id)
	p.users = without(p.users, u)
	for address, users := range p.byAddress {
		p.byAddress[address] = without(users, u)
	}
}

// Add invites someone from the dashboard, and makes the events happen to them.
// The profile is a JSON object whose fields override those of a radiologist
// with no permissions. Under NullRole, the default role is null.
func (s *Sandbox) Add(productName, email, profile string, events ...Event) error {
	fields, err := parseFields(profile)
	if err != nil {
		return err
	}
	if !addressPattern.MatchString(email) {
		return fmt.Errorf("%q is not an email address", email)
	}
	err = s.change(productName, func(p *product) error {
		role := "Radiologist"
		if p.NullRole {
			role = ""
		}
		p.addInvitation(email, "dashboard", Fields{
			"firstName": text("Sam"), "lastName": text("Sample"), "clinicRole": text(role), "level": text("member"),
			"canManageStudies": encode(false), "hasDashboardAccess": encode(false), "canCreateReports": encode(false),
		}.with(fields))
		return nil
	})
	for _, event := range events {
		if err == nil {
			err = s.Trigger(productName, email, event)
		}
	}
	return err
}

func (s *Sandbox) change(name string, do func(*product) error) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	p := s.products[name]
	if p == nil {
		return fmt.Errorf("%q is not a product; use %s or %s", name, Viewer, AutoScribe)
	}
	return do(p)
}

func parseFields(object string) (Fields, error) {
	var fields Fields
	if object == "" {
		return fields, nil
	}
	if err := json.Unmarshal([]byte(object), &fields); err != nil {
		return nil, fmt.Errorf("the profile must be a JSON object: %w", err)
	}
	return fields, nil
}

// Record is a user who has joined, or an invitation that can still be accepted.
type Record struct {
	UserID, Email string
	Profile       Fields
	Joined        bool
	HasAccess     bool
	InvitationID  string // "" for a user
}

// Records returns the truth about a whole product, where Person goes by address.
func (s *Sandbox) Records(productName string) (records []Record) {
	s.mu.Lock()
	defer s.mu.Unlock()
	p := s.products[productName]
	for _, u := range p.users {
		if u.joined[p] {
			records = append(records, Record{u.id, u.email, maps.Clone(u.profile), true, !u.deactivated, ""})
		}
	}
	for _, inv := range p.invitations {
		if inv.pending() {
			records = append(records, Record{inv.user.id, inv.email, maps.Clone(inv.profile), false, true, inv.id})
		}
	}
	return records
}
