package roster

import (
	"errors"
	"fmt"
	"maps"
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
	rivals []string // the other sheets that hold a staff list, if the options chose none
}

// Title names the list in a message.
func (s Sheet) Title() string {
	if s.Name == "" {
		return "the staff list"
	}
	return fmt.Sprintf("the staff list in sheet %.80q", s.Name)
}

func hints(options Options, mode Mode) table.Hints {
	named := map[string]bool{}
	for _, heading := range slices.Concat(slices.Collect(maps.Values(options.Columns)), sortedKeys(options.Only), sortedKeys(options.Except)) {
		named[vocab.Fold(heading)] = true
	}
	return table.Hints{
		MostRows: 2 * mode.mostRows, // with room for titles and repeated headers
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

// candidate is a sheet that has been read, or that has failed to be.
type candidate struct {
	table.Sheet
	content *table.Table // nil after an error
	rows    []table.Row  // with or without a header
	err     error

	isTooWide         bool
	hasAddresses      bool
	hasAddressHeading bool
	hasNameHeading    bool
}

func openSheet(file []byte, options Options, mode Mode) (Sheet, error) {
	sheets, err := table.Open(file, hints(options, mode))
	if err == nil && options.Sheet != "" {
		sheets, err = named(sheets, options.Sheet)
	}
	if err != nil {
		return Sheet{}, err
	}
	candidates := make([]*candidate, len(sheets))
	for i, sheet := range sheets {
		candidates[i] = newCandidate(sheet, options)
		if candidates[i].isUnreadable() {
			return Sheet{}, explainSheet(sheet.Name, candidates[i].err, len(sheets))
		}
	}
	sheet, err := chooseSheet(candidates)
	if err != nil {
		return Sheet{}, err
	}
	known := options.knownLayout().Sheet
	isStillThere := slices.ContainsFunc(sheets, func(other table.Sheet) bool { return other.Name == known })
	if isStillThere && sheet.Name != known && len(sheet.rivals) == 0 {
		return Sheet{}, fmt.Errorf(replacedSheet, known, sheet.Name)
	}
	sheet.dropSecondHeader()
	return sheet, nil
}

// dropSecondHeader passes over a first row that says the header again, as in an export with both keys and labels.
func (s Sheet) dropSecondHeader() {
	if len(s.Rows) == 0 || hasAddress(s.Rows[0]) || s.Rows[0].Flaw != table.NoFlaw {
		return
	}
	repeats := 0
	for column, cell := range s.Rows[0].Cells {
		if cell != "" && vocab.AreOneHeading(cell, s.Heading(column)) {
			repeats++
		}
	}
	const fewestRepeats = 3 // as for an email address and two names
	if repeats >= fewestRepeats {
		s.Rows = s.Rows[1:]
	}
}

// named returns the one sheet that the sheet option names.
func named(sheets []table.Sheet, name string) ([]table.Sheet, error) {
	if sheets[0].Name == "" {
		return nil, errors.New("the sheet option is set, but the file is not an .xlsx workbook; remove the option")
	}
	var names []string
	for _, sheet := range sheets {
		names = append(names, sheet.Name)
	}
	i := slices.Index(names, name)
	if i < 0 {
		i = slices.IndexFunc(names, func(other string) bool { return vocab.Fold(other) == vocab.Fold(name) })
	}
	if i < 0 {
		return nil, fmt.Errorf("the workbook has no sheet %.80q; its sheets are %s", name, QuoteAll(names))
	}
	return sheets[i : i+1], nil
}

func newCandidate(sheet table.Sheet, options Options) *candidate {
	c := &candidate{Sheet: sheet}
	c.content, c.err = sheet.Read()
	if noHeader, ok := errors.AsType[*table.HeaderError](c.err); ok {
		c.rows = noHeader.Rows
		c.isTooWide = noHeader.Closest.Flaw == table.TooWide
		c.hasAddresses = c.isTooWide && slices.ContainsFunc(c.rows, hasAddress)
	}
	if c.err != nil {
		return c
	}
	hasHeading := func(field string) bool {
		_, err := Sheet{Table: c.content}.Find(options.Columns[field])
		return err == nil || c.content.Header.Has(func(heading string) bool { return vocab.Likelihood(field, heading) > 0 })
	}
	c.rows = c.content.Rows
	c.hasAddresses = slices.ContainsFunc(c.rows, hasAddress)
	c.hasAddressHeading = hasHeading(vocab.Email)
	c.hasNameHeading = hasHeading(vocab.LastName) || hasHeading(vocab.FullName)
	return c
}

func hasAddress(row table.Row) bool {
	return row.Has(vocab.IsAddress)
}

// isUnreadable reports whether nothing is known of what the sheet holds.
func (c *candidate) isUnreadable() bool {
	return c.err != nil && len(c.rows) == 0 && !errors.Is(c.err, table.ErrEmpty) && !errors.Is(c.err, table.ErrOnlyCharts)
}

// chooseSheet returns the staff list. If another sheet may be the real list but cannot be read as one, that is an error.
func chooseSheet(candidates []*candidate) (Sheet, error) {
	chosen := slices.MaxFunc(candidates, func(a, b *candidate) int { return a.rank() - b.rank() })
	if chosen.err != nil {
		return Sheet{}, explainSheet(chosen.Name, chosen.err, len(candidates))
	}
	sheet := Sheet{Table: chosen.content, Name: chosen.Name}
	if !chosen.hasAddresses {
		return sheet, nil // Reading it says what it lacks.
	}
	position := slices.Index(candidates, chosen)
	for i, other := range candidates {
		if other == chosen {
			continue
		}
		// A sheet of addresses without names, such as shared mailboxes, is no rival to one with names.
		isRival := other.hasAddresses && other.hasNameHeading == chosen.hasNameHeading
		if isRival {
			sheet.rivals = append(sheet.rivals, other.Name)
			continue
		}
		err := other.doubt(chosen, i < position)
		if err != nil && other.isTooWide {
			err = explainSheet(other.Name, other.err, len(candidates))
		}
		if err != nil {
			return Sheet{}, err
		}
	}
	return sheet, nil
}

// rank orders sheets by how much they look like the staff list. Each sign outweighs all that follow it.
func (c *candidate) rank() (rank int) {
	for _, sign := range []bool{
		c.hasAddresses, c.hasAddresses && c.hasNameHeading, !c.Hidden,
		c.err == nil, !errors.Is(c.err, table.ErrEmpty), c.hasAddressHeading, !vocab.IsLeaversSheet(c.Name),
	} {
		rank *= 2
		if sign {
			rank++
		}
	}
	return rank
}

// doubt returns an error if the sheet may be the staff list or a part of it, although another looks more like one.
func (c *candidate) doubt(chosen *candidate, comesFirst bool) error {
	isVisible := !c.Hidden
	isProminent := isVisible && (comesFirst || c.Active)
	switch {
	case isProminent && errors.Is(c.err, table.ErrEmpty):
		return fmt.Errorf(emptySheet, c.Name)
	case isProminent && c.isMostlyFormulaErrors():
		return fmt.Errorf(sheetOfErrors, c.Name)
	case c.hasLostItsPeople(chosen, isProminent):
		return fmt.Errorf(sheetWithoutPeople, c.Name)
	case c.mayHoldPartOf(chosen, comesFirst):
		return fmt.Errorf(listMayGoOn, c.Name)
	case isVisible && chosen.Hidden:
		return fmt.Errorf(onlyOldList, c.Name, chosen.Name, "is hidden")
	case isVisible && vocab.IsLeaversSheet(chosen.Name):
		return fmt.Errorf(onlyOldList, c.Name, chosen.Name, "is named like a list of former staff")
	case isProminent && c.saysNoData():
		return fmt.Errorf(sheetWithoutData, c.Name)
	default:
		return nil
	}
}

// hasLostItsPeople reports whether the sheet has the header of a staff list, or what remains of one.
func (c *candidate) hasLostItsPeople(chosen *candidate, isProminent bool) bool {
	if !c.Hidden && c.hasAddressHeading && c.hasNameHeading {
		return true
	}
	return isProminent && !c.hasAddresses && c.hasOnlyHeadingsOf(chosen)
}

// mayHoldPartOf reports whether the sheet has people, and no header that makes it a list of something else.
func (c *candidate) mayHoldPartOf(chosen *candidate, comesFirst bool) bool {
	isInFront := comesFirst && !c.Hidden
	if c.hasAddressHeading && !isInFront {
		return false
	}
	return slices.ContainsFunc(c.rows, func(row table.Row) bool {
		isAsFull := hasAddress(row) && row.Filled() >= chosen.content.Header.Filled()
		return isAsFull || looksLikePerson(row)
	})
}

func (c *candidate) saysNoData() bool {
	const mostRows = 10 // A longer sheet is no empty report.
	return len(c.rows) <= mostRows && slices.ContainsFunc(c.rows, func(row table.Row) bool { return row.Has(vocab.SaysNoData) })
}

func (c *candidate) isMostlyFormulaErrors() bool {
	var failed, filled int
	for _, row := range c.rows {
		filled += row.Filled()
		for _, cell := range row.Cells {
			if vocab.IsFormulaError(cell) {
				failed++
			}
		}
	}
	return 2*failed > filled
}

// hasOnlyHeadingsOf reports whether the other sheet has all of this one's headings, as when a report has lost columns.
func (c *candidate) hasOnlyHeadingsOf(other *candidate) bool {
	return c.content != nil && !c.content.Header.Has(func(heading string) bool {
		return heading != "" && !slices.Contains(other.content.Header.Cells, heading)
	})
}
