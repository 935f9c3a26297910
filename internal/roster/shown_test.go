package roster_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/xuri/excelize/v2"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

func shownAs(code string) excelize.Style {
	return excelize.Style{CustomNumFmt: &code}
}

func TestOptionsMatchACellAsShownOrAsStored(t *testing.T) {
	book := func(heading string, edits ...func(*excelize.File) error) string {
		return string(asWorkbook(t, people(heading, "x", "x"), edits...))
	}
	padded, share := book("Code", withCell("E3", 420, shownAs("0000"))), book("FTE", withCell("E3", 0.5, shownAs("0%")))
	date := book("Reviewed", withCell("E3", time.Date(2026, 1, 2, 0, 0, 0, 0, time.UTC), excelize.Style{NumFmt: 14}))
	title := book("Site", withCell("D3", 7, shownAs("000")))
	status := func(code string) string {
		return `{ columns = { status = "Code" }, statuses = { x = "active", "` + code + `" = "left" } }`
	}
	runCases(t, map[string]readCase{
		"only, as shown":       {padded, `{ only = { Code = ["0420"] } }`, "B"},
		"only, as stored":      {padded, `{ only = { Code = ["420"] } }`, "B"},
		"except, as shown":     {padded, `{ except = { Code = ["0420"] } }`, "A"},
		"except, as stored":    {padded, `{ except = { Code = ["420"] } }`, "A"},
		"status, as shown":     {padded, status("0420"), "A"},
		"status, as stored":    {padded, status("420"), "A"},
		"title, as shown":      {title, `{ roles = { "007" = "Other" } }`, "AB"},
		"title, as stored":     {title, `{ roles = { "7" = "Other" } }`, "AB"},
		"amount, as shown":     {share, `{ only = { FTE = ["50%"] } }`, "B"},
		"amount, as stored":    {share, `{ only = { FTE = ["0.5"] } }`, "B"},
		"date, as shown":       {date, `{ only = { Reviewed = ["1/2/2026"] } }`, "B"},
		"date, as stored":      {date, `{ only = { Reviewed = ["2026-01-02"] } }`, "B"},
		"zero shown as blank":  {book("Code", withCell("E3", 0, shownAs("0;;"))), `{ only = { Code = [""] } }`, "B"},
		"flag shown in a word": {book("Dashboard", withCell("E2", 1, shownAs(`"On";;"Off"`)), withCell("E3", 0, shownAs(`"On";;"Off"`))), "", "AB"},
	})
}

func TestCodesAreKeptAsShown(t *testing.T) {
	file := asWorkbook(t, people("ID,Phone,Zip", "", ""),
		withCell("E2", 101, shownAs("00000")), withCell("F2", 2079460000, shownAs("00000 000000")), withCell("G2", 2138, shownAs("00000")),
		withCell("E3", 1234, shownAs("#,##0")))
	options := evaluate(t, `{ columns = { employee_id = "ID" } }`)
	members, entries := must(read(file, options)), must(roster.ReadEntries(file, *options)).Entries
	if got := outcomes(members); got != "00101, 1234" || entries[0].EmployeeID != "00101" {
		t.Errorf("the keys are %s, and the first entry is %+v", got, entries[0])
	}
	if got := members[0]; got.Profile.PhoneNumber != "02079460000" || got.Extra["zip"] != "02138" {
		t.Errorf("got %+v", got)
	}
}

var struck = excelize.Style{Font: &excelize.Font{Strike: true}}

