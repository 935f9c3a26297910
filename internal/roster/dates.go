package roster

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// One column gives the start date, and one the end date. A date in any other column
// never leaves a row out, but is reported if it says that someone is not working here.

// dateColumns are the columns about work's start and end that the options do not ignore.
type dateColumns struct {
	hires       []int // on which someone started or started again, with the start date's own column
	rehires     []int
	effective   []int // from which a row's values apply
	otherStarts []int
	otherEnds   []int
}

// assignUsualDates gives each date that the options do not name the column with the most usual heading.
func (l *List) assignUsualDates() {
	for _, field := range []string{vocab.StartDate, vocab.EndDate} {
		if l.IsNamed(field) {
			continue
		}
		best := -1
		bestRank := 0
		for column, heading := range l.Header.Cells {
			rank := vocab.UsualDateRank(field, heading)
			if rank > bestRank && l.Fields[column] == "" && !l.IsIgnored(column) {
				best = column
				bestRank = rank
			}
		}
		if best >= 0 {
			l.assign(field, best)
		}
	}
}

func (l *List) findDateColumns() (found dateColumns) {
	for column, topic := range l.Topics {
		if column == l.Column(vocab.StartDate) {
			found.hires = append(found.hires, column)
		}
		if l.IsIgnored(column) || column == l.Column(vocab.EndDate) {
			continue
		}
		isOtherStart := column != l.Column(vocab.StartDate)
		switch {
		case topic == vocab.Rehired && isOtherStart:
			found.hires = append(found.hires, column)
			found.rehires = append(found.rehires, column)
		case topic == vocab.Started && isOtherStart:
			found.hires = append(found.hires, column)
			found.otherStarts = append(found.otherStarts, column)
		case topic == vocab.Effective && vocab.IsEffectiveDate(l.Heading(column)):
			found.effective = append(found.effective, column)
		case topic == vocab.Ended && !l.IsDecided(Indicator{Column: column, Topic: topic}) && !l.holdsLatestShifts(column):
			found.otherEnds = append(found.otherEnds, column)
		}
	}
	return found
}

// holdsLatestShifts reports whether a column such as "Last Day Worked" is filled in for current staff too.
func (l *List) holdsLatestShifts(column int) bool {
	if !vocab.SaysWorked(l.Heading(column)) {
		return false
	}
	staff := table.Where(l.Rows, func(row table.Row) bool { return !l.isMarkedAsLeft(row) })
	return 2*table.Count(staff, column, vocab.IsNoDate) <= len(staff)
}

// hasToday reports whether the options say which day it is. If not, only the clock does.
func (l *List) hasToday() bool {
	return l.Options.Today != ""
}

// checkOtherDates reports the dates that say that a current person is not working, in columns that decide nothing.
func (p *person) checkOtherDates() {
	l := p.list
	if p.Suspended {
		return // They have no access either way.
	}
	for _, column := range l.dateColumns.otherEnds {
		if !p.hasProblemIn(column) && l.hasEndedBy(p.row, column) {
			p.notices.add(p.row, -1, passedDate, Quote(l.Heading(column)))
		}
	}
	for _, column := range p.futureStarts() {
		switch {
		case !l.IsNamed(vocab.StartDate):
			p.problems.add(p.row, column, futureDate, Quote(l.Heading(column)))
		case l.Has(vocab.StartDate):
			p.notices.add(p.row, -1, futureDate, Quote(l.Heading(column)))
		}
	}
}

// futureStarts returns the other columns in which a person's start is yet to come.
func (p *person) futureStarts() (columns []int) {
	l := p.list
	starts := l.dateColumns.otherStarts
	// Beside a start date, an effective date is the day of a change.
	if p.period.start.IsZero() {
		starts = slices.Concat(starts, l.dateColumns.effective)
	}
	for _, column := range starts {
		isAfterStart := l.lastDate(p.row, []int{column}).After(p.period.start)
		if isAfterStart && l.isYetToCome(p.row.Cell(column)) {
			columns = append(columns, column)
		}
	}
	return columns
}

