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
	Listed Listed // zero if no list has had this person

	// SignedInSinceRefusal proves that an unconfirmed deactivation was not in effect, so the next refusal is a failure.
	SignedInSinceRefusal bool
}

// Listed is a person as the list last had them.
type Listed struct {
	List string // the name of an extra list, or ""

	EmployeeID, Address                 string
	FirstName, LegalFirstName, LastName string

	EndDate   string
	Override  string // the key of their override, which stays theirs if that email address passes on
	HasOldRow bool   // the list also has them as a leaver, under another ID

	State   State
	KeptOut bool // they declined, or a manager last changed their access, so the list's return does not bring it back
	Resends int  // invitations sent again in a row
	Adopted bool // adopt has been used for them, and must not hand the account on again
}

// State is where the list last had a person. It is "" if the job has never managed their access.
type State string

// The states. They are part of the memory's format.
const (
	Current     State = "current"
	Misdirected State = "misdirected" // current, but their invitation leads into a former user's account, and could not be revoked
	Paused      State = "paused"      // suspended, blocked or left out
	Missing     State = "missing"     // their row is missing, and the job has changed nothing since
	Departed    State = "left"        // marked as left, past their end date, or missing for longer
	EndedByList State = "gone"        // any of the last three: version 1 of the memory did not say which
)

// isAway reports whether the list gave the person no access, and may bring them back.
func (s State) isAway() bool {
	return s == Paused || s == Missing || s.isLeaver()
}

func (s State) isLeaver() bool {
	return s == Departed || s == EndedByList
}

// Name returns the first and last name.
func (l Listed) Name() string {
	return profile.Profile{FirstName: l.FirstName, LastName: l.LastName}.Name()
}

// IsRemembered reports whether the job has ever managed the account's access.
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
		if account.Unconfirmed = ""; previous != nil {
			account.recall(previous)
		}
	}
	if slices.ContainsFunc(accounts, Account.IsHidden) {
		dropBeliefs(accounts)
	}
	return accounts
}

func (a *Account) recall(previous *Account) {
	a.Listed = previous.Listed
	isDisproved := previous.HasUnconfirmedDeactivation() && a.Status == directory.Accepted &&
		(previous.IsDeactivatedByUs() || a.LastLoginAt.After(previous.LastLoginAt))
	if previous.Status == a.Status && !isDisproved {
		a.Unconfirmed = previous.Unconfirmed
	}
	a.SignedInSinceRefusal = a.Listed.State.isAway() && (isDisproved || previous.SignedInSinceRefusal)
}

// dropBeliefs is for an Avara that turns out to hide deactivated users. Anyone whom it still lists is active.
func dropBeliefs(accounts []Account) {
	for i := range accounts {
		if a := &accounts[i]; a.HasUnconfirmedDeactivation() && !a.IsHidden() {
			a.Person = a.AsActive()
			a.Unconfirmed = ""
		}
	}
}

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
		index[accounts[i].key()] = i
	}
	// A missing row is forgiven only until the job's next change.
	if slices.ContainsFunc(results, func(r Result) bool { return r.Outcome == Done }) {
		for _, i := range p.stillMissing {
			accounts[i].Listed.State = Departed
		}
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
				account.Listed.State = Paused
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
	switch {
	case r.Action == Revoke && r.Outcome == Done:
		a.Listed.State = Paused // If no invitation follows, the next run must not take this for a lock-out.
	case r.Action == Deactivate:
		a.recordDeactivation(r)
	case r.Action == Edit && r.Outcome == Done:
		a.Listed.State = r.Person.State
	case r.Action == Reactivate && (r.Outcome == Done || r.IsBelieved()):
		a.Person = a.AsActive()
		// After a refusal, a leaver's old privileges have yet to be taken away.
		if a.Unconfirmed = ""; r.Outcome == Done || !a.Listed.State.isLeaver() {
			a.Listed.State = Current
		}
	case r.Action == Reactivate && r.Outcome != NotDone:
		a.Unconfirmed = directory.Reactivation
	}
}

func (a *Account) recordDeactivation(r Result) {
	a.Listed.State, a.SignedInSinceRefusal = r.Person.State, false
	switch {
	case r.Outcome == Done:
		a.Unconfirmed = ""
		if r.Account.Status.HasAccess() {
			a.Listed.KeptOut = r.EndedByManager && r.Person.State != Departed
		}
	case r.IsBelieved():
		a.Person = a.AsDeactivated()
	case r.Outcome == Refused:
		// Workaround(deactivated-listed): someone else may have deactivated them first.
		a.Unconfirmed, a.Listed.KeptOut = directory.Deactivation, r.Person.State != Departed
	case r.Outcome == Unclear:
		a.Unconfirmed = directory.Deactivation
	}
	// Avara does not show whether they joined, so only their state makes the next run try again.
	if r.Outcome != Done && a.MayHaveJoined {
		a.Listed.State = Current
	}
}
