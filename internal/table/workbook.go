package table

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// workbook is what the sheets of an .xlsx file share. The usual library, excelize,
// does not fit: it reads a cell that it cannot parse as blank, and broken XML as
// the end of the sheet.
type workbook struct {
	parts  archive
	hints  Hints
	shared []richText
	styles []style

	is1904           bool // whether dates count from 1904
	needsCalculation bool // whether its writer left the formulas for a spreadsheet program to work out
	size             int  // of the cells read so far, in bytes
}

type xmlWorkbook struct {
	Properties struct {
		Is1904 string `xml:"date1904,attr"`
	} `xml:"workbookPr"`
	Views []struct {
		ActiveTab string `xml:"activeTab,attr"`
	} `xml:"bookViews>workbookView"`
	Sheets []struct {
		Name  string  `xml:"name,attr"`
		State string  `xml:"state,attr"`
		ID    *string `xml:"id,attr"` // empty for a macro module
	} `xml:"sheets>sheet"`
	Calculation struct {
		OnLoad string `xml:"fullCalcOnLoad,attr"`
	} `xml:"calcPr"`
}

// sheetsWithoutData are the types of relationship to a chart, a dialog and macros.
var sheetsWithoutData = []string{"chartsheet", "dialogsheet", "xlMacrosheet", "xlIntlMacrosheet"}

func openWorkbook(file []byte, hints Hints) ([]Sheet, error) {
	parts, err := openArchive(file)
	if err != nil {
		return nil, err
	}
	root, err := parts.relationshipsOf("/")
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	main := root.target("officeDocument", "/xl/workbook.xml")
	if parts[main] == nil || strings.HasSuffix(main, ".bin") {
		return nil, parts.otherFormatError()
	}
	sheets, err := (&workbook{parts: parts, hints: hints}).load(main)
	switch {
	case err != nil:
		return nil, damagedWorkbook(err)
	case len(sheets) == 0:
		return nil, errors.New("the file is an Office document that has no worksheet; export the list as CSV or .xlsx")
	default:
		return sheets, nil
	}
}

func (w *workbook) load(main string) ([]Sheet, error) {
	index, err := decodePart[xmlWorkbook](w.parts, main)
	if err != nil || len(index.Sheets) == 0 {
		return nil, err
	}
	w.is1904, w.needsCalculation = isTrue(index.Properties.Is1904), isTrue(index.Calculation.OnLoad)

	related, err := w.parts.relationshipsOf(main)
	if err != nil {
		return nil, err
	}
	// Some writers leave out the relationships to these two.
	if err := w.loadStrings(related.target("sharedStrings", "/xl/sharedstrings.xml")); err != nil {
		return nil, err
	}
	if err := w.loadStyles(related.target("styles", "/xl/styles.xml")); err != nil {
		return nil, err
	}
	return w.worksheets(index, related)
}

func (w *workbook) worksheets(index xmlWorkbook, related relationships) ([]Sheet, error) {
	view, _ := at(index.Views, "0")
	active, _ := at(index.Sheets, cmp.Or(view.ActiveTab, "0"))
	var sheets []Sheet
	seen := map[string]bool{}
	for _, sheet := range index.Sheets {
		var part relatedPart
		if sheet.ID != nil {
			part = related.byID[*sheet.ID]
		}
		isHidden := cmp.Or(sheet.State, "visible") != "visible"
		if isMacroModule := sheet.ID != nil && *sheet.ID == ""; isMacroModule || slices.Contains(sheetsWithoutData, part.kind) {
			continue
		}
		if part.name != "" && seen[part.name] {
			return nil, fmt.Errorf("sheet %.80q has the content of another", sheet.Name)
		}
		seen[part.name] = true
		sheets = append(sheets, Sheet{Name: unescape(sheet.Name), Hidden: isHidden, Active: sheet == active, Read: func() (*Table, error) {
			rows, merges, err := w.readSheet(part.name)
			if err != nil {
				return nil, err
			}
			return w.table(rows, merges)
		}})
	}
	return sheets, nil
}

func (w *workbook) table(rows []Row, merges []area) (*Table, error) {
	t, err := w.hints.findHeader(rows).table()
	if err != nil {
		return nil, err
	}
	rows = rows[len(t.Above)+1:]
	// The row above is the header's upper half if it has a merged cell that is no title at the left edge.
	if above := len(t.Above) - 1; above >= 0 && t.Above[above].Number+1 == t.Header.Number && slices.ContainsFunc(merges, func(m area) bool {
		return m.firstRow == t.Above[above].Number && (m.firstColumn > t.Header.FirstFilled() || m.lastRow >= t.Header.Number)
	}) {
		t.Header.Cells = w.hints.joinHeadings(t.Above[above], t.Header, merges)
	}
	merges = slices.DeleteFunc(merges, func(m area) bool { return m.firstRow > t.Header.Number || m.lastRow < t.Header.Number })
	if len(rows) > 0 && !rows[0].Has(w.hints.IsKey) && slices.ContainsFunc(merges, func(m area) bool { return m.lastRow >= rows[0].Number }) {
		t.Header.Cells = w.hints.joinHeadings(t.Header, rows[0], merges)
		rows = rows[1:]
	}

	width := len(t.Header.Cells)
	for _, r := range rows {
		t.add(r)
		width = max(width, len(r.Cells))
	}
	// Cells cannot shift in a workbook, so one beyond the header is just an extra.
	t.Header.Cells = padded(t.Header.Cells, width)
	t.joinColumns(merges, w.hints.IsBlank)
	return t, nil
}
