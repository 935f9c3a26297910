package roster

import (
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// Sheet is the part of a file that holds the staff list.
type Sheet struct {
	*table.Table
	Name   string   // "" for a text file
	Rivals []string // the other sheets that hold a staff list, if the options chose none
}

// Title names the list in a message.
func (s Sheet) Title() string {
	if s.Name == "" {
		return "the staff list"
	}
	return fmt.Sprintf("the staff list in sheet %.80q", s.Name)
}

func hints(options Options) table.Hints {
	named := map[string]bool{}
	for _, heading := range options.headings() {
		named[vocab.Fold(heading)] = true
	}
	mostRows := 0
	if options.ForStaff {
		mostRows = mostStaffRows
	}
	return table.Hints{
		MostRows: mostRows,
		Clean:    profile.Text,
		IsHeading: func(cell string) bool {
			return named[vocab.Fold(cell)] || slices.ContainsFunc(vocab.Fields, func(field string) bool { return vocab.Likelihood(field, cell) > 0 })
		},
		IsBlank:      vocab.IsNoDate,
		UnderGroup:   vocab.UnderGroup,
		IsKey:        vocab.IsAddress,
		IsKeyHeading: func(heading string) bool { return vocab.Likelihood(vocab.Email, heading) > 0 },
	}
}

// Find returns the one column with a heading that an option names.
func (s Sheet) Find(heading string) (int, error) {
	for _, key := range []func(string) string{strings.TrimSpace, vocab.Fold, vocab.HeadingKey} {
		var matches []int
		for i, other := range s.Header.Cells {
			if key(other) != "" && key(other) == key(heading) {
				matches = append(matches, i)
			}
		}
		switch {
		case len(matches) == 1:
			return matches[0], nil
		case len(matches) > 1:
			return -1, fmt.Errorf("%.80q, which is the heading of both %s and %s; rename one", heading, s.Label(matches[0]), s.Label(matches[1]))
		}
	}
	return -1, fmt.Errorf("the heading %.80q, which the file lacks; its headings are %s", heading, listHeadings(s.Header))
}

// Distinct returns a column's values in their first spelling and order.
func Distinct(rows []table.Row, column int) []string {
	var values []string
	seen := map[string]bool{}
	for _, row := range rows {
		if key := vocab.Fold(row.Cell(column)); !seen[key] && row.Flaw == table.NoFlaw {
			seen[key] = true
			values = append(values, row.Cell(column))
		}
	}
	return values
}
