package reconcile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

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
	if a.isStandIn() {
		return a.Listed.Label()
	}
	return label(a.Profile.Name(), cmp.Or(a.address(), a.UserID))
}

func label(name string, keys ...string) string {
	key := strings.Join(including(nil, keys...), ", ")
	if name != "" && key != "" {
		key = " (" + key + ")"
	}
	return words.Printable(name + key)
}

// describeStanding says what the lists and the configuration make of a person.
func describeStanding(p *person) string {
	if !p.isCurrent() {
		return "They should have no access: " + p.Reason + otherReasons(p)
	}
	text := "They are current on " + ListTitle(p.List)
	if p.isIncluded {
		text += ", as overrides includes them" + p.Override.reasonInBrackets()
	}
	if p.isExempt {
		text += ", and exempt"
	}
	return text
}

// otherReasons is for a rehire whose old row says that they have left, while their new one is left out.
func otherReasons(p *person) (text string) {
	for _, row := range p.others {
		if row.isLeftOut() && p.isMarkedAsLeft() {
			text += fmt.Sprintf(", and for their other row (%s), %s", row.inList(fmt.Sprint("row ", row.Row)), row.Reason)
		}
	}
	return text
}

// describeProfile gives the role, and each field that differs from a plain invitation's.
func describeProfile(who *person, p profile.Profile) string {
	usual := plainInvitation
	usual.FirstName = who.Profile.FirstName
	usual.LastName = who.Profile.LastName
	usual.ClinicRole = p.ClinicRole

	parts := []string{"as " + p.ClinicRole}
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
	text := describeProfile(who, want)
	lost := without(privilegesAmong(profile.Privileges, user.Profile), privilegesAmong(profile.Privileges, want)...)
	if len(lost) > 0 {
		text += ", without their former " + namePrivileges(lost)
	}
	// Avara may show nothing of them, not even a name.
	if user.Profile.Name() != "" && !user.Profile.HasNameOf(want) {
		text += ": the account was in the name of " + user.Profile.Name()
	}
	return text
}

func namePrivileges(fields []string) string {
	return strings.Replace(strings.Join(fields, " and "), levelField, "admin level", 1)
}

func describeEdit(account *Account, want profile.Profile) string {
	var parts []string
	for _, edit := range account.Profile.Edits(want) {
		parts = append(parts, fmt.Sprintf("%s %s -> %s", edit.Field, cmp.Or(edit.From, "(none)"), cmp.Or(edit.To, "(none)")))
	}
	text := strings.Join(parts, ", ")
	if account.undoesDashboardEdit(want) {
		text += ", undoing an edit made in the dashboard"
	}
	return text
}

func (a *Account) undoesDashboardEdit(want profile.Profile) bool {
	if a.BeforeEdit == nil {
		return false
	}
	newValues := a.BeforeEdit.Differences(want)
	return len(without(a.Profile.Differences(want), newValues...)) > 0
}

func describeEnded(claims []claim) (sentences []string) {
	for _, c := range claims {
		if c.hasEnded {
			sentences = append(sentences, words.Printable(fmt.Sprintf("The entry for %s ended on %s.", c.Key, c.Until)))
		}
	}
	slices.Sort(sentences)
	return sentences
}
