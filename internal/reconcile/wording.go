package reconcile

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// Sentence says what the change does, for whom, and why.
func (c Change) Sentence() string {
	return c.sentence
}

func (c Change) describe() string {
	who := c.Person.Label()
	at := label(c.Person.Name(), c.Person.EmployeeID, c.Person.List) + " at " + c.Person.Address
	switch c.Action {
	case Deactivate:
		return fmt.Sprintf("Deactivate %s: %s", who, c.Detail)
	case Revoke:
		return fmt.Sprintf("Revoke the invitation of %s at %s: %s", who, c.Account.address(), c.Detail)
	case Invite:
		return fmt.Sprintf("Invite %s, %s", at, c.Detail)
	case Resend:
		return fmt.Sprintf("Invite %s again, %s", at, c.Detail)
	case Reactivate:
		return fmt.Sprintf("Reactivate %s, %s", who, c.Detail)
	default:
		return fmt.Sprintf("Edit %s: %s", who, c.Detail)
	}
}

// Label names a person, as in "Dan Evans (104)", or "Lee Park (7, locums)" for an extra list.
func (l Listed) Label() string {
	return label(l.Name(), cmp.Or(l.EmployeeID, l.Address), l.List)
}

func (a *Account) label() string {
	return label(a.Profile.Name(), cmp.Or(a.address(), a.UserID))
}

func label(name string, keys ...string) string {
	key := strings.Join(including(nil, keys...), ", ")
	if name != "" && key != "" {
		key = " (" + key + ")"
	}
	return words.Printable(name + key)
}

// describeProfile gives the role, and each field that differs from a plain invitation's.
func describeProfile(who *person, p profile.Profile) string {
	parts := []string{"as " + p.ClinicRole}
	usual := plainInvitation.With([]string{"first_name", "last_name"}, who.Profile).With([]string{"clinic_role"}, p)
	for _, edit := range usual.Edits(p) {
		parts = append(parts, edit.Field+" "+edit.To)
	}
	return strings.Join(parts, ", ")
}

func describeInvitation(who *person, p profile.Profile, resends int) string {
	if resends == 0 {
		return describeProfile(who, p)
	}
	return fmt.Sprintf("%s: the last invitation expired (resend %d of %d)", describeProfile(who, p), resends, maxResends)
}

func describeReactivation(who *person, want profile.Profile, user *candidate) string {
	// Avara may show nothing of them, not even a name.
	if user.Profile.Name() == "" || user.Profile.HasNameOf(want) {
		return describeProfile(who, want)
	}
	return describeProfile(who, want) + ": the account was in the name of " + user.Profile.Name()
}

func describeEdit(have, want profile.Profile) string {
	var parts []string
	for _, edit := range have.Edits(want) {
		parts = append(parts, fmt.Sprintf("%s %s -> %s", edit.Field, cmp.Or(edit.From, "(none)"), edit.To))
	}
	return strings.Join(parts, ", ")
}
