package roster

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// An export may have a row for each period, job or location of a person. Each row is first
// placed by itself, and then beside the person's other rows. On 1 June 2026:
//
//	Bo  Scribe  Active  2020-01-15  2022-02-28   replaced, as it is over
//	Bo  Nurse   Active  2022-03-01  2026-08-31   kept, and extended to 2027-03-31
//	Bo  Nurse   Active  2026-09-01  2027-03-31   replaced, as Bo is already current

// place says whether a row counts, and if not, why.
type place int

const (
	kept place = iota
	markedAsLeft
	filteredOut
	ended
	notStarted
	replaced // another of the person's rows speaks for them
)

var noDate time.Time

// period is a row, with the time that it covers.
type period struct {
	row      table.Row
	place    place
	problems problems // of its filters and dates
	notices  problems

	start      time.Time
	end        time.Time
	writtenEnd time.Time // which a rehire does not cancel
	since      time.Time // the start, or the row's effective date if that is later
}

// choice is who is current.
type choice struct {
	people  []*person
	leftOut []*period
	count   int // of the current staff, which is more than there are people if the list is too long
}

// chooseRows returns the current staff, and the rows that are left out. No other step leaves anyone out.
func (l *List) chooseRows() (chosen choice) {
	var periods []*period
	room := l.mostPeople()
	for _, row := range l.Rows {
		switch {
		case l.shifted[row.Number]:
			periods = append(periods, &period{row: row})
			continue
		case row.Flaw != table.NoFlaw: // checkStructure makes this an error.
			continue
		case !l.infersStatus && isFooter(row): // A report's total is nobody, so it is no problem either.
			continue
		}
		switch p := l.readPeriod(row); {
		case p.place == kept && room == 0:
			chosen.count++
		case p.place == kept:
			room--
			periods = append(periods, p)
		case l.namesAnyone(row):
			periods = append(periods, p)
		}
	}
	for _, history := range l.histories(periods) {
		history.settle()
	}
	for _, p := range periods {
		if p.place == kept {
			chosen.people = append(chosen.people, &person{list: l, row: p.row, period: p, problems: p.problems, notices: p.notices})
			chosen.count++
		} else {
			chosen.leftOut = append(chosen.leftOut, p)
		}
	}
	return chosen
}

func (l *List) mostPeople() int {
	// This keeps the function's result within about 2 GB, once the plugin protocol has copied each of its values.
	const mostValues, valuesBesideCells = 3_000_000, 20
	return cmp.Or(l.mostRows, mostValues/(len(l.Header.Cells)+valuesBesideCells))
}

// readPeriod places a row by its own cells. Dates with a problem leave nobody out.
func (l *List) readPeriod(row table.Row) *period {
	p := &period{row: row}
	dateProblems := l.readDates(p)
	switch {
	case l.isMarkedAsLeft(row):
		p.place = markedAsLeft
	case !l.passesFilters(row, &p.problems):
		p.place = filteredOut
	case !l.hasToday():
		l.askForToday(p)
	case len(dateProblems) > 0:
		p.problems = append(p.problems, dateProblems...)
	case l.hasPassed(p.end):
		p.place = ended
	case p.start.After(l.today):
		p.place = notStarted
	}
	return p
}

// askForToday reports a date that would decide a row if the options said which day it is.
func (l *List) askForToday(p *period) {
	end := l.Column(vocab.EndDate)
	switch {
	case l.mayHaveEnded(p.row.Cell(end)) && !l.isRehired(p.row, end):
		p.problems.add(p.row, end, decidingDate)
	case p.start.After(l.today):
		p.problems.add(p.row, l.Column(vocab.StartDate), decidingDate)
	}
}

// history is the rows of one person.
type history struct {
	*List
	periods []*period
}

// histories groups rows by person. Without dates or today, there are none.
func (l *List) histories(periods []*period) (histories []history) {
	hasDates := l.Has(vocab.StartDate) || l.Has(vocab.EndDate) || len(l.dateColumns.effective) > 0
	if !hasDates || !l.hasToday() {
		return nil
	}
	// Settling compares each row with each other. So many rows are no one person's.
	const mostPeriods = 1000
	positions := make(map[string]int, len(periods))
	for _, p := range periods {
		if l.shifted[p.row.Number] {
			continue
		}
		key := l.personKey(p.row)
		i, isKnown := positions[key]
		if !isKnown || len(histories[i].periods) == mostPeriods {
			i = len(histories)
			positions[key] = i
			histories = append(histories, history{List: l})
		}
		histories[i].periods = append(histories[i].periods, p)
	}
	return histories
}

// personKey is the same for the rows of one person. It has the first name, since a newcomer may be given a leaver's ID or email address.
func (l *List) personKey(row table.Row) string {
	keys := l.keyCells(row)
	if len(keys) == 0 {
		return "row " + strconv.Itoa(row.Number)
	}
	first := row.Cell(l.Column(vocab.FirstName))
	if first == "" {
		whole := row.Cell(l.Column(vocab.FullName))
		name, _ := vocab.SplitName(whole)
		first = cmp.Or(name.First, whole)
	}
	return strings.ToLower(keys[0] + "\n" + first)
}

func (h history) settle() {
	h.closeOldPeriods()
	h.inviteEarly()
	if len(h.periods) > 1 {
		h.noticeTransfers()
		h.extendEnds()
		h.replaceRows()
	}
}

