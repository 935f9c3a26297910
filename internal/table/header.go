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
	rows   []Row
	index  int
	score  int // 0 if it is no header
	filled int // its cells that are not empty, or 0 if it may be data
}

func (h Hints) findHeader(rows []Row) headerSearch {
	top := rows[:min(len(rows), rowsToSearch)]
	firstRecord := slices.IndexFunc(top, func(r Row) bool { return r.Has(h.IsKey) })
	best := headerSearch{rows: rows}
	for i, r := range top {
		candidate := headerSearch{rows: rows, index: i}
		if isAboveRecords := firstRecord < 0 || i < firstRecord; isAboveRecords && !r.Has(dataLike.MatchString) {
			candidate.filled = r.Filled()
		}
		isIntact := r.Flaw == NoFlaw || r.Flaw == TooWide
		if isIntact && i <= maxRowsAboveHeader && !r.Has(h.IsKey) {
			if headings := count(r.Cells, func(cell string) bool { return cell != "" && h.IsHeading(cell) }); headings >= 2 {
				candidate.score = headings
			} else if i+1 == firstRecord && candidate.filled >= max(2, top[firstRecord].Filled()) {
				candidate.score = 1 // A header in another language is known only by the record below it.
			}
		}
		if candidate.beats(best) {
			best = candidate
		}
	}
	return best
}

// beats prefers the better header. If neither is one, it prefers the fuller row, for the error to show.
func (s headerSearch) beats(other headerSearch) bool {
	if s.score > 0 || other.score > 0 {
		return s.score > other.score
	}
	return s.filled > other.filled
}

// table returns a table that has no rows yet.
func (s headerSearch) table() (*Table, error) {
	switch {
	case s.score == 0 && s.filled == 0:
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
