package roster

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

var errEmpty = errors.New("the staff list is empty, which would remove everyone; check that the export is complete")

// Sheet is the part of a file that holds the staff list.
type Sheet struct {
	*table.Table
	Name   string   // "" for a text file
	Rivals []string // the other sheets that hold a staff list, if the options chose none

	hidden bool
}

func openSheet(file []byte, options Options) (Sheet, error) {
	sheets, err := table.Open(file, hints(options))
	switch {
	case err != nil:
		return Sheet{}, err
	case options.Sheet == "":
		return chooseSheet(sheets)
	case sheets[0].Name == "":
		return Sheet{}, errors.New("the sheet option is set, but the file is not an .xlsx workbook; remove the option")
	}
	var names []string
	for i, sheet := range sheets {
		if vocab.Fold(sheet.Name) == vocab.Fold(options.Sheet) {
			return chooseSheet(sheets[i : i+1])
		}
		names = append(names, sheet.Name)
	}
	return Sheet{}, fmt.Errorf("the workbook has no sheet %.80q; its sheets are %s", options.Sheet, QuoteAll(names))
}

func hints(options Options) table.Hints {
	named := map[string]bool{}
	for _, heading := range options.headings() {
		named[vocab.Fold(heading)] = true
	}
	return table.Hints{
		Clean: profile.Text,
		IsHeading: func(cell string) bool {
			return named[vocab.Fold(cell)] || slices.ContainsFunc(vocab.Fields, func(field string) bool { return vocab.Likelihood(field, cell) > 0 })
		},
		IsBlank:      vocab.IsNoDate,
		UnderGroup:   vocab.UnderGroup,
		IsKey:        vocab.IsAddress,
		IsKeyHeading: func(heading string) bool { return vocab.Likelihood(vocab.Email, heading) > 0 },
	}
}

// chooseSheet returns the likeliest staff list.
func chooseSheet(sheets []table.Sheet) (Sheet, error) {
	var lists []Sheet
	var headerErr, emptyErr error
	for _, sheet := range sheets {
		t, err := sheet.Read()
		switch noHeader, isHeaderErr := errors.AsType[*table.HeaderError](err); {
		case err == nil:
			lists = append(lists, Sheet{Table: t, Name: sheet.Name, hidden: sheet.Hidden})
		case isHeaderErr:
			headerErr = cmp.Or(headerErr, inSheet(sheet.Name, explainHeader(noHeader.Closest)))
		case errors.Is(err, table.ErrEmpty):
			emptyErr = inSheet(sheet.Name, errEmpty)
		default:
			return Sheet{}, err
		}
	}
	switch {
	case len(lists) == 0:
		return Sheet{}, cmp.Or(headerErr, emptyErr)
	case !slices.ContainsFunc(lists, Sheet.hasAddresses):
		return lists[0], nil
	}
	lists = slices.DeleteFunc(lists, func(s Sheet) bool { return !s.hasAddresses() })
	// A sheet of addresses without names, such as shared mailboxes, is no rival to one with names.
	if slices.ContainsFunc(lists, Sheet.hasNames) {
		lists = slices.DeleteFunc(lists, func(s Sheet) bool { return !s.hasNames() })
	}
	best := max(0, slices.IndexFunc(lists, func(s Sheet) bool { return !s.hidden && !vocab.IsLeaversSheet(s.Name) }))
	chosen := lists[best]
	for _, rival := range slices.Delete(lists, best, best+1) {
		chosen.Rivals = append(chosen.Rivals, rival.Name)
	}
	return chosen, nil
}

func (s Sheet) hasAddresses() bool {
	return slices.ContainsFunc(s.Rows, func(row table.Row) bool { return row.Has(vocab.IsAddress) })
}

func (s Sheet) hasNames() bool {
	return s.Header.Has(func(heading string) bool {
		return vocab.Likelihood(vocab.LastName, heading) > 0 || vocab.Likelihood(vocab.FullName, heading) > 0
	})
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
