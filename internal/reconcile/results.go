package reconcile

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// Result is what became of a change.
type Result struct {
	Change
	Outcome Outcome
	// EndedByManager is true if a deactivation found the access ended since the plan.
	EndedByManager bool
	// Now holds the account as it was last seen. An invitation is followed by the former user into whose account it leads, if any.
	Now []directory.Person
}

// Outcome says whether a change is in effect.
type Outcome int

// The outcomes.
const (
	NotDone Outcome = iota
	Done
	Unclear // Avara's answer was lost
	Refused // Avara refused a change that ExpectsRefusal
)

// IsBelieved reports whether a refusal is taken to mean "already done", as it is the second try.
func (r Result) IsBelieved() bool {
	return r.Outcome == Refused && r.Account.Unconfirmed == directory.Write(r.Action)
}

// After returns the memory once the results are in.
func (p Plan) After(results []Result) []Account {
	accounts := slices.Clone(p.Accounts)
	index := map[string]int{}
	for i := range accounts {
		index[accounts[i].id()] = i
	}
	// A missing row is forgiven only until the job's next change.
	if slices.ContainsFunc(results, func(r Result) bool { return r.Outcome == Done }) {
		for _, id := range p.stillMissing {
			accounts[index[id]].moveOn(missingForGood)
		}
	}
	for _, r := range results {
		if !r.Action.SendsEmail() {
			accounts[index[r.Account.id()]].record(r)
			continue
		}
		for _, person := range r.Now {
			account := Account{Person: person}
			_, isKnown := index[account.id()]
			switch {
			case !person.Status.Joined():
				accounts = append(accounts, r.newInvitation(person))
			case !isKnown:
				accounts = append(accounts, account)
			}
		}
	}
	return accounts
}

func (r Result) newInvitation(invitee directory.Person) Account {
	account := Account{
		Person:    invitee,
		Listed:    r.Person,
		CurrentOn: r.person.currentOn,
		Keys:      r.person.keys,
		Grants:    r.grants,
	}
	leadsToFormerUser := len(r.Now) > 1
	switch {
	case invitee.Status == directory.Revoked:
		account.moveOn(invitationTakenBack)
	case invitee.Status.IsPending() && leadsToFormerUser:
		account.moveOn(invitationMisdirected)
	default:
		account.moveOn(accessGiven)
	}
	return account
}

func (a *Account) record(r Result) {
	for _, person := range r.Now {
		person.Unconfirmed = a.Unconfirmed
		a.Person = person
	}
	switch {
	case r.Action == Deactivate:
		a.recordDeactivation(r)
	case r.Action == Reactivate:
		a.recordReactivation(r)
	case r.Outcome != Done:
	case r.Action == Revoke:
		a.moveOn(invitationTakenBack) // If no invitation follows, the next run must not take this for a lock-out.
	case !r.person.getsNothing():
		a.recordProfile(r)
	}
}

// recordProfile is for an account that has all that its change was to give it.
func (a *Account) recordProfile(r Result) {
	a.moveOn(accessGiven)
	a.Grants = r.grants
	a.BeforeEdit = nil
}

func (a *Account) recordReactivation(r Result) {
	switch {
	case r.Outcome == Done:
		a.Person = a.AsActive()
		a.Unconfirmed = ""
		a.recordProfile(r)
	case r.IsBelieved():
		a.Person = a.AsActive()
		a.Unconfirmed = ""
		// A leaver stays one until an edit has taken their old privileges away.
		if a.Listed.State != Left {
			a.moveOn(accessGiven)
		}
	case r.Outcome != NotDone:
		a.Unconfirmed = directory.Reactivation
	}
}

func (a *Account) recordDeactivation(r Result) {
	a.SignedInSinceRefusal = false
	switch {
	case r.Outcome == Done:
		a.Unconfirmed = ""
		if r.Account.Status.HasAccess() {
			a.moveOn(leftToTheJob)
		}
		if r.Account.Status.HasAccess() && r.EndedByManager {
			a.moveOn(endedByOthers)
		}
	case r.IsBelieved():
		a.Person = a.AsDeactivated()
	case r.Outcome == Refused:
		// Workaround(deactivated-listed): someone else may have deactivated them first.
		a.Unconfirmed = directory.Deactivation
		a.moveOn(endedByOthers)
	case r.Outcome == Unclear:
		a.Unconfirmed = directory.Deactivation
	}
	if r.Outcome != Done && a.MayHaveJoined {
		a.moveOn(endingToRepeat)
	}
}
