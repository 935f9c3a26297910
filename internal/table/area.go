package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
)

// area is a range of a sheet's cells.
type area struct{ firstColumn, firstRow, lastColumn, lastRow int }

// parseArea reads B3:C4, as far as the limit on columns.
func parseArea(text string) (a area, ok bool) {
	from, to, isRange := strings.Cut(text, ":")
	a.firstColumn, a.firstRow = parsePosition(from)
	a.lastColumn, a.lastRow = parsePosition(to)
	a.lastColumn = min(a.lastColumn, MaxColumns-1)
	return a, isRange && a.firstColumn >= 0 && a.firstColumn <= a.lastColumn
}

// parsePosition returns 1 and 3 for B3. The column is -1 if there is none.
func parsePosition(position string) (column, row int) {
	const mostLetters = 3
	position = strings.ToUpper(strings.ReplaceAll(strings.TrimSpace(position), "$", ""))
	digits := strings.TrimLeftFunc(position, func(r rune) bool { return r >= 'A' && r <= 'Z' })
	letters := strings.TrimSuffix(position, digits)
	if len(letters) <= mostLetters {
		for _, letter := range letters {
			column = 26*column + int(letter-'A') + 1
		}
	}
	row, _ = strconv.Atoi(digits)
	return column - 1, row
}

// applyAreas gives each cell in an area what a spreadsheet shows there, whatever the file holds for it.
func (s *sheetReader) applyAreas() error {
	err := cmp.Or(
		s.fill(s.arrays, func(origin value, _, _ int) value { return origin }),
		s.fill(s.merges, withoutCoveredValues),
	)
	// A row that had only covered values is no row.
	s.rows = slices.DeleteFunc(s.rows, Row.isEmpty)
	return cmp.Or(err, s.fill(s.merges, asMerged))
}

func withoutCoveredValues(origin value, down, across int) value {
	if down == 0 && across == 0 {
		return origin
	}
	return value{}
}

// asMerged gives a value to all the rows that it spans, but only to its own column.
func asMerged(origin value, _, across int) value {
	if across == 0 || origin.text == "" {
		return origin
	}
	return value{detail: detail{mark: Covered}}
}

// fill sets each cell of the areas from the area's first cell and the distance to it. It adds no rows.
func (s *sheetReader) fill(areas []area, content func(origin value, down, across int) value) error {
	for _, a := range areas {
		var origin value
		top, found := slices.BinarySearchFunc(s.rows, a.firstRow, func(r Row, number int) int { return r.Number - number })
		if found {
			origin = s.rows[top].value(a.firstColumn)
		}
		for i := top; i < len(s.rows) && s.rows[i].Number <= a.lastRow; i++ {
			r := &s.rows[i]
			for column := a.firstColumn; column <= a.lastColumn; column++ {
				if err := s.put(r, column, content(origin, r.Number-a.firstRow, column-a.firstColumn)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
