package roster_test

import (
	"fmt"
	"os"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// people returns a list with one more column, and a row for each value. The
// rows' first names are A, B, C and so on.
func people(heading string, values ...string) string {
	file := "Email,First name,Last name,Role," + heading + "\n"
	for i, value := range values {
		file += fmt.Sprintf("%c@clinic.example,%c,Lee,Scribe,%s\n", 'a'+i, 'A'+i, value)
	}
	return file
}

// readCase expects the first names of the result, or "error: " and a part of the message.
type readCase struct{ file, options, want string }

func runCases(t *testing.T, cases map[string]readCase) {
	t.Helper()
	for name, tc := range cases {
		t.Run(name, func(t *testing.T) {
			var options *roster.Options
			if tc.options != "" {
				options = evaluate(t, tc.options)
			}
			members, err := read([]byte(tc.file), options)
			var names strings.Builder
			for _, member := range members {
				names.WriteString(member.Profile.FirstName)
			}
			part, wantError := strings.CutPrefix(tc.want, "error: ")
			if wantError && (err == nil || !strings.Contains(err.Error(), part)) || !wantError && names.String() != tc.want {
				t.Errorf("got %q and %v, want %s", names.String(), err, tc.want)
			}
		})
	}
}

func TestOptions(t *testing.T) {
	sites := people("Site,Team", "North Wing,x", "South,x", ",x", "N/A,y")
	runCases(t, map[string]readCase{
		"only":                   {sites, `{ only = { " SITE" = ["northwing", ""] } }`, "ACD"},
		"only needs all":         {sites, `{ only = { Site = ["", "South"], Team = ["x"] } }`, "BC"},
		"except needs one":       {sites, `{ except = { Site = ["South"], Team = ["y"] } }`, "AC"},
		"filters come first":     {sites + "A@clinic.example,?,,Chef,East,x\n", `{ except = { Site = ["East"] } }`, "ABCD"},
		"nobody":                 {sites, `{ only = { Site = ["East"] } }`, "error: no people"},
		"missing heading":        {sites, `{ only = { Place = ["East"] } }`, `error: "Place", which the file lacks; its headings are "Email"`},
		"missing column":         {sites, `{ columns = { phone_number = "Cell" } }`, `error: "Cell", which the file lacks`},
		"repeated heading":       {people("Site,Site", "a,b"), `{ only = { Site = ["a"] } }`, "error: rename one"},
		"unknown field":          {sites, `{ columns = { mail = "Email" } }`, `error: unknown field "mail"`},
		"columns override":       {sites, `{ columns = { first_name = "Team" } }`, "xxxy"},
		"null column":            {people("Level", "Senior"), `{ columns = { level = null } }`, "A"},
		"one column twice":       {sites, `{ columns = { first_name = "Team", last_name = "Team" } }`, "error: use full_name"},
		"shifted before filters": {people("Site", "North", "Jr.,North"), `{ only = { Site = ["North"] } }`, "error: more cells"},
		"formula in a filter":    {people("Site", "North", "#N/A"), `{ only = { Site = ["North"] } }`, "error: formula error"},
		"bad role":               {sites, `{ roles = { Chef = "RN" } }`, `error: Did you mean "Registered Nurse"`},
		"title with two roles":   {sites, `{ roles = { rn = "Other", RN = "Scribe" } }`, "error: one title"},
		"blank left in roles":    {sites + "e@clinic.example,E,Lee,Chef\n", `{ roles = { Chef = "" } }`, "error: Give it a role"},
		"bad today":              {sites, `{ today = "12/01/2026" }`, "error: plantimestamp()"},
		"bad order":              {sites, `{ date_order = "ymd" }`, "error: date_order is"},
		"sheet of text":          {sites, `{ sheet = "Staff" }`, "error: not an .xlsx"},
	})
}

func TestEveryWrongRoleIsInOneError(t *testing.T) {
	options := roster.Options{Roles: map[string]string{"Chef": "Cook", "RN": "Nurse", "NP": "", "Rad": "Radiologist"}, DefaultRole: "Staff"}
	message := fmt.Sprint(options.Check(roster.Mode{}))
	for _, want := range []string{"have 3 errors", `"Cook" is not`, `"Nurse" is not`, `default_role: "Staff" is not`, roster.ListOfRoles()} {
		if !strings.Contains(message, want) {
			t.Errorf("%q is missing from: %s", want, message)
		}
	}
}

func TestRolesAreListedBesideABlank(t *testing.T) {
	for title, want := range map[string]bool{"Courier": true, "RN": false} {
		message := firstError(t, strings.Replace(people("Site", "North"), "Scribe", title, 1))
		instructions, _, _ := strings.Cut(message, "because")
		if strings.Contains(instructions, roster.ListOfRoles()) != want {
			t.Errorf("%s: %s", title, message)
		}
	}
}

func TestTheManualListsEveryRole(t *testing.T) {
	guide := must(os.ReadFile("../../templates/guides/staff-list.md.tmpl"))
	if !strings.Contains(string(guide), roster.ListOfRoles()) {
		t.Errorf("the guide should say: %s", roster.ListOfRoles())
	}
}

func TestAFilterHoldsAValueInAnotherSpelling(t *testing.T) {
	const problem = "error: lists in another spelling"
	for _, cell := range []string{"1200", "001200", "1200.0", `"1,200"`, "1.200", "1 200", "$1200", "１２００"} {
		codes := people("Code", "01200", cell, "12000")
		runCases(t, map[string]readCase{
			cell + " in only":   {codes, `{ only = { Code = ["01200"] } }`, problem},
			cell + " in except": {codes, `{ except = { Code = ["01200"] } }`, problem},
		})
	}
	codes := people("Code", "0420", "420", "4.20")
	runCases(t, map[string]readCase{
		"a stray period": {people("Site", "North", "North."), `{ only = { Site = ["North"] } }`, problem},
		"wide letters":   {people("Site", "South", "Ｎｏｒｔｈ"), `{ except = { Site = ["North"] } }`, problem},
		"a longer name":  {people("Site", "North", "North 2"), `{ only = { Site = ["North"] } }`, "A"},
		"one code":       {codes, `{ only = { Code = ["0420", "420"] } }`, "AB"},
		"two codes":      {codes, `{ only = { Code = ["0420"] }, except = { Code = ["420"] } }`, "A"},
	})
}

func TestRoles(t *testing.T) {
	file := "Email,First name,Last name,Role\na@clinic.example,A,L,rad  TECH\nb@clinic.example,B,L,Chef\nc@clinic.example,C,L,\nd@clinic.example,D,L,scribe\n"
	members := must(read([]byte(file), &roster.Options{Roles: map[string]string{"Rad Tech": "imaging technologist"}, DefaultRole: "Other"}))
	for i, want := range []string{"Imaging Technologist", "Other", "Other", "Scribe"} {
		if got := members[i].Profile.ClinicRole; got != want {
			t.Errorf("row %d is %q, want %q", i+2, got, want)
		}
	}
}

func TestLeaversWithoutOptions(t *testing.T) {
	runCases(t, map[string]readCase{
		"status":                {people("Status", "Active", "Terminated", "On leave", "", "Not active", "T - Terminated", "Fixed term"), "", "ACDG"},
		"inactive on leave":     {people("Status", "Inactive - Leave"), "", "A"},
		"reasons":               {people("Status", "Active", "Resigned without notice", "Terminated - pending pay", "Left in May 2020", "Term'd"), "", "A"},
		"codes":                 {people("EMPLOYEESTATUS", "A", "T", "L"), "", "AC"},
		"enabled":               {people("accountEnabled", "TRUE", "FALSE"), "", "A"},
		"blocked":               {people("Block credential", "True", "False", ""), "", "BC"},
		"question":              {people("Still employed?", "y", "n"), "", "A"},
		"account control":       {people("userAccountControl", "512", "514", "66050"), "", "A"},
		"either status":         {people("Status,Employment status", "Active,Full-Time", "Inactive,Part-Time", ",Terminated"), "", "A"},
		"account still enabled": {people("Status,Enabled", "Active,True", "Terminated,True"), "", "A"},
		"date as a number":      {people("Termination date", "", "45100"), "", `error: "45100" is a number, not a date`},
		"unreadable end date":   {people("Termination date", "", "spring 2020"), "", `error: "spring 2020" is not a date`},
		"two statuses":          {people("Employment Status,Contract Status", "Active,Current", "Active,Ended"), "", `error: row 3, column F ("Contract Status"): "Ended"`},
		"other statuses":        {people("Marital status,MFA status,Pager status,License active", "Separated,Disabled,Inactive,No"), "", "A"},
		"a leaver's bad row":    {people("Status", "Active") + "a@clinic.example,,,Chef,Terminated\n", "", "A"},
		"everyone":              {people("Status", "Terminated"), "", "error: no people"},
		"future end date":       {people("Start date,End date", "2020-01-01,2999-12-31", "soon,"), "", "AB"},
		"future start date":     {people("Start date", "", "2999-01-01"), "", "error: needs the today option"},
		"past end date":         {people("Termination date", "", "2020-01-31"), "", "error: needs the today option"},
		"rehired":               {people("Status,Termination date,Rehire date", "Active,2020-01-31,2021-01-31"), "", "A"},
		"active past an end":    {people("Status,Termination date", "Active,2020-01-31"), "", "error: passed more than 30 days ago"},
		"other end dates":       {people("License end date,Probation end", "2020-01-31,2020-01-31"), "", "A"},
		"note":                  {people("Notes", "left a message", "Resigned 3/1/2020"), "", `error: row 3, column E ("Notes")`},
		"tag on a name":         {people("Site", "") + "b@clinic.example,B,Lee (left),Scribe\n", "", "error: may mean that the person has left"},
		"broken status":         {people("Status", "#N/A"), "", "error: may mean"},
	})
}

func TestAnUnclearStatusIsAnErrorWithoutOptions(t *testing.T) {
	for _, status := range []string{
		"R", "0", "Ausgeschieden", "Pre-hire", "Pending", "Retired - Rehired", "Pending termination", "Not terminated", "Semi-retired", "Left message", "Not disabled",
	} {
		runCases(t, map[string]readCase{status: {people("Status", "A", status), "", fmt.Sprintf(`error: row 3, column E ("Status"): %q`, status)}})
	}
}

func TestLeaversWithOptions(t *testing.T) {
	const undecided = "error: no option deals with it"
	statuses := people("Status,Site", "Active,N", "Leave,N", "Terminated,N")
	runCases(t, map[string]readCase{
		"all current":         {people("Status,End date", "Active,", "Full-Time,N/A"), "{}", "AB"},
		"other dates":         {people("Last Sign In,Last login date,End time,Block", "2020-01-31,2020-01-31,17:00,1"), "{}", "A"},
		"respelled status":    {people("Status", "Active.", "Ａｃｔｉｖｅ", "Full Time", "Inactive"), `{ only = { Status = ["Active", "Full-Time"] } }`, "ABC"},
		"not plainly current": {people("Status", "Active", "Pending"), "{}", undecided},
		"blank beside yes":    {people("Active Status", "Yes", ""), "{}", undecided},
		"end date":            {people("Last day", "", "2999-01-01"), "{}", undecided},
		"another filter":      {statuses, `{ only = { Site = ["N"] }, except = { Email = [""] } }`, undecided},
		"only":                {statuses, `{ only = { Status = ["Active", "Leave"] } }`, "AB"},
		"only may keep any":   {statuses, `{ only = { Status = ["Terminated"] } }`, "C"},
		"except":              {statuses, `{ except = { Status = ["Terminated"] } }`, "AB"},
		"except misses one":   {people("Status", "Active", "Retired"), `{ except = { Status = ["Terminated"] } }`, undecided},
		"ignored column":      {statuses, `{ except = { Status = [] } }`, "ABC"},
		"second status":       {people("Status,Enabled", "Active,True", "Active,False"), `{ only = { Status = ["Active"] } }`, undecided},
		"status decides":      {people("Status,End date", "Active,2020-01-31"), `{ only = { Status = ["Active"] }, columns = { end_date = null } }`, "A"},
		"date decides":        {people("Status,End date", "Terminated,2026-07-01"), `{ today = "2026-06-30" }`, "A"},
		"status with no date": {people("Status,End date", "Active,", "Terminated,"), `{ today = "2026-06-30" }`, undecided},
	})
}

func TestDates(t *testing.T) {
	const today = `today = "2026-03-04"`
	runCases(t, map[string]readCase{
		"bounds":             {people("Start date,End date", "2026-03-04,", "2026-03-05,", ",2026-03-04", ",2026-03-03", ","), "{" + today + "}", "ACE"},
		"old validate":       {people("Start date", "2020-01-01"), `{ today = "0000-12-31T16:00:00Z" }`, "A"},
		"time zone":          {people("End date", "2026-03-04", "2026-03-03"), `{ today = "2026-03-04T23:30:00-08:00" }`, "A"},
		"spellings":          {people("End date", "4-Mar-26", `"Wednesday, March 4th, 2026"`, "2026/03/04 5:00 PM", "20260304", "2026-03-04T00:00:00.000Z", "3 Sept 2025"), "{" + today + "}", "ABCDE"},
		"no date":            {people("End date", "0000-00-00", "1/1/1900 12:00:00 AM", "NULL", "Never"), "{" + today + "}", "ABCD"},
		"ambiguous":          {people("End date", "02/04/2026"), "{" + today + "}", "error: Set date_order"},
		"same way":           {people("End date", "04/04/2026"), "{" + today + "}", "A"},
		"dmy":                {people("End date", "02.04.2026", "04.02.26"), "{" + today + `, date_order = "dmy" }`, "A"},
		"settled":            {people("End date", "02/04/2026", "04/30/2026"), "{" + today + "}", "B"},
		"mixed":              {people("End date", "02/04/2026", "04/30/2026", "30/04/2026"), "{" + today + "}", "error: Set date_order"},
		"wrong way":          {people("End date", "30/04/2026"), "{" + today + `, date_order = "mdy" }`, "error: not a date in the order"},
		"no such":            {people("End date", "2026-02-30", "46000"), "{" + today + "}", "error: has 2 errors"},
		"rehired":            {people("End date,Rehire date", "2020-01-01,2021-01-01", "2020-01-01,2027-01-01", "2022-01-01,2021-01-01"), "{" + today + "}", "A"},
		"end of time":        {people("End date", "12/31/99", "31-Dec-99", "1970-01-01", "3/15/25", "6/30/1998"), "{" + today + "}", "ABC"},
		"which century":      {people("End date", "6/30/75", "1/1/00"), "{" + today + "}", "error: has 2 errors"},
		"started either way": {people("Start date", "01/02/98", "01/02/2027"), "{" + today + "}", "A"},
		"may have started":   {people("Start date", "02/04/2026"), "{" + today + "}", "error: Set date_order"},
		"backward":           {people("Start date,End date", "2021-01-01,2020-01-01"), "{" + today + "}", "error: before the start date"},
	})
}
