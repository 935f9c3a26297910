package reconcile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

// Override is what the clinic knows of one person and no export says.
type Override struct {
	Key     string // the email address of their row or of their account
	Account string // the email address of their account, if it is not the row's
	Reason  string

	Blocked, Include bool

	Profile profile.Profile
	Fields  []string // those of Profile that replace the cells and the rules
}

// accountAddress is where the person's account is, if they have one.
func (o Override) accountAddress() string {
	return cmp.Or(o.Account, o.Key)
}

// Conflicts returns what is wrong with the overrides, whatever the lists say.
func (p Policy) Conflicts() (errs []error) {
	byAddress := map[string]Override{}
	for _, o := range p.Overrides {
		addresses := including(nil, o.Key, o.Account)
		switch {
		case o.Blocked && o.Include:
			errs = append(errs, fmt.Errorf("overrides has both blocked and include for %s; remove one", o.Key))
		case o.Blocked && (p.Exempt[o.Key] || p.Exempt[o.Account]):
			errs = append(errs, fmt.Errorf("overrides blocks %s, whom exempt says never to touch; take them out of one", o.Key))
		}
		for _, address := range addresses {
			switch other, isTaken := byAddress[address]; {
			case isTaken && other.Account == address && o.Account == address && other.Key != o.Key:
				errs = append(errs, fmt.Errorf("overrides gives the account %s to both %s and %s; correct one", address, other.Key, o.Key))
			case isTaken:
				errs = append(errs, twoKeys(other.Key, o.Key))
			}
			byAddress[address] = o
		}
	}
	return errs
}

func twoKeys(a, b string) error {
	keys := a + " and " + b
	if a == b {
		keys = "both spellings of " + a
	}
	return fmt.Errorf("overrides has two keys for one person, %s; join them into one entry", keys)
}

// applyOverrides gives each override to the rows of its person. An email address can slip to another
// row, or pass to a new hire. So where Avara has the person's account, that says who they are.
func applyOverrides(rows []*Row, accounts []Account, policy Policy) error {
	if len(policy.Overrides) == 0 {
		return nil
	}
	rowsAt := map[string][]*Row{}
	for _, row := range rows {
		rowsAt[row.Email] = append(rowsAt[row.Email], row)
	}
	named := matchNamedAccounts(rows, accounts, policy)
	for _, o := range policy.Overrides {
		fitting, account := rowsAt[o.Key], named[o.Key]
		theirs := account.rowsAmong(rowsAt)
		switch {
		case account.isKnownFor(o) || len(fitting) == 0:
			for _, row := range fitting {
				if row.isCurrent() && !row.isHeld() && !slices.Contains(theirs, row) {
					row.Problem = fmt.Sprintf("row %d: Its email address is the key of an override for Avara's %s. Correct the row, or take the override out.",
						row.Row, account.label())
				}
			}
			fitting = theirs
		case o.Account != "":
			for _, rival := range slices.Concat(theirs, rowsAt[o.Account]) {
				if rival.Standing != roster.Left && !slices.ContainsFunc(fitting, rival.hasNameOf) {
					return fmt.Errorf("overrides makes %s the account of two people, %s and %s; correct the override or the list",
						o.Account, fitting[0].label(), rival.label())
				}
			}
		}
		for _, row := range fitting {
			if err := row.override(o); err != nil {
				return err
			}
		}
	}
	return nil
}

// matchNamedAccounts returns, by key, the account that each override names, as it is matched without overrides.
// That is the best at its email address, unless that has lapsed and the job has applied the override to another.
func matchNamedAccounts(rows []*Row, accounts []Account, policy Policy) map[string]*candidate {
	isNamed, keys := Set{}, Set{}
	for _, o := range policy.Overrides {
		isNamed[o.Key], isNamed[o.accountAddress()] = true, true
	}
	var few []Account
	for _, a := range accounts {
		if isNamed[a.address()] || isNamed[a.Listed.Override] {
			few = append(few, a)
			for _, key := range idOrAddress(a.identity()) {
				keys[key] = true
			}
		}
	}
	// Only a row with an account's ID or email address can be that person's, so the rest need no matching.
	var near []Row
	for _, row := range rows {
		if keys[row.Email] || keys[idKey(row.List, row.EmployeeID)] {
			near = append(near, *row)
		}
	}
	m, named := match(near, few, policy), map[string]*candidate{}
	for _, c := range slices.Backward(m.accounts) {
		named[c.Listed.Override] = c
	}
	for _, o := range policy.Overrides {
		at := m.atAddress[o.accountAddress()]
		i := slices.IndexFunc(at, func(c *candidate) bool { return c.address() == o.accountAddress() })
		if i >= 0 && (at[i].Status.HoldsAddress() || named[o.Key] == nil) {
			named[o.Key] = at[i]
		}
	}
	return named
}

// isKnownFor reports whether an override is for the person of an account, which may be nil, whatever row has its key.
// A new override with account is the user's word that the account is that row's.
func (c *candidate) isKnownFor(o Override) bool {
	return c != nil && (c.Listed.Override == o.Key || o.Account == "" && c.belongsTo != nil && c.Status.HoldsAddress())
}

// rowsAmong returns the rows of the person of an account, which may be nil.
func (c *candidate) rowsAmong(byAddress map[string][]*Row) []*Row {
	if c == nil || c.belongsTo == nil || !c.belongsTo.isInAFile() {
		return nil
	}
	p := c.belongsTo
	return slices.DeleteFunc(slices.Clone(byAddress[p.Email]), func(row *Row) bool {
		isTheRow := row.List == p.List && row.Row == p.Row.Row
		return !isTheRow && (p.Email == "" || !p.hasNameOf(row))
	})
}

func (r *Row) override(o Override) error {
	if r.Override.Key != "" {
		return twoKeys(r.Override.Key, o.Key)
	}
	if r.Override = o; o.Include {
		r.Entry = r.Included()
	}
	// A cell that is replaced no longer holds the row. If a whole name is in doubt, InDoubt also has the first and last name.
	stillHolds := func(field string) bool { return !slices.Contains(o.Fields, field) && field != vocab.FullName }
	if len(r.InDoubt) > 0 && len(r.Shifted) == 0 && !slices.ContainsFunc(r.InDoubt, stillHolds) {
		r.Problem, r.InDoubt = "", nil
	}
	// A block is a suspension, so that the lists decide again without it. A leaver stays one.
	if o.Blocked && !r.isMarkedAsLeft() {
		r.Reason = "blocked in overrides"
	}
	if o.Blocked && r.Standing != roster.Left {
		r.Standing = roster.Suspended
	}
	return nil
}
