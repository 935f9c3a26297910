package roster_test

import (
	"fmt"
	"strings"
	"testing"

	"github.com/xuri/excelize/v2"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

func TestTheKnownSheetIsNotReplacedWhileItIsThere(t *testing.T) {
	file := asWorkbook(t, "The report will run again tonight", withSheet("2025", people("Site", "North")))
	read := func(known, sheet string) (roster.Export, error) {
		return roster.ReadEntries(file, roster.Options{Known: &roster.Layout{Sheet: known}, Sheet: sheet})
	}
	if _, err := read(firstSheet, ""); !strings.Contains(fmt.Sprint(err), `sheet "Sheet1" held the staff list in the last run`) {
		t.Error(err)
	}
	for known, sheet := range map[string]string{"2025": "", "Renamed": "", firstSheet: "2025"} {
		if export, err := read(known, sheet); export.Layout.Sheet != "2025" {
			t.Errorf("after %q, the layout is %+v: %v", known, export.Layout, err)
		}
	}
}

func TestNoSheetStandsInForAnother(t *testing.T) {
	const onlyHeader, cover, page = "Email,First name,Last name,Role", "Read me\nAsk,hr@clinic.example", "c@clinic.example,C,Lee,Scribe"
	staff := people("Site", "North", "South")
	book := func(first string, edits ...func(*excelize.File) error) string {
		return string(asWorkbook(t, first, edits...))
	}
	old := withSheet("2025", people("Site", "North"))
	hide := func(b *excelize.File) error { return b.SetSheetVisible("2025", false) }
	openOnSecond := func(b *excelize.File) error { b.SetActiveSheet(1); return nil }
	chart := func(b *excelize.File) error {
		return b.AddChart(firstSheet, "A1", &excelize.Chart{Series: []excelize.ChartSeries{{Values: "'2025'!$E$2"}}})
	}
	logo := func(b *excelize.File) error { return b.AddShape(firstSheet, &excelize.Shape{Cell: "A1", Type: "rect"}) }
	const noPeople, goesOn = `error: sheet "Sheet1" has the header of a staff list, but nobody`, `error: sheet "Page 2" holds people`
	damaged := withXML(t, []byte(book(staff, old)), `<row r="3"`, `<<row r="3"`)
	tooWide := people("Site"+strings.Repeat(",x", table.MaxColumns), "North")
	runCases(t, map[string]readCase{
		"a header, and a hidden list": {book(onlyHeader, old, hide), "", noPeople},
		"a header, and a list":        {book(onlyHeader, old), "", noPeople},
		"a list, and a header":        {book(staff, withSheet("Now", onlyHeader)), "", `error: sheet "Now" has the header`},
		"no addresses, and a list":    {book(onlyHeader+"\n#REF!,A,Lee,Scribe", old), "", noPeople},
		"nothing, and a hidden list":  {book("", old, hide), "", `error: sheet "Sheet1" is empty`},
		"nothing, and a list":         {book("", old), "", `error: sheet "Sheet1" is empty`},
		"opens on nothing":            {book(staff, withSheet("Now", ""), openOnSecond), "", `error: sheet "Now" is empty`},
		"leavers, and nothing":        {book(cover, withSheet("Leavers", staff), withSheet("Now", "")), "", `error: sheet "Leavers" is named like`},
		"a notice, and leavers":       {book("No data", withSheet("Staff_old", staff)), "", `error: sheet "Sheet1" holds no staff list, and sheet "Staff_old"`},
		"a logo, and a list":          {book("", old, logo), "", `error: sheet "Sheet1" is empty`},
		"broken links, and a list":    {book("Staff\n#REF!,#REF!,#REF!", old), "", `error: sheet "Sheet1" is mostly formulas`},
		"a lost column, and a list":   {book("First name,Last name,Role\nC,Lee,Scribe", old), "", noPeople},
		"two pages with headers":      {book(staff, withSheet("Page 2", onlyHeader+"\n"+page)), "", `error: "Sheet1", "Page 2". If one list goes on across them`},
		"a notice, and a hidden list": {book("The report failed", old, hide), "", `error: sheet "Sheet1" holds no staff list, and sheet "2025" is hidden`},
		"no header, and a list":       {book(page, old), "", `error: sheet "Sheet1" holds people`},
		"other headings, and a list":  {book("Email,Prénom,Nom\nc@clinic.example,C,Lee", old), "", `error: sheet "Sheet1" holds people`},
		"named headings, and a list":  {book("Email,P,N\nc@clinic.example,C,Lee", old), `{ columns = { first_name = "P", last_name = "N" } }`, "error: Several sheets"},
		"damage, and a list":          {damaged, "", `error: in sheet "Sheet1", the workbook is damaged`},
		"too wide, and a hidden list": {book(tooWide, old, hide), "", `error: in sheet "Sheet1", in the header: There are more columns than the limit of 256`},
		"a cover, and too wide":       {book("Read me", withSheet("Staff", tooWide)), "", `error: in sheet "Staff", in the header: There are more columns`},
		"a second page":               {book(staff, withSheet("Page 2", page)), "", goesOn},
		"a page with a title":         {book(staff, withSheet("Page 2", "Staff\n"+page)), "", goesOn},
		"a page that seems headed":    {book(staff, withSheet("Page 2", "none,D,Lee,Scribe\n"+page)), "", goesOn},
		"the only sheet":              {book(onlyHeader), "", `error: in sheet "Sheet1" has 1 error`},
		"the chosen sheet":            {book("", old), `{ sheet = "Sheet1" }`, `error: in sheet "Sheet1", the staff list is empty`},

		"a sheet with a chart":     {book("", old, chart), "", "A"},
		"a summary with a formula": {book("Total,#REF!", old), "", "A"},
		"a rota before the list":   {book("First name,Last name,Monday\nA,Lee,x", old), "", "A"},
		"old inside a word":        {book(cover, withSheet("Goldberg Imaging", staff)), "", "AB"},
		"a spare sheet":            {book(staff, withSheet("Sheet2", "")), "", "AB"},
		"a table of codes":         {book("Code,Site\n1,North", withSheet("Staff", staff)), "", "AB"},
		"a hidden form":            {book(staff, withSheet("2025", onlyHeader), hide), "", "AB"},
		"mailboxes with owners":    {book(staff, withSheet("Shared", "Purpose,Email,Site\nFax,fax@clinic.example,North")), "", "AB"},
		"a hidden list by name":    {book("", old, hide), `{ sheet = "2025" }`, "A"},
		"past damage by name":      {damaged, `{ sheet = "2025" }`, "A"},
		"one page by name":         {book(staff, withSheet("Page 2", page)), `{ sheet = "Sheet1" }`, "AB"},
		"the exact name":           {book(staff, withSheet("Sheet 1", people("Site", "North"))), `{ sheet = "Sheet 1" }`, "A"},
	})
}
