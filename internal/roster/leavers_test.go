package roster_test

import (
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

func TestAHeadingOverLeaversIsAnError(t *testing.T) {
	grouped := func(heading string) string {
		return lines("First name,Last name,Email,Role,Status", "Inés,Peña,ines@clinic.example,Scribe,Active", heading, "Lars,Berg,lars@clinic.example,Scribe,")
	}
	const withoutAddress = `{ except = { Email = [""] } }`
	for _, heading := range []string{
		"Status: Terminated", "Status:,T", "Enabled: False", "Former staff", ",,LEAVERS", "Inactive (3)", "Past employees,1", "2025 terminations", "Future hires", "Off payroll", "Ehemalige",
		"Status: Terminated,3 employees", "Terminated,Count: 3", "Status: Terminated,,,,Total: 3", "Former staff,do not invite", "Site: North,Status: Terminated",
		"Former staff,Former staff,Former staff,Former staff,Former staff",
	} {
		runCases(t, map[string]readCase{heading: {grouped(heading), withoutAddress, "error: row 3: "}})
	}
	runCases(t, map[string]readCase{
		"current staff":  {grouped("Status: Active"), withoutAddress, "InésLars"},
		"a department":   {grouped("Imaging"), withoutAddress, "InésLars"},
		"a footnote":     {grouped("") + "Excludes terminated staff\n", withoutAddress, "InésLars"},
		"status per row": {grouped("Former staff"), `{ only = { Status = ["Active"] } }`, "Inés"},
		"a closing line": {grouped("") + "Generated on 2026-06-30\n", "{}", "InésLars"},
	})
}

func TestNotesAboutLeaving(t *testing.T) {
	check := func(want string, notes ...string) {
		for _, note := range notes {
			runCases(t, map[string]readCase{note: {people("Notes", "", `"`+note+`"`), "{}", want}})
		}
	}
	check(`error: row 3, column E ("Notes")`,
		"Terminated 4/2/24 - not eligible for rehire", "Resigned, moved to Ohio", "No longer with the clinic", "Great tech. Left for another job",
		"Retired in May; keep the mailbox", "She was let go", "DO NOT REHIRE", "Contract ended 2024",
		"Resigned, keys returned", "Terminated - pager returned", "Terminated 4/2 - replaced by Kofi", "Resigned; Mia is covering", "Replaced by Kofi, resigned 4/2",
		"TERM 4/2/24", "Term: 4/2/24", "Separated from employment", "Last day 4/2/2024", "Last day: April 2", "Rehired 2021, resigned 2024", "Fired, cannot be rehired",
		"Covering for Lars. Resigned in May", "Left for Lakeside Hospital", "No longer works here", "No longer at Lakeside", "HR: resigned", "Left us in May",
	)
	check("AB", "left a message", "Left-handed", "Retired Navy corpsman", "Covering for Lars (resigned)", "Resigned 2019, rehired 2021", "Quit smoking program lead")
	for _, note := range []string{
		"No longer works Mondays", "No longer working in MRI", "No longer at the east campus", "Left for lunch", "Left for maternity leave in May", "Term: 2 years",
		"Last day of training 4/2", "Left 2019, returned 2021", "Resigned but was rehired", "Replaces Lars, resigned 4/2", "Resigned from the safety committee",
	} {
		file := people("Status,Notes", "Active,", `Active,"`+note+`"`)
		runCases(t, map[string]readCase{note: {file, "", "AB"}, note + ", filtered": {file, `{ only = { Status = ["Active"] } }`, "AB"}})
	}
}

func TestEachRowWithANoteIsNamed(t *testing.T) {
	file := []byte(strings.Replace(people("Notes", "", "Resigned - moved", "No longer with the clinic", "Resigned - moved"), "Role", "Job title", 1))
	_, options := paste(t, file, nil)
	options.HoldProblems = true
	if got := outcomes(must(read(file, options))); got != "a@clinic.example, b@clinic.example held, c@clinic.example held, d@clinic.example held" {
		t.Error(got)
	}
	if _, err := read(file, &roster.Options{DefaultRole: "Other"}); err == nil || !strings.Contains(err.Error(), "Also in row 5.") {
		t.Error(err)
	}
}

func TestSeveralRowsForOneAddress(t *testing.T) {
	list := func(rows ...string) string {
		return lines("Email,First name,Last name,Role,Status,Effective date,Site", lines(rows...))
	}
	const lars, ines = "berg@clinic.example,Lars,Berg,Scribe,", "ines@clinic.example,Inés,Peña,Scribe,Active,2020-01-06,North"
	ended := list(lars+"Active,2018-05-01", lars+"Terminated,2025-02-03", ines)
	runCases(t, map[string]readCase{
		"two positions":     {list(ines, strings.Replace(ines, "North", "South", 1)), "", "Inés"},
		"later ending":      {ended, "", "error: Row 3 ends this person's employment"},
		"behind a filter":   {ended, `{ only = { Status = ["Active"] } }`, "error: Row 3 ends"},
		"rehire":            {list(lars+"Terminated,2018-05-01", lars+"Active,2025-02-03"), "", "Lars"},
		"transfer that day": {list(lars+"Active,2025-02-03", lars+"Terminated,2025-02-03"), "", "Lars"},
		"reused address":    {list(lars+"Terminated,2025-02-03", "berg@clinic.example,Liv,Berg,Scribe,Active,2025-01-06"), "", "Liv"},
	})
}

func TestAHeadingAboveTheHeader(t *testing.T) {
	group := people("Site", "North")
	runCases(t, map[string]readCase{
		"a status":  {"Status: Terminated\n" + group + "Status: Active\n" + group, "{ hold_problems = true }", "error: row 1: "},
		"a group":   {"Former staff\n" + group + "Current staff\n" + group, "{ hold_problems = true }", "error: row 1: "},
		"a title":   {"Staff, without terminated employees\nStatus: All\n" + group + group, "", "A"},
		"a summary": {"Active: 1\nTerminated: 1\nInactive,4\n" + group, "", "A"},
	})
}

func TestASparseRowIsNoHeading(t *testing.T) {
	for row, want := range map[string]string{
		"Terminated,,,,,2": "1, 3", "Pending,,,,,2": "1, 2 held, 3", "Terminated,,Berg": "1, 3", ",Old,Ann": "1, row 3 held, 3",
	} {
		file := lines("Status,First name,Last name,Email,Role,ID", "Active,Mia,Ono,mia@clinic.example,Scribe,1", row, "Active,Al,Lee,al@clinic.example,Scribe,3")
		if members, err := read([]byte(file), evaluate(t, "{"+holding+"}")); outcomes(members) != want {
			t.Errorf("%s gives %q and %v, want %q", row, outcomes(members), err, want)
		}
	}
}

func TestAStatusUnderAnotherHeading(t *testing.T) {
	const unclear = "error: row 3, column E"
	runCases(t, map[string]readCase{
		"inactive":        {people("Payroll Status", "Active", "Inactive"), "", unclear},
		"a code":          {people("Payroll Status", "A", "T"), "", unclear},
		"not yet":         {people("Personnel status", "Active", "Pre-hire"), "", unclear},
		"German":          {people("Beschäftigungsstatus", "", "Ausgeschieden"), "", unclear},
		"understood":      {people("Payroll Status", "Active", "Hourly", "Leave"), "", "ABC"},
		"another subject": {people("Payroll tax status,License status,CPR status", "Single,Inactive,Expired"), "", "A"},
	})
}
