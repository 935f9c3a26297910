package roster_test

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/suggest"
)

// staffOptions name the ID and the status, and any pairs of a field and its heading.
func staffOptions(columns ...string) roster.Options {
	options := roster.Options{
		Columns:  map[string]string{roster.EmployeeID: "ID", roster.Status: "Status"},
		Statuses: map[string]string{"Active": roster.Active, "Leave": roster.Suspended, "Terminated": roster.Left},
		Today:    "2026-10-31", TimeZone: "UTC", HoldProblems: true,
	}
	for pair := range slices.Chunk(columns, 2) {
		options.Columns[pair[0]] = pair[1]
	}
	return options
}

// readRow reads Kofi's row, which ends with the given cells, below a colleague's.
func readRow(t *testing.T, options roster.Options, headings, cells string) roster.Entry {
	t.Helper()
	file := "ID,Email,First name,Last name,Role,Status," + headings + "\n" +
		"7,ines@clinic.example,Inés,Peña,Radiologist,Active," + strings.Repeat(",", strings.Count(headings, ",")) + "\n" +
		"8,kofi@clinic.example,Kofi,Mensah," + cells + "\n"
	return entryInRow(t, must(roster.ReadEntries([]byte(file), options)), 3)
}

func entryInRow(t *testing.T, export roster.Export, row int) roster.Entry {
	t.Helper()
	i := slices.IndexFunc(export.Entries, func(e roster.Entry) bool { return e.Row == row })
	if i < 0 {
		t.Fatalf("row %d has no entry", row)
	}
	return export.Entries[i]
}

// outcome is an entry's standing, and what is in doubt if it is held.
func outcome(e roster.Entry) string {
	if e.Problem != "" {
		return e.Standing + ", held for " + strings.Join(e.InDoubt, " ")
	}
	return e.Standing
}

func TestAMinorCellIsSkipped(t *testing.T) {
	for _, tc := range []struct{ heading, cell, field string }{
		{"Work phone", "4417", "phone_number"},
		{"Work phone", "555 010 0141 22", "phone_number"},
		{"Middle name", "Ren?", "middle_name"},
		{"Suffix", "#REF!", "suffix1"},
	} {
		for status, want := range map[string]string{"Active": roster.Active, "Leave": roster.Suspended} {
			e := readRow(t, staffOptions(), tc.heading, "Scribe,"+status+","+tc.cell)
			if outcome(e) != want || slices.Contains(e.Given, tc.field) || !strings.HasPrefix(e.Skipped, `row 3, column G ("`+tc.heading) {
				t.Errorf("%s: %+v", tc.cell, e)
			}
		}
	}
	const second = "\n8,kofi@clinic.example,Kofi,Mensah,"
	if e := readRow(t, staffOptions(), "Phone", "Scribe,Active,5550100141"+second+"Scribe,Active,5550100142"); e.Problem != "" || e.Profile.PhoneNumber != "" {
		t.Errorf("two phone numbers: %+v", e)
	}
	if e := readRow(t, staffOptions(), "Phone", "Scribe,Active,5550100141"+second+"Other,Active,5550100142"); outcome(e) != "active, held for clinic_role" {
		t.Errorf("two phone numbers and two roles: %+v", e)
	}
}

func TestAHeldRowKeepsWhatIsSound(t *testing.T) {
	e := readRow(t, staffOptions(), "Level,Manage studies,Dashboard,Phone", "Wizard,Leave,member,no,perhaps,12")
	if outcome(e) != "suspended, held for clinic_role has_dashboard_access" || e.Reason != "status is Leave" || e.Skipped == "" {
		t.Errorf("%+v", e)
	}
	if diff := cmp.Diff([]string{"first_name", "last_name", "level", "can_manage_studies"}, e.Given); diff != "" {
		t.Error(diff)
	}
	for cells, want := range map[string]string{
		"Scribe,Retired,":          "active, held for status",
		"Scribe,Active,Terminated": "active, held for status",
		"Scribe,Leave,Terminated":  "suspended, held for ",
		"Scribe,Leave,\n8,kofi@clinic.example,Kofi,Mensah,Scribe,Active,": "active, held for status",
		"Scribe,Leave,\n8,ama@clinic.example,Ama,Mensah,Scribe,Leave,":    "suspended, held for email employee_id first_name",
	} {
		if got := outcome(readRow(t, staffOptions(), "Notes", cells)); got != want {
			t.Errorf("%q is %q, want %q", cells, got, want)
		}
	}
}

