package table

import (
	"archive/zip"
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"strings"

	"github.com/xuri/excelize/v2"
)

// formatLiterals are the parts of a number format that are not codes.
var formatLiterals = regexp.MustCompile(`"[^"]*"|\[[^\]]*\]|[\\_*].`)

// compoundFileError covers Office's old container, which holds both .xls files and encrypted workbooks.
func compoundFileError(file []byte) error {
	streamName := strings.Join(strings.Split("EncryptedPackage", ""), "\x00") // in UTF-16
	if bytes.Contains(file, []byte(streamName)) {
		return errors.New("the workbook is encrypted; remove its password or sensitivity label, or " + saveAsCSV)
	}
	return errors.New("the file is an old .xls workbook; " + saveAsWorkbook)
}

func openWorkbook(file []byte, hints Hints) (sheets []Sheet, err error) {
	defer recoverDamage(&err)
	book, err := unzipWorkbook(file)
	if err != nil {
		return nil, err
	}
	for _, name := range book.GetSheetList() {
		visible, _ := book.GetSheetVisible(name)
		sheets = append(sheets, Sheet{Name: name, Hidden: !visible, Read: func() (_ *Table, err error) {
			defer recoverDamage(&err)
			rows, err := readSheet(book, name, hints.Clean)
			if err != nil {
				return nil, damagedWorkbook(fmt.Errorf("sheet %.80q: %w", name, err))
			}
			return sheetTable(rows, hints)
		}})
	}
	return sheets, nil
}

// recoverDamage keeps a panic in excelize from crashing the provider.
func recoverDamage(err *error) {
	if cause := recover(); cause != nil {
		*err = damagedWorkbook(fmt.Errorf("%v", cause))
	}
}

func damagedWorkbook(cause error) error {
	return fmt.Errorf("the file is not an .xlsx workbook, or is damaged (%w); %s", cause, saveAsWorkbook)
}

func unzipWorkbook(file []byte) (*excelize.File, error) {
	archive, err := zip.NewReader(bytes.NewReader(file), int64(len(file)))
	if err != nil {
		return nil, damagedWorkbook(err)
	}
	// The zip package refuses a part that is larger than its declared size.
	var size uint64
	for _, part := range archive.File {
		if size += min(part.UncompressedSize64, MaxUnzippedBytes+1); size > MaxUnzippedBytes {
			return nil, fmt.Errorf("the workbook unzips to more than the limit of %d MiB; remove unused sheets and columns, or %s", MaxUnzippedBytes>>20, saveAsCSV)
		}
	}
	// With equal limits, excelize writes no data to temporary files.
	book, err := excelize.OpenReader(bytes.NewReader(file), excelize.Options{
		UnzipSizeLimit: MaxUnzippedBytes, UnzipXMLSizeLimit: MaxUnzippedBytes, ShortDatePattern: "yyyy-mm-dd",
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

func sheetTable(rows []Row, hints Hints) (*Table, error) {
	if len(rows) == 0 {
		return nil, ErrEmpty
	}
	t, err := hints.findHeader(rows[:min(len(rows), rowsToSearch)]).table()
	if err != nil {
		return nil, err
	}
	width := len(t.Header.Cells)
	for _, r := range rows[len(t.Above)+1:] {
		t.add(r)
		width = max(width, len(r.Cells))
	}
	// Cells cannot shift in a workbook, so one beyond the header is just an extra.
	t.Header.Cells = append(t.Header.Cells, make([]string, width-len(t.Header.Cells))...)
	return t, nil
}
