// Package reconcile works out what makes Avara agree with a staff list. It is
// plain functions on plain values: it reads nothing and writes nothing.
//
// Combine (rows.go) makes one list of all lists and the overrides. Matching (match.go)
// says who is who, the claims (claims.go) whom the configuration names, deciding (decide.go)
// what each person needs, and the audit (audit.go) names whoever is left over.
// Say that the list and Avara have:
//
//	101  Ana Ruiz  ana@  Terminated      Ana Ruiz  ana@  a user
//	102  Bo Lind   bo@   Active          Bo Berg   bo@   a user, remembered as 102
//	103  Cy Park   cy@   Active
//	                                     Di Novak  di@   a user
//
// Ana matches by email address and name, and Bo by ID and email address. Cy has no
// account, and Di no row. So the plan is:
//
//	Changes    Deactivate Ana Ruiz (101): status is Terminated
//	           Edit Bo Lind (102): last_name Berg -> Lind
//	           Invite Cy Park (103) at cy@, as Scribe
//	Attention  Di Novak (di@) has access, but is not on the list. ...
//
// The job's memory is its accounts. Recall carries it over to a new reading of
// Avara, and Plan.After adds what an apply has done.
package reconcile

import (
	"cmp"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// Plan is all that one run does and has to say.
type Plan struct {
	Changes   []Change // sorted by sentence
	Attention []string // sorted, and then a sentence for each kind that has too many to show

	// BlockAttention is the attention that is about dismissals and blocks, for a run that makes no other change.
	BlockAttention []string
	// Exceptions names those on whom the list and Avara differ, although nobody has to act.
	Exceptions []string
	// EndedOverrides names the entries whose last day has passed.
	EndedOverrides []string
	// Remedy is HCL that would settle some of the attention, or "".
	Remedy string

	// Accounts is the memory, if no change is made.
	Accounts []Account
	// MemoryUpdates counts the people of whom the memory has something new.
	MemoryUpdates int

	matching     *matching
	stillMissing []string // the IDs of the accounts whose row was missing before this run too
}

// Reconcile compares a staff list with Avara's accounts. The order of either does not matter.
func Reconcile(list []Row, accounts []Account, policy Policy) Plan {
	m := match(list, accounts, policy)
	claims := m.claims(policy.entries())
	m.applyBlocks(claims)
	holdRivals(claims)
	m.rememberKeys(claims)
	m.setExemptAside(policy)

	d := decide(m, policy)
	d.reportUnusedEntries(claims)
	exceptions := audit(m, d.changes, &d.attention, policy)

	slices.SortFunc(d.changes, func(a, b Change) int {
		return cmp.Or(cmp.Compare(a.Sentence(), b.Sentence()), cmp.Compare(a.Account.id(), b.Account.id()))
	})
	return Plan{
		Changes:        d.changes,
		Attention:      abridge(d.notices),
		BlockAttention: abridge(d.aboutBlocks),
		Exceptions:     exceptions,
		EndedOverrides: describeEnded(claims),
		Remedy:         d.remedy.hcl(policy.Overrides),
		Accounts:       m.accountsToStore(func(*candidate) bool { return true }),
		MemoryUpdates:  m.memoryUpdates(),
		matching:       m,
		stillMissing:   m.stillMissing(),
	}
}

// AsStopped returns the plan with only some of its changes. The memory learns only of the people of those, and no missing row counts.
func (p Plan) AsStopped(keep func(Change) bool) Plan {
	p.Changes = where(p.Changes, keep)
	kept := map[*person]bool{}
	for _, change := range p.Changes {
		kept[change.person] = true
	}
	p.Accounts = p.matching.accountsToStore(func(c *candidate) bool { return kept[c.belongsTo] })
	ending := Set{}
	for _, change := range p.Changes {
		ending[change.Account.id()] = true
	}
	for i := range p.Accounts {
		if ending[p.Accounts[i].id()] {
			p.Accounts[i].moveOn(missingIgnored)
		}
	}
	p.MemoryUpdates = 0
	p.stillMissing = nil
	return p
}

// accountsToStore returns the accounts that learn from this run as they are now, and the others as they were.
func (m *matching) accountsToStore(learns func(*candidate) bool) []Account {
	accounts := make([]Account, 0, len(m.accounts)+len(m.standIns))
	for _, c := range slices.Concat(m.accounts, m.standIns) {
		switch {
		case !learns(c) && c.stored != nil:
			accounts = append(accounts, *c.stored)
		case learns(c) && c.isNeeded():
			accounts = append(accounts, c.Account)
		}
	}
	return accounts
}

// isNeeded is false for a stand-in whose keys are gone, or have passed to an account.
func (c *candidate) isNeeded() bool {
	return !c.isStandIn() || len(c.Keys) > 0
}

func (m *matching) memoryUpdates() int {
	people := map[*person]bool{}
	others := 0
	for _, c := range slices.Concat(m.accounts, m.standIns) {
		switch {
		case !c.hasNews():
		case c.belongsTo != nil:
			people[c.belongsTo] = true
		default:
			others++
		}
	}
	return len(people) + others
}

// hasNews reports whether the memory of an account has changed in a way that is worth a run.
func (c *candidate) hasNews() bool {
	// An older, lapsed invitation decides nothing, and nor does a stand-in for someone who has an account.
	p := c.belongsTo
	isSuperseded := p != nil && len(p.accounts) > 0 && c != p.accounts[0] && !c.hasAccess()
	if isSuperseded {
		return false
	}
	return c.stored == nil || !c.remembersAlike(c.stored)
}

func (m *matching) stillMissing() (ids []string) {
	for _, c := range m.accounts {
		if c.stored.Listed.State == Missing && c.belongsTo != nil && !c.hasRow() {
			ids = append(ids, c.id())
		}
	}
	return ids
}

// LocksOutOf names the users whom a plan deactivates, and whom another product's plan keeps.
//
// Workaround(shared-user): someone with one user ID in both products may lose both.
func (p Plan) LocksOutOf(other Plan) []string {
	kept := Set{}
	for _, account := range other.Accounts {
		if account.Status == directory.Accepted && !account.Listed.State.IsAway() {
			kept[account.UserID] = true
		}
	}
	return labels(where(p.Changes, func(c Change) bool {
		return c.Action == Deactivate && c.Account.Status.Joined() && kept[c.Account.UserID]
	}))
}