// hasEndedBy reports whether a row has a date in a column of end dates that has passed, and may be the end of their work.
func (l *List) hasEndedBy(row table.Row, column int) bool {
	dates := l.datesOrDayCount(row.Cell(column))
	if len(dates) == 0 || !l.hasPassed(latest(dates)) {
		return false
	}
	return !l.isRehired(row, column) && !l.mayBeAboutALeave(row, column)
}

// mayBeAboutALeave reports whether someone is on leave, and a column's date may be its first or last day.
func (l *List) mayBeAboutALeave(row table.Row, column int) bool {
	isOnLeave := slices.ContainsFunc(l.Indicators, func(in Indicator) bool {
		return in.Topic.IsStatus() && in.Meaning(row) == vocab.Away && vocab.IsLeave(row.Cell(in.Column))
	})
	heading := l.Heading(column)
	return isOnLeave && (vocab.MayBeAboutALeave(heading) || vocab.SaysWorked(heading))
}

// isRehired reports whether the row has a hire date after the end date in the column.
func (l *List) isRehired(row table.Row, column int) bool {
	ends := l.dates(row.Cell(column))
	if len(ends) == 0 {
		return false
	}
	return slices.ContainsFunc(l.dateColumns.hires, func(hired int) bool {
		hires := l.dates(row.Cell(hired))
		return len(hires) > 0 && earliest(hires).After(latest(ends))
	})
}

// readDates sets a period's start and end. It returns what is wrong with them.
func (l *List) readDates(p *period) (found problems) {
	p.start = l.startDate(p.row, l.Column(vocab.StartDate), &found)
	p.end = l.endDate(p.row, l.Column(vocab.EndDate), &found)
	p.writtenEnd = p.end
	l.readRehireDates(p, &found)
	if len(found) == 0 && l.hasPassed(p.end) && l.contradictsEndDate(p.row) {
		l.questionEndDate(p, &found)
	}
	if len(found) == 0 && !p.end.IsZero() && p.end.Before(p.start) {
		found.add(p.row, l.Column(vocab.EndDate), endBeforeStart)
		p.end = noDate
	}
	p.since = later(p.start, l.lastDate(p.row, l.dateColumns.effective))
	return found
}

// readRehireDates allows for payroll systems that keep the old termination date of someone who came back.
func (l *List) readRehireDates(p *period, found *problems) {
	for _, column := range l.dateColumns.rehires {
		switch {
		case l.hasPassed(p.end):
			if rehire := l.date(p.row, column, found); rehire.After(p.end) {
				p.start = later(p.start, rehire)
				p.end = noDate
			}
		case p.end.IsZero() && l.Has(vocab.StartDate):
			p.start = later(p.start, l.startDate(p.row, column, new(problems)))
		}
	}
}

// contradictsEndDate reports whether a row's status says that its person is employed.
func (l *List) contradictsEndDate(row table.Row) bool {
	// An expired account still shows as enabled.
	if vocab.IsAccountExpiry(l.Heading(l.Column(vocab.EndDate))) {
		return false
	}
	if !l.Has(Status) {
		return l.SaysEmployed(row)
	}
	// "Full-time" stays on a leaver's row.
	status := l.Status(row)
	return status != "" && status != Left && !vocab.IsTerms(row.Cell(l.Column(Status)))
}

// questionEndDate weighs an end date that has passed against a status that says "employed".
// Payroll may keep such a date by mistake, and only a recent one is likely to be ahead of the status.
func (l *List) questionEndDate(p *period, found *problems) {
	const daysToUpdateStatus = 30
	column := l.Column(vocab.EndDate)
	isOld := l.hasPassed(p.end.AddDate(0, 0, daysToUpdateStatus))
	// The function takes a date at its word if the options name its column, or no status.
	overrulesStatus := !l.ForStaff && (l.IsNamed(vocab.EndDate) || !l.Has(Status))
	switch {
	case l.isRehired(p.row, column):
		p.start = l.lastDate(p.row, l.dateColumns.hires)
		p.end = noDate
	case l.Status(p.row) == Suspended:
		// They have no access either way.
	case !l.IsNamed(vocab.EndDate) && l.mayBeAboutALeave(p.row, column):
		found.add(p.row, column, passedDate, Quote(l.Heading(column)))
	case isOld && !overrulesStatus:
		found.add(p.row, column, oldEndDate, formatDate(p.end))
	}
}
