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

// DefaultZone is the calendar of a clinic that names no time zone. A day is over there last, so nothing ends early.
var DefaultZone = time.FixedZone("UTC-12", -12*60*60)

// calendar reads the dates of one list. A date is midnight in UTC, and the zero time is no date.
type calendar struct {
	today  time.Time
	order  string                 // of day and month, or "" if it is unknown
	zone   *time.Location         // the clinic's, or nil to take every date as it is written
	parsed map[string][]time.Time // by cell, for the columns of dates
}

func (l *List) newCalendar() calendar {
	cells := l.dateCells()
	c := calendar{today: l.Options.day(), order: l.Options.dateOrder(cells), parsed: map[string][]time.Time{}}
	if l.Options.TimeZone != "" {
		c.zone, _ = time.LoadLocation(l.Options.TimeZone)
	}
	for _, cell := range cells {
		c.parsed[cell] = c.dates(cell)
	}
	return c
}

// dateCells returns the different cells of each column of dates.
func (l *List) dateCells() (cells []string) {
	for column, heading := range l.Header.Cells {
		isDateField := l.Fields[column] == vocab.StartDate || l.Fields[column] == vocab.EndDate
		if isDateField || l.Topics[column].IsDate() || strings.Contains(vocab.Fold(heading), "date") {
			cells = append(cells, l.spellings(column)...)
		}
	}
	return cells
}

// day returns the today option. Without it, the clock stands in, and may only cause errors.
func (o Options) day() time.Time {
	today, _ := parseToday(o.Today)
	// While Terraform 1.8 and 1.9 validate, plantimestamp() is the year 1.
	if today.Year() <= 1 {
		return vocab.DayOf(time.Now().In(DefaultZone))
	}
	return today
}

// dateOrder returns the option, else the order that the list had before, else the one that its dates prove, else "".
func (o Options) dateOrder(cells []string) string {
	if o.DateOrder != "" {
		return vocab.Fold(o.DateOrder)
	}
	proofs := vocab.CountProofs(cells)
	// In a list that is in use, one new date may be a slip, and must not change what the others mean.
	slips := 0
	if o.Known != nil {
		slips = 1
	}
	if known := o.knownLayout().DateOrder; known != "" {
		hasChangedFormat := proofs[vocab.OtherOrder(known)] > max(slips, proofs[known])
		if hasChangedFormat {
			return ""
		}
		return known
	}
	for order, count := range proofs {
		if count > slips && proofs[vocab.OtherOrder(order)] == 0 {
			return order
		}
	}
	return ""
}

// dates returns each date that a cell could be.
func (c calendar) dates(cell string) []time.Time {
	if dates, ok := c.parsed[cell]; ok {
		return dates
	}
	dates := vocab.PossibleDates(cell, c.order)
	if c.zone != nil {
		for i := range dates {
			dates[i] = vocab.InZone(dates[i], cell, c.zone)
		}
	}
	return dates
}

// dayCount is how a spreadsheet shows a date that has lost its format.
var dayCount = regexp.MustCompile(`^\d{5}([.,]\d+)?$`)

// datesOrDayCount is like dates, but also reads a day count. That is a guess, so it may raise a problem but never leave someone out.
func (c calendar) datesOrDayCount(cell string) []time.Time {
	const in1954, in2064 = 20000, 60000
	if dayCount.MatchString(cell) {
		days, _ := strconv.Atoi(cell[:5])
		if days >= in1954 && days <= in2064 {
			return []time.Time{time.Date(1899, 12, 30+days, 0, 0, 0, 0, time.UTC)}
		}
	}
	return c.dates(cell)
}

// hasPassed reports whether a last day is over.
func (c calendar) hasPassed(end time.Time) bool {
	return !end.IsZero() && end.Before(c.today)
}

// mayHaveEnded reports whether a cell in a column of end dates is anything but a date that is yet to pass.
func (c calendar) mayHaveEnded(cell string) bool {
	dates := c.dates(cell)
	if len(dates) == 0 {
		return !vocab.IsNoDate(cell)
	}
	return c.hasPassed(latest(dates))
}

// isYetToCome reports whether a cell is a date after today, in either order.
func (c calendar) isYetToCome(cell string) bool {
	dates := c.dates(cell)
	return len(dates) > 0 && earliest(dates).After(c.today)
}

// lastDate returns the latest date that a row surely has in the columns.
func (c calendar) lastDate(row table.Row, columns []int) (last time.Time) {
	for _, column := range columns {
		if dates := c.datesOrDayCount(row.Cell(column)); len(dates) > 0 {
			last = later(last, earliest(dates))
		}
	}
	return last
}

// date reads a cell. It returns the zero time for a blank cell, a missing column or a problem.
func (l *List) date(row table.Row, column int, found *problems) time.Time {
	cell := row.Cell(column)
	dates := l.dates(cell)
	if len(dates) == 0 && vocab.IsNoDate(cell) {
		return time.Time{}
	}
	switch what := l.untrusted(row, column); {
	case what != nil:
		found.add(row, column, what)
	case len(dates) == 1:
		return dates[0]
	case len(dates) > 1:
		found.add(row, column, ambiguousDate, cell)
	case vocab.IsDate(cell):
		found.add(row, column, wrongDateOrder, cell, l.order)
	case vocab.IsFormulaError(cell):
		found.add(row, column, formulaError, cell)
	case dayCount.MatchString(cell):
		found.add(row, column, dateAsNumber, cell)
	default:
		found.add(row, column, notADate, cell)
	}
	return time.Time{}
}

// startDate is like date, but needs the order of day and month only if that decides whether the person has started.
func (l *List) startDate(row table.Row, column int, found *problems) time.Time {
	dates := l.dates(row.Cell(column))
	if len(dates) == 2 && l.untrusted(row, column) == nil {
		hasStarted := !latest(dates).After(l.today)
		if hasStarted || earliest(dates).After(l.lastStartToInvite()) {
			return earliest(dates)
		}
	}
	return l.date(row, column, found)
}

// lastStartToInvite returns the latest start date of a hire whose invitation is due.
func (l *List) lastStartToInvite() time.Time {
	return l.today.AddDate(0, 0, l.Options.InviteDaysBefore)
}

// endDate is like date, but also needs the century to be clear.
func (l *List) endDate(row table.Row, column int, found *problems) time.Time {
	end := l.date(row, column, found)
	if !end.IsZero() && vocab.HasUnclearCentury(row.Cell(column), end) {
		found.add(row, column, unclearCentury, row.Cell(column))
		return time.Time{}
	}
	return end
}

// formatDate returns "" for no date.
func formatDate(date time.Time) string {
	if date.IsZero() {
		return ""
	}
	return date.Format(time.DateOnly)
}

func earliest(dates []time.Time) time.Time { return slices.MinFunc(dates, time.Time.Compare) }
func latest(dates []time.Time) time.Time   { return slices.MaxFunc(dates, time.Time.Compare) }

func later(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}
