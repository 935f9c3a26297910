package suggest

import (
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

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
		switch {
		case list.DealsWithLeavers() && (filled == 0 || !vocab.IsAccountExpiry(heading)):
			// The status decides, except that an expired account still shows as enabled.
		case filled == len(rows) && vocab.IsLastWorked(heading):
			s = column(vocab.EndDate, "", "Everyone has a date under "+roster.Quote(heading)+", so it does not say who has left.")
		case isActivity(list, rows, end.Column, filled):
			offer := roster.Quote(heading) + " looks like each person's latest shift. If only leavers have one, set end_date to it; if not, to null."
			// An old date may be a leaver's, so the error stays until the user decides.
			if s = note("", "", offer); countRecent(list, rows, end.Column) == filled {
				s = column(vocab.EndDate, "", offer)
			}
		case filled > 0:
			return dateColumn(list, vocab.EndDate, heading)
		case len(s.Columns) == 0:
			s = dateColumn(list, vocab.EndDate, heading)
		}
	}
	return s
}

// isActivity reports whether a column such as "Last Day Worked" seems to have dates for current staff too.
func isActivity(list *roster.List, rows rows, column, filled int) bool {
	heading, recent := list.Heading(column), countRecent(list, rows, column)
	return vocab.IsLastWorked(heading) && (2*recent > len(rows) || vocab.SaysWorked(heading) && (recent > 0 || 2*filled > len(rows)))
}

// countRecent counts the dates in the past month. The clock decides only what is suggested.
func countRecent(list *roster.List, rows rows, column int) int {
	now := time.Now()
	isRecent := func(date time.Time) bool {
		return date.After(now.AddDate(0, -1, 0)) && date.Before(now.AddDate(0, 0, 1))
	}
	return table.Count(rows, column, func(cell string) bool { return slices.ContainsFunc(list.Dates(cell), isRecent) })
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
	s := column(field, heading).with(today(list))
	return s.with(note("columns", field, leavesOut(list, s)))
}

// guessToday is for a date column that the user has named.
func guessToday(list *roster.List, _ rows) suggestion {
	if list.Has(vocab.StartDate) || list.Has(vocab.EndDate) {
		return today(list)
	}
	return suggestion{}
}

// today uses the clock for the trial. The block prints plantimestamp().
func today(list *roster.List) (s suggestion) {
	switch {
	case list.Options.Today != "":
		return s
	case list.Options.ForStaff:
		s = note("time_zone", "", `Put the clinic's time zone here, such as "America/Los_Angeles".`)
		s.TimeZone = "UTC"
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
