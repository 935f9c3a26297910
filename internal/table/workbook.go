package table

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
)

// compoundFileError covers Office's old container, which holds both .xls files and encrypted workbooks.
func compoundFileError(file []byte) error {
	streamName := strings.Join(strings.Split("EncryptedPackage", ""), "\x00") // in UTF-16
	if bytes.Contains(file, []byte(streamName)) {
		return errors.New("the workbook is encrypted; remove its password or sensitivity label, or " + saveAsCSV)
	}
	return errors.New("the file is an old .xls workbook; " + saveAsWorkbook)
}

func damagedWorkbook(cause error) error {
	return fmt.Errorf("the file is not an .xlsx workbook, or is damaged (%w); %s", cause, saveAsWorkbook)
}

// workbook is what the sheets of an .xlsx file share. The usual library, excelize,
// does not fit: it reads a cell that it cannot parse as blank, and broken XML as
// the end of the sheet.
type workbook struct {
	parts  archive
	hints  Hints
	shared []value // the shared strings
	styles []style
	is1904 bool // whether dates count from 1904
}

func openWorkbook(file []byte, hints Hints) ([]Sheet, error) {
	parts, err := openArchive(file)
	if err != nil {
		return nil, err
	}
	sheets, err := (&workbook{parts: parts, hints: hints}).load()
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	return sheets, nil
}

func (w *workbook) load() ([]Sheet, error) {
	root, err := w.parts.relationshipsOf("/")
	if err != nil {
		return nil, err
	}
	main := cmp.Or(root.byType["officeDocument"], "/xl/workbook.xml")
	index, err := decodePart[struct {
		Properties struct {
			Is1904 string `xml:"date1904,attr"`
		} `xml:"workbookPr"`
		Sheets []struct {
			Name  string `xml:"name,attr"`
			State string `xml:"state,attr"`
			ID    string `xml:"id,attr"`
		} `xml:"sheets>sheet"`
	}](w.parts, main)
	if err != nil {
		return nil, err
	}
	w.is1904 = isTrue(index.Properties.Is1904)

	related, err := w.parts.relationshipsOf(main)
	if err != nil {
		return nil, err
	}
	// Some writers leave out the relationships to these two.
	if err := w.loadStrings(cmp.Or(related.byType["sharedStrings"], "/xl/sharedstrings.xml")); err != nil {
		return nil, err
	}
	if err := w.loadStyles(cmp.Or(related.byType["styles"], "/xl/styles.xml")); err != nil {
		return nil, err
	}

	var sheets []Sheet
	seen := map[string]bool{}
	for _, sheet := range index.Sheets {
		name, part := unescape(sheet.Name), related.byID[sheet.ID]
		if part != "" && seen[part] {
			return nil, errors.New("two sheets have the same content")
		}
		seen[part] = true
		sheets = append(sheets, Sheet{Name: name, Hidden: cmp.Or(sheet.State, "visible") != "visible", Read: func() (*Table, error) {
			rows, merges, err := w.readSheet(part)
			if err != nil {
				return nil, damagedWorkbook(fmt.Errorf("sheet %.80q: %w", name, err))
			}
			return w.table(rows, merges)
		}})
	}
	if len(sheets) == 0 {
		return nil, errors.New("it has no sheets")
	}
	return sheets, nil
}

func (w *workbook) table(rows []Row, merges []merge) (*Table, error) {
	if len(rows) == 0 {
		return nil, ErrEmpty
	}
	fillDown(rows, merges)
	t, err := w.hints.findHeader(rows[:min(len(rows), rowsToSearch)]).table()
	if err != nil {
		return nil, err
	}
	rows = rows[len(t.Above)+1:]
	// The row above is the header's upper half if it has a merged cell that is no title at the left edge.
	if above := len(t.Above) - 1; above >= 0 && t.Above[above].Number+1 == t.Header.Number && slices.ContainsFunc(merges, func(m merge) bool {
		return m.firstRow == t.Above[above].Number && (m.firstColumn > t.Header.FirstFilled() || m.lastRow >= t.Header.Number)
	}) {
		t.Header.Cells = w.hints.joinHeadings(t.Above[above], t.Header, merges)
	}
	merges = slices.DeleteFunc(merges, func(m merge) bool { return m.firstRow > t.Header.Number || m.lastRow < t.Header.Number })
	if len(rows) > 0 && !rows[0].Has(w.hints.IsKey) && slices.ContainsFunc(merges, func(m merge) bool { return m.lastRow >= rows[0].Number }) {
		t.Header.Cells = w.hints.joinHeadings(t.Header, rows[0], merges)
		rows = rows[1:]
	}

	width := len(t.Header.Cells)
	for _, r := range rows {
		t.add(r)
		width = max(width, len(r.Cells))
	}
	// Cells cannot shift in a workbook, so one beyond the header is just an extra.
	t.Header.set(width-1, t.Heading(width-1))
	t.joinColumns(merges, w.hints.IsBlank)
	return t, nil
}
