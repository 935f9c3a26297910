package roster

import (
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const (
	openQuote     = `A quote opens here and does not close at the end of the cell. Remove it, or write it as "" inside a quoted cell.`
	swallowedRows = "This quoted cell runs on over what look like other people's rows. Check its quotes."
	extraCells    = "The row has more cells than the header. Put quotes around any cell that holds the delimiter."
)

// scanner splits text into rows of cells. encoding/csv does not fit: its strict
// mode refuses a space beside a quote, and its lazy mode lets a stray quote
// swallow rows.
type scanner struct {
	rest      string
	delimiter byte
	number    int // of the last row read

	// From the header, once it is known.
	width, namedWidth int
	addressColumns    []int
}

// expect makes the scanner check the remaining rows against the header.
func (s *scanner) expect(headings []string) {
	s.width = len(headings)
	for i, heading := range headings {
		if heading != "" {
			s.namedWidth = i + 1
		}
		if likelihood(emailField, heading) > 0 {
			s.addressColumns = append(s.addressColumns, i)
		}
	}
}

func (s *scanner) more() bool {
	return s.rest != ""
}

func (s *scanner) take(count int) []row {
	var rows []row
	for s.more() && len(rows) < count {
		rows = append(rows, s.next())
	}
	return rows
}

// next returns a row. A row with a problem has only the cells before the bad one.
func (s *scanner) next() row {
	s.number++
	r := row{number: s.number}
	for ended := false; !ended; {
		cell, problem := s.cell(len(r.cells))
		if len(r.cells) == maxColumns {
			problem = tooWide
		}
		if problem != "" {
			_, s.rest, _ = strings.Cut(s.rest, "\n")
			r.problem = problem
			return r
		}
		r.cells = append(r.cells, profile.Text(cell))
		ended = s.rest == "" || s.rest[0] == '\n'
		s.rest = s.rest[min(1, len(s.rest)):]
	}
	// Even one empty cell too many may mean that the others have shifted.
	overflow := row{cells: r.cells[min(s.namedWidth, len(r.cells)):]}
	if s.width > 0 && (len(r.cells) > s.width && r.filled() > 0 || overflow.filled() > 0) {
		r.cells, r.problem = r.cells[:s.namedWidth], extraCells
	}
	return r
}

// cell stops at the delimiter or the line end that follows a cell.
func (s *scanner) cell(column int) (text, problem string) {
	const padding = " \u00a0"
	quoted, isQuoted := strings.CutPrefix(strings.TrimLeft(s.rest, padding), `"`)
	if !isQuoted {
		cell := s.rest[:s.cellEnd(s.rest)]
		s.rest = s.rest[len(cell):]
		return cell, ""
	}

	end := closingQuote(quoted)
	if end < 0 {
		return "", openQuote
	}
	cell, after := quoted[:end], quoted[end+1:]
	trailing := after[:s.cellEnd(after)]
	switch {
	case profile.Text(trailing) != "":
		return "", openQuote
	case strings.Contains(cell, "\n") && s.holdsRows(cell, column):
		return "", swallowedRows
	}
	s.rest = after[len(trailing):]
	return strings.ReplaceAll(cell, `""`, `"`), ""
}

// holdsRows tells a note of several lines from rows between two stray quotes. A
// row has its address in the right column, and either has as many cells as a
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
		parts := row{cells: strings.SplitN(line, delimiter, maxColumns)}
		inPlace := slices.ContainsFunc(s.addressColumns, func(c int) bool { return isAddress(parts.cell(c - first)) })
		if len(s.addressColumns) == 0 {
			inPlace = s.width > 0 && parts.hasAddress()
		}
		if inPlace && (first+len(parts.cells)-1 == last || len(parts.cells) > 2 && !strings.Contains(line, delimiter+" ")) {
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
