package roster

import (
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const (
	openQuote     = `A quote opens here and does not close at the end of the cell. Remove it, or write it as "" inside a quoted cell.`
	swallowedRows = "This quoted cell runs on over what look like other people's rows. Check its quotes."
)

// scanner splits text into rows of cells. encoding/csv will not do: strict, it
// refuses a space beside a quote, and lazy, it lets a stray quote swallow rows.
type scanner struct {
	rest      string
	delimiter byte
	number    int // of the last row read, as a spreadsheet counts
}

func (s *scanner) more() bool {
	return s.rest != ""
}

// next returns a row. With a problem it returns the cells before the bad one,
// and goes on at the next line.
func (s *scanner) next() (cells []string, problem string) {
	s.number++
	for {
		cell, problem := s.cell()
		if problem != "" {
			_, s.rest, _ = strings.Cut(s.rest, "\n")
			return cells, problem
		}
		cells = append(cells, profile.Text(cell))
		if s.rest == "" {
			return cells, ""
		}
		end := s.rest[0]
		if s.rest = s.rest[1:]; end == '\n' {
			return cells, ""
		}
	}
}

// cell stops at the delimiter or the line end that follows a cell.
func (s *scanner) cell() (text, problem string) {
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
	case strings.Contains(cell, "\n") && strings.Contains(cell, "@") && strings.Count(cell, string(s.delimiter)) >= len(requiredFields)-1:
		return "", swallowedRows
	}
	s.rest = after[len(trailing):]
	return strings.ReplaceAll(cell, `""`, `"`), ""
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

func filled(cells []string) int {
	count := 0
	for _, cell := range cells {
		if cell != "" {
			count++
		}
	}
	return count
}
