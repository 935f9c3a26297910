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
	if r.Flaw != NoFlaw || r.Filled() > 0 && !slices.Equal(r.Cells[:r.width()], t.Header.Cells[:t.Header.width()]) {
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
