package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
)

var errTooManyCells = fmt.Errorf("the cells take more memory than the limit of %d MiB; "+
	"clear any column that is filled down below the list, and remove unused columns", maxCellBytes>>20)

// sheetReader collects the content of one worksheet.
type sheetReader struct {
	*workbook
	decoder *xml.Decoder

	rows    []Row
	lastRow int    // the number of the last row read, even if it was empty
	merges  []area // each shown as one cell
	arrays  []area // each to be filled by one formula that was never calculated
}

// readSheet reads every row that shows anything, hidden and filtered ones included.
func (w *workbook) readSheet(part string) (_ *Table, err error) {
	s := &sheetReader{workbook: w}
	if s.decoder, err = w.parts.open(part); err == nil {
		err = visitChildren(s.decoder, visitors{
			"sheetData":  func(xml.StartElement) error { return visitChildren(s.decoder, visitors{"row": s.readRow}) },
			"mergeCells": func(xml.StartElement) error { return visitChildren(s.decoder, visitors{"mergeCell": s.readMerge}) },
		})
	}
	if err == nil {
		err = s.applyAreas()
	}
	switch {
	case errors.Is(err, errTooManyCells), errors.As(err, new(RowLimitError)):
		return nil, err
	case err != nil:
		return nil, damagedWorkbook(err)
	case len(s.rows) > 0:
		return w.table(s.rows, s.merges)
	case w.hasChart(part):
		return nil, ErrOnlyCharts
	default:
		return nil, ErrEmpty
	}
}

// hasChart tells a chart that is saved as a worksheet from an empty report that has only its logo.
func (w *workbook) hasChart(sheet string) bool {
	// Past an error, the sheet counts as empty.
	ofSheet, _ := w.parts.relationshipsOf(sheet)
	ofDrawing, _ := w.parts.relationshipsOf(ofSheet.target("drawing", ""))
	return ofDrawing.target("chart", "") != ""
}

func (s *sheetReader) readMerge(element xml.StartElement) error {
	if merge, ok := parseArea(attribute(element, "ref")); ok {
		s.merges = append(s.merges, merge)
	}
	return s.decoder.Skip()
}

func (s *sheetReader) readRow(element xml.StartElement) error {
	var r Row
	r.Number, _ = strconv.Atoi(strings.TrimSpace(attribute(element, "r")))
	// Some writers open the row again for each cell.
	isReopened := r.Number > 0 && r.Number == s.lastRow
	if last := len(s.rows) - 1; isReopened && last >= 0 && s.rows[last].Number == r.Number {
		r, s.rows = s.rows[last], s.rows[:last]
	}
	column, isReadable := -1, true
	err := visitChildren(s.decoder, visitors{"c": func(element xml.StartElement) error {
		var content xmlCell
		if err := s.decoder.DecodeElement(&content, &element); err != nil {
			return err
		}
		// A row or a cell without a position follows the one before.
		if column++; content.Position != "" {
			var row int
			column, row = parsePosition(content.Position)
			r.Number = cmp.Or(r.Number, row)
		}
		v, ok := s.value(content)
		switch {
		case ok && v.isEmpty():
		case !ok || column < 0 || r.Cell(column) != "":
			isReadable = false
		case column >= MaxColumns:
			r.Flaw = TooWide
		default:
			if array, ok := content.array(); ok && v.text == Uncalculated {
				s.arrays = append(s.arrays, array)
			}
			return s.put(&r, column, v)
		}
		return nil
	}})
	if err != nil {
		return err
	}
	switch r.Number = cmp.Or(r.Number, s.lastRow+1); {
	case r.Number <= s.lastRow && !isReopened || r.Number > maxRows:
		return fmt.Errorf("row %d is out of order", r.Number)
	case !isReadable:
		return fmt.Errorf("a cell in row %d cannot be read", r.Number)
	case !r.isEmpty():
		s.rows = append(s.rows, r)
	}
	s.lastRow = r.Number
	return s.hints.checkRows(s.rows)
}

// put sets a cell, within the limit on memory. The size of the XML is no such
// limit: a few bytes can repeat a long text, merge a million cells, or skip 255.
func (s *sheetReader) put(r *Row, column int, v value) error {
	const bytesPerCell = 16
	before := len(r.Cells) + len(r.details)
	r.set(column, v)
	added := len(r.Cells) + len(r.details) - before
	if s.size += len(v.text) + len(v.alias) + bytesPerCell*max(1, added); s.size > maxCellBytes {
		return errTooManyCells
	}
	return nil
}

// area is a range of a sheet's cells.
type area struct{ firstColumn, firstRow, lastColumn, lastRow int }

// parseArea reads B3:C4, as far as the limit on columns.
func parseArea(text string) (a area, ok bool) {
	from, to, isRange := strings.Cut(text, ":")
	a.firstColumn, a.firstRow = parsePosition(from)
	a.lastColumn, a.lastRow = parsePosition(to)
	a.lastColumn = min(a.lastColumn, MaxColumns-1)
	return a, isRange && a.firstColumn >= 0 && a.firstColumn <= a.lastColumn
}

// parsePosition returns 1 and 3 for B3. The column is -1 if there is none.
func parsePosition(position string) (column, row int) {
	const mostLetters = 3
	position = strings.ToUpper(strings.ReplaceAll(strings.TrimSpace(position), "$", ""))
	digits := strings.TrimLeftFunc(position, func(r rune) bool { return r >= 'A' && r <= 'Z' })
	letters := strings.TrimSuffix(position, digits)
	if len(letters) <= mostLetters {
		for _, letter := range letters {
			column = 26*column + int(letter-'A') + 1
		}
	}
	row, _ = strconv.Atoi(digits)
	return column - 1, row
}

// applyAreas gives each cell in an area what a spreadsheet shows there, whatever the file holds for it.
func (s *sheetReader) applyAreas() error {
	err := cmp.Or(
		s.fill(s.arrays, func(origin value, _, _ int) value { return origin }),
		s.fill(s.merges, withoutCoveredValues),
	)
	// A row that had only covered values is no row.
	s.rows = slices.DeleteFunc(s.rows, Row.isEmpty)
	return cmp.Or(err, s.fill(s.merges, asMerged))
}

func withoutCoveredValues(origin value, down, across int) value {
	if down == 0 && across == 0 {
		return origin
	}
	return value{}
}

// asMerged gives a value to all the rows that it spans, but only to its own column.
func asMerged(origin value, _, across int) value {
	if across == 0 || origin.text == "" {
		return origin
	}
	return value{detail: detail{mark: Covered}}
}

// fill sets each cell of the areas from the area's first cell and the distance to it. It adds no rows.
func (s *sheetReader) fill(areas []area, content func(origin value, down, across int) value) error {
	for _, a := range areas {
		var origin value
		top, found := slices.BinarySearchFunc(s.rows, a.firstRow, func(r Row, number int) int { return r.Number - number })
		if found {
			origin = s.rows[top].value(a.firstColumn)
		}
		for i := top; i < len(s.rows) && s.rows[i].Number <= a.lastRow; i++ {
			r := &s.rows[i]
			for column := a.firstColumn; column <= a.lastColumn; column++ {
				if err := s.put(r, column, content(origin, r.Number-a.firstRow, column-a.firstColumn)); err != nil {
					return err
				}
			}
		}
	}
	return nil
}
