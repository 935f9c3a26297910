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

	Listed    Listed   // zero if no list has had this person
	CurrentOn []string // the lists that last had them as current
	Keys      []Key    // of the overrides and dismissals that are theirs
	Grants    Grants

	// BeforeEdit is the profile as the job left it, if someone has edited it in the dashboard since.
	BeforeEdit *profile.Profile
	// SignedInSinceRefusal proves that an unconfirmed deactivation was not in effect, so the next refusal is a failure.
	SignedInSinceRefusal bool
	// AccessEnded is the day on which the account last lost its access, as 2026-09-30, if the records have that.
	AccessEnded string
}

// Listed is a person as the list last had them.
type Listed struct {
	List string // the name of an extra list, or ""

	EmployeeID, Address                 string
	FirstName, LegalFirstName, LastName string
	StartDate, EndDate                  string

	HasOldRow bool // the list also has them as a leaver, under another ID

	Standing
	Resends int  // invitations sent again in a row
	Adopted bool // adopt has been used for them, and must not hand the account on again
}

// Name returns the first and last name.
func (l Listed) Name() string {
	return profile.Profile{FirstName: l.FirstName, LastName: l.LastName}.Name()
}

// withHistoryOf returns the person with what the job alone has added to another record of them.
func (l Listed) withHistoryOf(other Listed) Listed {
	l.Standing = other.Standing
	l.Resends = other.Resends
	l.Adopted = other.Adopted
	return l
}

// StandIn returns an entry of the memory for someone who has no account in this product.
// It says whose a key is, so that the key does not pass to the next person at that email address.
func StandIn(who Listed) Account {
	return Account{Person: directory.Person{Status: directory.Uninvited}, Listed: who}
}

func (a *Account) isStandIn() bool {
	return a.Status == directory.Uninvited
}

// IsRemembered reports whether the job has ever managed the account's access.
func (a *Account) IsRemembered() bool {
	return a.Listed.State != unmanaged
}

// SureAddresses returns the email addresses that the account has or had in Avara, and its keys. Its row's may have slipped.
func (a *Account) SureAddresses() []string {
	addresses := a.avaraAddresses()
	for _, key := range a.Keys {
		addresses = including(addresses, key.Address)
	}
	return addresses
}

func (a *Account) address() string {
	return profile.Email(a.Email)
}

// id tells the account from the others in one reading of Avara.
func (a *Account) id() string {
	if a.Status.Joined() {
		return cmp.Or(a.UserID, a.Email)
	}
	return cmp.Or(a.InvitationID, "invited "+a.UserID+a.Email)
}

// remembersAlike reports whether the job remembers the same of two accounts.
func (a *Account) remembersAlike(other *Account) bool {
	return a.Listed == other.Listed &&
		slices.Equal(a.CurrentOn, other.CurrentOn) &&
		slices.Equal(a.Keys, other.Keys) &&
		a.Grants.equal(other.Grants)
}

// People returns the accounts as Avara last showed them.
func People(accounts []Account) []directory.Person {
	people := make([]directory.Person, 0, len(accounts))
	for _, account := range accounts {
		if !account.isStandIn() {
			people = append(people, account.Person)
		}
	}
	return people
}

// Recall returns Avara's accounts of today, each with the memory of what it was before.
func Recall(before []Account, today []directory.Person) []Account {
	accounts := make([]Account, len(today))
	stillThere := Set{}
	for i, person := range today {
		accounts[i].Person = person
		accounts[i].Unconfirmed = ""
		stillThere[accounts[i].id()] = true
	}

	var standIns []Account
	byID := map[string]*Account{}
	goneByUserID := map[string]*Account{}
	for i := range before {
		account := &before[i]
		switch {
		case account.isStandIn():
			standIns = append(standIns, *account)
		case stillThere[account.id()]:
			byID[account.id()] = account
		case account.UserID != "" && account.isWorthRecalling():
			goneByUserID[account.UserID] = account
		}
	}

	for i := range accounts {
		account := &accounts[i]
		previous := account.predecessor(byID[account.id()], goneByUserID[account.UserID])
		if previous != nil {
			account.recall(previous)
		}
	}
	if slices.ContainsFunc(accounts, Account.IsHidden) {
		dropBeliefs(accounts)
	}
	return append(accounts, standIns...)
}

func (a *Account) isWorthRecalling() bool {
	return a.IsRemembered() || len(a.Keys) > 0
}

// predecessor chooses between the account that had the same ID, and one with the same user ID that is gone. Either may be nil.
// An invitation's ID changes when it becomes known, and when the invitation is accepted.
func (a *Account) predecessor(withSameID, gone *Account) *Account {
	switch {
	case gone == nil:
		return withSameID
	case a.Status.Joined():
		return gone
	case withSameID == nil && !slices.Contains(gone.Earlier, a.InvitationID):
		return gone
	default:
		return withSameID
	}
}

func (a *Account) recall(previous *Account) {
	a.Listed = previous.Listed
	a.CurrentOn = previous.CurrentOn
	a.Keys = previous.Keys
	a.Grants = previous.Grants

	a.BeforeEdit = previous.BeforeEdit
	if a.BeforeEdit == nil && a.Grants.HasBaseline && a.Profile != previous.Profile {
		a.BeforeEdit = new(previous.Profile)
	}

	isDisproved := a.disprovesDeactivationOf(previous)
	if previous.Status == a.Status && !isDisproved {
		a.Unconfirmed = previous.Unconfirmed
	}
	if a.Listed.State.IsAway() {
		a.SignedInSinceRefusal = isDisproved || previous.SignedInSinceRefusal
	}
}

// disprovesDeactivationOf reports whether the user has signed in since an unconfirmed deactivation.
func (a *Account) disprovesDeactivationOf(previous *Account) bool {
	if !previous.HasUnconfirmedDeactivation() || a.Status != directory.Accepted {
		return false
	}
	// Someone whom the job took to be deactivated shows as accepted only after a sign-in.
	return previous.IsDeactivatedByUs() || a.LastLoginAt.After(previous.LastLoginAt)
}

// dropBeliefs is for an Avara that turns out to hide deactivated users. Anyone whom it still lists is active.
func dropBeliefs(accounts []Account) {
	for i := range accounts {
		account := &accounts[i]
		if account.HasUnconfirmedDeactivation() && !account.IsHidden() {
			account.Person = account.AsActive()
			account.Unconfirmed = ""
		}
	}
}
