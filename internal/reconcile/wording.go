package reconcile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Sentence says what the change does, for whom, and why.
func (c Change) Sentence() string {
	who := c.Person.Label()
	at := who + " at " + c.Person.Address
	if c.Person.EmployeeID == "" {
		at = c.Person.Name() + " at " + c.Person.Address
	}
	switch c.Action {
	case Deactivate:
		return fmt.Sprintf("Deactivate %s: %s", who, c.Detail)
	case Revoke:
		return fmt.Sprintf("Revoke the invitation of %s at %s: %s", who, c.Account.address(), c.Detail)
	case Invite:
		return fmt.Sprintf("Invite %s, %s", at, c.Detail)
	case Resend:
		return fmt.Sprintf("Invite %s again, %s: the last invitation expired (resend %d of %d)", at, c.Detail, c.Person.Resends, maxResends)
	case Reactivate:
		return fmt.Sprintf("Reactivate %s, %s", who, c.Detail)
	default:
		return fmt.Sprintf("Edit %s: %s", who, c.Detail)
	}
}

// Label names a person, as in "Dan Evans (104)".
func (l Listed) Label() string {
	return label(l.Name(), cmp.Or(l.EmployeeID, l.Address))
}

func (a *Account) label() string {
	return label(a.Profile.Name(), cmp.Or(a.address(), a.UserID))
}

func label(name, key string) string {
	if name == "" || key == "" {
		return name + key
	}
	return name + " (" + key + ")"
}

// describeAccess says what someone may do, as far as the job manages it and it is not the usual.
func describeAccess(p profile.Profile, managed []string) string {
	parts := []string{"as " + p.ClinicRole}
	if p.Level == profile.Admin {
		parts = append(parts, "level admin")
	}
	for _, field := range profile.FlagFields {
		usual := field.Name == "has_dashboard_access"
		if value := *field.In(&p); value != usual && slices.Contains(managed, field.Name) {
			parts = append(parts, fmt.Sprintf("%s %t", field.Name, value))
		}
	}
	return strings.Join(parts, ", ")
}

func describeReactivation(p *person, user *candidate) string {
	detail := describeAccess(p.Profile, p.Given)
	if user.Profile.Name() != "" && !user.Profile.HasNameOf(p.Profile) {
		detail += ": the account was in the name of " + user.Profile.Name()
	}
	return detail
}

func describeEdit(have, want profile.Profile) string {
	var parts []string
	for _, field := range profile.TextFields {
		if from, to := *field.In(&have), *field.In(&want); !field.Same(from, to) {
			parts = append(parts, fmt.Sprintf("%s %s -> %s", field.Name, cmp.Or(from, "(none)"), to))
		}
	}
	for _, field := range profile.FlagFields {
		if from, to := *field.In(&have), *field.In(&want); from != to {
			parts = append(parts, fmt.Sprintf("%s %t -> %t", field.Name, from, to))
		}
	}
	return strings.Join(parts, ", ")
}
