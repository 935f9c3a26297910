package reconcile

import (
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// Key is the email address by which an entry of overrides or dismissed names a person.
// Their accounts remember it, so it stays theirs if that email address passes on.
// Its JSON is part of the state format.
type Key struct {
	Address     string `json:"address"`
	InDismissed bool   `json:"dismissed,omitempty"`
	// IsProven means that more than one day's row has shown the email address to be theirs.
	IsProven bool `json:"proven,omitempty"`
}

func (k Key) names(o Override) bool {
	return k.Address == o.Key && k.InDismissed == o.isDismissal
}

// keyFor returns the key by which the account remembers an entry, if it does.
func (a *Account) keyFor(o Override) (Key, bool) {
	for _, key := range a.Keys {
		if key.names(o) {
			return key, true
		}
	}
	return Key{}, false
}

// claim says whom an entry names.
type claim struct {
	Override
	people   []*person
	accounts []*candidate // those that belong to none of the matching's people
	rivals   []*person    // other people, whose rows have one of the entry's email addresses
}

// claims returns whom each entry names.
func (m *matching) claims(entries []Override) []claim {
	if len(entries) == 0 {
		return nil
	}
	index := m.indexAddresses(entries)
	claims := make([]claim, len(entries))
	for i, o := range entries {
		claims[i] = index.claim(o)
	}
	return claims
}

// addressIndex has the people and the accounts at the email addresses that the entries name.
type addressIndex struct {
	rows     map[string][]*person
	accounts map[string][]*candidate // best first: all that are known at the address, stand-ins too
}

func (m *matching) indexAddresses(entries []Override) addressIndex {
	wanted := Set{}
	for _, o := range entries {
		for _, address := range o.addresses() {
			wanted[address] = true
		}
	}
	index := addressIndex{rows: map[string][]*person{}, accounts: map[string][]*candidate{}}
	for _, p := range m.people {
		for _, address := range p.rowAddresses() {
			if wanted[address] {
				index.rows[address] = append(index.rows[address], p)
			}
		}
	}
	for _, c := range slices.Concat(m.accounts, m.standIns) {
		for _, address := range c.stored.KnownAddresses() {
			if wanted[address] {
				index.accounts[address] = append(index.accounts[address], c)
			}
		}
	}
	return index
}

func (p *person) rowAddresses() (addresses []string) {
	for _, row := range where(p.all(), (*Row).isInAFile) {
		addresses = including(addresses, row.Email)
	}
	return addresses
}

// claim finds an entry's person. An email address can slip to another row, or pass
// to a new hire. So the memory comes first, then Avara, and only then the rows.
func (index addressIndex) claim(o Override) claim {
	c := claim{Override: o}
	rows := index.rows[o.Key]
	remembered := index.remembering(o)
	holding := index.holding(o.accountAddress())
	unmatched := where(holding, func(account *candidate) bool { return account.belongsTo == nil })
	switch {
	case len(remembered) > 0:
		c.addAccounts(remembered)
	case o.Account != "" && len(rows) > 0: // The entry is the user's word that the account is that row's.
		c.addRows(rows)
		c.addAccounts(unmatched)
	case len(unmatched) < len(holding):
		c.addAccounts(holding)
	case len(rows)+len(holding) > 0:
		c.addRows(rows)
		c.addAccounts(holding)
	default:
		c.addAccounts(index.lastKnownAt(o))
	}

	for _, address := range o.addresses() {
		c.sortOut(index.rows[address], index.holding(address))
	}
	return c
}

// remembering returns the accounts that an entry belonged to in the last run, and still does.
func (index addressIndex) remembering(o Override) []*candidate {
	var accounts []*candidate
	for _, account := range index.accounts[o.Key] {
		key, isRemembered := account.stored.keyFor(o)
		hadSlipped := !key.IsProven && account.isSettledAwayFrom(o) && len(index.rows[o.Key]) > 0
		if isRemembered && !hadSlipped {
			accounts = append(accounts, account)
		}
	}
	// Its person has no row any more, and it now names someone else's account: the user has rewritten it.
	isRemembered := func(account *candidate) bool { return slices.Contains(accounts, account) }
	named := index.holding(o.Account)
	namesAnother := len(named) > 0 && !slices.ContainsFunc(named, isRemembered)
	if namesAnother && !slices.ContainsFunc(accounts, (*candidate).hasRow) {
		return nil
	}
	return accounts
}

// isSettledAwayFrom reports whether an account and its row agree on an email address that is not an entry's.
func (c *candidate) isSettledAwayFrom(o Override) bool {
	return c.hasRow() && c.belongsTo.Email == c.address() && !slices.Contains(o.addresses(), c.address())
}

// holding returns the accounts that have access at an email address, or else its deactivated user.
func (index addressIndex) holding(address string) []*candidate {
	holders := where(index.accounts[address], func(c *candidate) bool { return c.address() == address && c.Status.HoldsAddress() })
	withAccess := where(holders, (*candidate).hasAccess)
	if len(withAccess) > 0 {
		return withAccess
	}
	return holders[:min(len(holders), 1)]
}

// lastKnownAt returns the best account that once had one of an entry's email addresses, if there is one.
func (index addressIndex) lastKnownAt(o Override) []*candidate {
	for _, address := range o.addresses() {
		for _, account := range index.accounts[address] {
			if slices.Contains(account.is.addresses, address) {
				return []*candidate{account}
			}
		}
	}
	return nil
}

func (c *claim) addAccounts(accounts []*candidate) {
	for _, account := range accounts {
		switch {
		case account.belongsTo != nil:
			c.addPerson(account.belongsTo)
		case !slices.Contains(c.accounts, account):
			c.accounts = append(c.accounts, account)
		}
	}
}

// addRows passes over a leaver whose email address someone else has now.
func (c *claim) addRows(rows []*person) {
	present := where(rows, func(p *person) bool { return p.Standing != roster.Left })
	if len(present) > 0 {
		rows = present
	}
	for _, p := range rows {
		c.addPerson(p)
	}
}

func (c *claim) addPerson(p *person) {
	if !slices.Contains(c.people, p) {
		c.people = append(c.people, p)
	}
}

// sortOut goes through the other rows and accounts at one of the entry's email addresses. Those with the person's name are theirs.
func (c *claim) sortOut(rows []*person, accounts []*candidate) {
	for _, p := range rows {
		// A row whose name cannot be read has nothing but its email address to be known by.
		mayBeTheirs := p.Profile.Name() == "" && !c.hasRow()
		switch {
		case slices.Contains(c.people, p):
		case mayBeTheirs || c.hasNameOf(p.is):
			c.addPerson(p)
		case !slices.Contains(c.rivals, p):
			c.rivals = append(c.rivals, p)
		}
	}
	c.addAccounts(where(accounts, func(account *candidate) bool { return account.belongsTo == nil && c.hasNameOf(account.is) }))
}

func (c *claim) hasRow() bool {
	return slices.ContainsFunc(c.people, func(p *person) bool { return p.isInAFile() })
}

func (c *claim) hasNameOf(other identity) bool {
	return overlap(c.identity().names, other.names)
}

// identity is all that the entry's person is known by.
func (c *claim) identity() (i identity) {
	for _, p := range c.people {
		i.add(p.is)
		for _, account := range p.accounts {
			i.add(account.is)
		}
	}
	for _, account := range c.accounts {
		i.add(account.is)
	}
	return i
}

// label names the entry's person. There must be one.
func (c *claim) label() string {
	if len(c.people) > 0 {
		return c.people[0].label()
	}
	return c.accounts[0].label()
}

// holdRivals holds each current row that has an email address from someone else's entry.
// It comes after the matching, so that such a hold keeps no leaver's access.
func holdRivals(claims []claim) {
	for _, c := range where(claims, func(c claim) bool { return !c.hasEnded }) {
		for _, p := range where(c.rivals, func(p *person) bool { return p.isCurrent() }) {
			p.hold(fmt.Sprintf("Its email address is in %s, for %s. %s", c.argument(), c.label(), c.adviceForRival(p)))
		}
	}
}

func (c *claim) adviceForRival(rival *person) string {
	if !c.hasRow() {
		return "If they are one person, add " + rival.Email + " to adopt. If not, correct the row, or take that entry out."
	}
	holder := c.people[0]
	if slices.ContainsFunc(holder.accounts, func(a *candidate) bool { return a.isSettledAwayFrom(c.Override) }) {
		return "Correct the row, or change that entry's key to " + holder.Email + "."
	}
	return "Correct the row, or take that entry out."
}

// rememberKeys gives each account the keys that are its person's. Someone who has no account gets a stand-in for that.
func (m *matching) rememberKeys(claims []claim) {
	for _, c := range claims {
		for _, p := range c.people {
			p.keys = append(p.keys, c.keyOf(p.accountsAndStandIn()))
		}
		for _, account := range c.accounts {
			account.Keys = append(account.Keys, c.keyOf([]*candidate{account}))
		}
	}
	for _, p := range where(m.people, func(p *person) bool { return len(p.keys) > 0 }) {
		for _, account := range p.accounts {
			account.Keys = p.keys
		}
		if len(p.accounts) > 0 {
			continue
		}
		if p.standIn == nil {
			p.standIn = &candidate{belongsTo: p}
			m.standIns = append(m.standIns, p.standIn)
		}
		p.standIn.Account = StandIn(p.listed())
		p.standIn.Keys = p.keys
	}
}

func (p *person) accountsAndStandIn() []*candidate {
	if p.standIn == nil {
		return p.accounts
	}
	return append(slices.Clone(p.accounts), p.standIn)
}

// keyOf returns the entry's key as the person with these accounts remembers it.
func (c *claim) keyOf(accounts []*candidate) Key {
	var isRemembered, isProven bool
	wasTheirs := len(accounts) == 0 || c.Account != ""
	for _, account := range accounts {
		last, found := account.stored.keyFor(c.Override)
		isTheirUser := account.Status.Joined() && account.address() == c.accountAddress()
		isRemembered = isRemembered || found
		isProven = isProven || last.IsProven || isTheirUser
		wasTheirs = wasTheirs || slices.Contains(account.is.addresses, c.Key)
	}
	// Once a key has slipped to someone, their row and their invitation follow it. That proves nothing.
	if !isRemembered {
		isProven = wasTheirs
	}
	return Key{Address: c.Key, InDismissed: c.isDismissal, IsProven: isProven}
}
