// Package reconcile works out what makes Avara agree with a staff list. It is
// plain functions on plain values: it reads nothing and writes nothing.
//
// Combine (rows.go) makes one list of all lists and the overrides. Matching (match.go)
// says who is who, deciding (decide.go) what each person needs, and the audit
// (audit.go) names whoever is left over. Say that the list and Avara have:
//
//	101  Ana Ruiz  ana@  Terminated      Ana Ruiz  ana@  a user
//	102  Bo Lind   bo@   Active          Bo Berg   bo@   a user, remembered as 102
//	103  Cy Park   cy@   Active
//	                                     Di Novak  di@   a user
//
// Ana matches by email address and name, and Bo by ID and email address. Cy has no
// account, and Di no row. So the plan is:
//
//	Changes    Deactivate Ana Ruiz (101): status is Terminated
//	           Edit Bo Lind (102): last_name Berg -> Lind
//	           Invite Cy Park (103) at cy@, as Scribe
//	Attention  Di Novak (di@) has access, but is not on the list. ...
//
// The job's memory is its accounts. Recall carries it over to a new reading of
// Avara, and Plan.After adds what an apply has done.
package reconcile

import (
	"cmp"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Plan is all that one run does and has to say.
type Plan struct {
	Changes   []Change // sorted by sentence
	Attention []string // sorted, and then a sentence for each kind that has too many to show

	// Exceptions names those on whom the list and Avara differ, although nobody has to act.
	Exceptions []string
	// Remedy is HCL that would settle some of the attention, or "".
	Remedy string

	// Accounts is the memory, if no change is made.
	Accounts []Account
	// Relearned counts the people of whom the memory has something new.
	Relearned int

	stillMissing []int // in Accounts: those whose row was missing before this run too
	isForeign    bool  // none of Avara's accounts is an employee's. Sites may share an export, so a row that is left out proves nothing.
}

// Action is a kind of write.
type Action string

// The actions.
const (
	Deactivate Action = "deactivate" // end access: deactivate a user, or revoke a pending invitation
	Revoke     Action = "revoke"     // revoke an invitation to a former address, unless it has been accepted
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
	Person  Listed  // as the job remembers them once the change is made
	Account Account // zero for a new invitation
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

	person    *person
	sentence  string
	wasLeaver bool
}

// Reconcile compares a staff list with Avara's accounts. The order of either does not matter.
func Reconcile(list []Row, accounts []Account, policy Policy) Plan {
	d := decide(match(list, accounts, policy), policy)
	plan := d.Plan
	plan.Exceptions = audit(d.matching, plan.Changes, &d.attention)
	plan.Attention, plan.Remedy = d.sentences(), d.remedy(policy.Overrides)
	slices.SortFunc(plan.Changes, func(a, b Change) int {
		return cmp.Or(cmp.Compare(a.Sentence(), b.Sentence()), cmp.Compare(a.Account.key(), b.Account.key()))
	})
	return plan
}

// LocksOutOf names the users whom a plan deactivates, and whom another product's plan keeps.
//
// Workaround(shared-user): someone with one user ID in both products may lose both.
func (p Plan) LocksOutOf(other Plan) []string {
	kept := Set{}
	for _, account := range other.Accounts {
		kept[account.UserID] = kept[account.UserID] || account.Status == directory.Accepted && !account.Listed.State.isAway()
	}
	return labels(p.changesThat(func(c Change) bool {
		return c.Action == Deactivate && c.Account.Status.Joined() && kept[c.Account.UserID]
	}))
}

func (p Plan) changesThat(count func(Change) bool) []Change {
	return slices.DeleteFunc(slices.Clone(p.Changes), func(c Change) bool { return !count(c) })
}

// labels names the people of some changes, each once.
func labels(changes []Change) (names []string) {
	seen := map[*person]bool{}
	for _, change := range changes {
		if !seen[change.person] {
			seen[change.person], names = true, append(names, change.Person.Label())
		}
	}
	slices.Sort(names)
	return names
}
