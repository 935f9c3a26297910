package roster

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// checkLeavers refuses the first row in each column that may be a leaver whom
// the options let through.
func (l *List) checkLeavers(rows []table.Row, found *problems) {
	// Without options, only a plain leaver is an error, so that lists written for
	// the one-argument form keep working.
	strict := !l.withoutOptions && !l.DealsWithLeavers()
	for _, in := range l.Indicators {
		if l.IsDecided(in) {
			continue
		}
		i := slices.IndexFunc(rows, func(row table.Row) bool { return l.PlainlyLeft(in, row) || strict && !in.Meaning(row).IsOrdinary() })
		switch {
		case i < 0:
		case in.Topic == vocab.Ended:
			found.add(rows[i], in.Column, unusedEndDate)
		default:
			found.add(rows[i], in.Column, mayHaveLeft, rows[i].Cell(in.Column))
		}
	}
}

// DealsWithLeavers is false for a filter on anything else, such as a department.
func (l *List) DealsWithLeavers() bool {
	return l.Has(vocab.EndDate) || slices.ContainsFunc(l.Indicators, func(in Indicator) bool {
		return (in.Topic.IsStatus() || in.Topic == vocab.OtherStatus || in.Topic == vocab.Ended) &&
			slices.ContainsFunc(l.filters, func(f filter) bool { return f.column == in.Column && len(f.values) > 0 })
	})
}

// IsDecided reports whether the options say what to do with every value of a
// column. An except list does not: next month's export may add "Retired" to it.
// An empty one does, by saying that the column leaves nobody out.
func (l *List) IsDecided(in Indicator) bool {
	return in.Topic == vocab.Ended && l.IsNamed(vocab.EndDate) && !l.Has(vocab.EndDate) ||
		slices.ContainsFunc(l.filters, func(f filter) bool { return f.column == in.Column && (f.isOnly || len(f.values) == 0) })
}

// PlainlyLeft reports whether the column shows a leaver, whatever the options are.
func (l *List) PlainlyLeft(in Indicator, row table.Row) bool {
	cell := row.Cell(in.Column)
	switch {
	case in.Topic == vocab.Ended:
		return l.HasEnded(row, in.Column) && !l.AnyStatusIs(row, vocab.Current, vocab.Away)
	case in.Topic == vocab.OtherStatus && l.withoutOptions:
		return vocab.NoteMeaning(cell) == vocab.Left
	default:
		// HR may enter a termination before the last day, and then the date decides.
		return in.Meaning(row) == vocab.Left && vocab.IsNoDate(row.Cell(l.Column(vocab.EndDate))) || in.Topic.IsStatus() && vocab.IsFormulaError(cell)
	}
}
