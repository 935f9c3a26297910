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
	roster.Entry
	is       identity
	adopts   bool
	accounts []*candidate // best first
	doubts   []*candidate // the accounts that may or may not be theirs
}

// candidate is an account while it is matched.
type candidate struct {
	Account
	is              identity
	isBestAtAddress bool

	owner   *person
	adopted bool
	inDoubt bool
}

func match(list []roster.Entry, accounts []Account, policy Policy) matching {
	m := matching{people: newPeople(list, policy), atAddress: map[string][]*candidate{}, users: map[string]*candidate{}}
	for _, account := range accounts {
		isStillInAdopt := policy.Adopt[account.address()] || policy.Adopt[account.Listed.Address]
		account.Listed.Adopted = account.Listed.Adopted && isStillInAdopt
		m.accounts = append(m.accounts, &candidate{Account: account, is: account.identity()})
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
	m.holdForUnreadableRows()
	m.people = append(m.people, m.missingPeople()...)

	for _, p := range m.people {
		slices.SortFunc(p.accounts, bestFirst)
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
	for _, p := range rows {
		if !policy.Exempt[c.address()] && !policy.Exempt[p.Email] {
			p.doubt(c)
		}
	}
}

// holdForUnreadableRows covers a held row that has lost all that identifies it. It could be anyone's.
func (m matching) holdForUnreadableRows() {
	i := slices.IndexFunc(m.people, func(p *person) bool { return p.isHeld() && len(idOrAddress(p.is))+len(p.is.names) == 0 })
	for _, c := range m.accounts {
		if i >= 0 && !c.isTaken() && c.IsRemembered() {
			m.people[i].doubt(c)
		}
	}
}

// missingPeople gives a leaver's row to each remembered person whose own row is missing.
func (m matching) missingPeople() (missing []*person) {
	byIdentity := map[Listed]*person{}
	for _, c := range m.accounts {
		if c.isTaken() || !c.IsRemembered() {
			continue
		}
		was := c.Listed.withoutHistory()
		if byIdentity[was] == nil {
			p := &person{Entry: roster.Entry{EmployeeID: was.EmployeeID, Email: was.Address, Standing: roster.Left, Reason: "no longer on the list"}, is: was.identity()}
			p.Profile.FirstName, p.Profile.LastName = was.FirstName, was.LastName
			byIdentity[was], missing = p, append(missing, p)
		}
		byIdentity[was].join(c, onePerson)
	}
	return missing
}

// newPeople drops the rows of someone's earlier employment, which would otherwise claim their account.
func newPeople(list []roster.Entry, policy Policy) []*person {
	var people []*person
	employed := Set{}
	history := func(p *person) []string {
		return slices.Concat(idAddressAndFirstName(p.is), both(p.is.ids, p.is.names))
	}
	for _, entry := range list {
		p := &person{Entry: policy.apply(entry), adopts: policy.Adopt[entry.Email]}
		p.is, people = p.listed().identity(), append(people, p)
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
	return c.owner != nil || c.inDoubt
}

func (p *person) join(c *candidate, how verdict) {
	p.accounts, c.owner, c.adopted = append(p.accounts, c), p, how == adopted
}

func (p *person) doubt(c *candidate) {
	p.doubts, c.inDoubt = append(p.doubts, c), true
}

func (p *person) isHeld() bool {
	return p.Problem != ""
}

func (p *person) isEmployed() bool {
	return p.Standing == roster.Active || p.Standing == roster.Suspended
}

// listed is the person as today's row has them.
func (p *person) listed() Listed {
	return Listed{EmployeeID: p.EmployeeID, Address: p.Email, FirstName: p.Profile.FirstName, LastName: p.Profile.LastName}
}

// memory is what the job remembers of the person, by the best account that it knows.
func (p *person) memory() Listed {
	if i := slices.IndexFunc(p.accounts, func(c *candidate) bool { return c.IsRemembered() }); i >= 0 {
		return p.accounts[i].Listed
	}
	return Listed{}
}

func (l Listed) withoutHistory() Listed {
	l.State, l.Resends, l.Adopted = "", 0, false
	return l
}
