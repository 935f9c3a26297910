package roster

import (
	"maps"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// checkEnding finds text that stops in the middle of a row, since everyone after that row would seem to have left.
func (l *List) checkEnding(found *problems) {
	if l.Ending == table.Closed {
		return
	}
	last := l.Rows[len(l.Rows)-1]
	column := len(last.Cells) - 1
	switch {
	case isFooter(last):
		// Nobody comes after a report's total.
	case l.Ending == table.OpenRow:
		found.add(last, -1, cutRow)
	case l.isUnfinished(last, column):
		found.add(last, column, cutCell)
	}
}

// isUnfinished reports whether the file's last cell looks like only the start of its value.
func (l *List) isUnfinished(last table.Row, column int) bool {
	listed, takesAnyText := l.listedValues(column)
	if !takesAnyText && l.fields[column] == "" && column != l.Column(EmployeeID) {
		return false // Nothing is known of what it should hold.
	}
	// Addresses are known by their domains.
	key := func(cell string) string { return vocab.Fold(cell[strings.LastIndex(cell, "@")+1:]) }
	known := map[string]bool{}
	for _, value := range listed {
		known[key(value)] = true
	}
	for _, row := range l.Rows[:len(l.Rows)-1] {
		known[key(row.Cell(column))] = true
	}
	cell := last.Cell(column)
	startsKnownValue := slices.ContainsFunc(slices.Collect(maps.Keys(known)), func(value string) bool { return strings.HasPrefix(value, key(cell)) })
	switch {
	case known[key(cell)]:
		return false
	case takesAnyText, vocab.IsAddress(cell):
		return startsKnownValue
	case l.fields[column] == vocab.StartDate, l.fields[column] == vocab.EndDate:
		// 12/31/20 is a date too, but may be the start of 12/31/2026.
		isHalfAYear := strings.HasSuffix(cell, "20") && vocab.IsDate(cell+"26")
		return isHalfAYear || !vocab.IsDate(cell) && !vocab.IsNoDate(cell)
	default:
		p := &person{list: l, row: last}
		p.readValues()
		return p.hasProblemIn(column)
	}
}

// listedValues returns the values that the options expect in a column. If it is one in which
// a new value may turn up any day, such as a status, a problem alone is no sign of a cut.
func (l *List) listedValues(column int) (values []string, takesAnyText bool) {
	for _, f := range l.filters {
		if f.column == column && len(f.values) > 0 {
			values, takesAnyText = slices.AppendSeq(values, maps.Keys(f.values)), true
		}
	}
	switch {
	case l.topics[column].IsStatus():
		return slices.AppendSeq(values, maps.Keys(l.statuses)), true
	case column == l.Column(vocab.Role):
		return slices.Concat(values, sortedKeys(l.roles), profile.Roles), true
	default:
		return values, takesAnyText
	}
}
