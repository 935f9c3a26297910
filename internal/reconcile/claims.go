package reconcile

import (
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// claim says whom an entry of overrides or dismissed names.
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
		for _, address := range including(c.stored.SureAddresses(), c.stored.Listed.Address) {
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

// claim finds an entry's person, and then sorts out whoever else is at its email addresses.
func (index addressIndex) claim(o Override) claim {
	c := claim{Override: o}
	rows, accounts := index.personOf(o)
	for _, p := range rows {
		c.addPerson(p)
	}
	c.addAccounts(accounts)
	for _, address := range o.addresses() {
		c.addNamesakesAt(address, index)
	}
	return c
}

// personOf returns the rows and the accounts that say best whom an entry names. An email address can slip
// to another row, or pass to a new hire. So the memory comes first, then Avara, and only then a row.
func (index addressIndex) personOf(o Override) ([]*person, []*candidate) {
	remembered := index.remembering(o)
	holding := index.holding(o.accountAddress())
	unmatched := where(holding, func(c *candidate) bool { return c.belongsTo == nil })
	former := index.lastKnownAt(o)
	rows := onePersonAmong(index.rows[o.Key])
	// A row whose person has an account at another email address may only have slipped here.
	sureRows := onePersonAmong(where(index.rows[o.Key], func(p *person) bool { return !p.mayHaveSlipped() }))

	switch {
	case len(remembered) > 0:
		return nil, remembered
	case o.Account != "" && len(rows) > 0: // The entry is the user's word that the account is that row's.
		return rows, unmatched
	case len(unmatched) < len(holding) && !hasPassedOn(holding[0], sureRows):
		return nil, holding
	case len(sureRows)+len(unmatched) > 0:
		return sureRows, unmatched
	case len(former) > 0:
		return nil, former
	default:
		return rows, nil
	}
}

// onePersonAmong returns some rows if they have one name, and else none. It passes over a leaver whose email address someone else has now.
func onePersonAmong(rows []*person) []*person {
	present := where(rows, func(p *person) bool { return p.Standing != roster.Left })
	if len(present) > 0 {
		rows = present
	}
	for _, p := range rows {
		if p != rows[0] && !overlap(p.knownBy.names, rows[0].knownBy.names) {
			return nil
		}
	}
	return rows
}

func (p *person) mayHaveSlipped() bool {
	live := where(p.accounts, func(c *candidate) bool { return c.Status.HoldsAddress() })
	return len(live) > 0 && !slices.ContainsFunc(live, func(c *candidate) bool { return p.hasAddress(c.address()) })
}

// hasPassedOn reports whether the email address of a leaver's deactivated user is now in the row of someone who has access.
func hasPassedOn(user *candidate, rows []*person) bool {
	hasAccess := func(p *person) bool { return slices.ContainsFunc(p.accounts, (*candidate).hasAccess) }
	return !user.hasAccess() && !user.isStillListed() && slices.ContainsFunc(rows, hasAccess)
}

func (c *candidate) isStillListed() bool {
	return c.hasRow() && c.belongsTo.Standing != roster.Left
}

// remembering returns the accounts that an entry belonged to in the last run, and still does.
func (index addressIndex) remembering(o Override) []*candidate {
	accounts := where(index.accounts[o.Key], func(c *candidate) bool {
		key, isRemembered := c.stored.keyFor(o)
		// A key that may only have slipped to them gives nothing more. A block stays until another row has its key.
		goesBack := !o.Blocked || len(index.rows[o.Key]) > 0
		hadSlipped := !key.IsProven && c.hasMovedFromKey(o) && goesBack
		return isRemembered && !hadSlipped
	})
	if o.Account == "" || slices.ContainsFunc(accounts, (*candidate).hasRow) {
		return accounts
	}

	// Nobody's row is linked to the account. So a row may be meant that has only now arrived, or the user has rewritten the entry.
	hasNeverHadARow := !slices.ContainsFunc(accounts, func(c *candidate) bool { return c.Listed != (Listed{}) })
	named := index.holding(o.Account)
	namesAnother := len(named) > 0 && !slices.Contains(accounts, named[0])
	if hasNeverHadARow || namesAnother {
		return nil
	}
	return accounts
}

// hasMovedFromKey reports whether an account and its row agree on an email address that is not an entry's.
func (c *candidate) hasMovedFromKey(o Override) bool {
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

// lastKnownAt returns the best account or stand-in that once had one of an entry's email addresses, if there is one.
func (index addressIndex) lastKnownAt(o Override) []*candidate {
	for _, address := range o.addresses() {
		for _, account := range index.accounts[address] {
			// An email address that only its last row had may have slipped. So it gives nothing, and yields to a row that has it now.
			rowCounts := len(index.rows[address]) == 0 && (o.Blocked || !account.hasRow())
			wasItsRows := account.Listed.Address == address && (rowCounts || account.isStandIn())
			if wasItsRows || account.HasAddress(address) {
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

func (c *claim) addPerson(p *person) {
	if !slices.Contains(c.people, p) {
		c.people = append(c.people, p)
	}
}

// addNamesakesAt adds the rows and the unmatched accounts at an email address that have the person's name. Any other row is a rival.
func (c *claim) addNamesakesAt(address string, index addressIndex) {
	if c.fitsNobody() {
		return
	}
	names := c.identity().names
	for _, p := range index.rows[address] {
		// A row whose name cannot be read has nothing but its email address to be known by.
		mayBeTheirs := p.Profile.Name() == "" && !c.hasRow() && !p.mayHaveSlipped()
		switch {
		case slices.Contains(c.people, p):
		case mayBeTheirs || overlap(names, p.knownBy.names):
			c.addPerson(p)
		default:
			c.rivals = append(c.rivals, p)
		}
	}
	c.addAccounts(where(index.holding(address), func(account *candidate) bool {
		return account.belongsTo == nil && overlap(names, account.knownBy.names)
	}))
}

func (c *claim) fitsNobody() bool {
	return len(c.people)+len(c.accounts) == 0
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
		i.add(p.knownBy)
		for _, account := range p.accounts {
			i.add(account.knownBy)
		}
	}
	for _, account := range c.accounts {
		i.add(account.knownBy)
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
	if holder.Email == "" || slices.Contains(c.addresses(), holder.Email) {
		return "Correct the row, or take that entry out once they have left every list."
	}
	return "If their email address really is " + holder.Email + " now, change that entry's key to it. If not, correct the list."
}
