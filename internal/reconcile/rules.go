package reconcile

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// verdict is what a rule makes of a row and an account.
type verdict int

const (
	onePerson verdict = iota
	adopted           // one person, because adopt says so
	inDoubt           // both are left alone
)

// rule is one row of the table of who is who.
type rule struct {
	share   func(identity) []string // a row and an account must have one of these in common
	when    func(*person, *candidate) bool
	verdict verdict
}

// rules are tried in order, each on the whole list. A row and an account that no
// rule joins are two people, even with the same ID or the same email address.
var rules = []rule{
	{address, isAccountInOverride, onePerson},
	{address, isToAdopt, adopted},
	{idAddressAndFirstName, isEmployed, onePerson}, // ahead of a rehire's old row, which may have their former name
	{addressAndName, isPresentJob, onePerson},
	{idAndAddressOrName, wasNotAColleagues, onePerson},
	{idAndFirstName, needsReactivation, inDoubt},
	{idAndFirstName, safeToLink, onePerson},
	{idAndFirstName, mayBeSecondAccount, inDoubt},
	{idAndLastName, hasNoAccount, inDoubt},
	{name, mayBeTheirAccess, inDoubt},

	// For a row that lacks some of what the rules above compare.
	{addressAndPartOfName, hasNoIDToTell, inDoubt},
	{idOrAddress, isHeldWithoutAccount, inDoubt},
}

// standInRules take more proof, as no user stands behind a stand-in to show a mistake.
var standInRules = []rule{
	{addressAndName, always, onePerson},
	{sameEmployee, always, onePerson},
	{address, isInAdopt, onePerson},
}

func address(i identity) []string               { return i.addresses }
func name(i identity) []string                  { return i.names }
func addressAndName(i identity) []string        { return both(i.addresses, i.names) }
func addressAndPartOfName(i identity) []string  { return both(i.addresses, i.firstNames, i.lastNames) }
func idAndAddressOrName(i identity) []string    { return both(i.ids, i.addresses, i.names) }
func idAndFirstName(i identity) []string        { return both(i.ids, i.firstNames) }
func idAndLastName(i identity) []string         { return both(i.ids, i.lastNames) }
func idAddressAndFirstName(i identity) []string { return both(both(i.ids, i.addresses), i.firstNames) }
func idOrAddress(i identity) []string           { return slices.Concat(i.ids, i.addresses) }

// sameEmployee is what two rows share if they are one person's, whatever an account says.
func sameEmployee(i identity) []string {
	return slices.Concat(idAddressAndFirstName(i), both(i.ids, i.names))
}

func always(*person, *candidate) bool { return true }

func isEmployed(p *person, _ *candidate) bool { return p.isEmployed() }

func isInAdopt(p *person, _ *candidate) bool { return p.adopts }

// isPresentJob reports whether a row can speak for the job that an account was last for.
// A leaver's row that stays behind after a rehire, or after a move to another list, cannot.
func isPresentJob(p *person, c *candidate) bool {
	if p.Standing != roster.Left || !c.IsRemembered() {
		return true
	}
	isFromBeforeRehire := c.Listed.HasOldRow && !overlap(p.knownBy.ids, c.knownBy.ids)
	return p.List == c.Listed.List && !isFromBeforeRehire
}

// wasNotAColleagues is false if the job knows the account under another name than the row's own account.
// An email address can slip to a colleague's row, and a renumbering can then pass their ID on.
func wasNotAColleagues(p *person, c *candidate) bool {
	own := p.lastListed()
	wereTwoPeople := own.State != unmanaged && c.IsRemembered() && own.Name() != c.Listed.Name()
	return !wereTwoPeople || overlap(p.knownBy.names, c.knownBy.names)
}

func isAccountInOverride(p *person, c *candidate) bool {
	return p.Override.Account == c.address() && c.isBestAtAddress
}

// isToAdopt leaves an entry unused by a leaver's own row, as it may be meant for their return.
func isToAdopt(p *person, c *candidate) bool {
	isLeaversOwn := !p.isEmployed() && overlap(p.knownBy.names, c.knownBy.names)
	return p.adopts && c.isBestAtAddress && !c.Listed.Adopted && !isLeaversOwn
}

func hasNoAccount(p *person, _ *candidate) bool {
	return len(p.accounts) == 0
}

// needsReactivation keeps a leaver's account from a hire who has their ID and first name.
func needsReactivation(p *person, c *candidate) bool {
	return hasNoAccount(p, c) && c.NeedsReactivation()
}

// safeToLink reports whether an ID and a first name are proof enough. They are not for that
// leaver's lapsed invitations either: with one of those, the row would be invited without a question.
func safeToLink(p *person, c *candidate) bool {
	if !hasNoAccount(p, c) || c.NeedsReactivation() {
		return false
	}
	return c.hasAccess() || len(p.doubts) == 0
}

// mayBeSecondAccount is for a row whose own account is new to the job. Either they
// changed their name and were invited again by hand, or they have a leaver's ID.
func mayBeSecondAccount(p *person, c *candidate) bool {
	return c.Status.HasAccess() && p.lastListed().State == unmanaged
}

func mayBeTheirAccess(p *person, c *candidate) bool {
	return hasNoAccount(p, c) && c.hasAccess()
}

// hasNoIDToTell keeps a corrected name from passing for a leaver and a hire, who would be invited despite a lock-out.
func hasNoIDToTell(p *person, c *candidate) bool {
	lacksID := p.EmployeeID == "" || c.Listed.EmployeeID == "" || p.List != c.Listed.List
	if !lacksID || !p.isCurrent() || !hasNoAccount(p, c) || !c.IsRemembered() {
		return false
	}
	isNewlyLockedOut := c.Listed.State == Current && c.Status != directory.Expired
	return c.hasAccess() || c.Listed.KeptOut || isNewlyLockedOut
}

// isHeldWithoutAccount takes less proof, as the row's problem may have cost it the rest.
func isHeldWithoutAccount(p *person, c *candidate) bool {
	return p.isHeld() && hasNoAccount(p, c)
}
