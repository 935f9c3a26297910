package suggest

import (
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// guessStatusColumn picks the most telling one, even if nobody has left yet, so
// that the options also fit later exports.
func guessStatusColumn(list *roster.List, rows rows) suggestion {
	if list.Has(roster.Status) || list.DealsWithLeavers() && len(list.Options.Statuses) == 0 {
		return suggestion{}
	}
	candidates := slices.DeleteFunc(slices.Clone(list.Indicators), func(in roster.Indicator) bool {
		isEmpty := table.Count(rows, in.Column, vocab.IsBlank) == len(rows) && in.Topic != vocab.LeaverFlag
		return !list.IsEmploymentStatus(in) || isEmpty || !canName(list, in.Column) || list.IsDecided(in)
	})
	if len(candidates) == 0 {
		return suggestion{}
	}
	rank := func(in roster.Indicator) []int {
		counts, disputed := map[vocab.Meaning]int{}, 0
		for _, row := range rows {
			counts[in.Meaning(row)]++
			disputed += score(in.Meaning(row) == vocab.Left && list.SaysEmployed(row))
		}
		return []int{
			score(isUnderstood(in, rows)), score(!vocab.IsAboutAContract(list.Heading(in.Column))), -disputed,
			counts[vocab.Left], counts[vocab.Current], counts[vocab.Unclear] + counts[vocab.Away], score(in.Topic == vocab.LeaverFlag),
		}
	}
	best := slices.MaxFunc(candidates, func(a, b roster.Indicator) int { return slices.Compare(rank(a), rank(b)) })
	return column(roster.Status, list.Heading(best.Column))
}

// isUnderstood reports whether at least half of a column's values read as statuses. If not, its "Separated" may be about a marriage.
func isUnderstood(in roster.Indicator, rows rows) bool {
	isUnclear := func(cell string) bool { return cell != "" && in.Meanings[cell] == vocab.Unclear }
	return 2*table.Count(rows, in.Column, isUnclear) <= len(rows)-table.Count(rows, in.Column, vocab.IsBlank)
}

// guessStatuses lists the values that have no meaning yet, and the first time also those that the system may use later.
func guessStatuses(list *roster.List, rows rows) (s suggestion) {
	const mostStatuses = 100
	status := list.Column(roster.Status)
	if status < 0 {
		return s
	}
	// The blank beside a heading or a footnote is nobody's status.
	rows = table.Where(rows, func(row table.Row) bool { return row.Filled() > 2 || row.Has(vocab.IsAddress) })
	undecided := table.Where(rows, func(row table.Row) bool { return list.Status(row) == "" })
	values := slices.DeleteFunc(roster.Distinct(undecided, status), vocab.IsFormulaError)
	values = values[:min(len(values), mostStatuses)]
	if len(list.Options.Statuses) == 0 {
		values = append(values, vocab.OtherStatuses(list.Header.Cells, values)...)
	}
	topic := list.Topics[status]
	meanings := topic.Meanings(append(values, sortedKeys(list.Options.Statuses)...))

	isSure := len(list.Options.Statuses) > 0 || isUnderstood(roster.Indicator{Column: status, Meanings: meanings}, rows)
	// Google Workspace, which also has Archived, is where Suspended is the usual status of a leaver.
	suspendsLeavers := slices.ContainsFunc(values, func(value string) bool { return vocab.Fold(value) == "archived" })

	s.Statuses = map[string]string{}
	for _, value := range unlisted(values, list.Options.Statuses) {
		comment := ""
		switch meaning := meanings[value]; {
		case vocab.Fold(value) == roster.Suspended && !suspendsLeavers && list.ForStaff:
			// With the function, a suspended person keeps access unless the resource sets active.
			s.Statuses[value] = roster.Suspended
		case meaning == vocab.Left && isSure, value == "" && vocab.IsBlankForLeavers(list.Heading(status)):
			s.Statuses[value] = roster.Left
			comment = leftOut(list, rows, table.Where(rows, func(row table.Row) bool { return vocab.Fold(row.Cell(status)) != vocab.Fold(value) }))
		case meaning == vocab.Unclear, meaning == vocab.Left, vocab.IsBlank(value) && topic != vocab.LeaverFlag:
			s.Statuses[value] = ""
			comment = `Fill in "active", "suspended" or "left". Until then, a row with this status is a problem.`
		default:
			s.Statuses[value] = roster.Active
			if vocab.IsLeave(value) && list.ForStaff {
				comment = `To end access during a leave, use "suspended".`
			} else if vocab.IsLeave(value) {
				comment = `To end access during a leave, use "suspended", and set active on the resource.`
			}
		}
		s = s.with(note("statuses", value, comment))
	}
	return s
}

// guessOtherLeavers leaves out the plain leavers that only a second column shows, unless their status is current.
func guessOtherLeavers(list *roster.List, rows rows) (s suggestion) {
	for _, in := range list.Indicators {
		if list.IsDecided(in) || in.Topic == vocab.OtherStatus && !list.IsEmploymentStatus(in) {
			continue
		}
		hasLeft := func(row table.Row) bool {
			return in.Meaning(row) == vocab.Left && vocab.IsNoDate(row.Cell(list.Column(vocab.EndDate)))
		}
		leavers := table.Where(rows, hasLeft)
		if !slices.ContainsFunc(leavers, func(row table.Row) bool {
			return list.Status(row) != "" || list.AnyStatusIs(row, vocab.Current, vocab.Away)
		}) {
			s = s.with(except(list, in.Column, roster.Distinct(leavers, in.Column)))
			rows = slices.DeleteFunc(slices.Clone(rows), hasLeft)
		}
	}
	return s
}

func warnOfNoStatus(list *roster.List, _ rows) suggestion {
	if list.DealsWithLeavers() {
		return suggestion{}
	}
	return note("", "", "No status and no end date were found, so everyone in the file is taken as current.").
		with(note("", "", "If a column says who has left, name it in columns.status or columns.end_date."))
}

// offerHolding is only a comment, because the resource has to change with it.
func offerHolding(list *roster.List, _ rows) suggestion {
	if list.HoldsProblems || list.ForStaff {
		return suggestion{}
	}
	return note("", "", "For unattended runs, add hold_problems = true, and pass each person's problem to hold on the resource.")
}

// guessEndDate names the first column of end dates that is in use, unless a status says who has left.
func guessEndDate(list *roster.List, rows rows) (s suggestion) {
	if list.IsNamed(vocab.EndDate) || list.Has(vocab.EndDate) {
		return s
	}
	for _, end := range list.Indicators {
		if end.Topic != vocab.Ended || list.IsDecided(end) || !canName(list, end.Column) {
			continue
		}
		heading := list.Heading(end.Column)
		filled := len(rows) - table.Count(rows, end.Column, vocab.IsNoDate)
		// In an extra list, such as one of locums, it is usual for everyone to have a last day.
		mayBeLatestShift := vocab.IsLastWorked(heading) && list.Options.ExtraList == ""
		switch {
		case list.DealsWithLeavers() && (filled == 0 || !vocab.IsAccountExpiry(heading)):
			// The status decides, except that an expired account still shows as enabled.
		case filled == len(rows) && mayBeLatestShift:
			s = column(vocab.EndDate, "", "Everyone has a date under "+roster.Quote(heading)+", so it does not say who has left.")
		case vocab.SaysWorked(heading), mayBeLatestShift && 2*filled > len(rows):
			// The error stays until the user decides.
			s = note("", "", roster.Quote(heading)+" may be each person's latest shift. If only leavers have one, set end_date to it; if not, to null.")
		case filled > 0:
			return dateColumn(list, vocab.EndDate, heading)
		case len(s.Columns) == 0:
			s = dateColumn(list, vocab.EndDate, heading)
		}
	}
	return s
}

// offerStartDate keeps a future hire from being invited now.
func offerStartDate(list *roster.List, rows rows) suggestion {
	for _, start := range list.ColumnsAbout(vocab.Started) {
		if list.IsNamed(vocab.StartDate) || list.Has(vocab.StartDate) || !canName(list, start) {
			continue
		}
		s := note("columns", vocab.StartDate, "Without this, a future hire is invited now.").with(dateColumn(list, vocab.StartDate, list.Heading(start)))
		// Given today, a known heading would become the end date, and overrule a filter on a status.
		if !list.Has(vocab.EndDate) && apply(list, s).Has(vocab.EndDate) {
			s = column(vocab.EndDate, "").with(offerStartDate(apply(list, column(vocab.EndDate, "")), rows))
		}
		return s
	}
	return suggestion{}
}

func dateColumn(list *roster.List, field, heading string) suggestion {
	s := column(field, heading)
	s = s.with(guessToday(apply(list, s), nil))
	return s.with(note("columns", field, leavesOut(list, s)))
}

// guessToday is for a list with a date column. It uses the clock for the trial, and plantimestamp() is printed in its place.
func guessToday(list *roster.List, _ rows) (s suggestion) {
	switch {
	case list.Options.Today != "", !list.Has(vocab.StartDate) && !list.Has(vocab.EndDate):
		return s
	case list.ForStaff:
		s = note("time_zone", "", `Put the clinic's time zone here, such as "America/Los_Angeles".`)
	default:
		s = note("today", "", `This is UTC. For Pacific time, use timeadd(plantimestamp(), "-8h").`)
	}
	s.Today = time.Now().UTC().Format(time.RFC3339)
	return s
}

func guessDateOrder(list *roster.List, rows rows) suggestion {
	isAmbiguous := func(cell string) bool { return len(list.Dates(cell)) > 1 }
	if table.Count(rows, list.Column(vocab.StartDate), isAmbiguous)+table.Count(rows, list.Column(vocab.EndDate), isAmbiguous) == 0 {
		return suggestion{}
	}
	return note("date_order", "", `"mdy" if 01/02 is January 2, or "dmy" if it is February 1.`)
}

// These guesses use except. With only, one blank cell would end an employee's access.

// guessGuests leaves out a directory's guests, who are not staff.
func guessGuests(list *roster.List, rows rows) suggestion {
	where := func(column int, test func(string) bool) suggestion {
		return except(list, column, slices.DeleteFunc(roster.Distinct(rows, column), func(cell string) bool { return !test(cell) }))
	}
	var s suggestion
	if userType, err := list.Find("User type"); err == nil && !list.IsFiltered(userType) {
		s = where(userType, func(cell string) bool { return vocab.Fold(cell) == "guest" })
		rows = apply(list, s).KeptRows()
	}
	return s.with(where(list.Column(vocab.Email), vocab.IsGuest))
}

// guessPrimaryPosition handles payroll exports with a row for each position,
// provided that everyone has a primary one.
func guessPrimaryPosition(list *roster.List, rows rows) suggestion {
	flag := slices.IndexFunc(list.Header.Cells, func(heading string) bool { subject, _ := vocab.Subject(heading); return subject == "primary" })
	if flag < 0 || list.IsFiltered(flag) {
		return suggestion{}
	}
	others := slices.DeleteFunc(roster.Distinct(rows, flag), func(cell string) bool { yes, _ := vocab.YesOrNo(cell); return yes })
	s := except(list, flag, others)
	if countPeople(list, apply(list, s).KeptRows()) < countPeople(list, rows) {
		return suggestion{}
	}
	return s
}

// except adds to the entry that the column has, however the user spelled its heading.
func except(list *roster.List, column int, values []string) (s suggestion) {
	if len(values) == 0 || !canName(list, column) {
		return s
	}
	heading := list.Heading(column)
	for _, given := range sortedKeys(list.Options.Except) {
		if found, _ := list.Find(given); found == column {
			heading = given
		}
	}
	s.Except = map[string][]string{heading: slices.Concat(list.Options.Except[heading], values)}
	return s.with(note("except", heading, leavesOut(list, s)))
}

// leavesOut says how many people a suggestion leaves out.
func leavesOut(list *roster.List, s suggestion) string {
	return leftOut(list, list.KeptRows(), apply(list, s).KeptRows())
}

func leftOut(list *roster.List, before, after rows) string {
	if count := countPeople(list, before) - countPeople(list, after); count != 0 {
		return "Leaves out " + words.People(count) + "."
	}
	return "Leaves out nobody in this file."
}

// countPeople counts rows that share an address once.
func countPeople(list *roster.List, rows rows) int {
	email := list.Column(vocab.Email)
	addressed := table.Where(rows, func(row table.Row) bool { return !vocab.IsBlank(row.Cell(email)) })
	return len(rows) - len(addressed) + len(roster.Distinct(addressed, email))
}
