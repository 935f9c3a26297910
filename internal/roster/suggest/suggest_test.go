package suggest

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

// explain reads a list that needs a role, with more columns. Each row is another person.
func explain(t *testing.T, options *roster.Options, headings string, rows ...string) string {
	t.Helper()
	file := "Email,First name,Last name,Job title," + headings + "\n"
	for i, row := range rows {
		file += fmt.Sprintf("p%d@clinic.example,Al,Lee,RN,%s\n", i, row)
	}
	_, err := roster.Read([]byte(file), options)
	if err == nil {
		t.Fatal("the list needs no options")
	}
	return strings.Join(strings.Fields(Explain(err).Error()), " ")
}

func TestSuggestions(t *testing.T) {
	const noStatus = "everyone in the file is taken as current"
	daysAgo := func(days int) string { return time.Now().AddDate(0, 0, -days).Format(time.DateOnly) }
	for name, tc := range map[string]struct {
		given        *roster.Options
		headings     string
		rows         []string
		want, absent []string
	}{
		"a status": {
			headings: "Status", rows: []string{"Active", "On leave", "Resigned", "resigned"},
			want:   []string{`status = "Status"`, `use "suspended", and set active on the resource. "On leave" = "active"`, `# Leaves out 2 people. "Resigned" = "left"`},
			absent: []string{"only =", noStatus, "} hold_problems"},
		},
		"codes":        {headings: "Status", rows: []string{"A", "R"}, want: []string{`"A" = "active"`, `"R" = ""`, `"L" = "active"`, `"T" = "left"`, `"R" has no meaning`}},
		"ADP":          {headings: "Position Status", rows: []string{"Active"}, want: []string{`"Leave" = "active"`, `nobody in this file. "Terminated" = "left"`}},
		"Okta":         {headings: "user.status", rows: []string{"ACTIVE"}, want: []string{`"LOCKED_OUT" = "active"`, `"STAGED" = ""`, `"DEPROVISIONED" = "left"`}},
		"a block flag": {headings: "Block credential", rows: []string{"False"}, want: []string{`"False" = "active"`, `"True" = "left"`}},
		"a blank":      {headings: "Active", rows: []string{"Y", ""}, want: []string{`"" = ""`, `"N" = "left"`}},
		"a new status": {
			given:    &roster.Options{Columns: map[string]string{roster.Status: "Stand"}, Statuses: map[string]string{"da": roster.Active}},
			headings: "Stand", rows: []string{"DA", "weg"}, want: []string{`"da" = "active"`, `"weg" = ""`}, absent: []string{`"DA" =`},
		},
		"two statuses": {
			headings: "Contract Status,Employment Status", rows: []string{"Current,Active", "Ended,Active"},
			want: []string{`status = "Employment Status"`, `"Ended" suggests that the person has left`}, absent: []string{"except ="},
		},
		"another subject":             {headings: "Pager Status", rows: []string{"Active", "Retired"}, want: []string{"may mean"}, absent: []string{"status =", "except ="}},
		"values that are no statuses": {headings: "Status", rows: []string{"Married", "Single", "Separated"}, want: []string{`"Separated" = ""`}},
		"the status that fits": {
			headings: "Status,Employee Status", rows: []string{"Married,Active", "Single,Active", "Separated,Leave"}, want: []string{`status = "Employee Status"`},
		},
		"extensions":    {headings: "Phone", rows: []string{"201", "202"}, want: []string{"phone_number = null"}},
		"another phone": {headings: "Phone,Office Phone", rows: []string{"201,555-010-0140"}, want: []string{`phone_number = "Office Phone"`}},
		"fields to check": {
			headings: "Primary Phone,MI", rows: []string{"555-010-0140,J"},
			want: []string{`direct lines. # phone_number = "Primary Phone"`, `Avara has. # middle_name = "MI"`},
		},
		"an end date beside a status": {headings: "Status,Exit Date", rows: []string{"Active,"}, want: []string{`status = "Status"`, `end_date = "Exit Date"`}},
		"an old date beside a status": {
			headings: "Status,Term Date", rows: []string{"Active,", "Active,2020-01-31"},
			want: []string{"today = plantimestamp()", "passed more than 30 days ago"}, absent: []string{"end_date ="},
		},
		"another language":   {headings: "Situación", rows: []string{"Alta", "Baja"}, want: []string{noStatus}},
		"a latest shift":     {headings: "Status,Last Day Worked", rows: []string{"Active,2020-01-31", "Terminated,2019-01-31"}, absent: []string{"end_date =", "still has"}},
		"only shifts":        {headings: "Last Day Worked", rows: []string{"2020-01-31"}, want: []string{"latest shift", noStatus}, absent: []string{"end_date ="}},
		"shifts and a hire":  {headings: "Last Day Worked", rows: []string{daysAgo(3), daysAgo(4), ""}, want: []string{"latest shift", "still has"}, absent: []string{"end_date ="}},
		"an old shift":       {headings: "Last Day Worked", rows: []string{daysAgo(3), daysAgo(400), ""}, want: []string{"latest shift", "still has"}, absent: []string{"end_date ="}},
		"one leaver's shift": {headings: "Last Day Worked", rows: []string{"", daysAgo(400), ""}, want: []string{"latest shift"}, absent: []string{"end_date ="}},
		"an end date":        {headings: "End date", rows: []string{"", "2020-01-31"}, want: []string{`# Leaves out 1 person. end_date = "End date"`}, absent: []string{noStatus}},
		"a hire date": {
			headings: "Hire date", rows: []string{"2020-01-06"},
			want: []string{`before this day. # Leaves out nobody in this file. start_date = "Hire date"`, "today = plantimestamp()"},
		},
		"a hire date beside a filter": {
			given:    &roster.Options{Only: map[string][]string{"Status": {"Active"}}},
			headings: "Status,Hire date,Termination date", rows: []string{"Active,2020-01-06,2019-01-31"}, want: []string{`end_date = "Termination date"`, `nobody in this file. start_date`},
		},
		"an ID":          {headings: "ID,Employee #", rows: []string{"a,7", "b,8"}, want: []string{`by address. employee_id = "Employee #"`}},
		"an ID, later":   {given: &roster.Options{Roles: map[string]string{"Chef": "Other"}}, headings: "File Number", rows: []string{"7"}, want: []string{`add employee_id = "File Number" to columns`}},
		"tax ID heading": {headings: "Employee Tax ID,SSN,National ID", rows: []string{"7,7,7"}, absent: []string{"employee_id"}},
		"tax ID cells":   {headings: "Employee ID,File Number,Person ID", rows: []string{"000-98-7654,000987654,XXX-XX-7654"}, absent: []string{"employee_id", "7654"}},
		"shared IDs":     {headings: "Employee ID", rows: []string{"7", "7"}, absent: []string{"employee_id"}},
		"row numbers":    {headings: "ID", rows: []string{"1", "2"}, absent: []string{"employee_id"}},
		"a near miss":    {headings: "Is admin", rows: []string{"Yes"}, want: []string{`# "Is admin" is not read.`}},
	} {
		t.Run(name, func(t *testing.T) {
			message := explain(t, tc.given, tc.headings, tc.rows...)
			for _, want := range tc.want {
				if !strings.Contains(message, want) {
					t.Errorf("%q is missing from: %s", want, message)
				}
			}
			for _, absent := range tc.absent {
				if strings.Contains(message, absent) {
					t.Errorf("%q is in: %s", absent, message)
				}
			}
		})
	}
}

func TestOffersAloneDoNotPrintOptionsAgain(t *testing.T) {
	options := &roster.Options{Columns: map[string]string{vocab.Role: "Job title"}, Roles: map[string]string{"RN": ""}}
	if message := explain(t, options, "Employee ID,Hire date", "7,2020-01-06"); !strings.HasPrefix(message, "the staff list has 1 error") {
		t.Error(message)
	}
}
