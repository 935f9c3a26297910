package roster

import (
	"slices"
	"time"
)

// hasStanding reports whether any status column gives the row one of the standings.
func (r *reader) hasStanding(row row, standings ...standing) bool {
	return slices.ContainsFunc(r.signs, func(s sign) bool { return s.isStatus() && slices.Contains(standings, s.of(row)) })
}

// checkLeavers refuses the first row in each column that may be a leaver whom
// the options let through.
func (r *reader) checkLeavers(rows []row) {
	// Without options, only a plain sign is an error, so that lists written for
	// the one-argument form keep working.
	strict := !r.withoutOptions && !r.dealsWithLeavers()
	for _, s := range r.signs {
		if r.isDecided(s) {
			continue
		}
		i := slices.IndexFunc(rows, func(row row) bool { return r.plainlyLeft(s, row) || strict && s.of(row) > current })
		switch {
		case i < 0:
		case s.kind == endDate:
			r.found.addForOptions(r.place(rows[i], s.column),
				"This looks like an end date, and no option deals with it. Set columns.end_date and today, or filter on a status.")
		default:
			r.found.addForOptions(r.place(rows[i], s.column),
				"%.80q may mean that the person has left, and no option deals with it. List the values to keep in only, or the values to leave out in except.", rows[i].cell(s.column))
		}
	}
}

// dealsWithLeavers is false for a filter on anything else, such as a department.
func (r *reader) dealsWithLeavers() bool {
	return r.has(endField) || slices.ContainsFunc(r.signs, func(s sign) bool {
		return s.kind <= otherStatus && r.hasFilter(func(f filter) bool { return f.column == s.column && len(f.values) > 0 })
	})
}

// isDecided reports whether the options say what to do with every value of a
// column. An except list does not: next month's export may add "Retired" to it.
// An empty one does, by saying that the column leaves nobody out.
func (r *reader) isDecided(s sign) bool {
	return s.kind == endDate && r.isNamed(endField) && !r.has(endField) ||
		r.hasFilter(func(f filter) bool { return f.column == s.column && (f.isOnly || len(f.values) == 0) })
}

func (r *reader) plainlyLeft(s sign, row row) bool {
	switch {
	case s.kind == endDate:
		return s.of(row) != silent && r.hasEnded(row, s.column) && !r.hasStanding(row, current, probable)
	case s.kind == otherStatus && r.withoutOptions:
		return standingOf(note, row.cell(s.column), nil) == left
	default:
		// HR may enter a termination before the last day, and then the date decides.
		return s.of(row) == left && isNoDate(row.cell(r.column(endField))) || s.isStatus() && isFormulaError(row.cell(s.column))
	}
}

// hasEnded reports whether an end date has passed, however it is read, with no rehire after it.
func (r *reader) hasEnded(row row, column int) bool {
	dates := possibleDates(row.cell(column), r.dateOrder)
	return len(dates) > 0 && slices.MaxFunc(dates, time.Time.Compare).Before(r.approximateToday()) && !r.isRehired(row, column)
}

// isRehired reports whether the row has a hire date after the end date in the column.
func (r *reader) isRehired(row row, column int) bool {
	ends := possibleDates(row.cell(column), r.dateOrder)
	return len(ends) > 0 && slices.ContainsFunc(slices.Concat(r.startColumns, r.rehireColumns), func(hired int) bool {
		hires := possibleDates(row.cell(hired), r.dateOrder)
		return len(hires) > 0 && slices.MinFunc(hires, time.Time.Compare).After(slices.MaxFunc(ends, time.Time.Compare))
	})
}

// approximateToday falls back on the clock. A function's result must not depend
// on the clock, so this may only decide errors and suggestions.
func (r *reader) approximateToday() time.Time {
	if r.options.Today != "" {
		return r.today
	}
	// Two days back, a last working day is over in every time zone.
	return time.Now().AddDate(0, 0, -2)
}
