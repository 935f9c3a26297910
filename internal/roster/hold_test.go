package roster_test

import (
	"maps"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

const (
	dailyHeader  = "ID,Email,First name,Last name,Role,Status"
	dailyOptions = `columns = { employee_id = "ID", status = "Status" }, statuses = { Active = "active", Leave = "suspended", Terminated = "left", Staged = "" }`
	holding      = `hold_problems = true, ` + dailyOptions
	inesRow      = "1,ines@clinic.example,Inés,Peña,Scribe,Active"
)

func lines(rows ...string) string {
	return strings.Join(rows, "\n") + "\n"
}

// outcomes gives each member's key, and then "suspended" and "held" if they are.
func outcomes(members []roster.Member) string {
	var all []string
	for _, m := range members {
		outcome := m.Key
		if m.Suspended {
			outcome += " suspended"
		}
		if m.Problem != "" {
			outcome += " held"
		}
		all = append(all, outcome)
	}
	return strings.Join(all, ", ")
}

// Inés comes first in each list, and nothing about another row may change her.
func TestOneRowHoldsOnePerson(t *testing.T) {
	const kofi = "kofi@clinic.example,Kofi,Mensah"
	history := func(active, ended string) string {
		return lines("2,"+kofi+",Scribe,Active,"+active, "2,"+kofi+",Scribe,Terminated,"+ended)
	}
	for name, tc := range map[string]struct{ headings, rows, options, want, problem string }{
		"on leave":              {rows: "2," + kofi + ",Scribe, LEAVE", want: "2 suspended"},
		"a leaver's bad row":    {headings: ",Hire date", rows: "#REF!,,Jos?,,Chef,Terminated,soon", options: `today = "2026-06-30"`},
		"only a leaver's ID":    {rows: "2,,,,,Terminated\n3," + kofi + ",Scribe,Active", want: "3"},
		"unknown status":        {rows: "2," + kofi + ",Scribe,Per Diem", want: "2 held", problem: `row 3, column F ("Status"): The status "Per Diem" has no meaning`},
		"undecided status":      {rows: "2," + kofi + ",Scribe,Staged", want: "2 held", problem: `"Staged" has no meaning`},
		"blank status":          {rows: "2," + kofi + ",Scribe,", want: "2 held", problem: "no status"},
		"broken status":         {rows: "2," + kofi + ",Scribe,#N/A", want: "2 held", problem: "formula error"},
		"title while away":      {rows: "2," + kofi + ",Chef,Leave", want: "2 suspended held", problem: `"Chef" is not one of`},
		"one title twice":       {rows: "2," + kofi + ",Chef,Active\n3,mia@clinic.example,Mia,Ono,Chef,Active", want: "2 held, 3 held", problem: `"Chef" is not one of`},
		"damaged name":          {rows: "2,kofi@clinic.example,K?fi,Mensah,Scribe,Active", want: "2 held", problem: "lost a letter"},
		"no address":            {rows: "2,,Kofi,Mensah,Scribe,Active", want: "2 held", problem: "no address"},
		"no ID":                 {rows: "N/A," + kofi + ",Scribe,Active", want: "kofi@clinic.example"},
		"no ID, bad address":    {rows: ",Kofi <Kofi@clinic.example>,Kofi,Mensah,Scribe,Active", want: "kofi@clinic.example held", problem: "not an email address"},
		"neither":               {rows: ",,Kofi,Mensah,Scribe,Active\n3,mia@clinic.example,Mia,Ono,Scribe,Active", want: "row 3 held, 3", problem: "no address"},
		"IDs are text":          {rows: "01," + kofi + ",Scribe,Active\n'007,a@clinic.example,A,A,Scribe,Active\n12E3,b@clinic.example,B,B,Scribe,Active", want: "01, 007, 12E3"},
		"ID formula error":      {rows: "#N/A," + kofi + ",Scribe,Active", want: "kofi@clinic.example held", problem: `row 3, column A ("ID"): This holds the formula error`},
		"in another language":   {rows: "#¡REF!," + kofi + ",Scribe,Active", want: "kofi@clinic.example held", problem: "formula error"},
		"narrow ID column":      {rows: "#####," + kofi + ",Scribe,Active", want: "kofi@clinic.example held", problem: "#####"},
		"mangled ID":            {rows: "1.23457E+11," + kofi + ",Scribe,Active", want: "kofi@clinic.example held", problem: "A spreadsheet has turned"},
		"ID with decimals":      {rows: "2.0," + kofi + ",Scribe,Active", want: "2"},
		"ID in another row":     {rows: "," + kofi + ",Scribe,Active\n2," + kofi + ",Scribe,Active", want: "2"},
		"damaged ID in one row": {rows: "#REF!," + kofi + ",Scribe,Active\n2," + kofi + ",Scribe,Active", want: "2 held", problem: "formula error"},
		"rows that agree":       {headings: ",Site", rows: "2," + kofi + ",Scribe,Active,North\n2,KOFI@clinic.example,Kofi,Mensah,scribe,active,South", want: "2"},
		"rows that differ":      {rows: "2," + kofi + ",Scribe,Active\n2," + kofi + ",Surgeon,Active", want: "2 held", problem: `row 4, column A ("ID"): This ID is also in row 3, which differs in clinic_role.`},
		"statuses differ":       {rows: "2," + kofi + ",Scribe,Leave\n2," + kofi + ",Scribe,Active", want: "2 held", problem: "differs in status"},
		"one status unknown":    {rows: "2," + kofi + ",Scribe,Leave\n2," + kofi + ",Scribe,LOA", want: "2 held", problem: `"LOA"`},
		"old position":          {rows: "2," + kofi + ",Scribe,Active\n2," + kofi + ",Chef,Terminated", want: "2"},
		"later ending":          {headings: ",Effective Date", rows: "2," + kofi + ",Scribe,Terminated,2026-03-01\n2," + kofi + ",Scribe,Active,2019-01-01", want: "2 held", problem: "Row 3 ends this person's employment"},
		"effective start":       {headings: ",Effective Start Date", rows: history("2019-01-01", "2026-03-01"), want: "2 held", problem: "Row 4 ends"},
		"status start":          {headings: ",Status Start Date", rows: history("2019-01-01", "2026-03-01"), want: "2 held", problem: "Row 4 ends"},
		"status change":         {headings: ",Last Status Change", rows: history("2019-01-01", "2026-03-01"), want: "2 held", problem: "Row 4 ends"},
		"day counts":            {headings: ",As of", rows: history("43500", "45900"), want: "2 held", problem: "Row 4 ends"},
		"rehire in day counts":  {headings: ",Effective Date", rows: history("45900", "43500"), want: "2"},
		"one hire date":         {headings: ",Hire Date,Termination Date", rows: history("2019-01-01,", "2019-01-01,2026-03-01"), want: "2 held", problem: "Row 4 ends"},
		"two hire dates":        {headings: ",Hire Date,Termination Date", rows: history("2022-01-03,", "2019-01-01,2026-03-01"), want: "2"},
		"a transfer":            {headings: ",Hire Date,Termination Date,As of", rows: history("2019-01-01,,2026-03-01", "2019-01-01,2026-03-01"), want: "2"},
		"ending to come":        {headings: ",As of", rows: "2," + kofi + ",Scribe,Active,2019-01-01\n2," + kofi + ",Scribe,Terminated,2026-07-01", options: `today = "2026-06-30"`, want: "2"},
		"rehire":                {headings: ",Effective Date", rows: "2," + kofi + ",Scribe,Active,2019-01-01\n2," + kofi + ",Scribe,Terminated,2021-01-01\n2," + kofi + ",Scribe,Active,2023-01-01", want: "2"},
		"reused address":        {headings: ",Effective Date", rows: "2," + kofi + ",Scribe,Terminated,2026-03-01\n3,kofi@clinic.example,Kofi,Roy,Scribe,Active,2026-02-01", want: "3"},
		"shared address":        {rows: "2," + kofi + ",Scribe,Active\n3,kofi@clinic.example,Kim,Roy,Scribe,Leave", want: "2 held, 3 suspended held", problem: "address of someone else, in row 4"},
		"a contrary note":       {headings: ",Notes", rows: "2," + kofi + ",Scribe,Active,Resigned - SSN 000-98-7654", want: "2 held", problem: `"Resigned - SSN ***-**-****" suggests that the person has left`},
		"a contrary flag":       {headings: ",Enabled", rows: "2," + kofi + ",Scribe,Active,False", want: "2 held", problem: `the entry "Enabled" = []`},
		"a contrary date":       {headings: ",Termination date", rows: "2," + kofi + ",Scribe,Active,2026-01-31", options: `today = "2026-06-30"`, want: "2 held", problem: "passed more than 30 days ago"},
		"the latest shift":      {headings: ",Last Day Worked", rows: "2," + kofi + ",Scribe,Active,2026-06-26", options: `today = "2026-06-30"`, want: "2"},
		"bad start date":        {headings: ",Hire date", rows: "2," + kofi + ",Scribe,Active,soon", options: `today = "2026-06-30"`, want: "2 held", problem: "not a date"},
		"future hire":           {headings: ",Hire date", rows: "2,,Kofi,Mensah,Chef,Pre-hire,2027-01-04", options: `today = "2026-06-30"`},
		"broken filter":         {headings: ",Site", rows: "2," + kofi + ",Scribe,Active,#REF!", options: `except = { Site = ["East"] }`, want: "2 held", problem: "formula error"},
		"a total":               {rows: "Total,,,,,1"},
	} {
		t.Run(name, func(t *testing.T) {
			file := []byte(lines(dailyHeader+tc.headings, inesRow, tc.rows))
			members, err := read(file, evaluate(t, "{"+holding+", "+tc.options+"}"))
			if got, want := outcomes(members), strings.TrimSuffix("1, "+tc.want, ", "); got != want {
				t.Fatalf("got %q and %v, want %q", got, err, want)
			}
			if tc.problem == "" {
				return
			}
			if !strings.Contains(members[1].Problem, tc.problem) || members[1].Profile.ClinicRole != "" {
				t.Errorf("got %+v, want no role and the problem %q", members[1], tc.problem)
			}
			if _, err := read(file, evaluate(t, "{"+dailyOptions+", "+tc.options+"}")); err == nil || !strings.Contains(err.Error(), tc.problem) {
				t.Errorf("without hold_problems: %v", err)
			}
		})
	}
}

func TestAHeldRowKeepsWhatIsNotInDoubt(t *testing.T) {
	file := lines(dailyHeader+",Phone,Middle name,Dashboard", "2,,Kofi,Mensah,Scribe,Active,555,K,yes")
	got := must(read([]byte(file), evaluate(t, "{"+holding+"}")))
	want := []roster.Member{{
		Key: "2", EmployeeID: "2",
		Profile: profile.Profile{FirstName: "Kofi", MiddleName: "K", LastName: "Mensah", Level: "member", HasDashboardAccess: true},
		Extra:   map[string]string{"id": "2", "status": "Active"},
		Problem: `row 2, column B ("Email"): The row has no address. Add one, or leave the row out.`,
		InDoubt: []string{"email", "phone_number", "clinic_role"},
	}}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

func TestWhatHoldingStillRefuses(t *testing.T) {
	const kofi = "2,kofi@clinic.example,Kofi,Mensah,Scribe,Active"
	list := func(rows ...string) string { return lines(dailyHeader, inesRow, lines(rows...)) }
	options := "{" + holding + "}"
	runCases(t, map[string]readCase{
		"open quote":       {list(`"` + kofi), options, "error: A quote opens"},
		"shifted cells":    {list("2," + kofi), options, "error: more cells"},
		"heading":          {list("Former staff", kofi), options, `error: row 3: "Former staff" looks like a heading`},
		"nobody":           {lines(dailyHeader, "1,,,,,Terminated"), options, "error: no people"},
		"no ID column":     {strings.Replace(list(), "ID", "Badge", 1), options, `error: "ID", which the file lacks`},
		"no statuses":      {list(), `{ hold_problems = true, columns = { status = "Status" } }`, "error: go together"},
		"no status column": {list(), `{ hold_problems = true, statuses = { Active = "active" } }`, "error: go together"},
		"unknown meaning":  {list(), `{ statuses = { Active = "yes" } }`, `error: use "active", "suspended" or "left"`},
		"two meanings":     {list(), `{ statuses = { "On leave" = "active", ONLEAVE = "left" } }`, "error: one status"},
	})
}

func TestNoHeadingMeansAStatusOrAnIDByItself(t *testing.T) {
	got := must(read([]byte(people("Employee ID,Status,Active", "7,On leave,yes")), nil))[0]
	extra := map[string]string{"employee_id": "7", "status": "On leave", "active": "yes"}
	if got.Key != "a@clinic.example" || got.EmployeeID != "" || got.Suspended || !maps.Equal(got.Extra, extra) {
		t.Errorf("got %+v", got)
	}
}

func TestOnlyAnErrorDependsOnTheClock(t *testing.T) {
	const options, needsToday = `{ hold_problems = true, except = { Status = ["Terminated"] } }`, "error: today = plantimestamp()"
	runCases(t, map[string]readCase{
		"an end has passed":     {people("Status,End date", ",2001-06-30"), options, needsToday},
		"another end":           {people("Status,Exit date", ",2001-06-30"), options, needsToday},
		"a start is to come":    {people("Status,Hire date", "Active,2999-06-30"), options, needsToday},
		"another start":         {people("Status,Joined", "Active,2999-06-30"), options, needsToday},
		"no date decides":       {people("Status,Hire date,End date", "Active,2001-06-30,2999-06-30", "Terminated,,2001-06-30"), options, "A"},
		"an ignored end column": {people("End date", "2001-06-30"), `{ except = { "End date" = [] } }`, "A"},
	})
	member := must(read([]byte(people("Hire date", "2001-06-30")), nil))[0]
	if member.Extra["hire_date"] != "2001-06-30" {
		t.Errorf("the date is missing from extra: %+v", member)
	}
}