// Each value would leave B out, suspend them or give them a permission, if it were real.
func TestAValueThatIsNotRealHoldsItsRow(t *testing.T) {
	const today, statuses = `today = "2026-06-30"`, `columns = { status = "Status" }, statuses = { Active = "active", Leave = "suspended", Terminated = "left" }`
	for _, tc := range []struct{ heading, usual, value, options string }{
		{"Status", "Active", "Terminated", statuses},
		{"Status", "Active", "Leave", statuses},
		{"Status", "Active", "Terminated", ""},
		{"Site", "North", "East", `only = { Site = ["North"] }`},
		{"Site", "North", "East", `except = { Site = ["East"] }`},
		{"End date", "", "2026-01-31", today},
		{"Start date", "", "2027-01-04", today},
		{"Level", "", "admin", ""},
		{"Manage studies", "", "yes", ""},
	} {
		book := func(edit func(*excelize.File) error) []byte {
			return asWorkbook(t, people(tc.heading, tc.usual, tc.value), edit)
		}
		ways := map[string]func(string) []byte{
			"This is crossed out": func(value string) []byte { return book(withCell("E3", value, struck)) },
			"is crossed out, so": func(value string) []byte {
				return book(func(b *excelize.File) error {
					return b.SetCellRichText(firstSheet, "E3", []excelize.RichTextRun{{Text: value[:1]}, {Text: value[1:], Font: struck.Font}})
				})
			},
			"hides its value": func(value string) []byte { return book(withCell("E3", value, shownAs(";;;"))) },
			"no saved result": func(string) []byte {
				return book(func(b *excelize.File) error {
					return errors.Join(b.SetCellValue(firstSheet, "E3", 0), b.SetCellFormula(firstSheet, "E3", "Z1"), b.SetCalcProps(&excelize.CalcPropsOptions{FullCalcOnLoad: new(true)}))
				})
			},
		}
		for problem, way := range ways {
			t.Run(tc.heading+"/"+problem, func(t *testing.T) {
				file, options := way(tc.value), evaluate(t, "{ hold_problems = true, "+tc.options+" }")
				if members := must(read(file, options)); outcomes(members) != "a@clinic.example, b@clinic.example held" || strings.Count(members[1].Problem, problem) != 1 {
					t.Errorf("got %+v", members)
				}
				if entry := must(roster.ReadEntries(file, *options)).Entries[1]; entry.Standing != roster.Active || !strings.Contains(entry.Problem, problem) {
					t.Errorf("got %+v", entry)
				}
			})
		}
	}
}

func TestWhatElseAWorkbookMarks(t *testing.T) {
	const statuses, today = `columns = { status = "Status" }, statuses = { Active = "active", Terminated = "left" }`, `{ today = "2026-06-30" }`
	book := func(text string, edits ...func(*excelize.File) error) string {
		return string(asWorkbook(t, text, edits...))
	}
	strike := func(from, to string) func(*excelize.File) error {
		return func(b *excelize.File) error { return b.SetCellStyle(firstSheet, from, to, must(b.NewStyle(&struck))) }
	}
	// excelize would erase the covered cells.
	merged := func(text, area string) string {
		return withXML(t, asWorkbook(t, text), "</sheetData>", `</sheetData><mergeCells><mergeCell ref="`+area+`"/></mergeCells>`)
	}
	leaver, sites := people("Status,Site", "Active,North", "Terminated,North"), people("Site", "North", "North")
	runCases(t, map[string]readCase{
		"a leaver's whole row":     {book(leaver, strike("A3", "F3")), "{" + statuses + "}", "A"},
		"a name and a status":      {book(leaver, strike("C3", "E3")), "{" + statuses + "}", `error: column E ("Status"): This is crossed out`},
		"a real value decides":     {book(leaver, strike("F3", "F3")), "{" + statuses + `, only = { Site = ["North"] } }`, "A"},
		"an address in except":     {book(sites, strike("A3", "A3")), `{ except = { Email = ["b@clinic.example"] } }`, "A"},
		"an ignored column":        {book(sites, strike("E3", "E3")), `{ except = { Site = [] } }`, "AB"},
		"an old phone number":      {book(people("Phone", "", "5550100100"), strike("E3", "E3")), "", "AB"},
		"a rehire taken back":      {book(people("End date,Rehire date", ",", "2020-01-31,2021-01-04"), strike("F3", "F3")), today, "error: This is crossed out"},
		"a blank over a date":      {merged(people("End date", "", "2020-01-31"), "E2:E3"), today, "AB"},
		"a role over a date":       {merged(people("End date", "", "2020-01-31"), "D3:E3"), today, "AB"},
		"a role over a site":       {merged(sites, "D3:E3"), `{ only = { Site = ["North"] } }`, "error: covers this one"},
		"a role over a status":     {merged(leaver, "D3:E3"), "{" + statuses + "}", "error: covers this one"},
		"a role over another site": {merged(sites, "D3:E3"), `{ except = { Site = ["East"] } }`, "AB"},
		"a role over an ID":        {merged(people("ID", "1", "2"), "D3:E3"), `{ columns = { employee_id = "ID" } }`, "error: covers this one"},
		"a hidden address":         {book(sites, withCell("A3", "b@clinic.example", shownAs(";;;"))), "", "error: hides its value"},
		"a wide heading":           {merged(sites+"Imaging", "A4:E4"), `{ only = { Site = ["North"] } }`, "AB"},
		"an unknown person": {
			withXML(t, asWorkbook(t, sites, withCell("A3", 77, excelize.Style{})), "<v>77</v>", "<f>Z1</f>"), "{ hold_problems = true }", "error: could be anyone's",
		},
	})
}
