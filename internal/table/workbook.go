package table

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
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
	stringsPart, stylesPart := related.target("sharedStrings", "/xl/sharedstrings.xml"), related.target("styles", "/xl/styles.xml")
	if err := cmp.Or(w.loadStrings(stringsPart), w.loadStyles(stylesPart)); err != nil {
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
		read := func() (*Table, error) { return w.readSheet(part.name) }
		sheets = append(sheets, Sheet{Name: unescape(sheet.Name), Hidden: isHidden, Active: sheet == active, Read: read})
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

// style is as much of a cell's format as changes its meaning.
type style struct {
	format numberFormat
	struck bool
}

type xmlFont struct {
	Strike *struct {
		Value string `xml:"val,attr"`
	} `xml:"strike"`
}

func (f xmlFont) isStruck() bool {
	return f.Strike != nil && (f.Strike.Value == "" || isTrue(f.Strike.Value))
}

// builtInFormats are the number formats that a workbook may give by ID alone. Those that
// follow the regional settings are as they show in the United States.
var builtInFormats = func() map[string]string {
	codes := map[string]string{
		"1": "0", "2": "0.00", "3": "#,##0", "4": "#,##0.00", "9": "0%", "10": "0.00%",
		"5": `"$"#,##0;("$"#,##0)`, "7": `"$"#,##0.00;("$"#,##0.00)`, "37": "#,##0;(#,##0)", "39": "#,##0.00;(#,##0.00)",
		"41": `#,##0;(#,##0);"-"`, "42": `"$"#,##0;"$"(#,##0);"$-"`, "43": `#,##0.00;(#,##0.00);"-"`, "44": `"$"#,##0.00;"$"(#,##0.00);"$-"`,
		"14": "m/d/yyyy", "15": "d-mmm-yy", "16": "d-mmm", "17": "mmm-yy", "22": "m/d/yyyy h:mm",
		"18": "h:mm AM/PM", "19": "h:mm:ss AM/PM", "20": "h:mm", "21": "h:mm:ss", "45": "mm:ss",
	}
	// These differ only in color.
	codes["6"], codes["8"], codes["38"], codes["40"] = codes["5"], codes["7"], codes["37"], codes["39"]
	for eastAsianDate := range strings.FieldsSeq("27 28 29 30 31 36 50 51 52 53 54 55 56 57 58") {
		codes[eastAsianDate] = "yyyy-mm-dd"
	}
	return codes
}()

func (w *workbook) loadStyles(part string) error {
	if w.parts.isEmpty(part) {
		return nil
	}
	content, err := decodePart[struct {
		Formats []struct {
			ID   string `xml:"numFmtId,attr"`
			Code string `xml:"formatCode,attr"`
		} `xml:"numFmts>numFmt"`
		Fonts  []xmlFont `xml:"fonts>font"`
		Styles []struct {
			Format string `xml:"numFmtId,attr"`
			Font   string `xml:"fontId,attr"`
		} `xml:"cellXfs>xf"`
	}](w.parts, part)

	codes := maps.Clone(builtInFormats)
	for _, format := range content.Formats {
		codes[format.ID] = format.Code
	}
	formats := map[string]numberFormat{}
	for _, s := range content.Styles {
		if _, isParsed := formats[s.Format]; !isParsed {
			formats[s.Format] = parseNumberFormat(codes[s.Format])
		}
		font, _ := at(content.Fonts, s.Font)
		w.styles = append(w.styles, style{format: formats[s.Format], struck: font.isStruck()})
	}
	return err
}
