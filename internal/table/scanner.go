package table

import (
	"slices"
	"strings"
)

// scanner splits text into rows of cells. encoding/csv does not fit: its strict
// mode refuses a space beside a quote, and its lazy mode lets a stray quote
// swallow rows.
type scanner struct {
	hints     Hints
	rest      string
	delimiter byte
	number    int // of the last row read

	endedInQuote bool // whether a quote opens in the last line, and the text ends before the line does

	// From the header, once it is known.
	width, namedWidth int
	keyColumns        []int
}

// expect makes the scanner check the remaining rows against the header.
func (s *scanner) expect(header Row) {
	s.width, s.namedWidth = len(header.Cells), header.width()
	for i, heading := range header.Cells {
		if s.hints.IsKeyHeading(heading) {
			s.keyColumns = append(s.keyColumns, i)
		}
	}
}

func (s *scanner) more() bool {
	return s.rest != ""
}

func (s *scanner) take(count int) []Row {
	var rows []Row
	for s.more() && len(rows) < count {
		rows = append(rows, s.next())
	}
	return rows
}

func (s *scanner) next() Row {
	s.number++
	r := Row{Number: s.number}
	for ended := false; !ended; {
		cell, flaw := s.cell(len(r.Cells))
		if len(r.Cells) == MaxColumns {
			flaw = TooWide
		}
		if flaw != NoFlaw {
			_, s.rest, _ = strings.Cut(s.rest, "\n")
			r.Flaw = flaw
			return r
		}
		r.Cells = append(r.Cells, s.hints.Clean(cell))
		ended = s.rest == "" || s.rest[0] == '\n'
		s.rest = s.rest[min(1, len(s.rest)):]
	}
	// Even one empty cell too many may mean that the others have shifted.
	overflow := Row{Cells: r.Cells[min(s.namedWidth, len(r.Cells)):]}
	if s.width > 0 && (len(r.Cells) > s.width && r.Filled() > 0 || overflow.Filled() > 0) {
		r.Cells, r.Flaw = r.Cells[:s.namedWidth], ExtraCells
	}
	return r
}

// cell stops at the delimiter or the line end that follows a cell.
func (s *scanner) cell(column int) (string, Flaw) {
	const padding = " \u00a0"
	quoted, isQuoted := strings.CutPrefix(strings.TrimLeft(s.rest, padding), `"`)
	if !isQuoted {
		cell := s.rest[:s.cellEnd(s.rest)]
		s.rest = s.rest[len(cell):]
		return cell, NoFlaw
	}

	end := closingQuote(quoted)
	if end < 0 {
		s.endedInQuote = !strings.Contains(quoted, "\n")
		return "", OpenQuote
	}
	cell, after := quoted[:end], quoted[end+1:]
	trailing := after[:s.cellEnd(after)]
	switch {
	case s.hints.Clean(trailing) != "":
		return "", OpenQuote
	case strings.Contains(cell, "\n") && s.holdsRows(cell, column):
		return "", SwallowedRows
	}
	s.rest = after[len(trailing):]
	return strings.ReplaceAll(cell, `""`, `"`), NoFlaw
}

// holdsRows tells a note of several lines from rows between two stray quotes. A
// row has its key in the right column, and either has as many cells as a
// row should or lacks the spaces that follow commas in a sentence.
func (s *scanner) holdsRows(cell string, column int) bool {
	delimiter := string(s.delimiter)
	lines := strings.Split(cell, "\n")
	for i, line := range lines {
		first, last := 0, s.width-1
		switch i {
		case 0:
			first = column
		case len(lines) - 1:
			last = column
		}
		parts := Row{Cells: strings.SplitN(line, delimiter, MaxColumns)}
		inPlace := slices.ContainsFunc(s.keyColumns, func(c int) bool { return s.hints.IsKey(parts.Cell(c - first)) })
		if len(s.keyColumns) == 0 {
			inPlace = s.width > 0 && parts.Has(s.hints.IsKey)
		}
		if inPlace && (first+len(parts.Cells)-1 == last || len(parts.Cells) > 2 && !strings.Contains(line, delimiter+" ")) {
			return true
		}
	}
	return false
}

func (s *scanner) cellEnd(text string) int {
	for i := range len(text) {
		if text[i] == s.delimiter || text[i] == '\n' {
			return i
		}
	}
	return len(text)
}

func closingQuote(text string) int {
	for i := 0; i < len(text); i++ {
		if text[i] != '"' {
			continue
		}
		if !strings.HasPrefix(text[i:], `""`) {
			return i
		}
		i++
	}
	return -1
}
