package roster

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

const (
	maxColumns = 256
	maxRows    = excelize.TotalRows
)

var tooWide = fmt.Sprintf("There are more columns than the limit of %d. Leave out the unused ones.", maxColumns)

type row struct {
	number  int // as a spreadsheet counts
	cells   []string
	problem string // why the cells cannot be trusted
	struck  bool   // whether a workbook shows it crossed out
}

// cell allows for a missing column, and for rows that leave out their last empty cells.
func (r row) cell(column int) string {
	if column < 0 || column >= len(r.cells) {
		return ""
	}
	return r.cells[column]
}

func (r row) filled() int {
	count := 0
	for _, cell := range r.cells {
		if cell != "" {
			count++
		}
	}
	return count
}

func (r row) hasAddress() bool {
	return slices.ContainsFunc(r.cells, isAddress)
}

// table is a staff list as cells, from text or from one sheet of a workbook.
type table struct {
	above  []row
	header row
	rows   []row // without the empty ones

	guessedEncoding bool
	sheet           string
	otherSheets     []string // that hold a staff list too, if the options chose none
}

func readTable(file []byte, options Options) (*table, error) {
	switch {
	case bytes.HasPrefix(file, []byte("PK\x03\x04")):
		return readWorkbook(file, options)
	case bytes.HasPrefix(file, []byte("\xd0\xcf\x11\xe0")):
		return nil, compoundFileError(file)
	case options.Sheet != "":
		return nil, errors.New("the sheet option is set, but the file is not an .xlsx workbook; remove the option")
	default:
		return readText(file, options)
	}
}

// add keeps a row, unless it is empty or repeats the header at the top of a page.
func (t *table) add(r row) {
	if r.problem != "" || r.filled() > 0 && !slices.Equal(r.cells, t.header.cells) {
		t.rows = append(t.rows, r)
	}
}

func (t *table) heading(column int) string {
	return t.header.cell(column)
}

// find returns the one column with a heading that an option names.
func (t *table) find(heading string) (int, error) {
	for _, key := range []func(string) string{strings.TrimSpace, fold, headingKey} {
		var matches []int
		for i, other := range t.header.cells {
			if key(other) != "" && key(other) == key(heading) {
				matches = append(matches, i)
			}
		}
		switch {
		case len(matches) == 1:
			return matches[0], nil
		case len(matches) > 1:
			return -1, fmt.Errorf("%.80q, which is the heading of both %s and %s; rename one", heading, t.label(matches[0]), t.label(matches[1]))
		}
	}
	return -1, fmt.Errorf("the heading %.80q, which the file lacks; its headings are %s", heading, listHeadings(t.header))
}

// count returns how many rows have a cell in the column that passes the test.
func count(rows []row, column int, test func(cell string) bool) int {
	total := 0
	for _, r := range rows {
		if test(r.cell(column)) {
			total++
		}
	}
	return total
}

// label names a column as a spreadsheet shows it.
func (t *table) label(column int) string {
	letters, _ := excelize.ColumnNumberToName(column + 1) // No row is wider than a sheet.
	if t.heading(column) == "" {
		return "column " + letters
	}
	return fmt.Sprintf("column %s (%.40q)", letters, t.heading(column))
}

// place names a cell, or a row if the column is missing.
func (t *table) place(r row, column int) string {
	if column < 0 {
		return fmt.Sprintf("row %d", r.number)
	}
	return fmt.Sprintf("row %d, %s", r.number, t.label(column))
}
