package roster

import (
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// chooseRows returns the rows of the current staff. No other step leaves a row out.
func (l *List) chooseRows(found *problems) []table.Row {
	return table.Where(l.Rows, func(row table.Row) bool {
		before := len(*found)
		return l.keeps(row, found) && len(*found) == before
	})
}

// KeptRows returns the rows that the options do not plainly leave out.
func (l *List) KeptRows() []table.Row {
	return table.Where(l.Rows, func(row table.Row) bool { return l.keeps(row, new(problems)) })
}

func (l *List) keeps(row table.Row, found *problems) bool {
	switch {
	case row.Flaw != table.NoFlaw:
		// Shifted cells could match a filter by accident, so this comes first.
		found.add(row, len(row.Cells), flaws[row.Flaw])
		return false
	case !l.passesFilters(row, found):
		return false
	case l.withoutOptions && l.AnyStatusIs(row, vocab.Left):
		// Such as "Terminated": vocab/lists.go has the words.
		return false
	default:
		return l.isEmployedToday(row, found)
	}
}
