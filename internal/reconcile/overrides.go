package reconcile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

// attachOverrides gives each override to the rows of its person. The matching is one of the same rows, joined.
func attachOverrides(rows []*Row, m *matching, policy Policy) {
	rowsOf := func(people ...*person) (found []*Row) {
		for _, p := range people {
			for _, row := range where(p.all(), (*Row).isInAFile) {
				found = append(found, rows[row.position])
			}
		}
		return found
	}
	overrides := where(policy.entries(), func(o Override) bool { return !o.isDismissal && !o.hasEnded })

	for _, c := range m.claims(overrides) {
		rival := m.rivalForAccount(c)
		if rival != nil {
			holdForOneAccount(c, rival, rowsOf(append(c.people, rival)...))
			continue
		}
		for _, row := range rowsOf(c.people...) {
			row.attach(c.Override)
		}
		// It may be their row under a corrected name. Left out by a filter, it would not protect their account.
		if c.Include && !c.hasRow() {
			for _, row := range rowsOf(c.rivals...) {
				row.include()
			}
		}
	}
}

// rivalForAccount returns someone else whom the lists have for the account that an override names, or nil.
func (m *matching) rivalForAccount(c claim) *person {
	if c.Account == "" || !c.hasRow() {
		return nil
	}
	rivals := where(c.rivals, func(p *person) bool { return slices.Contains(p.rowAddresses(), c.Account) })
	for _, account := range m.atAddress[c.Account] {
		switch {
		case account.address() != c.Account:
		case slices.Contains(c.people, account.belongsTo):
			return nil // It is theirs already, so only the other row is in doubt.
		case account.hasRow() && account.Status.HoldsAddress():
			rivals = append(rivals, account.belongsTo)
		}
	}
	for _, p := range rivals {
		if p.Standing != roster.Left && !c.hasNameOf(p.knownBy) {
			return p
		}
	}
	return nil
}

func holdForOneAccount(c claim, rival *person, rows []*Row) {
	problem := fmt.Sprintf("overrides makes %s the account of two people, %s and %s. Correct the override or the list.",
		c.Account, c.label(), rival.label())
	c.Account = ""
	for _, row := range rows {
		if slices.ContainsFunc(c.people, func(p *person) bool { return p.Email == row.Email }) {
			row.attach(c.Override) // Its other fields stay in force.
		}
		if row.isCurrent() {
			row.hold(problem)
		}
	}
}

// attach applies an override to a row. A block takes effect later, in applyBlocks, and so gives way to any other entry here.
func (r *Row) attach(o Override) {
	isTaken := r.Override.Key != "" && r.Override.Key != o.Key
	if isTaken && o.Blocked {
		return
	}
	if isTaken && !r.Override.Blocked {
		if r.isCurrent() {
			r.hold(fmt.Sprintf("overrides has two keys for one person, %s and %s. Join them into one entry.", r.Override.Key, o.Key))
		}
		return
	}

	r.Override = o
	if o.Include {
		r.include()
	}
	r.Profile.FirstName = cmp.Or(r.Profile.FirstName, o.Profile.FirstName)
	r.Profile.LastName = cmp.Or(r.Profile.LastName, o.Profile.LastName)
	if r.isMendedBy(o) {
		r.Problem = ""
		r.InDoubt = nil
	}
}

func (r *Row) include() {
	if r.IsFilteredOut() {
		r.setEntry(r.Included())
		r.isIncluded = true
	}
}

// isMendedBy reports whether an override replaces every cell that holds the row.
func (r *Row) isMendedBy(o Override) bool {
	if len(r.InDoubt) == 0 || len(r.Shifted) > 0 {
		return false
	}
	// If a whole name is in doubt, so are the first and the last name.
	return len(without(without(r.InDoubt, vocab.FullName), o.Fields...)) == 0
}
