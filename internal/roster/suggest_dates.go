package roster

import (
	"slices"
	"time"
)

// suggestEndDate leaves the column alone if a status filter keeps nobody who has an end date.
func (s *suggestion) suggestEndDate() {
	r, rows := s.kept()
	for _, end := range r.signs {
		if end.kind != endDate || r.isDecided(end) || r.has(endField) || !s.canName(end.column) {
			continue
		}
		ending := slices.DeleteFunc(slices.Clone(rows), func(row row) bool {
			return end.of(row) == silent || r.dealsWithLeavers() && (r.isRehired(row, end.column) || r.hasStanding(row, probable))
		})
		if len(ending) == 0 && r.dealsWithLeavers() {
			continue
		}
		s.Columns[endField] = r.heading(end.column)
		if i := slices.IndexFunc(ending, func(row row) bool { return r.hasEnded(row, end.column) && r.hasStanding(row, current) }); i >= 0 {
			s.comment("columns", endField, "Check row %d: its status is current, but this date has passed, so it is left out.", ending[i].number)
		}
		if len(ending) > 0 {
			break
		}
	}
}

// suggestStartDate names the column only if someone may not have started yet.
func (s *suggestion) suggestStartDate() {
	r, rows := s.kept()
	startsLater := func(cell string) bool {
		return slices.ContainsFunc(possibleDates(cell, r.dateOrder), r.approximateToday().Before)
	}
	for _, column := range r.startColumns {
		if _, named := s.Columns[startField]; !named && s.canName(column) && count(rows, column, startsLater) > 0 {
			s.Columns[startField] = r.heading(column)
			s.comment("columns", startField, "People are left out until this date.")
		}
	}
}

// suggestToday uses the clock for the trial. The block prints plantimestamp().
func (s *suggestion) suggestToday() {
	if s.Today == "" && s.Columns[startField]+s.Columns[endField] != "" {
		s.Today = time.Now().UTC().Format(time.RFC3339)
	}
}

func (s *suggestion) suggestDateOrder() {
	r, rows := s.kept()
	isAmbiguous := func(cell string) bool { return len(possibleDates(cell, r.dateOrder)) > 1 }
	if count(rows, r.column(startField), isAmbiguous)+count(rows, r.column(endField), isAmbiguous) > 0 {
		s.comment("date_order", "", "%q if 01/02 is January 2, or %q if it is February 1.", monthFirst, dayFirst)
	}
}
