package suggest

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// guessStatusColumn names the most telling column of statuses, even if nobody has left yet, so
// that the options also fit later exports.
func (d *draft) guessStatusColumn() {
	isToldOtherwise := d.IsToldWhoLeft() && len(d.Options.Statuses) == 0
	if d.Has(roster.Status) || isToldOtherwise {
		return
	}
	candidates := slices.DeleteFunc(slices.Clone(d.Indicators), func(in roster.Indicator) bool {
		// A column of hours is no status, but an empty "Terminated?" is.
		saysNothing := len(in.Meanings) == 0 && in.Topic != vocab.LeaverFlag
		return !d.IsEmploymentStatus(in) || saysNothing || !d.canName(in.Column) || d.IsDecided(in)
	})
	if len(candidates) == 0 {
		return
	}
	rank := func(in roster.Indicator) []int {
		counts := map[vocab.Meaning]int{}
		disputed := 0
		for _, row := range d.Rows {
			counts[in.Meaning(row)]++
			disputed += score(in.Meaning(row) == vocab.Left && d.SaysEmployed(row))
		}
		return []int{
			score(isUnderstood(in, d.Rows)), score(!vocab.IsAboutAContract(d.Heading(in.Column))), -disputed,
			counts[vocab.Left], counts[vocab.Current], counts[vocab.Unclear] + counts[vocab.Away], score(in.Topic == vocab.LeaverFlag),
		}
	}
	d.name(roster.Status, d.Heading(likeliest(candidates, rank).Column))
}

// likeliest returns the first of the columns that rank highest.
func likeliest(candidates []roster.Indicator, rank func(roster.Indicator) []int) roster.Indicator {
	return slices.MaxFunc(candidates, func(a, b roster.Indicator) int { return slices.Compare(rank(a), rank(b)) })
}

// isUnderstood reports whether at least half of a column's values read as statuses. If not, its "Separated" may be about a marriage.
func isUnderstood(in roster.Indicator, rows []table.Row) bool {
	isUnclear := func(cell string) bool { return cell != "" && in.Meanings[cell] == vocab.Unclear }
	return 2*table.Count(rows, in.Column, isUnclear) <= len(rows)-table.Count(rows, in.Column, vocab.IsBlank)
}

// guessStatuses lists the values that have no meaning yet, and the first time also those that the system may use later.
func (d *draft) guessStatuses() {
	const mostStatuses = 100
	status := d.Column(roster.Status)
	if status < 0 {
		return
	}
	// The blank beside a heading or a footnote is nobody's status.
	rows := table.Where(d.keptWithout(vocab.EndDate), func(row table.Row) bool { return row.Filled() > 2 || row.Has(vocab.IsAddress) })
	undecided := table.Where(rows, func(row table.Row) bool { return d.Status(row) == "" })
	values := slices.DeleteFunc(roster.Distinct(undecided, status), vocab.IsFormulaError)
	values = values[:min(len(values), mostStatuses)]
	if len(d.Options.Statuses) == 0 {
		values = append(values, vocab.OtherStatuses(d.Header.Cells, values)...)
	}
	topic := d.Topics[status]
	meanings := topic.Meanings(append(values, sortedKeys(d.Options.Statuses)...))

	isSure := len(d.Options.Statuses) > 0 || isUnderstood(roster.Indicator{Column: status, Meanings: meanings}, rows)
	// Google Workspace, which also has Archived, is where Suspended is the usual status of a leaver.
	suspendsLeavers := slices.ContainsFunc(values, func(value string) bool { return vocab.Fold(value) == "archived" })

	for _, value := range unlisted(values, d.Options.Statuses) {
		switch meaning := meanings[value]; {
		case vocab.Fold(value) == roster.Suspended && !suspendsLeavers && d.caller.canSuspend:
			d.Options.Statuses[value] = roster.Suspended
		case meaning == vocab.Left && isSure, value == "" && vocab.IsBlankForLeavers(d.Heading(status)):
			d.Options.Statuses[value] = roster.Left
			others := table.Where(rows, func(row table.Row) bool { return vocab.Fold(row.Cell(status)) != vocab.Fold(value) })
			d.note("statuses", value, d.leftOut(rows, others))
		case meaning == vocab.Unclear, meaning == vocab.Left, vocab.IsBlank(value) && topic != vocab.LeaverFlag:
			d.Options.Statuses[value] = ""
			d.note("statuses", value, `Fill in "active", "suspended" or "left". Until then, a row with this status is a problem.`)
		default:
			d.Options.Statuses[value] = roster.Active
			if vocab.IsLeave(value) {
				d.note("statuses", value, d.caller.duringLeave)
			}
		}
	}
	d.reread()
}

// guessOtherLeavers leaves out the plain leavers that only a second column shows, unless their status is current.
func (d *draft) guessOtherLeavers() {
	isCurrent := func(row table.Row) bool { return d.Status(row) != "" || d.AnyStatusIs(row, vocab.Current, vocab.Away) }
	for _, in := range d.Indicators {
		isAboutSomethingElse := in.Topic == vocab.OtherStatus && !d.IsEmploymentStatus(in)
		if d.IsDecided(in) || isAboutSomethingElse {
			continue
		}
		leavers := table.Where(d.kept, func(row table.Row) bool {
			return in.Meaning(row) == vocab.Left && vocab.IsNoDate(row.Cell(d.Column(vocab.EndDate)))
		})
		if !slices.ContainsFunc(leavers, isCurrent) {
			d.except(in.Column, leavers)
		}
	}
}

func (d *draft) warnOfNoStatus() {
	if !d.DealsWithLeavers() {
		d.note("", "", "No status and no end date were found, so everyone in the file is taken as current.",
			"If a column says who has left, name it in columns.status or columns.end_date.")
	}
}

// These guesses use except. With only, one blank cell would end an employee's access.

// guessGuests leaves out a directory's guests, who are not staff.
func (d *draft) guessGuests() {
	if userType, err := d.Find("User type"); err == nil && !d.IsFiltered(userType) {
		d.except(userType, table.Where(d.kept, func(row table.Row) bool { return vocab.Fold(row.Cell(userType)) == "guest" }))
	}
	email := d.Column(vocab.Email)
	d.except(email, table.Where(d.kept, func(row table.Row) bool { return vocab.IsGuest(row.Cell(email)) }))
}

// guessPrimaryPosition handles payroll exports with a row for each position,
// provided that everyone has a primary one.
func (d *draft) guessPrimaryPosition() {
	flag := slices.IndexFunc(d.Header.Cells, func(heading string) bool { subject, _ := vocab.Subject(heading); return subject == "primary" })
	isPrimary := func(row table.Row) bool { yes, _ := vocab.YesOrNo(row.Cell(flag)); return yes }
	if flag >= 0 && !d.IsFiltered(flag) && d.countPeople(table.Where(d.kept, isPrimary)) == d.countPeople(d.kept) {
		d.except(flag, slices.DeleteFunc(slices.Clone(d.kept), isPrimary))
	}
}

// except leaves out the rows' values in a column. It adds to the entry that the column has, however the user spelled its heading.
func (d *draft) except(column int, rows []table.Row) {
	values := roster.Distinct(rows, column)
	if len(values) == 0 || !d.canName(column) {
		return
	}
	heading := d.Heading(column)
	before := d.kept
	for _, given := range sortedKeys(d.Options.Except) {
		if found, _ := d.Find(given); found == column {
			heading = given
		}
	}
	d.Options.Except[heading] = slices.Concat(d.Options.Except[heading], values)
	d.reread()
	d.note("except", heading, d.leftOut(before, d.kept))
}
