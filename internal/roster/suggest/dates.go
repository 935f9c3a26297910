package suggest

import (
	"fmt"
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// guessEndDate leaves the column alone if a status filter keeps nobody who has an end date.
func guessEndDate(list *roster.List, rows rows) (s suggestion) {
	for _, end := range list.Indicators {
		if end.Topic != vocab.Ended || list.IsDecided(end) || list.Has(vocab.EndDate) || !canName(list, end.Column) {
			continue
		}
		ending := table.Where(rows, func(row table.Row) bool {
			return end.Meaning(row).MayHaveLeft() && (!list.DealsWithLeavers() || !list.IsRehired(row, end.Column) && !list.AnyStatusIs(row, vocab.Away))
		})
		if len(ending) == 0 && list.DealsWithLeavers() {
			continue
		}
		s = column(vocab.EndDate, list.Heading(end.Column))
		if i := slices.IndexFunc(ending, func(row table.Row) bool {
			return list.AnyStatusIs(row, vocab.Current)
		}); i >= 0 {
			s = s.with(note("columns", vocab.EndDate, fmt.Sprintf("Check row %d: its status is current, but this date has passed, so it is left out.", ending[i].Number)))
		}
		if len(ending) > 0 {
			break
		}
	}
	return s
}

// guessStartDate names the column only if someone may not have started yet.
func guessStartDate(list *roster.List, rows rows) suggestion {
	startsLater := func(cell string) bool { return slices.ContainsFunc(list.Dates(cell), time.Now().Before) }
	for _, start := range list.ColumnsAbout(vocab.Started) {
		if !list.IsNamed(vocab.StartDate) && canName(list, start) && table.Count(rows, start, startsLater) > 0 {
			return column(vocab.StartDate, list.Heading(start), "People are left out until this date.")
		}
	}
	return suggestion{}
}

// guessToday uses the clock for the trial. The block prints plantimestamp().
func guessToday(list *roster.List, _ rows) (s suggestion) {
	if list.Options.Today == "" && (list.Has(vocab.StartDate) || list.Has(vocab.EndDate)) {
		s.Today = time.Now().UTC().Format(time.RFC3339)
	}
	return s
}

func commentOnToday(given, suggested roster.Options) suggestion {
	switch {
	case given.Today != "":
		return note("today", "", "Keep your own expression for this.")
	case suggested.Today != "":
		return note("today", "", `This is UTC. For Pacific time, use timeadd(plantimestamp(), "-8h").`)
	default:
		return suggestion{}
	}
}

func guessDateOrder(list *roster.List, rows rows) suggestion {
	isAmbiguous := func(cell string) bool { return len(list.Dates(cell)) > 1 }
	if table.Count(rows, list.Column(vocab.StartDate), isAmbiguous)+table.Count(rows, list.Column(vocab.EndDate), isAmbiguous) == 0 {
		return suggestion{}
	}
	return note("date_order", "", `"mdy" if 01/02 is January 2, or "dmy" if it is February 1.`)
}
