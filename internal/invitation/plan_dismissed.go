package invitation

import (
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Dismissals holds the people who must have no access: the reason, by canonical email address.
type Dismissals map[string]string

// check returns a finding if a resource may keep or give the access of someone who is dismissed.
// A hold is no excuse, as it leaves access in place.
func (d Dismissals) check(intent Intent, in *incoming) []Finding {
	if intent.Operation == OpDestroy || intent.Wants.Suspended {
		return nil
	}
	emails := []string{intent.Wants.Email}
	if intent.staysWithPerson() {
		emails = append(emails, intent.Has.Removal.Email)
		emails = append(emails, emailsOf(intent.Has.Person)...)
	}
	if in != nil && in.Step.TakesOver() {
		emails = append(emails, emailsOf(in.Found)...)
	}
	for _, email := range emails {
		if _, isDismissed := d[email]; isDismissed && email != "" {
			return []Finding{{Kind: Dismissed, Email: email}}
		}
	}
	return nil
}

// emailsOf returns the email address that a person has in Avara, and the one at which they were invited.
func emailsOf(person directory.Person) []string {
	return []string{profile.Email(person.Email), profile.Email(person.InvitedEmail)}
}

// staysWithPerson reports whether the resource is still for the person whom it has in state.
func (i Intent) staysWithPerson() bool {
	switch i.Operation {
	case OpCreate, OpDestroy:
		return false
	case OpReplace:
		removal := i.Has.Removal
		removal.Successor = &i.Wants.Request
		return removal.staysConfigured(i.Has.Person)
	default:
		return true
	}
}
