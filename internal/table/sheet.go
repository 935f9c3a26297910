package table

import (
	"cmp"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"strconv"
	"strings"
)

type xmlRow struct {
	Number string    `xml:"r,attr"`
	Cells  []xmlCell `xml:"c"`
}

// readSheet returns the rows that hold anything, hidden and filtered ones included.
func (w *workbook) readSheet(part string) (rows []Row, merges []merge, err error) {
	decoder, err := w.parts.open(part)
	for number := 0; err == nil; {
		var token xml.Token
		if token, err = decoder.Token(); errors.Is(err, io.EOF) {
			return rows, merges, nil
		}
		switch start, _ := token.(xml.StartElement); start.Name.Local {
		case "row":
			var r Row
			r, err = w.readRow(decoder, start, number)
			if number = r.Number; r.Filled() > 0 || r.Flaw != NoFlaw {
				rows = append(rows, r)
			}
		case "mergeCell":
			if m, ok := parseMerge(start); ok {
				merges = append(merges, m)
			}
		}
	}
	return nil, nil, err
}

func (w *workbook) readRow(decoder *xml.Decoder, start xml.StartElement, previous int) (Row, error) {
	var content xmlRow
	if err := decoder.DecodeElement(&content, &start); err != nil {
		return Row{}, err
	}
	// A row or a cell without a position follows the one before.
	number, err := strconv.Atoi(cmp.Or(content.Number, strconv.Itoa(previous+1)))
	if err != nil || number <= previous || number > maxRows {
		return Row{}, fmt.Errorf("row %.20s is out of order", content.Number)
	}
	r, column := Row{Number: number}, -1
	for _, cell := range content.Cells {
		if column++; cell.Position != "" {
			column, _ = parsePosition(cell.Position)
		}
		switch v, ok := w.value(cell); {
		case ok && v.text == "":
		case !ok || column < 0 || r.Cell(column) != "":
			return Row{}, fmt.Errorf("a cell in row %d cannot be read", number)
		case column >= MaxColumns:
			r.Flaw = TooWide
			r.set(MaxColumns-1, r.Cell(MaxColumns-1))
		default:
			if r.set(column, v.text); v.struck {
				r.Struck = append(r.Struck, column)
			}
		}
	}
	return r, nil
}

// parsePosition returns 1 and 3 for B3. The column is -1 if there is none.
func parsePosition(position string) (column, row int) {
	const mostLetters = 3
	position = strings.ToUpper(strings.ReplaceAll(position, "$", ""))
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
