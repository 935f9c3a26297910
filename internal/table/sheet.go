package table

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"io"
	"path"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// Uncalculated stands in for a formula that has no saved result.
const Uncalculated = "#UNCALCULATED!"

// readSheet returns the rows that hold anything, hidden and filtered ones included.
func readSheet(book *excelize.File, name string, clean func(string) string) ([]Row, error) {
	details, err := inspectSheet(book, name)
	if err != nil {
		return nil, err
	}
	stream, err := book.Rows(name)
	if err != nil {
		return nil, err
	}
	var rows []Row
	for number := 1; stream.Next(); number++ {
		cells, err := stream.Columns()
		if err != nil {
			return nil, err
		}
		for i, cell := range cells {
			cells[i] = clean(cell)
		}
		if len(cells) > MaxColumns {
			// The problem makes the sheet unusable, so the rest is not needed.
			return append(rows, Row{Number: number, Cells: cells[:MaxColumns], Flaw: TooWide}), stream.Close()
		}
		r := Row{Number: number, Cells: cells}
		if details.apply(&r, rows); r.Filled() > 0 {
			rows = append(rows, r)
		}
	}
	return rows, stream.Close()
}

// sheetDetails are what excelize's row stream does not report.
type sheetDetails struct {
	uncalculated, struck map[int][]int   // columns, by row number
	merges               map[int][]merge // by column
}

type merge struct{ firstRow, lastRow int }

func (d sheetDetails) apply(r *Row, above []Row) {
	set := func(column int, value string) {
		r.Cells = append(r.Cells, make([]string, max(0, column+1-len(r.Cells)))...)
		r.Cells[column] = value
	}
	for _, column := range d.uncalculated[r.Number] {
		set(column, Uncalculated)
	}
	r.Struck = d.struck[r.Number]
	if r.Filled() == 0 {
		return
	}
	// A status or a role that is merged down several rows belongs to them all.
	for column, merges := range d.merges {
		i, _ := slices.BinarySearchFunc(merges, r.Number, func(m merge, number int) int { return m.lastRow - number })
		if i < len(merges) && merges[i].firstRow < r.Number && len(above) > 0 && above[len(above)-1].Number >= merges[i].firstRow {
			set(column, above[len(above)-1].Cell(column))
		}
	}
}

type xmlRow struct {
	Number int `xml:"r,attr"`
	Cells  []struct {
		Name    string    `xml:"r,attr"`
		Style   int       `xml:"s,attr"`
		Type    string    `xml:"t,attr"`
		Formula *struct{} `xml:"f"`
		Value   *string   `xml:"v"`
	} `xml:"c"`
}

// inspectSheet also proves that the XML is whole. excelize would take an error
// in it for the end of the sheet, and drop the remaining rows.
func inspectSheet(book *excelize.File, name string) (sheetDetails, error) {
	details := sheetDetails{map[int][]int{}, map[int][]int{}, map[int][]merge{}}
	content, err := sheetXML(book, name)
	if err != nil {
		return details, err
	}
	decoder := xml.NewDecoder(bytes.NewReader(content))
	decoder.CharsetReader = book.CharsetReader
	for number := 0; ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			break
		}
		switch start, _ := token.(xml.StartElement); start.Name.Local {
		case "row":
			r := xmlRow{Number: number + 1}
			if err = decoder.DecodeElement(&r, &start); err == nil && r.Number <= number {
				err = fmt.Errorf("row %d is out of order", r.Number)
			}
			number = r.Number
			details.addRow(book, r)
		case "mergeCell":
			details.addMerge(start)
		}
		if err != nil {
			return details, err
		}
	}
	for _, merges := range details.merges {
		slices.SortFunc(merges, func(a, b merge) int { return a.lastRow - b.lastRow })
	}
	return details, nil
}

func (d sheetDetails) addRow(book *excelize.File, r xmlRow) {
	column := -1
	for _, cell := range r.Cells {
		column++
		if number, _, err := excelize.CellNameToCoordinates(cell.Name); err == nil {
			column = number - 1
		}
		if column < MaxColumns && cell.Formula != nil && (cell.Value == nil || *cell.Value == "" && cell.Type != "str") {
			d.uncalculated[r.Number] = append(d.uncalculated[r.Number], column)
		}
		if isStruck(book, cell.Style) {
			d.struck[r.Number] = append(d.struck[r.Number], column)
		}
	}
}

func (d sheetDetails) addMerge(element xml.StartElement) {
	for _, attribute := range element.Attr {
		from, to, _ := strings.Cut(attribute.Value, ":")
		column, firstRow, fromErr := excelize.CellNameToCoordinates(from)
		_, lastRow, toErr := excelize.CellNameToCoordinates(to)
		if fromErr == nil && toErr == nil && firstRow < lastRow && column <= MaxColumns {
			d.merges[column-1] = append(d.merges[column-1], merge{firstRow, lastRow})
		}
	}
}

func isStruck(book *excelize.File, style int) bool {
	styles := book.Styles
	if styles.CellXfs == nil || styles.Fonts == nil || style < 0 || style >= len(styles.CellXfs.Xf) {
		return false
	}
	font := styles.CellXfs.Xf[style].FontID
	if font == nil || *font < 0 || *font >= len(styles.Fonts.Font) {
		return false
	}
	strike := styles.Fonts.Font[*font].Strike
	return strike != nil && (strike.Val == nil || *strike.Val)
}

// sheetXML follows the workbook's relationships to a sheet's part of the zip file.
func sheetXML(book *excelize.File, name string) ([]byte, error) {
	part := func(name string) []byte {
		value, _ := book.Pkg.Load(name)
		content, _ := value.([]byte)
		return content
	}
	var relationships struct {
		All []struct {
			ID     string `xml:"Id,attr"`
			Target string `xml:"Target,attr"`
		} `xml:"Relationship"`
	}
	if err := xml.Unmarshal(part("xl/_rels/workbook.xml.rels"), &relationships); err != nil {
		return nil, err
	}
	for _, sheet := range book.WorkBook.Sheets.Sheet {
		for _, relationship := range relationships.All {
			target, isAbsolute := strings.CutPrefix(relationship.Target, "/")
			if !isAbsolute {
				target = path.Join("xl", target)
			}
			if sheet.Name == name && sheet.ID == relationship.ID && part(target) != nil {
				return part(target), nil
			}
		}
	}
	return nil, errors.New("its content is missing")
}