func TestAnEndDateBesideAStatus(t *testing.T) {
	for _, tc := range []struct{ start, cells, want, endDate string }{
		{"Hire date", "Active,2020-01-15,2026-11-30", "active", "2026-11-30"},
		{"Hire date", "Active,2020-01-15,2026-10-01", "left", "2026-10-01"},
		{"Hire date", "Active,2020-01-15,2026-09-30", "active, held for status", "2026-09-30"},
		{"Hire date", "Leave,2020-01-15,2021-06-30", "left", "2021-06-30"},
		{"Hire date", "Terminated,2020-01-15,2021-06-30", "left", "2021-06-30"},
		{"Hire date", "Active,2026-03-16,2021-06-30", "active", ""},
		{"Hire date", "Leave,2026-03-16,2021-06-30", "suspended", ""},
		{"Joined", "Active,2026-03-16,2021-06-30", "active", ""},
		{"Rehire date", "Active,2026-03-16,2021-06-30", "active", ""},
		{"Joined", "Active,2027-03-16,2021-06-30", "left", ""},
		{"Badge issued", "Active,2026-03-16,2021-06-30", "active, held for status", "2021-06-30"},
	} {
		e := readRow(t, staffOptions("end_date", "Termination date"), tc.start+",Termination date", "Scribe,"+tc.cells)
		if outcome(e) != tc.want || e.EndDate != tc.endDate {
			t.Errorf("%s %s: %+v", tc.start, tc.cells, e)
		}
		if e.Problem != "" && (!strings.Contains(e.Problem, "correct the status") || strings.Contains(e.Problem, "Also")) {
			t.Error(e.Problem)
		}
	}
	if e := readRow(t, staffOptions("end_date", "To", "start_date", "Since"), "Since,To", "Scribe,Active,2026-03-16,2021-06-30"); outcome(e) != "active" {
		t.Errorf("a named start date: %+v", e)
	}
	if e := readRow(t, staffOptions("end_date", "AccountExpirationDate"), "AccountExpirationDate", "Scribe,Active,2021-06-30"); outcome(e) != "left" {
		t.Errorf("an expired account: %+v", e)
	}
	locums := roster.Options{Columns: map[string]string{"end_date": "Until"}, Today: "2026-10-31", HoldProblems: true}
	if e := entryInRow(t, must(roster.ReadEntries([]byte(people("Until", "", "2021-06-30")), locums)), 3); outcome(e) != "left" || e.EndDate != "2021-06-30" {
		t.Errorf("no status: %+v", e)
	}
}

func TestALeaversEndDateNeedsNoOption(t *testing.T) {
	for _, tc := range []struct{ headings, cells, want string }{
		{"Term Date", "Terminated,09/30/2026", "2026-09-30"},
		{"Last Day Worked,Term Date", "Terminated,09/28/2026,09/30/2026", "2026-09-30"},
		{"Exit Date,Term Date", "Terminated,09/28/2026,09/30/2026", "2026-09-30"},
		{"Exit Date,Resignation Date", "Terminated,09/28/2026,09/30/2026", ""},
		{"Term Date", "Terminated,09/10/2026", ""},
		{"Term Date", "Active,12/30/2026", "2026-12-30"},
	} {
		if e := readRow(t, staffOptions(), tc.headings, "Scribe,"+tc.cells); e.EndDate != tc.want {
			t.Errorf("%s %s: %+v", tc.headings, tc.cells, e)
		}
	}
}

func TestIncluded(t *testing.T) {
	options := staffOptions("end_date", "Until")
	options.Except = map[string][]string{"Site": {"South"}, "Notes": {}}
	for cells, want := range map[string]string{
		"Scribe,Active,South,,":           "active",
		"Scribe,Active,South,,Terminated": "active",
		"Scribe,Leave,South,,":            "suspended",
		"Scribe,Terminated,South,,":       "left",
		"Scribe,Active,South,2026-10-15,": "left",
		"Wizard,Active,South,,":           "active, held for clinic_role",
		"Scribe,Active,South,,\n9,kofi@clinic.example,Ama,Lee,Scribe,Active,North,,":   "active, held for email",
		"Scribe,Active,South,,\n9,KOFI@clinic.example,Ama,Lee,Scribe,Active,North,,":   "active, held for email",
		"Scribe,Active,South,,\n8,km@clinic.example,Kofi,Mensah,Scribe,Active,North,,": "active, held for email employee_id",
	} {
		e := readRow(t, options, "Site,Until,Notes", cells)
		if got := e.Included(); e.Standing == roster.Active || outcome(got) != want || got.EmployeeID != "8" {
			t.Errorf("%q is %s, and then %+v", cells, e.Standing, got)
		}
	}
	byStatus := roster.Options{Only: map[string][]string{"Status": {"Active"}}, HoldProblems: true}
	for status, want := range map[string]string{"Terminated": "left", "Pending": "active, held for status"} {
		if got := outcome(readRow(t, byStatus, "Site", "Scribe,"+status+",North").Included()); got != want {
			t.Errorf("%s is included as %q", status, got)
		}
	}
}

func TestNobodyIsLeft(t *testing.T) {
	const header = "ID,Email,First name,Last name,Role,Status\n"
	export := must(roster.ReadEntries([]byte(header+"8,kofi@clinic.example,Kofi,Mensah,Scribe,Terminated\n"), staffOptions()))
	if len(export.Entries) != 1 || !strings.Contains(fmt.Sprint(export.Nobody), "Every row is left out") {
		t.Errorf("%+v", export)
	}
	if export := must(roster.ReadEntries([]byte(header+"8,kofi@clinic.example,Kofi,Mensah,Scribe,Leave\n"), staffOptions())); export.Nobody != nil {
		t.Error(export.Nobody)
	}
	for _, rows := range []string{"", "Total,0\n"} {
		if _, err := roster.ReadEntries([]byte(header+rows), staffOptions()); err == nil {
			t.Errorf("%q is no error", rows)
		}
	}
}

