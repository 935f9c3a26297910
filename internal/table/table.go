// Package table turns the bytes of delimited text or of an .xlsx workbook into
// a header and rows of cells. It knows nothing about what they mean: the caller
// gives it hints to find the delimiter and the header, and chooses the sheet.
package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
)

// The limits on a file.
const (
	MaxBytes         = 16 << 20
	MaxUnzippedBytes = 64 << 20
	MaxColumns       = 256
	maxRows          = 1 << 20
	maxCellBytes     = 256 << 20
)

var (
	// ErrEmpty is returned for a file or a sheet without cells.
	ErrEmpty = errors.New("the file is empty")
	// ErrOnlyCharts is returned for a sheet that has a chart, and no cells.
	ErrOnlyCharts = errors.New("there are only charts; export the list itself")
	// ErrCutShort is returned for text that ends inside a character or a quoted cell.
	ErrCutShort = errors.New("the file is cut short: it ends in the middle of a row, so people may be missing; export or copy it again")
	// ErrTooLarge is returned for a file of more than MaxBytes.
	ErrTooLarge = fmt.Errorf("the file is larger than the limit of %d MiB; export fewer columns or rows", MaxBytes>>20)
)

// Hints are what the caller knows about the data.
type Hints struct {
	Clean        func(cell string) string           // normalizes every cell
	IsHeading    func(cell string) bool             // matches a heading that the caller expects
	IsKey        func(cell string) bool             // matches a value that a record has and a header never does
	IsKeyHeading func(heading string) bool          // matches the heading of a column of keys
	IsBlank      func(cell string) bool             // matches an empty cell or a placeholder
	UnderGroup   func(group, heading string) string // names a column that has a heading above its own
	MostRows     int                                // if set, reading stops past this many rows that are not empty
}

// RowLimitError is returned for a sheet that has too many rows.
type RowLimitError struct{ Most int }

func (e RowLimitError) Error() string {
	return fmt.Sprintf("the file has more rows than the limit of %d; clear any column that is filled down below the list", e.Most)
}

func (h Hints) checkRows(rows []Row) error {
	if most := cmp.Or(h.MostRows, maxRows); len(rows) > most {
		return RowLimitError{most}
	}
	return nil
}

// Sheet is one sheet of a workbook, or the whole of a text file, which has no name.
type Sheet struct {
	Name   string
	Hidden bool
	Active bool // whether the workbook opens on it
	Read   func() (*Table, error)
}

// Open returns a file's sheets, of which there is at least one.
func Open(file []byte, hints Hints) ([]Sheet, error) {
	switch {
	case len(file) > MaxBytes:
		return nil, ErrTooLarge
	case bytes.HasPrefix(file, []byte("PK\x03\x04")):
		return openWorkbook(file, hints)
	case bytes.HasPrefix(file, []byte("\xd0\xcf\x11\xe0")):
		return nil, compoundFileError(file)
	default:
		return []Sheet{{Read: func() (*Table, error) { return readText(file, hints) }}}, nil
	}
}

// Table is the content of a sheet.
type Table struct {
	Above  []Row // titles and the like
	Header Row
	Rows   []Row // without the empty ones

	RepeatsHeader   bool // whether the header comes again, for each page or group
	GuessedEncoding bool // whether text was taken for Windows-1252
	Ending          Ending
}

// Ending says whether text may have been cut off in its last row.
type Ending int

// The endings.
const (
	Closed   Ending = iota // nothing of the last row can be missing
	OpenCell               // it has all its cells, but neither a quote nor a line end closes the last
	OpenRow                // it has no line end, and fewer cells than any other record
)

// add keeps a row, unless it is empty or repeats the header at the top of a page.
func (t *Table) add(r Row) {
	if r.Flaw != NoFlaw || r.Filled() > 0 && !slices.Equal(r.Cells[:r.Width()], t.Header.Cells[:t.Header.Width()]) {
		t.Rows = append(t.Rows, r)
	} else if r.Filled() > 0 {
		t.RepeatsHeader = true
	}
}

// Heading returns a column's heading, or "".
func (t *Table) Heading(column int) string {
	return t.Header.Cell(column)
}

// Label names a column as a spreadsheet shows it.
func (t *Table) Label(column int) string {
	if t.Heading(column) == "" {
		return "column " + Letters(column)
	}
	return fmt.Sprintf("column %s (%.40q)", Letters(column), t.Heading(column))
}

// Letters returns A for column 0, and AA for column 26.
func Letters(column int) string {
	if column < 0 {
		return ""
	}
	return Letters(column/26-1) + string(rune('A'+column%26))
}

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

	overflow []string  // the cells past the last heading, if the flaw is ExtraCells
	details  []*detail // by column, for the cells of a workbook that have any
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
	alias string
	mark  Mark
}

func (v value) isEmpty() bool {
	return v.text == "" && v.alias == ""
}

// Cell allows for a missing column, and for rows that leave out their last empty cells.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// AllCells includes the cells that have no heading.
func (r Row) AllCells() []string {
	return slices.Concat(r.Cells, r.overflow)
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
	return v.alias, v.alias != ""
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

// Width leaves out the empty cells at the end.
func (r Row) Width() int {
	width := len(r.Cells)
	for width > 0 && r.Cells[width-1] == "" {
		width--
	}
	return width
}

// Filled counts the cells that are not empty.
func (r Row) Filled() int {
	return count(r.Cells, func(cell string) bool { return cell != "" })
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
	return count(rows, func(r Row) bool { return test(r.Cell(column)) })
}

func count[T any](items []T, test func(T) bool) (total int) {
	for _, item := range items {
		if test(item) {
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
