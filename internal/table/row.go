package table

import "slices"

// Flaw is a reason not to trust a row's cells.
type Flaw int

// The flaws.
const (
	NoFlaw        Flaw = iota
	OpenQuote          // a quote does not close at the end of its cell
	SwallowedRows      // a quoted cell runs on over other records
	ExtraCells         // there are more cells than headings
	TooWide            // there are more cells than MaxColumns
)

// Row is one row. If it has a flaw, it has only the cells before the bad one.
type Row struct {
	Number int // as a spreadsheet counts
	Cells  []string
	Flaw   Flaw
	Struck []int // the columns that a workbook shows crossed out
}

// Cell allows for a missing column, and for rows that leave out their last empty cells.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

func (r *Row) set(column int, cell string) {
	r.Cells = append(r.Cells, make([]string, max(0, column+1-len(r.Cells)))...)
	r.Cells[column] = cell
}

// Filled counts the cells that are not empty.
func (r Row) Filled() int {
	count := 0
	for _, cell := range r.Cells {
		if cell != "" {
			count++
		}
	}
	return count
}

// FirstFilled returns the first column whose cell is not empty, or -1.
func (r Row) FirstFilled() int {
	return slices.IndexFunc(r.Cells, func(cell string) bool { return cell != "" })
}

// Has reports whether any cell passes the test.
func (r Row) Has(test func(cell string) bool) bool {
	return slices.ContainsFunc(r.Cells, test)
}

// Count returns how many rows have a cell in the column that passes the test.
func Count(rows []Row, column int, test func(cell string) bool) int {
	total := 0
	for _, r := range rows {
		if test(r.Cell(column)) {
			total++
		}
	}
	return total
}

// Where returns the rows that pass the test.
func Where(rows []Row, test func(Row) bool) []Row {
	return slices.DeleteFunc(slices.Clone(rows), func(r Row) bool { return !test(r) })
}
