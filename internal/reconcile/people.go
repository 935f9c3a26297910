package reconcile

import (
	"cmp"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// Line says why one person has access, or none.
type Line struct {
	EmployeeID, Name, Email, List string

	Account *Account // the one that gives them access, or nil
	Why     string
	Until   string   // the last day of their access, if that is known
	Extra   []string // their cells in the columns that the configuration asks for

	LastLists         []string // those on which the job last knew them
	HasRow, IsBlocked bool
}

// Lines returns a line for everyone on a list, and for every other account with access, sorted by name.
func (p Plan) Lines() []Line {
	lines := make([]Line, 0, len(p.matching.people))
	for _, who := range p.matching.people {
		best := who.bestWithAccess()
		// The accounts that a nameless row protects say more than it can.
		isNameless := len(idOrAddress(who.knownBy)) == 0 && slices.ContainsFunc(who.doubts, (*candidate).hasAccess)
		isListed := who.isInAFile() && !isNameless
		if best != nil || isListed {
			lines = append(lines, who.line(best))
		}
	}
	seen := Set{} // Someone may have been invited twice.
	for _, c := range p.matching.accounts {
		who := c.address() + separator + c.Profile.Name()
		if c.belongsTo == nil && c.hasAccess() && !seen[who] {
			seen[who] = true
			lines = append(lines, c.line())
		}
	}
	slices.SortFunc(lines, func(a, b Line) int {
		return cmp.Or(
			strings.Compare(a.Name, b.Name),
			strings.Compare(a.Email, b.Email),
			strings.Compare(a.List, b.List),
			strings.Compare(a.EmployeeID, b.EmployeeID),
			strings.Compare(a.Why, b.Why),
		)
	})
	return lines
}

func (p *person) bestWithAccess() *candidate {
	withAccess := where(slices.Concat(p.accounts, p.exemptAccounts), (*candidate).hasAccess)
	if len(withAccess) == 0 {
		return nil
	}
	return slices.MinFunc(withAccess, bestFirst)
}

func (c *candidate) line() Line {
	return Line{
		EmployeeID: c.Listed.EmployeeID,
		Name:       c.Profile.Name(),
		Email:      c.address(),
		List:       c.Listed.List,
		Account:    &c.Account,
		Why:        sentenceOf(c.why, describeSources(&c.Account, &Row{})),
	}
}

// line takes the account that gives them access, which may be nil.
func (p *person) line(c *candidate) Line {
	line := Line{
		EmployeeID: p.EmployeeID,
		Name:       p.Profile.Name(),
		Email:      cmp.Or(p.Email, p.shiftedAddress()),
		List:       p.List,
		HasRow:     p.isInAFile(),
		IsBlocked:  p.isBlocked(),
	}
	for _, account := range where(p.accounts, func(c *candidate) bool { return c.stored.IsRemembered() }) {
		line.LastLists = slices.Concat(line.LastLists, account.stored.CurrentOn, []string{account.stored.Listed.List})
	}

	var sources, waiting string
	if c != nil {
		line.Name = cmp.Or(c.Profile.Name(), line.Name)
		line.Email = cmp.Or(c.address(), line.Email)
		line.Account = &c.Account
		line.Until = p.lastDay()
		line.Extra = p.extraCells()
		sources = describeSources(&c.Account, &p.Row)
	}
	if p.waitingChange != "" {
		waiting = "not done yet: " + p.waitingChange
	}
	line.Why = sentenceOf(p.why, sources, waiting)
	return line
}

// sentenceOf joins the clauses that there are.
func sentenceOf(first string, more ...string) string {
	more = including(nil, more...)
	if len(more) == 0 {
		return words.Punctuate(first)
	}
	return words.Punctuate(strings.TrimSuffix(first, ".") + "; " + strings.Join(more, "; "))
}

// lastDay returns the day on which the last of their current rows ends, or "" if one has no end.
func (p *person) lastDay() (last string) {
	if !p.isCurrent() || p.isExempt {
		return ""
	}
	for _, row := range where(p.all(), (*Row).isCurrent) {
		ends := including(nil, row.EndDate)
		if row.isIncluded {
			ends = including(ends, row.Override.Until)
		}
		if len(ends) == 0 {
			return ""
		}
		last = max(last, slices.Min(ends))
	}
	return last
}

// extraCells takes each from the row that decides, or else from another current one.
func (p *person) extraCells() []string {
	cells := slices.Clone(p.Extra)
	for _, row := range where(p.all(), (*Row).isCurrent) {
		for i := range min(len(cells), len(row.Extra)) {
			cells[i] = cmp.Or(cells[i], row.Extra[i])
		}
	}
	return cells
}

// ruleArguments names the argument that has the rule for each privilege.
var ruleArguments = map[string]string{levelField: "admins", studiesField: "study_managers", reportsField: "report_writers"}

// describeSources says what gives each of an account's privileges.
func describeSources(a *Account, row *Row) string {
	var parts []string
	for _, field := range privilegesAmong(profile.Privileges, a.Profile) {
		parts = append(parts, namePrivileges([]string{field})+" "+a.sourceOf(field, row))
	}
	return strings.Join(parts, ", ")
}

func (a *Account) sourceOf(field string, row *Row) string {
	isFromOverride := slices.Contains(a.Grants.FromOverride, field)
	isFromCell := slices.Contains(a.Grants.FromCells, field)
	switch {
	case field == dashboardField && isAdmin(a.Profile):
		return "with that level"
	case isFromOverride && slices.Contains(row.Override.Fields, field):
		return "from an override"
	case isFromOverride:
		return "from an earlier override"
	case slices.Contains(a.Grants.FromRules, field):
		return "from " + ruleArguments[field]
	case isFromCell && slices.Contains(row.Given, field):
		return "from a cell"
	case isFromCell:
		return "from an earlier cell"
	case field == dashboardField && a.Grants.HasBaseline:
		return "by default"
	default:
		return "from the dashboard"
	}
}
