package reconcile

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// Result is what became of a change.
type Result struct {
	Change
	Outcome Outcome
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
		index[accounts[i].key()] = i
	}
	for _, r := range results {
		if !r.Action.SendsEmail() {
			accounts[index[r.Account.key()]].record(r)
			continue
		}
		for _, person := range r.Now {
			account := Account{Person: person}
			if _, isKnown := index[account.key()]; isKnown && person.Status.Joined() {
				continue
			}
			if !person.Status.Joined() {
				account.Listed = r.Person
			}
			switch {
			case person.Status == directory.Revoked: // The job has taken the invitation back, so it is no lock-out.
				account.Listed.State = EndedByList
			case account.isPending() && len(r.Now) > 1:
				account.Listed.State = Misdirected
			}
			accounts = append(accounts, account)
		}
	}
	return accounts
}

func (a *Account) record(r Result) {
	for _, person := range r.Now {
		person.Unconfirmed = a.Unconfirmed
		a.Person = person
	}
	// If no invitation follows, the next run must not take this for a lock-out.
	if r.Action == Revoke && r.Outcome == Done {
		a.Listed.State = EndedByList
	}
	// Only a person who is not yet EndedByList is tried again, unless Avara shows their access.
	if r.Action == Deactivate && r.Outcome != Done && a.MayHaveJoined {
		a.Listed.State = Current
	}
	if r.Action != Deactivate && r.Action != Reactivate || r.Outcome == NotDone {
		return
	}
	if r.Outcome != Done && !r.IsBelieved() {
		a.Unconfirmed = directory.Write(r.Action)
		return
	}
	switch a.Unconfirmed = ""; {
	case r.Action == Reactivate:
		a.Person, a.Listed.State = a.AsActive(), Current
	case r.IsBelieved():
		a.Person = a.AsDeactivated().WithUnconfirmedDeactivation(true)
	}
}
