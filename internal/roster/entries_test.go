package roster_test

import (
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/suggest"
)

// firstError is what avara_staff says about a file when it has no other argument.
func firstError(t *testing.T, file string) string {
	t.Helper()
	_, err := roster.ReadEntries([]byte(file), roster.Options{})
	if err = suggest.Options(err); err == nil {
		t.Fatal("the list needs no arguments")
	}
	return err.Error()
}

// pasteArguments takes every indented line of the first error, as avara_staff would read them.
func pasteArguments(t *testing.T, file string) []roster.Entry {
	t.Helper()
	arguments := strings.Join(regexp.MustCompile(`(?m)^  .*$`).FindAllString(firstError(t, file), -1), "\n")
	options := evaluate(t, "{\n"+arguments+"\n}")
	if options.HoldProblems || options.Today != "" {
		t.Errorf("avara_staff does not take all of:\n%s", arguments)
	}
	options.HoldProblems = true
	return must(roster.ReadEntries([]byte(file), *options)).Entries
}

// In every export, Inés and Kofi are the current staff.
func TestPastedArgumentsReadEachExport(t *testing.T) {
	for _, path := range must(filepath.Glob("testdata/*.csv")) {
		t.Run(filepath.Base(path), func(t *testing.T) {
			var current []string
			for _, entry := range pasteArguments(t, string(must(os.ReadFile(path)))) {
				// ADP's row without an address is held.
				if entry.Standing == roster.Active && (entry.Email != "" || entry.Problem == "") {
					current = append(current, entry.Email)
				}
			}
			if diff := cmp.Diff([]string{"ines@clinic.example", "kofi@clinic.example"}, current); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestTheFirstErrorOfAvaraStaff(t *testing.T) {
	titled := strings.Replace(people("Status", "Active", "On leave"), "Role", "Job title", 1)
	for name, tc := range map[string]struct{ file, want, absent string }{
		"a leave":           {titled, `use "suspended".`, "on the resource"},
		"a held row":        {titled + ",C,Lee,Scribe,Active\n", "attention lists 1 problem:", "except"},
		"a service account": {titled + "fax@clinic.example,,,Scribe,Active\n", `  except = { "Email" = ["fax@clinic.example"] }`, "error"},
		"a broken row":      {titled + ",C,Lee,Scribe,Active\n,,,,,x\n", "still has 1 error:", "attention"},
		"an end date":       {people("Exit date", "", "2020-01-31"), `end_date = "Exit date"`, "today"},
	} {
		t.Run(name, func(t *testing.T) {
			if message := firstError(t, tc.file); !strings.Contains(message, tc.want) || strings.Contains(message, tc.absent) {
				t.Errorf("want %q and no %q in: %s", tc.want, tc.absent, message)
			}
		})
	}
}

func TestRowsThatNameNobodyAreOneEntry(t *testing.T) {
	file := people("Site", "North") + strings.Repeat(",,,,North\n", 300) + ",B,Lee,Scribe,North\n"
	entries := must(roster.ReadEntries([]byte(file), roster.Options{HoldProblems: true})).Entries
	if len(entries) != 3 || !strings.Contains(entries[2].Problem, "300 rows name nobody, and the last is row 302") {
		t.Errorf("got %d entries, and the last is %+v", len(entries), entries[len(entries)-1])
	}
}

// The damage after the rows shows whether the reader went on to the end.
func TestReadingStopsFarPastTheLimit(t *testing.T) {
	const list = "Email,First name,Last name,Role\nana@clinic.example,Ana,Ruiz,Scribe\n"
	for format, file := range map[string]string{
		"text":     list + strings.Repeat(",,,Scribe\n", 3*roster.MaxEntries) + `"cut`,
		"workbook": withXML(t, asWorkbook(t, list), "</sheetData>", strings.Repeat("<row><c><v>1</v></c></row>", 3*roster.MaxEntries)+"<damaged"),
	} {
		if _, err := roster.ReadEntries([]byte(file), roster.Options{}); err == nil || !strings.Contains(err.Error(), "takes at most 25000") {
			t.Errorf("%s: %v", format, err)
		}
	}
}

// A heading alone makes no column a status, a phone number or a role.
func TestMisleadingHeadings(t *testing.T) {
	titled := func(file string) string { return strings.Replace(file, "Role", "Job title", 1) }
	for name, tc := range map[string]struct{ file, want, absent, standings string }{
		"a military status":   {titled(people("Military Status", "", "Retired", "Reserve")), "No status", "Military Status\"\n", "active active active"},
		"an extension":        {titled(people("Status,Work Phone Ext", "Active,201", "Terminated,")), `status = "Status"`, "phone_number", "active left"},
		"Okta's suspension":   {titled(people("user.status", "ACTIVE", "SUSPENDED")), `"DEPROVISIONED" = "left"`, "still has", "active suspended"},
		"Google's suspension": {titled(people("Status [READ ONLY]", "Active", "Suspended")), `"Suspended" = "left"`, "still has", "active left"},
		"a salutation": {
			strings.ReplaceAll(people("Title", "Dr.", "Mrs."), "Scribe", "Ward Sister"), `"Ward Sister" = ""`, "clinic_role",
			"active, held for clinic_role active, held for clinic_role",
		},
	} {
		t.Run(name, func(t *testing.T) {
			if block, _, _ := strings.Cut(firstError(t, tc.file), "because"); !strings.Contains(block, tc.want) || strings.Contains(block, tc.absent) {
				t.Errorf("want %q and no %q in: %s", tc.want, tc.absent, block)
			}
			var standings []string
			for _, entry := range pasteArguments(t, tc.file) {
				standings = append(standings, outcome(entry)+entry.Skipped)
			}
			if got := strings.Join(standings, " "); got != tc.standings {
				t.Errorf("got %q, want %q", got, tc.standings)
			}
		})
	}
}

func TestWhatAnEntryTellsTheRecords(t *testing.T) {
	options := staffOptions()
	options.PeopleColumns = []string{"manager", "Site"}
	const headings = "Hire date,Rehire date,Level,Dashboard,Manager"

	e := readRow(t, options, headings, "Scribe,Active,2020-01-15,2024-03-18,,yes,Ines@clinic.example")
	if e.StartDate != "2024-03-18" || e.Mentions != nil {
		t.Errorf("%+v", e)
	}
	if diff := cmp.Diff([][]string{{"level"}, {"Ines@clinic.example", ""}}, [][]string{e.Cleared, e.Extra}); diff != "" {
		t.Error(diff)
	}
	held := readRow(t, options, headings, "Wizard,Active,,,,,Inés <Ines@clinic.example>")
	if diff := cmp.Diff([]string{"ines@clinic.example", "kofi@clinic.example"}, held.Mentions); diff != "" {
		t.Error(diff)
	}
	if hire := readRow(t, options, headings, "Scribe,Active,2027-02-01,,,,"); hire.Reason != "they start on 2027-02-01" {
		t.Errorf("%+v", hire)
	}

	export := must(roster.ReadEntries([]byte(people("Manager", "")), roster.Options{PeopleColumns: options.PeopleColumns}))
	if diff := cmp.Diff([]string{"Site"}, export.MissingPeopleColumns); diff != "" {
		t.Error(diff)
	}
}
