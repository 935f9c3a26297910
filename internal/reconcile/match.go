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
	accounts  []*candidate            // best first
	atAddress map[string][]*candidate // by Avara's addresses, best first
	users     map[string]*candidate   // those who have joined, by user ID
}

// person is a row and its accounts. Someone who was invited twice has several.
type person struct {
	Row
	is       identity
	adopts   bool
	isExempt bool         // by their row's email address, or by an account's
	accounts []*candidate // best first, without those that are exempt
	doubts   []*candidate // the accounts that may or may not be theirs
}

// candidate is an account while it is matched.
type candidate struct {
	Account
	is              identity
	isBestAtAddress bool
	isExempt        bool
	override        Override // that the job has applied to it, or else that has its email address or its last row's

	belongsTo *person
	adopted   bool
	inDoubt   bool
}

func match(list []Row, accounts []Account, policy Policy) matching {
	m := matching{people: newPeople(list, policy), atAddress: map[string][]*candidate{}, users: map[string]*candidate{}}
	overrides := map[string]Override{}
	for _, o := range policy.Overrides {
		overrides[o.Key], overrides[o.accountAddress()] = o, o
	}
	for _, account := range accounts {
		isStillInAdopt := policy.Adopt[account.address()] || policy.Adopt[account.Listed.Address]
		account.Listed.Adopted = account.Listed.Adopted && isStillInAdopt
		account.Listed.Override = overrides[account.Listed.Override].Key
		c := &candidate{Account: account, is: account.identity(), isExempt: policy.Exempt[account.address()]}
		c.override = overrides[cmp.Or(account.Listed.Override, overrides[account.address()].Key, account.Listed.Address)]
		m.accounts = append(m.accounts, c)
	}
	slices.SortFunc(m.accounts, bestFirst)
	for _, c := range m.accounts {
		if c.Status.Joined() && c.UserID != "" {
			m.users[c.UserID] = c
		}
		for _, address := range c.avaraAddresses() {
			c.isBestAtAddress = c.isBestAtAddress || len(m.atAddress[address]) == 0
			m.atAddress[address] = append(m.atAddress[address], c)
		}
	}

	m.shareMemory()
	for _, rule := range rules {
		m.apply(rule, policy)
	}
	m.protectForUnreadableRows()
	m.people = append(m.people, m.peopleWithoutARow()...)

	for _, p := range m.people {
		slices.SortFunc(p.accounts, bestFirst)
		isExempt := func(c *candidate) bool { return c.isExempt }
		p.isExempt = policy.Exempt[p.Email] || slices.ContainsFunc(p.accounts, isExempt)
		p.accounts = slices.DeleteFunc(p.accounts, isExempt)
	}
	return m
}

// shareMemory lets an invitation that was sent again by hand be known by all that the first one was.
func (m matching) shareMemory() {
	remembered := map[string]Listed{}
	for _, c := range slices.Backward(m.accounts) {
		for _, key := range addressAndName(c.is) {
			if c.IsRemembered() {
				remembered[key] = c.Listed
			}
		}
	}
	for _, c := range m.accounts {
		for _, key := range addressAndName(c.is) {
			c.Listed = cmp.Or(c.Listed, remembered[key])
		}
		c.is.addListed(c.Listed)
	}
}

// apply tries a rule on every account that no earlier rule has taken.
func (m matching) apply(r rule, policy Policy) {
	open := slices.DeleteFunc(slices.Clone(m.accounts), (*candidate).isTaken)
	byKey := map[string][]*person{}
	for _, p := range m.people {
		for _, key := range r.share(p.is) {
			byKey[key] = append(byKey[key], p)
		}
	}
	// All are compared before any is joined, so that order cannot matter.
	found := make([][]*person, len(open))
	for i, c := range open {
		for _, key := range r.share(c.is) {
			for _, p := range byKey[key] {
				if r.when(p, c) && !slices.Contains(found[i], p) {
					found[i] = append(found[i], p)
				}
			}
		}
	}
	for i, c := range open {
		switch rows := found[i]; {
		case len(rows) == 0:
		case r.verdict == inDoubt:
			c.raiseDoubt(rows, policy)
		default:
			slices.MinFunc(rows, c.likeliestFirst).join(c, r.verdict)
		}
	}
}

// raiseDoubt puts an account in doubt between rows, unless adopt or exempt settles it.
func (c *candidate) raiseDoubt(rows []*person, policy Policy) {
	claimants := slices.DeleteFunc(slices.Clone(rows), func(p *person) bool { return len(rows) > 1 && !p.isEmployed() })
	if len(claimants) == 1 && !c.Listed.Adopted && (claimants[0].adopts || policy.Adopt[c.address()]) {
		claimants[0].join(c, adopted)
		return
	}
	// If their own row is missing and every other is a leaver's, their access ends whoever they are.
	isLeaverEitherWay := c.IsRemembered() && !slices.ContainsFunc(rows, func(p *person) bool { return p.Standing != roster.Left })
	for _, p := range rows {
		if !isLeaverEitherWay && !c.isExempt && !policy.Exempt[p.Email] {
			p.doubt(c)
		}
	}
}