func (h history) any(test func(*period) bool) bool {
	return slices.ContainsFunc(h.periods, test)
}

func (h history) where(wanted place) (periods []*period) {
	for _, p := range h.periods {
		if p.place == wanted {
			periods = append(periods, p)
		}
	}
	return periods
}

func (h history) coversToday(p *period) bool {
	return !h.hasPassed(p.end) && !p.start.After(h.today)
}

// closeOldPeriods ends the rows that were kept despite their end date, if another row shows that they are past periods.
func (h history) closeOldPeriods() {
	for _, p := range h.where(kept) {
		if h.hasPassed(p.writtenEnd) && h.any(p.isExplainedBy) {
			p.place = ended
			p.end = p.writtenEnd
		}
	}
}

// isExplainedBy reports whether another row explains why this one says "active" or "rehired" beside an old end date.
func (p *period) isExplainedBy(other *period) bool {
	goesOnPast := func(day time.Time) bool { return other.writtenEnd.IsZero() || other.writtenEnd.After(day) }
	isRehire := p.end.IsZero() && p.start.After(p.writtenEnd)
	if isRehire {
		return goesOnPast(p.start) && !other.since.Before(p.start)
	}
	// If an earlier period says "active" too, a status is only about its own period.
	isEarlierPeriod := other.place != markedAsLeft && other.writtenEnd.Before(p.writtenEnd)
	return goesOnPast(p.writtenEnd) || isEarlierPeriod
}

// inviteEarly keeps the next period of someone who is not current, once their invitation is due.
func (h history) inviteEarly() {
	coming := h.where(notStarted)
	if len(coming) == 0 || len(h.where(kept)) > 0 {
		return
	}
	next := slices.MinFunc(coming, byStart).start
	for _, p := range coming {
		if p.start.Equal(next) && !next.After(h.lastStartToInvite()) {
			p.place = kept
		}
	}
}

func byStart(a, b *period) int {
	return a.start.Compare(b.start)
}

// noticeTransfers finds someone whose latest row a filter leaves out. Without end dates, the rows may also be two jobs.
func (h history) noticeTransfers() {
	current := h.where(kept)
	if len(current) == 0 || len(h.dateColumns.effective) == 0 {
		return
	}
	last := slices.MaxFunc(current, func(a, b *period) int { return a.since.Compare(b.since) })
	if h.statesItsEnd(last) {
		return
	}
	for _, other := range h.where(filteredOut) {
		if h.isInEffect(other) && other.since.After(last.since) {
			last.notices.add(last.row, -1, laterTransfer, strconv.Itoa(other.row.Number), Quote(h.Heading(h.dateColumns.effective[0])))
			return
		}
	}
}

// statesItsEnd reports whether a row says how long it applies, if only with a date such as 4712-12-31. A later row does not end it then.
func (h history) statesItsEnd(p *period) bool {
	return !vocab.IsBlank(p.row.Cell(h.Column(vocab.EndDate)))
}

// isInEffect reports whether a row covers today, and is no change that is dated in the future.
func (h history) isInEffect(p *period) bool {
	return h.coversToday(p) && !p.since.After(h.today)
}

// extendEnds moves the end of each current row to that of the periods that follow it without a gap.
func (h history) extendEnds() {
	current := h.where(kept)
	following := slices.SortedFunc(slices.Values(slices.Concat(current, h.where(notStarted))), byStart)
	for _, p := range current {
		for _, next := range following {
			if p.end.IsZero() || h.hasPassed(p.end) || next.start.After(p.end.AddDate(0, 0, 1)) {
				break
			}
			if next.end.IsZero() || next.end.After(p.end) {
				p.end = next.end
			}
		}
	}
}

// replaceRows sets aside each row for which another speaks. A row at another email address stays, as an account may have that address.
func (h history) replaceRows() {
	email := h.Column(vocab.Email)
	for _, p := range h.periods {
		isReplaced := h.any(func(other *period) bool {
			return other != p && h.replaces(other, p) && strings.EqualFold(other.row.Cell(email), p.row.Cell(email))
		})
		if isReplaced {
			p.place = replaced
		}
	}
}

// replaces reports whether another row speaks for a person in place of p.
func (h history) replaces(other, p *period) bool {
	switch {
	case p.place == kept:
		return other.place == kept && h.supersedes(other, p)
	case other.place == kept:
		return !h.coversToday(p)
	case p.place == ended && other.place == ended:
		return other.end.After(p.end)
	case p.place == notStarted && other.place == notStarted:
		return other.start.Before(p.start)
	default:
		return other.place == filteredOut && h.coversToday(other) && h.hasPassed(p.end)
	}
}

// supersedes reports whether one current row counts for more than another by its effective date.
// A later row that says "active" does, as the person then works here even if the rows are two jobs.
func (h history) supersedes(other, p *period) bool {
	areDated := len(h.dateColumns.effective) > 0 && !other.since.IsZero() && !p.since.IsZero()
	if !areDated || !h.isInEffect(other) {
		return false
	}
	if p.since.After(h.today) {
		return true
	}
	isActive := !h.Has(Status) || h.Status(other.row) == Active
	return isActive && other.since.After(p.since) && !h.statesItsEnd(p)
}
