package roster_test

import (
	"archive/zip"
	"bytes"
	"encoding/csv"
	"errors"
	"io"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/xuri/excelize/v2"

	"github.com/avara-community/terraform-provider-avara/internal/table"
)

const firstSheet = "Sheet1"

// asWorkbook puts delimited text into a sheet, and then makes the edits.
func asWorkbook(t testing.TB, text string, edits ...func(*excelize.File) error) []byte {
	t.Helper()
	book := excelize.NewFile()
	if err := fillSheet(book, firstSheet, text); err != nil {
		t.Fatal(err)
	}
	for _, edit := range edits {
		if err := edit(book); err != nil {
			t.Fatal(err)
		}
	}
	return must(book.WriteToBuffer()).Bytes()
}

func fillSheet(book *excelize.File, sheet, text string) error {
	must(book.NewSheet(sheet))
	reader := csv.NewReader(strings.NewReader(strings.TrimPrefix(text, "\ufeff")))
	reader.FieldsPerRecord = -1
	if strings.Count(text, ";") > strings.Count(text, ",") {
		reader.Comma = ';'
	}
	for i, cells := range must(reader.ReadAll()) {
		if err := book.SetSheetRow(sheet, must(excelize.CoordinatesToCellName(1, i+1)), &cells); err != nil {
			return err
		}
	}
	return nil
}

func withSheet(name, text string) func(*excelize.File) error {
	return func(book *excelize.File) error { return fillSheet(book, name, text) }
}

func withCell[T any](cell string, value T, style excelize.Style) func(*excelize.File) error {
	return func(book *excelize.File) error {
		if err := book.SetCellValue(firstSheet, cell, value); err != nil {
			return err
		}
		return book.SetCellStyle(firstSheet, cell, cell, must(book.NewStyle(&style)))
	}
}

