package roster

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// isEmployedToday applies the start and end dates. Dates with a problem leave nobody out.
func (l *List) isEmployedToday(row table.Row, found *problems) bool {
	before := len(*found)
	start := l.startDate(row, found)
	end := l.date(row, l.Column(vocab.EndDate), found)
	if cell := row.Cell(l.Column(vocab.EndDate)); !end.IsZero() && vocab.HasUnclearCentury(cell, end) {
		found.add(row, l.Column(vocab.EndDate), unclearCentury, cell)
	}
	if !end.IsZero() {
		// Payroll systems keep the old termination date of someone who came back.
		for _, column := range l.ColumnsAbout(vocab.Rehired) {
			if rehire := l.date(row, column, found); !end.IsZero() && rehire.After(end) {
				start, end = rehire, time.Time{}
			}
		}
	}
	if len(*found) == before && !end.IsZero() && end.Before(start) {
		found.add(row, l.Column(vocab.EndDate), endBeforeStart)
	}
	// While Terraform 1.8 and 1.9 validate, plantimestamp() is the year 1, when nobody has started.
	isValidating := l.today.Year() <= 1
	return len(*found) > before || (isValidating || !start.After(l.today)) && (end.IsZero() || !end.Before(l.today))
}

// startDate needs the order of day and month only if that decides whether the person has started.
func (l *List) startDate(row table.Row, found *problems) time.Time {
	column := l.Column(vocab.StartDate)
	if dates := l.Dates(row.Cell(column)); len(dates) > 0 && l.unreal(row, column) == nil && earliest(dates).After(l.today) == latest(dates).After(l.today) {
		return earliest(dates)
	}
	return l.date(row, column, found)
}

// dayCount is how a spreadsheet shows a date that has lost its format.
var dayCount = regexp.MustCompile(`^\d{5}([.,]\d+)?$`)

// datesOrDayCount also reads a day count. That is a guess, so it may raise a problem but never leave someone out.
func datesOrDayCount(cell, order string) []time.Time {
	const in1954, in2064 = 20000, 60000
	if dayCount.MatchString(cell) {
		if days, _ := strconv.Atoi(cell[:5]); days >= in1954 && days <= in2064 {
			return []time.Time{time.Date(1899, 12, 30+days, 0, 0, 0, 0, time.UTC)}
		}
	}
	return vocab.PossibleDates(cell, order)
}

// date returns the zero time for a blank cell, a missing column or a problem.
func (l *List) date(row table.Row, column int, found *problems) time.Time {
	cell := row.Cell(column)
	if vocab.IsNoDate(cell) {
		return time.Time{}
	}
	switch dates, what := l.Dates(cell), l.unreal(row, column); {
	case what != nil:
		found.add(row, column, what)
	case len(dates) == 1:
		return dates[0]
	case len(dates) > 1:
		found.add(row, column, ambiguousDate, cell)
	case vocab.IsDate(cell):
		found.add(row, column, wrongDateOrder, cell, l.DateOrder)
	case vocab.IsFormulaError(cell):
		found.add(row, column, formulaError, cell)
	case dayCount.MatchString(cell):
		found.add(row, column, dateAsNumber, cell)
	default:
		found.add(row, column, notADate, cell)
	}
	return time.Time{}
}

// Dates returns each date that a cell could be.
func (l *List) Dates(cell string) []time.Time {
	return vocab.PossibleDates(cell, l.DateOrder)
}

func (l *List) findDateOrder() string {
	if l.Options.DateOrder != "" {
		return vocab.Fold(l.Options.DateOrder)
	}
	proven := map[string]bool{}
	for column, heading := range l.Header.Cells {
		field := l.fields[column]
		if l.topics[column] != vocab.Ended && l.topics[column] != vocab.Effective && field != vocab.StartDate && field != vocab.EndDate && !strings.Contains(vocab.Fold(heading), "date") {
			continue
		}
		for _, cell := range l.spellings(column) {
			proven[vocab.ProvenOrder(cell)] = true
		}
	}
	if delete(proven, ""); len(proven) != 1 {
		return ""
	}
	return sortedKeys(proven)[0]
}

// mayHaveEnded reports whether a cell in a column of end dates is anything but a date that is yet to pass.
func (l *List) mayHaveEnded(cell string) bool {
	dates, today := l.Dates(cell), l.today
	switch {
	case len(dates) == 0:
		return !vocab.IsNoDate(cell)
	case l.Options.Today != "":
	case l.Options.HoldProblems, l.Options.ForStaff:
		return true // A result must be the same in the plan and the apply, so the clock may decide only an error.
	default:
		today = time.Now().AddDate(0, 0, -2) // by when a last working day is over in every time zone
	}
	return latest(dates).Before(today)
}

// IsRehired reports whether the row has a hire date after the end date in the column.
func (l *List) IsRehired(row table.Row, column int) bool {
	ends := l.Dates(row.Cell(column))
	return len(ends) > 0 && slices.ContainsFunc(slices.Concat(l.ColumnsAbout(vocab.Started), l.ColumnsAbout(vocab.Rehired)), func(hired int) bool {
		hires := l.Dates(row.Cell(hired))
		return len(hires) > 0 && earliest(hires).After(latest(ends))
	})
}

func earliest(dates []time.Time) time.Time { return slices.MinFunc(dates, time.Time.Compare) }
func latest(dates []time.Time) time.Time   { return slices.MaxFunc(dates, time.Time.Compare) }