func TestUnnamedPermissions(t *testing.T) {
	file := "ID,Email,First name,Last name,Role,Status,Access level,Dashboard,Manage studies,Create reports\n8,kofi@clinic.example,K,M,Scribe,Active,,,,\n"
	export := must(roster.ReadEntries([]byte(file), staffOptions("can_manage_studies", "Manage studies", "can_create_reports", "")))
	if want := map[string]string{"level": "Access level", "has_dashboard_access": "Dashboard"}; !maps.Equal(export.UnnamedPermissions, want) {
		t.Error(export.UnnamedPermissions)
	}
}

func TestPreferredName(t *testing.T) {
	options := staffOptions("preferred_name", "Known As")
	for cell, want := range map[string]string{
		"Kay": "Kay/Kofi", "Kay Mensah": "Kay/Kofi", "Kay Jay MENSAH": "Kay Jay/Kofi", `"Mensah, Kay"`: "Kay/Kofi", "Kay Jay": "Kay Jay/Kofi",
		"": "Kofi/", "N/A": "Kofi/", "Same as legal name": "Kofi/", "Kofi Mensah": "Kofi/",
	} {
		if e := readRow(t, options, "Known As", "Scribe,Active,"+cell); e.Profile.FirstName+"/"+e.LegalFirstName != want || e.Problem != "" {
			t.Errorf("%q: %+v", cell, e)
		}
	}
	for _, cell := range []string{"Ren?", "same", "No", "she/her", "Kay (they/them)", "kmensah01", "Dr. Mensah"} {
		e := readRow(t, options, "Known As", "Scribe,Active,"+cell)
		if outcome(e) != "active, held for first_name" || e.Profile.FirstName != "Kofi" {
			t.Errorf("%q: %+v", cell, e)
		}
	}
	if e := readRow(t, staffOptions(), "Preferred name", "Scribe,Active,Kay"); e.Profile.FirstName != "Kofi" {
		t.Errorf("a column that is not named: %+v", e)
	}
	if err := options.Check(roster.Mode{}); !strings.Contains(fmt.Sprint(err), "unknown field") || options.Check(roster.Mode{ForStaff: true}) != nil {
		t.Errorf("the function's check gives %v", err)
	}
}

func TestPreferredNameIsSuggested(t *testing.T) {
	for _, tc := range []struct{ headings, cells, want, absent string }{
		{"First name,Last name,Known As", "Kofi,Mensah,Kay", `preferred_name = "Known As"`, "first_name"},
		{"Name,Last name,Preferred First Name", "Kofi Mensah,Mensah,Kay", `preferred_name = "Preferred First Name"`, "first_name"},
		{"First name,Last name,Nickname", "Kofi,Mensah,kmensah01", "clinic_role", "preferred_name"},
	} {
		message := firstError(t, "Email,Job title,"+tc.headings+"\nkofi@clinic.example,Scribe,"+tc.cells+"\n")
		if block, _, _ := strings.Cut(message, "because"); !strings.Contains(block, tc.want) || strings.Contains(block, tc.absent) {
			t.Errorf("want %q and no %q in: %s", tc.want, tc.absent, message)
		}
	}
}

// Every locum has a last day. In the main list, such a column may be everyone's latest shift.
func TestALastDayIsSuggestedForAnExtraList(t *testing.T) {
	for list, want := range map[string]string{"locums": `end_date = "Last day"`, "": "latest shift"} {
		_, err := roster.ReadEntries([]byte(people("Last day", "2021-06-30", "2999-01-31")), roster.Options{ExtraList: list})
		if message := fmt.Sprint(suggest.Options(err)); !strings.Contains(message, want) {
			t.Errorf("want %q in: %s", want, message)
		}
	}
}

func TestWhereToPaste(t *testing.T) {
	for _, tc := range []struct {
		options      roster.Options
		want, absent string
	}{
		{roster.Options{}, "the avara_staff resource itself the clinic's time zone", "extra_lists"},
		{roster.Options{ExtraList: "locums"}, `into the entry "locums" of extra_lists`, "\n  time_zone"},
		{roster.Options{ExtraList: "locums"}, "the avara_staff resource itself the clinic's time zone", "today"},
		{roster.Options{ExtraList: "locums", Today: "2026-10-31", TimeZone: "UTC"}, `end_date = "Exit date"`, "time_zone"},
	} {
		_, err := roster.ReadEntries([]byte(people("Exit date", "", "2021-06-30")), tc.options)
		if message := fmt.Sprint(suggest.Options(err)); !strings.Contains(message, tc.want) || strings.Contains(message, tc.absent) {
			t.Errorf("want %q and no %q in: %s", tc.want, tc.absent, message)
		}
	}
}
