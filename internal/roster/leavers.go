package roster

import (
	"maps"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// Indicator is a column that can show that someone has left: a status, an end date or a note.
type Indicator struct {
	Column   int
	Topic    vocab.Topic
	Meanings map[string]vocab.Meaning // by cell
}

// Meaning returns what the column says about a row.
func (in Indicator) Meaning(row table.Row) vocab.Meaning {
	return in.Meanings[row.Cell(in.Column)]
}

// findIndicators returns the status and end date columns, and any other that says that someone has left.
func (l *List) findIndicators(known []Indicator) (useful []Indicator) {
	topics := make([]vocab.Topic, len(l.Header.Cells))
	for column := range topics {
		topics[column] = l.indicatorTopic(column)
	}
	for column, topic := range topics {
		in := Indicator{Column: column, Topic: topic}
		switch topic {
		case vocab.Unrelated, vocab.Started, vocab.Rehired, vocab.Effective:
			continue
		case vocab.OtherStatus, vocab.OtherText:
			// Beside a real status, these are more likely to be about something else.
			if slices.ContainsFunc(topics, vocab.Topic.IsStatus) {
				continue
			}
		}
		// Reading notes is slow, and suggestions try many options on one sheet.
		if i := slices.IndexFunc(known, func(k Indicator) bool { return k.Column == in.Column && k.Topic == in.Topic }); i >= 0 {
			in = known[i]
		} else {
			in.Meanings = in.Topic.Meanings(l.spellings(in.Column))
		}
		isAboutLeaving := l.IsEmploymentStatus(in) || topic == vocab.Ended || topic == vocab.Note
		if isAboutLeaving || slices.Contains(slices.Collect(maps.Values(in.Meanings)), vocab.Left) {
			useful = append(useful, in)
		}
	}
	return useful
}

// IsEmploymentStatus reports whether a column's heading says that it is the status of a job or an account, unlike "Pager status".
func (l *List) IsEmploymentStatus(in Indicator) bool {
	return in.Topic.IsStatus() || in.Topic == vocab.OtherStatus && vocab.IsAboutEmployment(l.Heading(in.Column))
}

func (l *List) indicatorTopic(column int) vocab.Topic {
	switch field := l.Fields[column]; {
	case field == vocab.FirstName, field == vocab.LastName, field == vocab.FullName, field == "" && vocab.Likelihood(vocab.FullName, l.Heading(column)) > 0:
		return vocab.TaggedName
	case field == "":
		return l.Topics[column]
	default:
		return vocab.Unrelated
	}
}

// spellings returns each different cell of a column once.
func (l *List) spellings(column int) []string {
	cells := map[string]bool{}
	for _, row := range l.Rows {
		cells[row.Cell(column)] = true
	}
	return slices.Collect(maps.Keys(cells))
}

// AnyStatusIs reports whether any status column gives the row one of the meanings.
func (l *List) AnyStatusIs(row table.Row, meanings ...vocab.Meaning) bool {
	return slices.ContainsFunc(l.Indicators, func(in Indicator) bool { return in.Topic.IsStatus() && slices.Contains(meanings, in.Meaning(row)) })
}

// SaysEmployed reports whether a status says that the person works here. An
// account's status does not, since accounts outlive their owners' jobs.
func (l *List) SaysEmployed(row table.Row) bool {
	return slices.ContainsFunc(l.Indicators, func(in Indicator) bool {
		return in.Topic.IsStatus() && (in.Meaning(row) == vocab.Current || in.Meaning(row) == vocab.Away) && !vocab.IsAboutAnAccount(l.Heading(in.Column))
	})
}

// checkLeaver reports each sign that someone whom the options keep has left.
func (p *person) checkLeaver() {
	l := p.list
	for _, in := range l.Indicators {
		switch cell, what := p.row.Cell(in.Column), l.untrusted(p.row, in.Column); {
		case l.IsDecided(in), p.hasProblemIn(in.Column) && (what != nil || l.ForStaff):
		case what != nil && cell != "" && (in.Topic.IsStatus() && !l.Has(Status) || l.suggestsLeaver(in, p.row)):
			p.problems.add(p.row, in.Column, what)
		case !l.suggestsLeaver(in, p.row):
		case l.Has(Status):
			p.problems.add(p.row, in.Column, contradiction, cell, Quote(l.Heading(in.Column)))
		case in.Topic == vocab.Ended:
			p.problems.add(p.row, in.Column, unusedEndDate)
		default:
			p.problems.add(p.row, in.Column, mayHaveLeft, cell)
		}
	}
	for column := range p.row.Cells {
		if isStruck(p.row.Mark(column)) && p.isNamedBy(column) && !p.hasProblemIn(column) {
			p.problems.add(p.row, column, crossedOut)
			return
		}
	}
}

func (l *List) suggestsLeaver(in Indicator, row table.Row) bool {
	meaning := in.Meaning(row)
	switch {
	case meaning == vocab.Unstated, meaning == vocab.Current:
		return false
	case !l.infersStatus && !l.DealsWithLeavers():
		return true
	case in.Topic == vocab.Ended:
		return !l.statusOverrules(in.Column, row) && l.mayHaveEnded(row.Cell(in.Column)) && !l.IsRehired(row, in.Column)
	case in.Topic == vocab.OtherStatus && l.infersStatus && !l.IsEmploymentStatus(in):
		return vocab.NoteMeaning(row.Cell(in.Column)) == vocab.Left
	case meaning == vocab.Unclear:
		// Once an option says who has left, another column's statuses need not be understood.
		return l.infersStatus || in.Topic == vocab.Note || !l.Has(Status) && vocab.IsFormulaError(row.Cell(in.Column))
	default:
		// HR may enter a termination before the last day, and then the date decides.
		return meaning == vocab.Left && vocab.IsNoDate(row.Cell(l.Column(vocab.EndDate)))
	}
}

// statusOverrules reports whether a row's status counts for more than a column of end dates.
func (l *List) statusOverrules(column int, row table.Row) bool {
	if !l.Has(Status) {
		return l.AnyStatusIs(row, vocab.Current, vocab.Away)
	}
	// Only today can show that a date contradicts the status, and a leave has dates of its own.
	return l.Options.Today == "" || vocab.IsLastWorked(l.Heading(column)) || l.Status(row) != Active || l.AnyStatusIs(row, vocab.Away)
}

// DealsWithLeavers is false for a filter on anything else, such as a department.
func (l *List) DealsWithLeavers() bool {
	return l.Has(Status) || l.Has(vocab.EndDate) || slices.ContainsFunc(l.Indicators, func(in Indicator) bool {
		return (in.Topic.IsStatus() || in.Topic == vocab.OtherStatus || in.Topic == vocab.Ended) && l.mayFilterBy(in.Column)
	})
}

// IsDecided reports whether the options say what to do with every value of a
// column. An except list does not: next month's export may add "Retired" to it.
// An empty one does, by saying that the column leaves nobody out.
func (l *List) IsDecided(in Indicator) bool {
	return in.Column == l.Column(Status) || in.Topic == vocab.Ended && l.IsNamed(vocab.EndDate) && !l.Has(vocab.EndDate) ||
		slices.ContainsFunc(l.filters, func(f filter) bool { return f.column == in.Column && (f.isOnly || len(f.values) == 0) })
}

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
	if column := l.Column(vocab.EndDate); len(*found) == before && l.isActivePast(end, row) {
		// Payroll may also keep that date by mistake, and only a recent one is likely to be ahead of the status.
		const daysToUpdateStatus = 30
		if l.IsRehired(row, column) {
			start, end = l.lastDate(row, l.hireColumns()), time.Time{}
		} else if l.Status(row) != Suspended && end.AddDate(0, 0, daysToUpdateStatus).Before(l.today) {
			found.add(row, column, oldEndDate, end.Format(time.DateOnly))
		}
	}
	if len(*found) == before && !end.IsZero() && end.Before(start) {
		found.add(row, l.Column(vocab.EndDate), endBeforeStart)
	}
	// While Terraform 1.8 and 1.9 validate, plantimestamp() is the year 1, when nobody has started.
	isValidating := l.today.Year() <= 1
	return len(*found) > before || (isValidating || !start.After(l.today)) && (end.IsZero() || !end.Before(l.today))
}

