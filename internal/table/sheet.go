package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"strconv"
	"strings"
)

var errTooManyCells = fmt.Errorf("the cells take more memory than the limit of %d MiB; clear any column that is filled down below the list, and remove unused columns", maxCellBytes>>20)

// sheetReader collects the content of one worksheet.
type sheetReader struct {
	*workbook
	decoder *xml.Decoder

	rows    []Row
	lastRow int    // the number of the last row read, even if it was empty
	merges  []area // each shown as one cell
	arrays  []area // each to be filled by one formula that was never calculated
}

// readSheet returns the rows that show anything, hidden and filtered ones included.
func (w *workbook) readSheet(part string) (rows []Row, merges []area, err error) {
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
		return nil, nil, err
	case err != nil:
		return nil, nil, damagedWorkbook(err)
	case len(s.rows) > 0:
		return s.rows, s.merges, nil
	case w.hasChart(part):
		return nil, nil, ErrOnlyCharts
	default:
		return nil, nil, ErrEmpty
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
	case r.Number <= s.lastRow || r.Number > maxRows:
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
