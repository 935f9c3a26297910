package sandbox

import (
	"encoding/json"
	"fmt"
	"time"
)

// Edit changes a user, or else a pending invitation, as the dashboard would. The
// change is a JSON object. No rule applies, so it can make an owner, set a
// retired role, or change a user's email, createdAt and lastLoginAt.
//
// It can also make an odd record. A profile field takes any value. Any other
// field, or a malformed email or time, changes only what replies show, until a
// later Edit sets that field again.
func (s *Sandbox) Edit(productName, email, change string) error {
	fields, err := parseFields(change)
	if err != nil {
		return err
	}
	return s.change(productName, func(p *product) error {
		switch found := p.recordsAt(email); {
		case found.user != nil:
			p.editUser(found.user, fields)
		case found.pending != nil:
			profile, rest := splitProfile(fields)
			found.pending.profile = found.pending.profile.with(profile)
			found.pending.shown = found.pending.shown.with(rest)
		default:
			return fmt.Errorf("%s is neither a user of %s nor pending", email, productName)
		}
		return nil
	})
}

func (p *product) editUser(u *user, fields Fields) {
	profile, rest := splitProfile(fields)
	u.profile, u.shown = u.profile.with(profile), u.shown.with(rest)
	if address := rest.Text("email"); address != "" {
		u.email = address
		p.index(address, u)
		delete(u.shown, "email")
	}
	for name, field := range map[string]*time.Time{"createdAt": &u.created, "lastLoginAt": &u.lastLogin} {
		var value time.Time // stays zero for null
		if json.Unmarshal(rest[name], &value) == nil {
			*field = value
			delete(u.shown, name)
		}
	}
}

func splitProfile(fields Fields) (profile, rest Fields) {
	profile, rest = Fields{}, Fields{}
	for name, value := range fields {
		if _, inProfile := profileRules[name]; inProfile {
			profile[name] = value
		} else {
			rest[name] = value
		}
	}
	return profile, rest
}
