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

	details []*detail // by column, for the cells of a workbook that have any
}

// Mark is a sign that a workbook's cell does not mean what it holds.
type Mark int

// The marks.
const (
	NoMark       Mark = iota
	Struck            // all of it is crossed out
	PartlyStruck      // some of it is crossed out
	Concealed         // its number format shows nothing
	Covered           // it is empty, because a merged cell from another column lies over it
)

// value is one cell of a workbook.
type value struct {
	text string
	detail
}

type detail struct {
	alias    string
	hasAlias bool
	mark     Mark
}

func (v value) isEmpty() bool {
	return v.text == "" && !v.hasAlias
}

// Cell allows for a missing column, and for rows that leave out their last empty cells.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// FlawedColumn returns the column in which the row's flaw starts.
func (r Row) FlawedColumn() int {
	if r.Flaw == TooWide {
		return MaxColumns
	}
	return len(r.Cells)
}

// Mark returns a cell's mark.
func (r Row) Mark(column int) Mark {
	return r.value(column).mark
}

// Alias returns the second spelling of a cell that a workbook shows otherwise than it
// stores it. Cell has a code as it is shown (0420), and this has the number (420). Cell has an
// amount or a date in a spelling for every region (0.5), and this has it as shown (50%).
func (r Row) Alias(column int) (alias string, ok bool) {
	v := r.value(column)
	return v.alias, v.hasAlias
}

func (r Row) value(column int) value {
	v := value{text: r.Cell(column)}
	if column >= 0 && column < len(r.details) && r.details[column] != nil {
		v.detail = *r.details[column]
	}
	return v
}

func (r *Row) set(column int, v value) {
	if v.text != r.Cell(column) {
		r.Cells = padded(r.Cells, column+1)
		r.Cells[column] = v.text
	}
	if v.detail != r.value(column).detail {
		r.details = padded(r.details, column+1)
		r.details[column] = new(v.detail)
	}
}

func padded[T any](items []T, length int) []T {
	return append(items, make([]T, max(0, length-len(items)))...)
}

func (r Row) isEmpty() bool {
	return r.Flaw == NoFlaw && r.FirstFilled() < 0
}

// width leaves out the empty cells at the end.
func (r Row) width() int {
	width := len(r.Cells)
	for width > 0 && r.Cells[width-1] == "" {
		width--
	}
	return width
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
	var passed []Row
	for _, r := range rows {
		if test(r) {
			passed = append(passed, r)
		}
	}
	return passed
}
