package reconcile

import (
	"cmp"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// matching says who is who.
type matching struct {
	people    []*person
	accounts  []*candidate // best first
	standIns  []*candidate
	atAddress map[string][]*candidate // by Avara's email addresses, best first
	users     map[string]*candidate   // those who have joined, by user ID

	withoutRow map[Listed]*person // those of people whom no list has
}

// person is a row and its accounts. Someone who was invited twice has several.
type person struct {
	Row
	knownBy   identity
	adopts    bool
	currentOn []string

	accounts []*candidate // best first
	doubts   []*candidate // the accounts that may or may not be theirs
	standIn  *candidate

	isExempt       bool         // by their row's email address, or by an account's
	exemptAccounts []*candidate // taken out of accounts

	keys  []Key
	block *block // nil unless they are dismissed or blocked
	namesake

	explanation
	waitingChange string // the sentence of the first change that is planned for them
}

// candidate is an account while it is matched.
type candidate struct {
	Account
	stored          *Account // as the memory has it; nil for a new stand-in
	knownBy         identity
	isBestAtAddress bool
	isExempt        bool

	belongsTo *person
	adopted   bool
	inDoubt   bool
	namesake  // if it belongs to no person

	explanation
}

func match(list []Row, accounts []Account, policy Policy) *matching {
	m := &matching{
		people:     newPeople(list, policy),
		atAddress:  map[string][]*candidate{},
		users:      map[string]*candidate{},
		withoutRow: map[Listed]*person{},
	}
	m.addAccounts(accounts, policy)
	m.shareMemory()
	for _, rule := range rules {
		m.apply(rule, policy)
	}
	m.protectForHeldRows()
	m.matchStandIns()
	for _, c := range m.accounts {
		if c.IsRemembered() && !c.isTaken() {
			m.addPersonWithoutRow(c)
		}
	}
	for _, p := range m.people {
		slices.SortFunc(p.accounts, bestFirst)
	}
	return m
}

// newPeople drops the rows of someone's earlier employment, which would otherwise claim their account.
func newPeople(list []Row, policy Policy) []*person {
	var people []*person
	employed := Set{}
	for _, row := range list {
		p := &person{Row: policy.fit(row), knownBy: row.identity(), adopts: policy.Adopt[row.Email], currentOn: row.currentLists()}
		people = append(people, p)
		if p.isEmployed() {
			for _, key := range sameEmployee(p.knownBy) {
				employed[key] = true
			}
		}
	}
	return slices.DeleteFunc(people, func(p *person) bool {
		return !p.isEmployed() && slices.ContainsFunc(sameEmployee(p.knownBy), func(key string) bool { return employed[key] })
	})
}

func (m *matching) addAccounts(accounts []Account, policy Policy) {
	for i, account := range accounts {
		c := &candidate{Account: account, stored: &accounts[i], knownBy: account.identity(), isExempt: policy.Exempt[account.address()]}
		c.Keys = nil // until rememberKeys finds that they are still theirs
		if !policy.Adopt[c.address()] && !policy.Adopt[c.Listed.Address] {
			c.Listed.Adopted = false
		}
		if c.isStandIn() {
			m.standIns = append(m.standIns, c)
		} else {
			m.accounts = append(m.accounts, c)
		}
	}

	slices.SortFunc(m.accounts, bestFirst)
	for _, c := range m.accounts {
		if c.Status.Joined() && c.UserID != "" {
			m.users[c.UserID] = c
		}
		for _, address := range c.avaraAddresses() {
			if len(m.atAddress[address]) == 0 {
				c.isBestAtAddress = true
			}
			m.atAddress[address] = append(m.atAddress[address], c)
		}
	}
}

// shareMemory lets an invitation that was sent again by hand be known by all that the first one was.
func (m *matching) shareMemory() {
	remembered := map[string]Listed{}
	for _, c := range slices.Backward(m.accounts) {
		if c.IsRemembered() {
			for _, key := range addressAndName(c.knownBy) {
				remembered[key] = c.Listed
			}
		}
	}
	for _, c := range m.accounts {
		if c.Listed != (Listed{}) {
			continue
		}
		for _, key := range addressAndName(c.knownBy) {
			c.Listed = cmp.Or(c.Listed, remembered[key])
		}
		c.knownBy.addListed(c.Listed)
	}
}

// apply tries a rule on every account that no earlier rule has taken.
func (m *matching) apply(r rule, policy Policy) {
	open := where(m.accounts, func(c *candidate) bool { return !c.isTaken() })
	// All are compared before any is joined, so that order cannot matter.
	for i, rows := range m.fitting(r, open) {
		c := open[i]
		switch {
		case len(rows) == 0:
		case r.verdict == inDoubt:
			c.raiseDoubt(rows, policy)
		default:
			slices.MinFunc(rows, c.likeliestFirst).join(c, r.verdict)
		}
	}
}

// fitting returns, for each account, the people who fit it by a rule.
func (m *matching) fitting(r rule, accounts []*candidate) [][]*person {
	if len(accounts) == 0 {
		return nil
	}
	byKey := map[string][]int{}
	for i, c := range accounts {
		for _, key := range r.share(c.knownBy) {
			byKey[key] = append(byKey[key], i)
		}
	}
	found := make([][]*person, len(accounts))
	for _, p := range m.people {
		for _, key := range r.share(p.knownBy) {
			for _, i := range byKey[key] {
				if r.when(p, accounts[i]) && !slices.Contains(found[i], p) {
					found[i] = append(found[i], p)
				}
			}
		}
	}
	return found
}

// raiseDoubt puts an account in doubt between rows, unless adopt or exempt settles it.
func (c *candidate) raiseDoubt(rows []*person, policy Policy) {
	claimants := rows
	if len(rows) > 1 {
		claimants = where(rows, func(p *person) bool { return p.isEmployed() })
	}
	if len(claimants) == 1 && c.isAdoptedBy(claimants[0], policy) {
		claimants[0].join(c, adopted)
		return
	}
	// If their own row is missing and every other is a leaver's, their access ends whoever they are.
	isLeaverEitherWay := c.IsRemembered() && !slices.ContainsFunc(rows, func(p *person) bool { return p.Standing != roster.Left })
	if isLeaverEitherWay || c.isExempt {
		return
	}
	for _, p := range rows {
		if !policy.Exempt[p.Email] {
			p.doubt(c)
		}
	}
}

func (c *candidate) isAdoptedBy(p *person, policy Policy) bool {
	isInAdopt := p.adopts || policy.Adopt[c.address()]
	return isInAdopt && !c.Listed.Adopted
}

// protectForHeldRows keeps a held row from costing its person their access, where no rule can match the two.
func (m *matching) protectForHeldRows() {
	held := indexHeldRows(m.people)
	for _, c := range m.accounts {
		keys := idOrAddress(c.knownBy)
		shifted := firstUnder(keys, held.shifted)
		hasEmployee := c.belongsTo != nil && c.belongsTo.isEmployed()
		switch {
		case shifted != nil && !hasEmployee:
			c.unmatch()
			shifted.doubt(c)
		case shifted != nil && shifted.List != c.belongsTo.List:
			// Their row on another list must not stand in for the one that may have a suspension.
			c.belongsTo.Problem = cmp.Or(c.belongsTo.Problem, shifted.Problem)
		case c.IsRemembered() && !c.isTaken():
			mayBeTheirs := cmp.Or(firstUnder(keys, held.mentioning), held.nameless[c.Listed.List])
			if mayBeTheirs != nil {
				mayBeTheirs.doubt(c)
			}
		}
	}
}

// heldRowIndex has the held rows that may be for someone whom they do not seem to name.
type heldRowIndex struct {
	shifted    map[string]*person // by each cell that could be an ID or an email address
	mentioning map[string]*person // by the email addresses in any cell
	nameless   map[string]*person // by list: a row that has lost all that identifies it
}

func indexHeldRows(people []*person) heldRowIndex {
	index := heldRowIndex{shifted: map[string]*person{}, mentioning: map[string]*person{}, nameless: map[string]*person{}}
	for _, p := range where(people, func(p *person) bool { return p.isHeld() }) {
		for _, cell := range p.Shifted {
			index.shifted[cell] = p
			index.shifted[idKey(p.List, cell)] = p
		}
		for _, address := range p.Mentions {
			index.mentioning[address] = p
		}
		if len(p.Shifted)+len(idOrAddress(p.knownBy))+len(p.knownBy.names) == 0 {
			index.nameless[p.List] = cmp.Or(index.nameless[p.List], p)
		}
	}
	return index
}

func (m *matching) matchStandIns() {
	for _, rule := range standInRules {
		open := where(m.standIns, func(c *candidate) bool { return c.belongsTo == nil })
		for i, rows := range m.fitting(rule, open) {
			if len(rows) > 0 {
				open[i].belongsTo = slices.MinFunc(rows, open[i].likeliestFirst)
				open[i].belongsTo.standIn = open[i]
			}
		}
	}
}

// addPersonWithoutRow makes up the missing row of an account's person. Their accounts share one.
func (m *matching) addPersonWithoutRow(c *candidate) {
	was := c.Listed.withHistoryOf(Listed{})
	if was == (Listed{}) {
		was = Listed{Address: c.address(), FirstName: c.Profile.FirstName, LastName: c.Profile.LastName}
	}
	p := m.withoutRow[was]
	if p == nil {
		p = &person{Row: was.missingRow()}
		p.knownBy.addListed(was)
		m.withoutRow[was] = p
		m.people = append(m.people, p)
	}
	if c.isStandIn() {
		c.belongsTo = p
		p.standIn = c
		return
	}
	p.join(c, onePerson)
}

// setExemptAside hides the exempt accounts from the decisions. A block comes before exempt.
func (m *matching) setExemptAside(policy Policy) {
	for _, p := range m.people {
		if p.isBlocked() {
			for _, c := range p.accounts {
				c.isExempt = false
			}
			continue
		}
		isExempt := func(c *candidate) bool { return c.isExempt }
		p.exemptAccounts = where(p.accounts, isExempt)
		p.accounts = slices.DeleteFunc(p.accounts, isExempt)
		p.isExempt = policy.Exempt[p.Email] || len(p.exemptAccounts) > 0
	}
}

// likeliestFirst chooses among rows that share the same with an account, such as a rehire's old and new one.
func (c *candidate) likeliestFirst(a, b *person) int {
	standing := func(p *person) int {
		return slices.Index([]string{roster.Active, roster.Suspended, roster.Left, roster.Excluded}, p.Standing)
	}
	otherID := func(p *person) int {
		if slices.Equal(p.knownBy.ids, c.knownBy.ids) {
			return 0
		}
		return 1
	}
	return cmp.Or(
		cmp.Compare(standing(a), standing(b)),
		cmp.Compare(otherID(a), otherID(b)),
		cmp.Compare(a.Email, b.Email),
		cmp.Compare(a.Profile.Name(), b.Profile.Name()),
		cmp.Compare(a.EmployeeID, b.EmployeeID),
		cmp.Compare(a.Reason, b.Reason),
	)
}

func bestFirst(a, b *candidate) int {
	return directory.Compare(a.Person, b.Person)
}

func (c *candidate) isTaken() bool {
	return c.belongsTo != nil || c.inDoubt
}

func (c *candidate) hasRow() bool {
	return c.belongsTo != nil && c.belongsTo.isInAFile()
}

func (c *candidate) hasAccess() bool {
	return c.Status.HasAccess()
}

func (p *person) join(c *candidate, how verdict) {
	p.accounts = append(p.accounts, c)
	c.belongsTo = p
	c.adopted = how == adopted
	if p.isNewJobFor(c) {
		c.moveOn(missingForGood)
	}
}

// isNewJobFor tells a rehire from the correction of a short file, which brings a row back as it was.
func (p *person) isNewJobFor(c *candidate) bool {
	if p.isLeftOut() {
		return !p.IsFilteredOut() // Their start date is yet to come.
	}
	hasNewID := len(p.knownBy.ids) > 0 && !overlap(p.knownBy.ids, c.knownBy.ids)
	hasNewRole := p.Profile.ClinicRole != c.Profile.ClinicRole
	return p.isCurrent() && !p.isHeld() && hasNewID && hasNewRole
}

func (p *person) doubt(c *candidate) {
	p.doubts = append(p.doubts, c)
	c.inDoubt = true
}

func (c *candidate) unmatch() {
	if c.belongsTo != nil {
		c.belongsTo.accounts = slices.DeleteFunc(c.belongsTo.accounts, func(other *candidate) bool { return other == c })
		c.belongsTo = nil
	}
}

// lastListed is what the job remembers of the person, by the best account that it knows.
func (p *person) lastListed() Listed {
	for _, c := range p.accounts {
		if c.IsRemembered() {
			return c.Listed
		}
	}
	return Listed{}
}
