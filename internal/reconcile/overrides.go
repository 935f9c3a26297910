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
	named := matchAroundOverrides(rows, accounts, policy).namedAccounts(policy.Overrides)
	for _, o := range policy.Overrides {
		fitting, account := rowsAt[o.Key], named[o.Key]
		theirs := account.rowsAmong(rowsAt)
		switch {
		case account.isKnownFor(o) || account != nil && len(fitting) == 0:
			hasOwnRow := len(theirs) > 0
			for _, row := range slices.Concat(fitting, rowsAt[o.accountAddress()]) {
				// A row whose name cannot be read has nothing but its email address to be known by.
				isTheirs := slices.ContainsFunc(theirs, row.hasNameOf) || !hasOwnRow && row.Profile.Name() == ""
				switch {
				case slices.Contains(theirs, row):
				case isTheirs:
					theirs = append(theirs, row)
				default:
					row.holdForOverrideOf(account, o, hasOwnRow)
				}
			}
			fitting = theirs
		case o.Account != "" && len(fitting) > 0:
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

// holdForOverrideOf holds a row that has an email address from the override of someone else's account.
func (r *Row) holdForOverrideOf(account *candidate, o Override, hasOwnRow bool) {
	advice := "Correct the row, or take the override out."
	if !hasOwnRow {
		advice = "If they are one person, add " + r.Email + " to adopt. If not, correct the row, or take the override out."
	}
	// It may be their row under a corrected name. Left out by a filter, it would not protect their account.
	if o.Include && !hasOwnRow {
		r.Entry = r.Included()
	}
	if r.isCurrent() && !r.isHeld() {
		r.Problem = fmt.Sprintf("row %d: Its email address is in an override for Avara's %s. %s", r.Row, account.label(), advice)
	}
}

// matchAroundOverrides saves matching the whole clinic twice. It takes the accounts that the overrides
// name, the rows that may be theirs, and the other accounts that those rows may have instead.
func matchAroundOverrides(rows []*Row, accounts []Account, policy Policy) matching {
	keys := Set{}
	add := func(more []string) {
		for _, key := range more {
			keys[key] = true
		}
	}
	accountsWithAKey := func() (found []Account) {
		for _, a := range accounts {
			if keys[a.address()] || keys[a.Listed.Address] || keys[a.Listed.Override] || keys[idKey(a.Listed.List, a.Listed.EmployeeID)] {
				found = append(found, a)
			}
		}
		return found
	}
	for _, o := range policy.Overrides {
		add(including(nil, o.Key, o.Account))
	}
	for _, account := range accountsWithAKey() {
		add(idAddressOrName(account.identity()))
	}
	var near []Row
	for _, row := range rows {
		if row.isHeld() || slices.ContainsFunc(idAddressOrName(row.identity()), func(key string) bool { return keys[key] }) {
			near = append(near, *row)
		}
	}
	for _, row := range near {
		add(idOrAddress(row.identity()))
	}
	return match(near, accountsWithAKey(), policy)
}

// namedAccounts returns, by key, the account that each override names. That is the best at
// its email address, unless that has lapsed and the job remembers another by the key.
func (m matching) namedAccounts(overrides []Override) map[string]*candidate {
	named := map[string]*candidate{}
	for _, c := range slices.Backward(m.accounts) {
		named[c.override.Key] = c
	}
	for _, o := range overrides {
		at := m.atAddress[o.accountAddress()]
		i := slices.IndexFunc(at, func(c *candidate) bool { return c.address() == o.accountAddress() })
		if i >= 0 && (at[i].Status.HoldsAddress() || named[o.Key] == nil) {
			named[o.Key] = at[i]
		}
	}
	return named
}

// isKnownFor reports whether an override is for the person of an account, which may be nil, whatever row has its key.
func (c *candidate) isKnownFor(o Override) bool {
	switch {
	case c == nil:
		return false
	case c.address() != o.accountAddress():
		// If their row and their account agree on another email address, the key had only slipped to them.
		return c.Listed.Override == o.Key && (c.belongsTo == nil || !c.belongsTo.isInAFile() || c.belongsTo.Email != c.address())
	default:
		// A new override with account is the user's word that the account is that row's.
		return c.Listed.Override == o.Key || o.Account == "" && c.belongsTo != nil && c.Status.HoldsAddress()
	}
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
	r.Profile.FirstName, r.Profile.LastName = cmp.Or(r.Profile.FirstName, o.Profile.FirstName), cmp.Or(r.Profile.LastName, o.Profile.LastName)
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
