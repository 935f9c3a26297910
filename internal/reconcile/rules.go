package reconcile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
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
	{addressAndName, isNotAnOldRow, onePerson},
	{idAndAddressOrName, always, onePerson},
	{idAndFirstName, needsReactivation, inDoubt},
	{idAndFirstName, isBeyondDoubt, onePerson},
	{idAndFirstName, mayBeSecondAccount, inDoubt},
	{idAndLastName, hasNoAccount, inDoubt},
	{name, mayBeTheirAccess, inDoubt},

	// For a row that lacks some of what the rules above compare.
	{addressAndPartOfName, hasNoIDToTell, inDoubt},
	{idOrAddress, isHeldWithoutAccount, inDoubt},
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
func idAddressOrName(i identity) []string       { return slices.Concat(i.ids, i.addresses, i.names) }

func always(*person, *candidate) bool { return true }

func isEmployed(p *person, _ *candidate) bool { return p.isEmployed() }

// isNotAnOldRow is false for the leaver's row that stays behind after a rehire, or a move to another list.
// It says nothing of their present job, even if that row is missing, damaged or under a new name.
func isNotAnOldRow(p *person, c *candidate) bool {
	isOfAnotherJob := p.List != c.Listed.List || c.Listed.HasOldRow && !overlap(p.is.ids, c.is.ids)
	return p.Standing != roster.Left || !c.IsRemembered() || !isOfAnotherJob
}

func isAccountInOverride(p *person, c *candidate) bool {
	return p.Override.Account == c.address() && c.isBestAtAddress
}

// isToAdopt leaves an entry unused by a leaver's own row, as it may be meant for their return.
func isToAdopt(p *person, c *candidate) bool {
	isLeaversOwn := !p.isEmployed() && overlap(p.is.names, c.is.names)
	return p.adopts && c.isBestAtAddress && !c.Listed.Adopted && !isLeaversOwn
}

func hasNoAccount(p *person, _ *candidate) bool {
	return len(p.accounts) == 0
}

// needsReactivation keeps a leaver's account from a hire who has their ID and first name.
func needsReactivation(p *person, c *candidate) bool {
	return hasNoAccount(p, c) && c.NeedsReactivation()
}

// isBeyondDoubt is false for that leaver's lapsed invitations too. With one of those, the row would be invited without a question.
func isBeyondDoubt(p *person, c *candidate) bool {
	return hasNoAccount(p, c) && !c.NeedsReactivation() && (c.Status.HasAccess() || len(p.doubts) == 0)
}

// mayBeSecondAccount is for a row whose own account is new to the job. Either they
// changed their name and were invited again by hand, or they have a leaver's ID.
func mayBeSecondAccount(p *person, c *candidate) bool {
	return c.Status.HasAccess() && p.memory().State == ""
}

// mayBeTheirAccess also holds for a blocked account, or its person would be invited at the row's email address.
func mayBeTheirAccess(p *person, c *candidate) bool {
	return hasNoAccount(p, c) && (c.Status.HasAccess() || c.override.Blocked)
}

// hasNoIDToTell keeps a corrected name from passing for a leaver and a hire, who would be invited despite a lock-out.
func hasNoIDToTell(p *person, c *candidate) bool {
	lacksID := p.EmployeeID == "" || c.Listed.EmployeeID == "" || p.List != c.Listed.List
	isKeptOut := c.Listed.KeptOut || c.Listed.State == Current && c.Status != directory.Expired
	return lacksID && p.Standing == roster.Active && c.IsRemembered() && (mayBeTheirAccess(p, c) || isKeptOut && hasNoAccount(p, c))
}

// isHeldWithoutAccount takes less proof, as the row's problem may have cost it the rest.
func isHeldWithoutAccount(p *person, c *candidate) bool {
	return p.isHeld() && hasNoAccount(p, c)
}

// identity is all that a row or an account can be known by, in a form to compare.
// An account has Avara's values and the remembered ones.
type identity struct {
	ids, addresses, names, firstNames, lastNames []string
}

// identity is empty for a row whose cells have shifted, as none of them can be trusted.
func (r *Row) identity() (i identity) {
	if len(r.Shifted) == 0 {
		for _, l := range append([]Listed{r.listed()}, r.aliases...) {
			i.addListed(l)
		}
		if o := r.Override; o.Key != "" {
			i.addresses = including(i.addresses, o.Account)
			i.addName(cmp.Or(o.Profile.FirstName, r.Profile.FirstName), cmp.Or(o.Profile.LastName, r.Profile.LastName))
		}
	}
	return i
}

func (a *Account) identity() (i identity) {
	i.addListed(a.Listed)
	i.addName(a.Profile.FirstName, a.Profile.LastName)
	i.addresses = including(i.addresses, a.avaraAddresses()...)
	return i
}

// avaraAddresses has a user's former address too, as an invitation there may lead to their account.
func (a *Account) avaraAddresses() []string {
	return including(nil, a.address(), profile.Email(a.InvitedEmail))
}

func (i *identity) addListed(l Listed) {
	i.ids, i.addresses = including(i.ids, idKey(l.List, l.EmployeeID)), including(i.addresses, l.Address)
	i.addName(l.FirstName, l.LastName)
	if l.LegalFirstName != "" {
		i.addName(l.LegalFirstName, l.LastName)
	}
}

func (i *identity) addName(first, last string) {
	first, last = profile.NameKey(first), profile.NameKey(last)
	i.firstNames, i.lastNames = including(i.firstNames, first), including(i.lastNames, last)
	if first != "" && last != "" {
		i.names = including(i.names, first+" "+last)
	}
}

// idKey ignores leading zeros, which spreadsheets drop. An ID means something only within its list.
func idKey(list, id string) string {
	if id == "" {
		return ""
	}
	return list + "\x00" + strings.TrimLeft(id, "0")
}

func overlap(a, b []string) bool {
	return slices.ContainsFunc(a, func(value string) bool { return slices.Contains(b, value) })
}

// including adds the values that are new. A blank is nothing to have in common.
func including(values []string, more ...string) []string {
	for _, value := range more {
		if value != "" && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

// both returns a key for each way to share one of the first values and one of the others.
func both(first []string, others ...[]string) (keys []string) {
	for _, a := range first {
		for _, b := range slices.Concat(others...) {
			keys = append(keys, a+"\x00"+b)
		}
	}
	return keys
}
