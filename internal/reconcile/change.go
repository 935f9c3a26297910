package reconcile

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Action is a kind of write.
type Action string

// The actions.
const (
	Deactivate Action = "deactivate" // end access: deactivate a user, or revoke a pending invitation
	Revoke     Action = "revoke"     // revoke an invitation to a former email address, unless it has been accepted
	Invite     Action = "invite"
	Resend     Action = "resend" // invite again, after an invitation has expired
	Reactivate Action = "reactivate"
	Edit       Action = "edit"
)

// IsRemoval reports whether the action takes something away.
func (a Action) IsRemoval() bool {
	return a == Deactivate || a == Revoke
}

// IsAddition reports whether the action lets someone in. A resend only repeats that.
func (a Action) IsAddition() bool {
	return a == Invite || a == Reactivate
}

// SendsEmail reports whether the action makes a new invitation.
func (a Action) SendsEmail() bool {
	return a == Invite || a == Resend
}

// Change is one write for one person.
type Change struct {
	Action  Action
	Person  Listed  // as today's row has them
	Account Account // as the memory has it; zero for a new invitation
	Detail  string  // why, or what changes

	Profile profile.Profile
	Fields  []string // those of Profile to write; an invitation takes all

	// Replaces holds the invitations that this run must revoke before it sends this one.
	Replaces []Account
	// Earlier holds the person's accounts before this invitation.
	Earlier []Account
	// ExpectsRefusal is true if the user may be in the wanted state already. Avara can
	// refuse a second deactivation or reactivation, so a refusal is then no failure.
	//
	// Workaround(deactivated-listed): no read shows which state that is.
	ExpectsRefusal bool

	person   *person
	sentence string
	grants   Grants // of the account, once the change is made
	isReturn bool   // it lets a leaver back in, perhaps from an old export
}

// Sentence says what the change does, for whom, and why.
func (c Change) Sentence() string {
	return c.sentence
}

// IsForBlock reports whether the change ends the access of someone who is dismissed or blocked.
func (c Change) IsForBlock() bool {
	return c.Action == Deactivate && c.person.isBlocked()
}

// IsForLeaver reports whether the change ends the access of someone whom a list marks as left, by status or end date.
func (c Change) IsForLeaver() bool {
	return c.Action == Deactivate && c.person.isMarkedAsLeft()
}

// IsForMissingRow reports whether the change is for someone whom no list has.
func (c Change) IsForMissingRow() bool {
	return !c.person.isInAFile()
}

// AllAccounts returns every account of the change's person, as the memory has it.
func (c Change) AllAccounts() (accounts []Account) {
	for _, account := range c.person.accounts {
		accounts = append(accounts, *account.stored)
	}
	return accounts
}

// TakesAccess reports whether someone who can sign in now would no longer be able to. Repeating a deactivation does not count.
func (c Change) TakesAccess() bool {
	if c.Action == Edit {
		return c.Account.Profile.HasDashboardAccess && !c.Profile.HasDashboardAccess
	}
	return c.Action.IsRemoval() && c.Account.Status.HasAccess() && !c.Account.HasUnconfirmedDeactivation()
}

// majorFields returns the name, role, level and permissions that an edit changes. An NPI that replaces another counts too, as reports bear it.
func (c Change) majorFields() []string {
	if c.Action != Edit {
		return nil
	}
	return where(c.Fields, func(field string) bool {
		replacesNPI := field == npiField && c.Account.Profile.NPINumber != ""
		return replacesNPI || slices.Contains(profile.Privileges, field) || slices.Contains(nameAndRole, field)
	})
}

func (c Change) makesAdmin() bool {
	switch {
	case !isAdmin(c.Profile):
		return false
	case c.Action == Edit:
		return !isAdmin(c.Account.Profile)
	case c.Action == Resend:
		return !isAdmin(c.Earlier[0].Profile)
	default:
		return c.Action.IsAddition()
	}
}

// labels names the people of some changes, each once.
func labels(changes []Change) (names []string) {
	seen := map[*person]bool{}
	for _, change := range changes {
		if !seen[change.person] {
			seen[change.person] = true
			names = append(names, change.Person.Label())
		}
	}
	slices.Sort(names)
	return names
}

// Counts is how many people each kind of change is for.
type Counts struct {
	Removals, Additions, Returns, Edits, NewAdmins int
}

// Counts counts the plan's changes, including those that a limit passes over.
func (p Plan) Counts() Counts {
	count := func(test func(Change) bool) int { return len(labels(where(p.Changes, test))) }
	return Counts{
		Removals:  count(Change.TakesAccess),
		Additions: count(func(c Change) bool { return c.Action.IsAddition() }),
		Returns:   count(func(c Change) bool { return c.isReturn }),
		Edits:     count(func(c Change) bool { return len(c.majorFields()) > 0 }),
		NewAdmins: count(Change.makesAdmin),
	}
}
