package table

import (
	"cmp"
	"maps"
	"regexp"
	"slices"
)

const (
	maxRowsAboveHeader = 50
	rowsToSearch       = maxRowsAboveHeader + 2 // with the header and one record
)

// dataLike matches an ID, a date or an address, which no message may repeat as a heading.
var dataLike = regexp.MustCompile(`@|(\d\D?){5}`)

// HeaderError says that no row is a usable header.
type HeaderError struct {
	Closest Row   // the zero Row if every row looks like data
	Rows    []Row // all of a sheet's, or the first of a text file's
}

func (*HeaderError) Error() string {
	return "the file has no header"
}

// headerSearch is the row that looks most like a header among the first rows.
type headerSearch struct {
	rows  []Row
	index int
	score int // 0 if no row is a header
}

func (h Hints) findHeader(rows []Row) headerSearch {
	top := rows[:min(len(rows), rowsToSearch)]
	firstRecord := slices.IndexFunc(top, func(r Row) bool { return r.Has(h.IsKey) })
	best := headerSearch{rows: rows}
	for i, r := range top[:min(len(top), maxRowsAboveHeader+1)] {
		if r.Flaw != NoFlaw && r.Flaw != TooWide || r.Has(h.IsKey) {
			continue
		}
		score := h.scoreHeadings(r)
		// A header in another language is known only by the record below it.
		if score == 0 && i+1 == firstRecord && r.Filled() >= max(2, top[firstRecord].Filled()) && !r.Has(dataLike.MatchString) {
			score = 1
		}
		if score > best.score {
			best = headerSearch{rows, i, score}
		}
	}
	if best.score == 0 {
		best.index = h.widestWithoutData(top)
	}
	return best
}

// scoreHeadings is 0 unless at least two cells read as headings.
func (h Hints) scoreHeadings(r Row) int {
	score := 0
	for _, cell := range r.Cells {
		if cell != "" && h.IsHeading(cell) {
			score++
		}
	}
	if score < 2 {
		return 0
	}
	return score
}

// widestWithoutData returns the row to show when no header is found, or -1.
func (h Hints) widestWithoutData(top []Row) int {
	widest := -1
	for i, r := range top {
		if r.Has(h.IsKey) {
			break
		}
		if r.Filled() > 0 && !r.Has(dataLike.MatchString) && (widest < 0 || r.Filled() > top[widest].Filled()) {
			widest = i
		}
	}
	return widest
}

func (s headerSearch) beats(other headerSearch) bool {
	if s.score > 0 || other.score > 0 || s.index < 0 {
		return s.score > other.score
	}
	return other.index < 0 || s.rows[s.index].Filled() > other.rows[other.index].Filled()
}

// table returns a table that has no rows yet.
func (s headerSearch) table() (*Table, error) {
	switch {
	case s.index < 0:
		return nil, &HeaderError{Rows: s.rows}
	case s.score == 0, s.rows[s.index].Flaw == TooWide:
		return nil, &HeaderError{Closest: s.rows[s.index], Rows: s.rows}
	default:
		return &Table{Above: s.rows[:s.index], Header: s.rows[s.index]}, nil
	}
}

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