// withXML replaces the first match in the first sheet's XML.
func withXML(t *testing.T, file []byte, old, replacement string) string {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	for _, part := range must(zip.NewReader(bytes.NewReader(file), int64(len(file)))).File {
		content := string(must(io.ReadAll(must(part.Open()))))
		if part.Name == "xl/worksheets/sheet1.xml" {
			if !strings.Contains(content, old) {
				t.Fatalf("%q is missing from %s", old, content)
			}
			content = strings.Replace(content, old, replacement, 1)
		}
		must(io.WriteString(must(archive.Create(part.Name)), content))
	}
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

// zipDeclaring returns a zip file whose one part claims the size.
func zipDeclaring(t *testing.T, size uint64) string {
	t.Helper()
	var out bytes.Buffer
	archive := zip.NewWriter(&out)
	must(archive.CreateRaw(&zip.FileHeader{Name: "xl/workbook.xml", Method: zip.Deflate, UncompressedSize64: size}))
	if err := archive.Close(); err != nil {
		t.Fatal(err)
	}
	return out.String()
}

func TestWorkbookCellsAreReadAsValues(t *testing.T) {
	file := asWorkbook(t, people("Phone,NPI,Dashboard,Born,Born too,Flag,Badge", ""),
		withCell("E2", 445550100123456, excelize.Style{NumFmt: 11}),
		withCell("F2", 1234567893, excelize.Style{CustomNumFmt: new(`#,##0.00 "days"`)}),
		withCell("G2", true, excelize.Style{}),
		withCell("H2", time.Date(1980, 2, 1, 0, 0, 0, 0, time.UTC), excelize.Style{CustomNumFmt: new("dd/mm/yy")}),
		withCell("I2", time.Date(1980, 2, 1, 18, 0, 0, 0, time.UTC), excelize.Style{NumFmt: 22}),
		withCell("J2", false, excelize.Style{}),
		withCell("K2", 123456789012, excelize.Style{NumFmt: 3}),
	)
	got := must(read(file, nil))[0]
	if p := got.Profile; p.PhoneNumber != "445550100123456" || p.NPINumber != "1234567893" || !p.HasDashboardAccess {
		t.Errorf("got %+v", p)
	}
	if diff := cmp.Diff(map[string]string{"born": "1980-02-01", "born_too": "1980-02-01", "flag": "FALSE", "badge": "123456789012"}, got.Extra); diff != "" {
		t.Error(diff)
	}
}

func TestWorkbooks(t *testing.T) {
	staff := people("Status", "Active", "Active", "Terminated")
	book := func(edits ...func(*excelize.File) error) string { return string(asWorkbook(t, staff, edits...)) }
	formula := []byte(book(withCell("E4", 77, excelize.Style{})))
	leavers := withSheet("Leavers", people("Site", "North"))
	const onlyActive, compoundFile = `{ only = { Status = ["Active"] } }`, "\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"
	runCases(t, map[string]readCase{
		"hidden row":       {book(func(b *excelize.File) error { return b.SetRowVisible(firstSheet, 2, false) }), "", "AB"},
		"side note":        {book(withCell("H2", "call", excelize.Style{})), "", "AB"},
		"cover sheet":      {string(asWorkbook(t, "Read me\nAsk,hr@clinic.example", withSheet("Staff", staff))), "", "AB"},
		"mailboxes":        {book(withSheet("Shared", "Purpose,Email\nFax,fax@clinic.example")), "", "AB"},
		"two lists":        {book(leavers), "", `error: Several sheets hold a staff list: "Sheet1", "Leavers"`},
		"chosen sheet":     {book(leavers), `{ sheet = "LEAVERS" }`, "A"},
		"unknown sheet":    {book(leavers), `{ sheet = "Staff" }`, `error: its sheets are "Sheet1", "Leavers"`},
		"merged status":    {book(func(b *excelize.File) error { return b.MergeCell(firstSheet, "E2", "E3") }), onlyActive, "AB"},
		"crossed out":      {book(withCell("A3", "b@clinic.example", excelize.Style{Font: &excelize.Font{Strike: true}})), "", "error: row 3, column A (\"Email\"): The row is crossed out"},
		"crossed-out name": {book(withCell("C3", "Lee", excelize.Style{Font: &excelize.Font{Strike: true}})), "", `error: row 3, column C ("Last name"): The row is crossed out`},
		"crossed-out role": {book(withCell("D3", "Scribe", excelize.Style{Font: &excelize.Font{Strike: true}})), "", `error: row 3, column D ("Role"): This is crossed out`},
		"crossed-out rich text": {book(func(b *excelize.File) error {
			return b.SetCellRichText(firstSheet, "B3", []excelize.RichTextRun{{Text: "B", Font: &excelize.Font{Strike: true}}})
		}), "", "error: row 3, column B"},
		"formula":       {withXML(t, formula, "><v>77</v>", ` t="str"><f>E3</f><v>Active</v>`), onlyActive, "ABC"},
		"empty formula": {withXML(t, formula, "><v>77</v>", ` t="str"><f>""</f><v></v>`), onlyActive, "AB"},
		"no result":     {withXML(t, formula, "<v>77</v>", `<f>E3</f><v></v>`), onlyActive, "error: no saved result"},
		"broken XML":    {withXML(t, formula, `<row r="3"`, `<<row r="3"`), "", "error: is damaged"},
		"zip bomb":      {zipDeclaring(t, table.MaxUnzippedBytes+1), "", "error: limit of 64 MiB"},
		"too wide":      {book(withCell("XFD3", "far", excelize.Style{})), "", "error: limit of 256"},
		"empty":         {string(asWorkbook(t, "")), "", "error: is empty"},
		"encrypted":     {compoundFile + "E\x00n\x00c\x00r\x00y\x00p\x00t\x00e\x00d\x00P\x00a\x00c\x00k\x00a\x00g\x00e\x00", "", "error: remove its password"},
		"xls":           {compoundFile, "", "error: old .xls workbook; open it"},
		"HTML as xls":   {"\ufeff\n<html xmlns:o=\"office\"><table><tr><td>Email,Role", "", "error: HTML or XML"},
	})
}

func TestMergedHeadingsKeepEndDates(t *testing.T) {
	const names, down, today = "Email,First name,Last name,Role,", "A1:A2 B1:B2 C1:C2 D1:D2 E1:F1", `{ today = "2026-06-30", hold_problems = true }`
	book := func(header, merges, stays, leaves string) string {
		text := lines(header, "a@clinic.example,A,Lee,Scribe,"+stays, "b@clinic.example,B,Lee,Scribe,"+leaves)
		return string(asWorkbook(t, text, func(b *excelize.File) (err error) {
			for cells := range strings.FieldsSeq(merges) {
				err = errors.Join(err, b.MergeCell(firstSheet, cells[:2], cells[3:]))
			}
			return err
		}))
	}
	runCases(t, map[string]readCase{
		"subheadings":       {book(names+"Termination\n,,,,Date,Reason", down, "", "2024-04-02,Moved"), today, "A"},
		"the date second":   {book(names+"Termination details\n,,,,Reason,Date", down, "", "Moved,2024-04-02"), today, "A"},
		"a group above":     {book(",,,,Termination\n"+names+"Date,Reason", "E1:F1", "", "2024-04-02,Moved"), today, "A"},
		"kinds of date":     {book(names+"Termination date\n,,,,Planned,Final", down, "", ",2024-04-02"), "", "error: looks like an end date"},
		"another subject":   {book(names+"License\n,,,,Start date,End date", down, "", "2020-01-06,2024-04-02"), today, "AB"},
		"a placeholder":     {book(names+"Termination date", "E1:F1", "", "-,2024-04-02"), today, "A"},
		"no vertical merge": {book(names+"Employment\n,,,,Start date,End date", "E1:F1", "", "2020-01-06,2024-04-02"), today, "error: second row of headings"},
	})
}
