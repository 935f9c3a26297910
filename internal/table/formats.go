package table

import (
	"bytes"
	"errors"
	"fmt"
	"strings"
)

const (
	saveAsCSV      = `save the sheet as "CSV UTF-8" and pass that file`
	saveAsWorkbook = `open it in a spreadsheet program, save it as "Excel Workbook (.xlsx)" or "CSV UTF-8", and pass that file`
)

// zippedFormats are the other formats that are zip files, each with a part that gives it away.
var zippedFormats = []struct{ part, name string }{
	{"/meta-inf/manifest.xml", "an OpenDocument file (.ods)"},
	{"/xl/workbook.bin", "an Excel binary workbook (.xlsb)"},
	{"/index/document.iwa", "an Apple Numbers file (.numbers)"},
}

// otherFormatError explains a zip file that holds no .xlsx workbook.
func (a archive) otherFormatError() error {
	for _, format := range zippedFormats {
		if a[format.part] != nil {
			return fmt.Errorf("the file is %s; %s", format.name, saveAsWorkbook)
		}
	}
	return errors.New("the file is a zip archive or another kind of document, and not an .xlsx workbook; unzip it, or export the list as CSV or .xlsx")
}

// compoundFileError covers Office's old container, which holds both .xls files and encrypted workbooks.
func compoundFileError(file []byte) error {
	streamName := strings.Join(strings.Split("EncryptedPackage", ""), "\x00") // in UTF-16
	if bytes.Contains(file, []byte(streamName)) {
		return errors.New("the workbook is encrypted; remove its password or sensitivity label, or " + saveAsCSV)
	}
	return errors.New("the file is an old .xls workbook; " + saveAsWorkbook)
}

func damagedWorkbook(cause error) error {
	return fmt.Errorf("the workbook is damaged or cut short (%w); export it again, or %s", cause, saveAsWorkbook)
}
