package roster

import (
	"maps"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// checkEnding finds a list that stops at its header or in the middle of a row, since everyone after that would seem to have left.
func (l *List) checkEnding() (found problems) {
	if len(l.Rows) == 0 && !slices.ContainsFunc(l.Above, looksLikePerson) {
		found.addForList(noRows)
		return found
	}
	if l.Ending == table.Closed {
		return nil
	}
	last := l.Rows[len(l.Rows)-1]
	column := len(last.Cells) - 1
	switch {
	case isFooter(last):
		// Nobody comes after a report's total.
	case l.Ending == table.OpenRow, l.lacksNeededCell(last):
		found.add(last, -1, cutRow)
	case l.isUnfinished(last, column):
		found.add(last, column, cutCell)
	}
	return found
}

// lacksNeededCell finds a cut where other rows are short too, since some writers leave out a row's last empty cells.
func (l *List) lacksNeededCell(last table.Row) bool {
	isMissing := func(column int) bool { return column >= len(last.Cells) }
	p := &person{list: l, row: last}
	p.readStatus()
	p.readValues()
	return slices.ContainsFunc(p.problems, func(problem Problem) bool { return isMissing(problem.Column) })
}

// isUnfinished reports whether the file's last cell looks like only the start of its value.
func (l *List) isUnfinished(last table.Row, column int) bool {
	listed, isCategory := l.listedValues(column)
	cell, field := last.Cell(column), l.Field(column)
	isKnown, startsKnown := compare(cell, slices.Concat(listed, Distinct(l.Rows[:len(l.Rows)-1], column)))
	switch {
	case isKnown:
		return false
	case field == vocab.Email:
		return startsKnown || !vocab.IsAddress(cell)
	case isCategory:
		return startsKnown
	case field == vocab.StartDate, field == vocab.EndDate:
		// 12/31/20 is a date too, but may be the start of 12/31/2026.
		isHalfAYear := strings.HasSuffix(cell, "20") && vocab.IsDate(cell+"26")
		return isHalfAYear || !vocab.IsDate(cell) && !vocab.IsNoDate(cell)
	case slices.Contains(nameFields, field) && cell != "":
		return false // The start of a name is a name.
	default:
		p := &person{list: l, row: last}
		p.readValues()
		return p.hasProblemIn(column)
	}
}

// compare reports whether a cell is one of the values, or the start of one. Of an address, only the domain counts.
func compare(cell string, values []string) (isOne, startsOne bool) {
	key := func(text string) string { return vocab.Fold(text[strings.LastIndex(text, "@")+1:]) }
	start := key(cell)
	for _, value := range values {
		rest, starts := strings.CutPrefix(key(value), start)
		isOne, startsOne = isOne || starts && rest == "", startsOne || starts
	}
	return isOne, startsOne
}

// listedValues returns the values that the options expect in a column. In a column of categories,
// such as statuses, a new value may turn up any day, so a problem alone is no sign of a cut.
func (l *List) listedValues(column int) (values []string, isCategory bool) {
	for _, f := range l.filters {
		if f.column == column && len(f.values) > 0 {
			values, isCategory = slices.AppendSeq(values, maps.Keys(f.values)), true
		}
	}
	switch {
	case l.topics[column].IsStatus():
		return slices.AppendSeq(values, maps.Keys(l.statuses)), true
	case column == l.Column(vocab.Role):
		return slices.Concat(values, sortedKeys(l.roles), profile.Roles), true
	default:
		return values, isCategory
	}
}