// protectForUnreadableRows covers the held rows that no rule can match. One whose cells have shifted may be
// for any account that a cell names. One that has lost all that identifies it may be for anyone whose row is missing.
func (m matching) protectForUnreadableRows() {
	var anyones *person
	mentions := map[string]*person{}
	for _, p := range m.people {
		for _, cell := range p.Shifted {
			mentions[cell], mentions[idKey(p.List, cell)] = p, p
		}
		if anyones == nil && p.isHeld() && len(p.Shifted)+len(idOrAddress(p.is))+len(p.is.names) == 0 {
			anyones = p
		}
	}
	for _, c := range m.accounts {
		keys := idOrAddress(c.is)
		switch i := slices.IndexFunc(keys, func(key string) bool { return mentions[key] != nil }); {
		case i >= 0 && (c.belongsTo == nil || !c.belongsTo.isEmployed()):
			c.unmatch()
			mentions[keys[i]].doubt(c)
		case i >= 0 && mentions[keys[i]].List == c.Listed.List && c.belongsTo.List != c.Listed.List:
			// Their row on another list must not stand in for the one that may have a suspension.
			c.belongsTo.Problem = cmp.Or(c.belongsTo.Problem, mentions[keys[i]].Problem)
		case anyones != nil && !c.isTaken() && c.IsRemembered():
			anyones.doubt(c)
		}
	}
}

// peopleWithoutARow makes a row for each remembered person whose own is missing, and for each blocked account that has none.
func (m matching) peopleWithoutARow() (people []*person) {
	byIdentity := map[Listed]*person{}
	for _, c := range m.accounts {
		isMissing := c.IsRemembered() && !c.inDoubt
		if c.belongsTo != nil || !isMissing && !c.override.Blocked {
			continue
		}
		was := c.Listed
		if !c.IsRemembered() {
			was = Listed{Address: c.address(), FirstName: c.Profile.FirstName, LastName: c.Profile.LastName}
		}
		if was = was.withoutHistory(); byIdentity[was] == nil {
			p := &person{Row: was.missingRow()}
			_ = p.override(c.override) // It fails only for a row that has another.
			byIdentity[was], people = p, append(people, p)
		}
		byIdentity[was].join(c, onePerson)
	}
	return people
}

// newPeople drops the rows of someone's earlier employment, which would otherwise claim their account.
func newPeople(list []Row, policy Policy) []*person {
	var people []*person
	employed := Set{}
	history := func(p *person) []string {
		return slices.Concat(idAddressAndFirstName(p.is), both(p.is.ids, p.is.names))
	}
	for _, row := range list {
		p := &person{Row: policy.fit(row), is: row.identity(), adopts: policy.Adopt[row.Email]}
		people = append(people, p)
		for _, key := range history(p) {
			employed[key] = employed[key] || p.isEmployed()
		}
	}
	return slices.DeleteFunc(people, func(p *person) bool {
		return !p.isEmployed() && slices.ContainsFunc(history(p), func(key string) bool { return employed[key] })
	})
}

// likeliestFirst chooses among rows that share the same with an account, such as a rehire's old and new one.
func (c *candidate) likeliestFirst(a, b *person) int {
	standing := func(p *person) int {
		return slices.Index([]string{roster.Active, roster.Suspended, roster.Left, roster.Excluded}, p.Standing)
	}
	otherID := func(p *person) int {
		if slices.Equal(p.is.ids, c.is.ids) {
			return 0
		}
		return 1
	}
	return cmp.Or(standing(a)-standing(b), otherID(a)-otherID(b), cmp.Compare(a.Email, b.Email),
		cmp.Compare(a.Profile.Name(), b.Profile.Name()), cmp.Compare(a.EmployeeID, b.EmployeeID), cmp.Compare(a.Reason, b.Reason))
}

func bestFirst(a, b *candidate) int {
	return directory.Compare(a.Person, b.Person)
}

func (c *candidate) isTaken() bool {
	return c.belongsTo != nil || c.inDoubt
}

func (p *person) join(c *candidate, how verdict) {
	p.accounts, c.belongsTo, c.adopted = append(p.accounts, c), p, how == adopted
	if c.Listed.State == Missing && p.isNewJobFor(c) {
		c.Listed.State = Departed
	}
}

// isNewJobFor tells a rehire from the correction of a short file, which brings a row back as it was.
func (p *person) isNewJobFor(c *candidate) bool {
	hasNewIDAndRole := !overlap(p.is.ids, c.is.ids) && len(p.is.ids) > 0 && p.Profile.ClinicRole != c.Profile.ClinicRole
	startsLater := p.Standing == roster.Excluded && !p.IsFilteredOut()
	return p.isCurrent() && !p.isHeld() && hasNewIDAndRole || startsLater
}

func (p *person) doubt(c *candidate) {
	p.doubts, c.inDoubt = append(p.doubts, c), true
}

func (c *candidate) unmatch() {
	if c.belongsTo != nil {
		c.belongsTo.accounts = slices.DeleteFunc(c.belongsTo.accounts, func(other *candidate) bool { return other == c })
		c.belongsTo = nil
	}
}

// memory is what the job remembers of the person, by the best account that it knows.
func (p *person) memory() Listed {
	if i := slices.IndexFunc(p.accounts, func(c *candidate) bool { return c.IsRemembered() }); i >= 0 {
		return p.accounts[i].Listed
	}
	return Listed{}
}

func (l Listed) withoutHistory() Listed {
	l.State, l.KeptOut, l.Resends, l.Adopted = "", false, 0, false
	return l
}
