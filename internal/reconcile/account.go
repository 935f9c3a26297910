package reconcile

import (
	"cmp"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Account is a user or an invitation, with what the job remembers of it.
type Account struct {
	directory.Person
	Listed Listed // zero if the list has never had this person
}

// Listed is a person as the list last had them.
type Listed struct {
	EmployeeID, Address, FirstName, LastName string

	State   State
	Resends int  // invitations sent again in a row
	Adopted bool // adopt has been used for them, and must not hand the account on again
}

// State says why a person would be without access.
type State string

// The states. They are part of the memory's format.
const (
	Current     State = "current"
	EndedByList State = "gone"        // the list said so, and may bring them back
	LockedOut   State = "locked out"  // someone ended their access outside the job
	Misdirected State = "misdirected" // their invitation leads into a former user's account, and could not be revoked
)

// Name returns the first and last name.
func (l Listed) Name() string {
	return profile.Profile{FirstName: l.FirstName, LastName: l.LastName}.Name()
}

// IsRemembered reports whether the list has ever had the account's person.
func (a *Account) IsRemembered() bool {
	return a.Listed.State != ""
}

func (a *Account) address() string {
	return profile.Email(a.Email)
}

func (a *Account) key() string {
	if a.Status.Joined() {
		return cmp.Or(a.UserID, a.Email)
	}
	return cmp.Or(a.InvitationID, "invited "+a.UserID+a.Email)
}

// People returns the accounts as Avara last showed them.
func People(accounts []Account) []directory.Person {
	people := make([]directory.Person, len(accounts))
	for i, account := range accounts {
		people[i] = account.Person
	}
	return people
}

// Recall returns Avara's accounts of today, each with the memory of what it was before.
func Recall(before []Account, today []directory.Person) []Account {
	accounts := make([]Account, len(today))
	stillThere := map[string]bool{}
	for i, person := range today {
		accounts[i].Person = person
		stillThere[accounts[i].key()] = true
	}
	byKey, gone := map[string]*Account{}, map[string]*Account{}
	for i := range before {
		if account := &before[i]; stillThere[account.key()] {
			byKey[account.key()] = account
		} else if account.UserID != "" && account.IsRemembered() {
			gone[account.UserID] = account
		}
	}
	for i := range accounts {
		account := &accounts[i]
		// An invitation changes its key when its ID becomes known, and when it is accepted.
		previous, former := byKey[account.key()], gone[account.UserID]
		if former != nil && (account.Status.Joined() || previous == nil && !slices.Contains(former.Earlier, account.InvitationID)) {
			previous = former
		}
		if previous != nil {
			account.Listed = previous.Listed
		}
		account.Unconfirmed = ""
		if previous != nil && previous.Status == account.Status {
			account.Unconfirmed = previous.Unconfirmed
		}
	}
	if slices.ContainsFunc(accounts, Account.IsHidden) {
		dropBeliefs(accounts)
	}
	return accounts
}

// dropBeliefs is for an Avara that turns out to hide deactivated users. Anyone whom it still lists is active.
func dropBeliefs(accounts []Account) {
	for i := range accounts {
		if a := &accounts[i]; a.IsDeactivatedByUs() && a.HasUnconfirmedDeactivation() {
			a.Person = a.AsActive()
		}
	}
}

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
			case account.Status.IsPending() && len(r.Now) > 1:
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
