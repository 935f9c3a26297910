package table

import (
	"cmp"
	"encoding/xml"
	"maps"
	"slices"
	"strings"
)

// merge is a range of a sheet that is shown as one cell.
type merge struct{ firstColumn, firstRow, lastColumn, lastRow int }

func parseMerge(element xml.StartElement) (m merge, ok bool) {
	for _, attribute := range element.Attr {
		if from, to, isRange := strings.Cut(attribute.Value, ":"); isRange && attribute.Name.Local == "ref" {
			m.firstColumn, m.firstRow = parsePosition(from)
			m.lastColumn, m.lastRow = parsePosition(to)
			return m, m.firstColumn >= 0 && m.firstColumn < MaxColumns
		}
	}
	return m, false
}

// fillDown gives a value that is merged down several rows to them all.
func fillDown(rows []Row, merges []merge) {
	slices.SortFunc(merges, func(a, b merge) int { return a.firstRow - b.firstRow })
	filledTo := map[int]int{} // by column, so that overlapping ranges cost nothing
	for _, m := range merges {
		top, found := slices.BinarySearchFunc(rows, m.firstRow, func(r Row, number int) int { return r.Number - number })
		if !found || m.firstRow <= filledTo[m.firstColumn] || rows[top].Cell(m.firstColumn) == "" {
			continue
		}
		for i := top + 1; i < len(rows) && rows[i].Number <= m.lastRow; i++ {
			rows[i].set(m.firstColumn, rows[top].Cell(m.firstColumn))
		}
		filledTo[m.firstColumn] = m.lastRow
	}
}

// joinHeadings returns the one header for a header of two rows.
func (h Hints) joinHeadings(upper, lower Row, merges []merge) []string {
	groups := Row{Cells: slices.Clone(upper.Cells)}
	for _, m := range merges {
		if m.firstRow <= upper.Number && m.lastRow >= upper.Number {
			for column := m.firstColumn + 1; column <= m.lastColumn && lower.Cell(column) != "" && groups.Cell(column) == ""; column++ {
				groups.set(column, upper.Cell(m.firstColumn))
			}
		}
	}
	for column, heading := range lower.Cells {
		if group := groups.Cell(column); group != "" && heading != "" && group != heading {
			heading = h.UnderGroup(group, heading)
		}
		groups.set(column, cmp.Or(heading, groups.Cell(column)))
	}
	return groups.Cells
}

// joinColumns moves values from anywhere under a merged heading into the heading's own column.
func (t *Table) joinColumns(headerMerges []merge, isBlank func(cell string) bool) {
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
			for _, r := range filled {
				r.Cells[owner], r.Cells[column] = r.Cells[column], ""
				if i := slices.Index(r.Struck, column); i >= 0 {
					r.Struck[i] = owner
				}
			}
		default:
			// Either column could be meant, so the caller sees the heading twice.
			t.Header.Cells[column] = t.Heading(owner)
		}
	}
}