// isActivePast reports whether avara_staff finds a status that says "employed" beside an end date that has passed.
// An account's expiry is no such date, since an expired account still shows as enabled.
func (l *List) isActivePast(end time.Time, row table.Row) bool {
	if !l.ForStaff || end.IsZero() || !end.Before(l.today) || vocab.IsAccountExpiry(l.Heading(l.Column(vocab.EndDate))) {
		return false
	}
	return l.Status(row) != "" || !l.Has(Status) && l.SaysEmployed(row)
}

// hireColumns returns the columns of dates on which someone started, or started again.
func (l *List) hireColumns() []int {
	columns := slices.Concat(l.ColumnsAbout(vocab.Started), l.ColumnsAbout(vocab.Rehired))
	if l.ForStaff && l.Has(vocab.StartDate) {
		return append(columns, l.Column(vocab.StartDate))
	}
	return columns
}

// startDate needs the order of day and month only if that decides whether the person has started.
func (l *List) startDate(row table.Row, found *problems) time.Time {
	column := l.Column(vocab.StartDate)
	dates := l.Dates(row.Cell(column))
	if len(dates) > 0 && l.untrusted(row, column) == nil && earliest(dates).After(l.today) == latest(dates).After(l.today) {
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
	switch dates, what := l.Dates(cell), l.untrusted(row, column); {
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
	var cells []string
	for column, heading := range l.Header.Cells {
		isDateField := l.Fields[column] == vocab.StartDate || l.Fields[column] == vocab.EndDate
		if isDateField || l.Topics[column] == vocab.Ended || l.Topics[column] == vocab.Effective || strings.Contains(vocab.Fold(heading), "date") {
			cells = append(cells, l.spellings(column)...)
		}
	}
	return vocab.ProvenOrder(cells)
}

// mayHaveEnded reports whether a cell in a column of end dates is anything but a date that is yet to pass.
func (l *List) mayHaveEnded(cell string) bool {
	switch dates := l.Dates(cell); {
	case len(dates) == 0:
		return !vocab.IsNoDate(cell)
	case l.Options.Today != "":
		return latest(dates).Before(l.today)
	default:
		// Only an error may depend on the clock, because a result must be the same in the plan and the apply.
		// After two days, a last working day is over in every time zone.
		return l.ForStaff || l.Options.HoldProblems || latest(dates).Before(time.Now().AddDate(0, 0, -2))
	}
}

// IsRehired reports whether the row has a hire date after the end date in the column.
func (l *List) IsRehired(row table.Row, column int) bool {
	ends := l.Dates(row.Cell(column))
	return len(ends) > 0 && slices.ContainsFunc(l.hireColumns(), func(hired int) bool {
		hires := l.Dates(row.Cell(hired))
		return len(hires) > 0 && earliest(hires).After(latest(ends))
	})
}

func earliest(dates []time.Time) time.Time { return slices.MinFunc(dates, time.Time.Compare) }
func latest(dates []time.Time) time.Time   { return slices.MaxFunc(dates, time.Time.Compare) }

// isNamedBy is false for a cell such as an old phone number, which may be crossed out for its own sake.
func (p *person) isNamedBy(column int) bool {
	return column == p.row.FirstFilled() || vocab.IsAddress(p.row.Cell(column)) || p.list.namesPerson(column)
}
