package table

import (
	"cmp"
	"maps"
	"slices"
)

// joinHeadings returns the one header for a header of two rows.
func (h Hints) joinHeadings(upper, lower Row, merges []area) []string {
	groups := Row{Cells: slices.Clone(upper.Cells)}
	for _, m := range merges {
		if m.firstRow <= upper.Number && m.lastRow >= upper.Number {
			for column := m.firstColumn + 1; column <= m.lastColumn && lower.Cell(column) != "" && groups.Cell(column) == ""; column++ {
				groups.set(column, value{text: upper.Cell(m.firstColumn)})
			}
		}
	}
	for column, heading := range lower.Cells {
		if group := groups.Cell(column); group != "" && heading != "" && group != heading {
			heading = h.UnderGroup(group, heading)
		}
		groups.set(column, value{text: cmp.Or(heading, groups.Cell(column))})
	}
	return groups.Cells
}

// joinColumns moves values from anywhere under a merged heading into the heading's own column.
func (t *Table) joinColumns(headerMerges []area, isBlank func(cell string) bool) {
	owners := map[int]int{}
	for _, m := range headerMerges {
		for column := m.firstColumn + 1; column <= m.lastColumn && column < len(t.Header.Cells) && t.Heading(column) == ""; column++ {
			owners[column] = m.firstColumn
		}
	}
	for _, column := range slices.Sorted(maps.Keys(owners)) {
		owner := owners[column]
		filled := Where(t.Rows, func(r Row) bool { return !isBlank(r.Cell(column)) })
		switch clashes := Count(filled, owner, func(cell string) bool { return !isBlank(cell) }); clashes {
		case len(filled):
			// It only adds to values that the heading's column has.
		case 0:
			for i := range t.Rows {
				if r := &t.Rows[i]; !isBlank(r.Cell(column)) {
					r.set(owner, r.value(column))
					r.set(column, value{})
				}
			}
		default:
			// Either column could be meant, so the caller sees the heading twice.
			t.Header.Cells[column] = t.Heading(owner)
		}
	}
}
