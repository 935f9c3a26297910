package roster

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

const maxUnzippedBytes = 64 << 20

var (
	// formatLiterals are the parts of a number format that are not codes.
	formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)
	leaversSheet   = regexp.MustCompile(`(?i)leaver|left|former|term|inactive|old|archive|past`)
)

// compoundFileError covers Office's old container, which holds both .xls files and encrypted workbooks.
func compoundFileError(file []byte) error {
	streamName := strings.Join(strings.Split("EncryptedPackage", ""), "\x00") // in UTF-16
	if bytes.Contains(file, []byte(streamName)) {
		return errors.New("the workbook is encrypted; remove its password or sensitivity label, or " + saveAsCSV)
	}
	return errors.New("the file is an old .xls workbook; " + saveAsWorkbook)
}

func readWorkbook(file []byte, options Options) (tab *table, err error) {
	// excelize can panic on a malformed workbook, which would crash the provider.
	defer func() {
		if cause := recover(); cause != nil {
			tab, err = nil, damagedWorkbook(fmt.Errorf("%v", cause))
		}
	}()
	book, err := openWorkbook(file)
	if err != nil {
		return nil, err
	}
	defer book.Close()

	names := book.GetSheetList()
	if options.Sheet != "" {
		i := slices.IndexFunc(names, func(name string) bool { return fold(name) == fold(options.Sheet) })
		if i < 0 {
			return nil, fmt.Errorf("the workbook has no sheet %.80q; its sheets are %s", options.Sheet, quoteAll(names))
		}
		names = names[i : i+1]
	}
	return chooseSheet(book, names, options)
}

func damagedWorkbook(cause error) error {
	return fmt.Errorf("the file is not an .xlsx workbook, or is damaged (%w); %s", cause, saveAsWorkbook)
}

func openWorkbook(file []byte) (*excelize.File, error) {
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	// The zip package refuses a part that is larger than its declared size.
	var size uint64
	for _, part := range archive.File {
		if size += min(part.UncompressedSize64, maxUnzippedBytes+1); size > maxUnzippedBytes {
			return nil, fmt.Errorf("the workbook unzips to more than the limit of %d MiB; remove unused sheets and columns, or %s", maxUnzippedBytes>>20, saveAsCSV)
		}
	}
	// With equal limits, excelize writes no staff data to temporary files.
	book, err := excelize.OpenReader(bytes.NewReader(file), excelize.Options{
		UnzipSizeLimit: maxUnzippedBytes, UnzipXMLSizeLimit: maxUnzippedBytes, ShortDatePattern: "yyyy-mm-dd",
	})
	if err == nil && len(book.GetSheetList()) == 0 {
		err = errors.New("it has no sheets")
	}
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	dropDisplayFormats(book)
	return book, nil
}

// dropDisplayFormats makes excelize return dates as 2026-12-31 and numbers with
// all their digits. Its raw mode cannot tell a date or a boolean from a number.
func dropDisplayFormats(book *excelize.File) {
	if book.Styles.CellXfs == nil {
		return
	}
	custom := map[int]string{}
	if book.Styles.NumFmts != nil {
		for _, format := range book.Styles.NumFmts.NumFmt {
			custom[format.NumFmtID] = format.FormatCode
		}
	}
	book.Styles.NumFmts = nil
	shortDate, noFormat := 14, -1
	for i, style := range book.Styles.CellXfs.Xf {
		book.Styles.CellXfs.Xf[i].NumFmtID = &noFormat
		if style.NumFmtID != nil && isDateFormat(*style.NumFmtID, custom) {
			book.Styles.CellXfs.Xf[i].NumFmtID = &shortDate
		}
	}
}

func isDateFormat(id int, custom map[int]string) bool {
	if code, ok := custom[id]; ok {
		return strings.ContainsAny(formatLiterals.ReplaceAllString(code, ""), "dDyY")
	}
	// The built-in date formats of ECMA-376, with the East Asian ones.
	return id >= 14 && id <= 17 || id == 22 || id >= 27 && id <= 31 || id == 36 || id >= 50 && id <= 58
}

// chooseSheet returns the likeliest staff list, with the names of any others.
func chooseSheet(book *excelize.File, names []string, options Options) (*table, error) {
	var lists []*table
	var fallback *table
	firstErr := errEmpty
	for _, name := range names {
		rows, err := readSheet(book, name)
		if err != nil {
			return nil, damagedWorkbook(fmt.Errorf("sheet %.80q: %w", name, err))
		}
		t, err := sheetTable(name, rows, options)
		switch {
		case err != nil && errors.Is(firstErr, errEmpty):
			firstErr = fmt.Errorf("in sheet %.80q, %w", name, err)
		case err != nil:
		case slices.ContainsFunc(t.rows, row.hasAddress):
			lists = append(lists, t)
		case fallback == nil:
			fallback = t
		}
	}
	switch {
	case len(lists) == 0 && fallback == nil:
		return nil, firstErr
	case len(lists) == 0:
		return fallback, nil
	}
	// A sheet of addresses without names, such as shared mailboxes, is no rival to one with names.
	if slices.ContainsFunc(lists, (*table).hasNames) {
		lists = slices.DeleteFunc(lists, func(t *table) bool { return !t.hasNames() })
	}
	chosen := lists[max(0, slices.IndexFunc(lists, func(t *table) bool {
		visible, _ := book.GetSheetVisible(t.sheet)
		return visible && !leaversSheet.MatchString(t.sheet)
	}))]
	for _, other := range lists {
		if other != chosen {
			chosen.otherSheets = append(chosen.otherSheets, other.sheet)
		}
	}
	return chosen, nil
}

func sheetTable(name string, rows []row, options Options) (*table, error) {
	if len(rows) == 0 {
		return nil, errEmpty
	}
	t, err := findHeader(rows[:min(len(rows), rowsToSearch)], options).table()
	if err != nil {
		return nil, err
	}
	t.sheet = name
	width := len(t.header.cells)
	for _, r := range rows[len(t.above)+1:] {
		t.add(r)
		width = max(width, len(r.cells))
	}
	// Cells cannot shift in a workbook, so one beyond the header is just an extra.
	t.header.cells = append(t.header.cells, make([]string, width-len(t.header.cells))...)
	return t, nil
}
