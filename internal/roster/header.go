package roster

import (
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const (
	maxRowsAboveHeader = 50
	rowsToSearch       = maxRowsAboveHeader + 2 // with the header and one person
)

var (
	// dataLike matches an ID, a date or an address, which no message may repeat as a heading.
	dataLike = regexp.MustCompile(`@|(\d\D?){5}`)
	byline   = regexp.MustCompile(`^(?i)(\w+ )?(\w+ by|generated|exported|contact)\b`)
)

// headerSearch is the row that looks most like a header among the first rows.
type headerSearch struct {
	top   []row
	index int
	score int // 0 if no row is a header
}

func findHeader(top []row, options Options) headerSearch {
	named := map[string]bool{}
	for _, heading := range options.headings() {
		named[fold(heading)] = true
	}
	best := headerSearch{top: top}
	for i, r := range top[:min(len(top), maxRowsAboveHeader+1)] {
		if r.problem != "" && r.problem != tooWide || r.hasAddress() {
			continue
		}
		search := headerSearch{top, i, scoreHeadings(r.cells, named)}
		if search.score == 0 && r.filled() > 1 && !slices.ContainsFunc(r.cells, dataLike.MatchString) && startsList(top, i) {
			search.score = 1
		}
		if search.score > best.score {
			best = search
		}
	}
	if best.score == 0 {
		best.index = widestWithoutData(top)
	}
	return best
}

// scoreHeadings is 0 unless at least two cells read as headings.
func scoreHeadings(cells []string, named map[string]bool) int {
	score := 0
	for _, cell := range cells {
		if cell != "" && (named[fold(cell)] || slices.ContainsFunc(allFields, func(field string) bool { return likelihood(field, cell) > 0 })) {
			score++
		}
	}
	if score < 2 {
		return 0
	}
	return score
}

// startsList reports whether the first address is in the row after this one.
// That finds a header in another language.
func startsList(top []row, i int) bool {
	return slices.IndexFunc(top, row.hasAddress) == i+1 && top[i+1].filled() <= top[i].filled()
}

// widestWithoutData returns the row to show when no header is found, or -1.
func widestWithoutData(top []row) int {
	widest := -1
	for i, r := range top {
		if r.hasAddress() {
			break
		}
		if r.filled() > 0 && !slices.ContainsFunc(r.cells, dataLike.MatchString) && (widest < 0 || r.filled() > top[widest].filled()) {
			widest = i
		}
	}
	return widest
}

func (s headerSearch) beats(other headerSearch) bool {
	if s.score > 0 || other.score > 0 || s.index < 0 {
		return s.score > other.score
	}
	return other.index < 0 || s.top[s.index].filled() > other.top[other.index].filled()
}

// table returns a table that has no rows yet.
func (s headerSearch) table() (*table, error) {
	const needed = "it needs a row of headings such as Email, First name, Last name and Role"
	switch {
	case s.index < 0:
		return nil, fmt.Errorf("the staff list has no header above its first person; %s", needed)
	case s.top[s.index].problem == tooWide:
		return nil, errors.New("in the header: " + tooWide)
	case s.score == 0:
		return nil, fmt.Errorf("the headings found in row %d are %s, which do not look like a staff list; %s, separated by commas, semicolons or tabs",
			s.top[s.index].number, listHeadings(s.top[s.index]), needed)
	default:
		return &table{above: s.top[:s.index], header: s.top[s.index]}, nil
	}
}

func listHeadings(header row) string {
	var quoted []string
	for _, heading := range header.cells {
		if heading != "" {
			quoted = append(quoted, fmt.Sprintf("%.80q", heading))
		}
	}
	return strings.Join(quoted, ", ")
}

// looksLikePerson is false for a title line such as "Contact,hr@clinic.example".
func looksLikePerson(r row) bool {
	values := strings.FieldsFunc(strings.Join(r.cells, ","), func(c rune) bool { return c == ',' || c == ';' })
	return len(values) > 2 && slices.ContainsFunc(values, isAddress) && (isAddress(values[0]) || !byline.MatchString(values[0]))
}

func isAddress(cell string) bool {
	return strings.Contains(cell, "@") && profile.CheckEmail(cell) == nil
}
