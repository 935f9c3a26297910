package roster_test

import (
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// story says in one line what an entry means for its person.
func story(e roster.Entry) string {
	parts := []string{e.Profile.FirstName, outcome(e), e.Reason}
	if e.Standing == roster.Active {
		parts = append(parts, e.Profile.ClinicRole, e.StartDate+".."+e.EndDate)
	}
	if len(e.Notices) > 0 {
		parts = append(parts, "notice")
	}
	return strings.Join(slices.DeleteFunc(parts, func(part string) bool { return part == "" }), "; ")
}

func stories(entries []roster.Entry) (all []string) {
	for _, e := range entries {
		all = append(all, story(e))
	}
	return all
}

// at runs a test on a fake clock.
func at(t *testing.T, moment string, test func(t *testing.T)) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		time.Sleep(time.Until(must(time.Parse(time.RFC3339, moment))))
		test(t)
	})
}

func TestPastedArgumentsActOnDates(t *testing.T) {
	const ines = "Inés; active; Radiologist; 2018-05-14.."
	for name, want := range map[string][]string{
		"hours":           {"Inés; active; Radiologist; ..", "Kofi; active; Scribe; ..", "Lars; left; last day was 2024-03-29"},
		"payer-roster":    {ines, "Kofi; left out; they start on 2026-12-14", "Lars; left; last day was 2024-03-29"},
		"keys-and-labels": {ines, "Lars; left; status is inactive"},
	} {
		at(t, "2026-10-31T18:00:00Z", func(t *testing.T) {
			file := string(must(os.ReadFile("testdata/dates/" + name + ".csv")))
			if diff := cmp.Diff(want, stories(pasteArguments(t, file))); diff != "" {
				t.Errorf("%s: %s\nafter: %s", name, diff, firstError(t, file))
			}
			if message := firstError(t, file); strings.Contains(message, "Full-Time") {
				t.Errorf("hours are offered as a status: %s", message)
			}
		})
	}
}

func TestUsualDatesNeedNoOption(t *testing.T) {
	file := must(os.ReadFile("testdata/dates/usual-headings.csv"))
	withStatuses := roster.Options{Columns: map[string]string{roster.Status: "Status"}, Statuses: map[string]string{"Active": roster.Active}}
	for moment, kofi := range map[string]string{
		"2026-10-24T11:59:00Z": "Kofi; active; Scribe; 2021-02-01..2026-10-23",
		"2026-10-24T12:00:00Z": "Kofi; left; last day was 2026-10-23",
	} {
		want := []string{"Inés; active; Radiologist; 2018-05-14..", kofi, "Lars; left out; they start on 2026-12-14"}
		for _, options := range []roster.Options{{}, withStatuses} {
			at(t, moment, func(t *testing.T) {
				if diff := cmp.Diff(want, stories(must(roster.ReadEntries(file, options)).Entries)); diff != "" {
					t.Errorf("at %s: %s", moment, diff)
				}
			})
		}
	}
}

// kofisRows reads rows of one person, each from the role on.
func kofisRows(options roster.Options, headings string, rows ...string) []roster.Entry {
	file := "ID,Email,First name,Last name,Role,Status," + headings + "\n"
	for _, row := range rows {
		file += "8,kofi@clinic.example,Kofi,Mensah," + row + "\n"
	}
	return must(roster.ReadEntries([]byte(file), options)).Entries
}

// Today is 2026-10-31.
func TestRowsArePeriods(t *testing.T) {
	for name, tc := range map[string]struct{ rows, want []string }{
		"an old period": {
			[]string{"Scribe,Active,2020-01-15,2022-02-28", "Surgeon,Active,2022-03-01,4712-12-31"},
			[]string{"Kofi; active; Surgeon; 2022-03-01.."},
		},
		"a second job after a gap": {
			[]string{"Scribe,Active,2020-01-15,2026-08-01", "Surgeon,Active,2026-10-11,"},
			[]string{"Kofi; active; Surgeon; 2026-10-11.."},
		},
		"an old period with a bad title": {
			[]string{"Wizard,Active,2020-01-15,2022-02-28", "Scribe,Active,2022-03-01,"},
			[]string{"Kofi; active; Scribe; 2022-03-01.."},
		},
		"a leaver": {
			[]string{"Scribe,Active,2018-01-15,2020-01-14", "Scribe,Active,2020-01-15,2024-06-30", "Scribe,Terminated,2024-07-01,4712-12-31"},
			[]string{"Kofi; left; last day was 2024-06-30", "Kofi; left; status is Terminated"},
		},
		"every period is over": {
			[]string{"Scribe,Active,2020-01-15,2024-06-30", "Scribe,Active,2018-01-15,2020-01-14"},
			[]string{"Kofi; left; last day was 2024-06-30"},
		},
		"a rehire": {
			[]string{"Scribe,Active,2018-01-15,2020-06-30", "Scribe,Terminated,2020-07-01,2025-01-05", "Scribe,Active,2025-01-06,"},
			[]string{"Kofi; active; Scribe; 2025-01-06.."},
		},
		"a leave": {
			[]string{"Scribe,Active,2018-01-15,2026-08-31", "Scribe,Leave,2026-09-01,2026-12-31", "Scribe,Active,2027-01-01,"},
			[]string{"Kofi; suspended; status is Leave"},
		},
		"a promotion to come": {
			[]string{"Scribe,Active,2018-01-15,2026-11-30", "Surgeon,Active,2026-12-01,2027-06-30"},
			[]string{"Kofi; active; Scribe; 2018-01-15..2027-06-30"},
		},
		"a termination to come": {
			[]string{"Scribe,Active,2018-01-15,2026-11-30", "Scribe,Terminated,2026-12-01,"},
			[]string{"Kofi; active; Scribe; 2018-01-15..2026-11-30"},
		},
		"two bookings to come": {
			[]string{"Scribe,Active,2027-03-01,2027-03-31", "Scribe,Active,2027-01-04,2027-01-29"},
			[]string{"Kofi; left out; they start on 2027-01-04"},
		},
		"two sites with different ends": {
			[]string{"Scribe,Active,2018-01-15,2026-11-30", "Scribe,Active,2019-01-15,"},
			[]string{"Kofi; active; Scribe; 2018-01-15.."},
		},
		"two current rows that differ": {
			[]string{"Scribe,Active,2018-01-15,4712-12-31", "Surgeon,Active,2020-01-15,4712-12-31"},
			[]string{"Kofi; active, held for clinic_role; 2018-01-15.."},
		},
		"one old period alone": {
			[]string{"Scribe,Active,2018-01-15,2020-06-30"},
			[]string{"Kofi; active, held for status; Scribe; 2018-01-15..2020-06-30"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			for _, headings := range [][2]string{{"Effective start", "Effective end"}, {"From", "Until"}} {
				options := staffOptions("start_date", headings[0], "end_date", headings[1])
				got := stories(kofisRows(options, headings[0]+","+headings[1], tc.rows...))
				if diff := cmp.Diff(tc.want, got); diff != "" {
					t.Errorf("under %s: %s", headings, diff)
				}
			}
		})
	}
}

func TestAPeriodIsNoOtherPersonsHistory(t *testing.T) {
	file := lines("Email,First name,Last name,Role,Start date,End date",
		"berg@clinic.example,Lars,Berg,Scribe,2018-01-15,2024-06-30", "berg@clinic.example,Liv,Berg,Scribe,2025-01-06,")
	got := stories(must(roster.ReadEntries([]byte(file), roster.Options{Today: "2026-10-31"})).Entries)
	if diff := cmp.Diff([]string{"Liv; active; Scribe; 2025-01-06..", "Lars; left; last day was 2024-06-30"}, got); diff != "" {
		t.Error(diff)
	}
}

func TestTheLatestEffectiveDateDecides(t *testing.T) {
	rows := []string{"Scribe,Leave,2019-03-01", "Surgeon,Active,2024-01-15", "Radiologist,Active,2027-01-04", "Scribe,Active,2018-01-15"}
	if diff := cmp.Diff([]string{"Kofi; active; Surgeon; .."}, stories(kofisRows(staffOptions(), "EFFDT", rows...))); diff != "" {
		t.Error(diff)
	}
}

func TestALaterRowThatAFilterLeavesOut(t *testing.T) {
	options := staffOptions()
	options.Only = map[string][]string{"Division": {"Imaging"}}
	for billingSince, want := range map[string]int{"2026-10-28": 1, "2019-03-01": 0, "2026-11-16": 0} {
		e := kofisRows(options, "Division,Effective Date", "Scribe,Active,Imaging,2020-01-15", "Scribe,Active,Billing,"+billingSince)[0]
		if outcome(e) != roster.Active || len(e.Notices) != want {
			t.Errorf("since %s: %+v", billingSince, e)
		}
		if want > 0 && !strings.HasPrefix(e.Notices[0], "row 2: Row 3 is a later row") {
			t.Error(e.Notices)
		}
	}
}

func TestAnotherColumnOfEndDates(t *testing.T) {
	read := func(options roster.Options, heading, cells string) roster.Entry {
		return readRow(t, options, heading+",Termination Date", "Scribe,"+cells+",2027-03-01")
	}
	for _, heading := range []string{"Last Day of Work", "Until", "Contract End", "Exit Date", "Last Working Day"} {
		e := read(staffOptions(), heading, "Active,2026-10-29")
		said := fmt.Sprint(e.Problem, e.Notices)
		if !strings.Contains(said, fmt.Sprintf("set columns.end_date to %q", heading)) {
			t.Errorf("%s is passed over: %+v", heading, e)
		}
		ignoring := staffOptions()
		ignoring.Except = map[string][]string{heading: {}}
		for name, e := range map[string]roster.Entry{
			"today":     read(staffOptions(), heading, "Active,2026-10-31"),
			"suspended": read(staffOptions(), heading, "Leave,2026-10-29"),
			"ignored":   read(ignoring, heading, "Active,2026-10-29"),
			"named":     read(staffOptions("end_date", heading), heading, "Active,2026-10-29"),
		} {
			if e.Problem != "" || e.Notices != nil {
				t.Errorf("%s, %s: %+v", heading, name, e)
			}
		}
	}
	for _, heading := range []string{"Birth Date", "Probation End Date", "Leave End Date", "License Expiry", "Last Review Date"} {
		if e := read(staffOptions(), heading, "Active,2026-10-29"); story(e) != "Kofi; active; Scribe; ..2027-03-01" {
			t.Errorf("%s: %+v", heading, e)
		}
	}
}

func TestALeaveHasDatesOfItsOwn(t *testing.T) {
	options := staffOptions()
	options.Statuses["Leave"] = roster.Active
	for heading, want := range map[string]int{"Until": 0, "Last Day Worked": 0, "Contract End": 1} {
		file := lines("ID,Email,First name,Last name,Role,Status,"+heading,
			"7,a@clinic.example,A,Lee,Scribe,Active,", "8,b@clinic.example,B,Lee,Scribe,Active,", "9,c@clinic.example,C,Lee,Scribe,Leave,2026-10-01")
		if e := entryInRow(t, must(roster.ReadEntries([]byte(file), options)), 4); e.Problem != "" || len(e.Notices) != want {
			t.Errorf("%s: %+v", heading, e)
		}
	}
}

func TestAnotherColumnOfStartDates(t *testing.T) {
	for want, options := range map[string]roster.Options{
		"Kofi; active, held for status; Scribe; 2026-10-01..": staffOptions(),
		"Kofi; active; Scribe; 2026-10-01..; notice":          staffOptions("start_date", "Hire date"),
		"Kofi; left out; they start on 2026-12-01":            staffOptions("start_date", "First day"),
	} {
		if got := story(readRow(t, options, "Hire date,First day", "Scribe,Active,2026-10-01,2026-12-01")); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestTheFirstErrorOffersAnotherColumnOfEndDates(t *testing.T) {
	file := people("Status,Effective start,Effective end", "Active,2020-01-15,4712-12-31", "Active,2020-01-15,2022-02-28")
	if message := firstError(t, file); !strings.Contains(message, `end_date = "Effective end"`) {
		t.Error(message)
	}
}

func TestATimeWithAZoneFollowsTheClinicsCalendar(t *testing.T) {
	options := staffOptions()
	options.TimeZone = "America/Los_Angeles"
	for cell, want := range map[string]string{
		"2026-12-30T01:00:00Z":      "2026-12-29",
		"2026-12-30T00:00:00Z":      "2026-12-30",
		"2026-12-30T00:00:00.000Z":  "2026-12-30",
		"2026-12-30 00:00:00+00":    "2026-12-30",
		"2026-12-30T00:00:00-08:00": "2026-12-30",
		"2026-12-30T08:30:00+01:00": "2026-12-29",
		"2026-12-30T23:00:00-1000":  "2026-12-31",
		"12/30/2026 1:00 AM UTC":    "2026-12-29",
		"12/30/2026 1:00 PM UTC":    "2026-12-30",
		"2026-12-30T01:00:00":       "2026-12-30",
	} {
		if e := readRow(t, options, "End date", "Scribe,Active,"+cell); e.EndDate != want {
			t.Errorf("%s: %+v", cell, e)
		}
	}
}

func TestInviteDaysBefore(t *testing.T) {
	options := staffOptions()
	options.InviteDaysBefore = 3
	for cells, want := range map[string]string{
		"Scribe,Active,2026-11-03":  "Kofi; active; Scribe; 2026-11-03..",
		"Scribe,Active,2026-11-04":  "Kofi; left out; they start on 2026-11-04",
		"Wizard,Active,2026-11-03":  "Kofi; active, held for clinic_role; 2026-11-03..",
		"Wizard,Active,2026-11-17":  "Kofi; left out; they start on 2026-11-17; notice",
		"Wizard,Active,2026-11-18":  "Kofi; left out; they start on 2026-11-18",
		"Scribe,Pending,2026-11-17": "Kofi; left out; they start on 2026-11-17; notice",
	} {
		e := readRow(t, options, "Start date", cells)
		if story(e) != want {
			t.Errorf("%s: %+v", cells, e)
		}
		for _, notice := range e.Notices {
			if !strings.HasPrefix(notice, "row 3: They start on 2026-11-17, and will not be invited until this is corrected: column") {
				t.Error(notice)
			}
		}
	}
}

func TestOneDateDoesNotChangeTheOrder(t *testing.T) {
	const january, august, held = "active 2027-01-08", "active 2027-08-01", "active, held for status "
	for name, tc := range map[string]struct {
		known       *roster.Layout
		others      []string
		want, order string
		wantOther   string
	}{
		"a first read":       {nil, []string{"31/01/2027"}, august, "dmy", "active 2027-01-31"},
		"against the order":  {&roster.Layout{DateOrder: "mdy"}, []string{"31/01/2027"}, january, "mdy", held},
		"no order yet":       {&roster.Layout{}, []string{"31/01/2027"}, held, "", "active 2027-01-31"},
		"a new order":        {&roster.Layout{}, []string{"31/01/2027", "30/04/2027"}, august, "dmy", "active 2027-01-31"},
		"the proof has gone": {&roster.Layout{DateOrder: "mdy"}, []string{"2027-01-31"}, january, "mdy", "active 2027-01-31"},
		"another format":     {&roster.Layout{DateOrder: "mdy"}, []string{"31/01/2027", "30/04/2027"}, held, "mdy", "active 2027-01-31"},
	} {
		file := people("End date", append([]string{"01/08/2027"}, tc.others...)...)
		export := must(roster.ReadEntries([]byte(file), roster.Options{Today: "2026-10-31", HoldProblems: true, Known: tc.known}))
		reading := func(row int) string {
			e := entryInRow(t, export, row)
			return outcome(e) + " " + e.EndDate
		}
		got := []string{reading(2), reading(3), export.Layout.DateOrder}
		if diff := cmp.Diff([]string{tc.want, tc.wantOther, tc.order}, got); diff != "" {
			t.Errorf("%s: %s", name, diff)
		}
	}
}

func TestDatesAsPeopleSaveAndTypeThem(t *testing.T) {
	for _, cell := range []string{
		"2026-10-23", "2026/10/23", "2026.10.23", "20261023", "10/23/2026", "10/23/26", "10-23-2026", "23/10/2026", "23.10.2026", "23. 10. 2026",
		"23-Oct-26", "23-OCT-2026", "23OCT2026", "23 October 2026", "23rd Oct 2026", "23rd of October 2026", "Oct 23 2026", "Oct. 23, 2026", "October 23rd, 2026",
		"Friday, October 23, 2026", "Fri 10/23/2026", "'10/23/2026", `="10/23/2026"`, "10/23/2026 0:00", "10/23/2026 5:00:00 PM", "10/23/2026 5pm",
		"10/23/2026 5:00 p.m.", "2026-10-23 00:00:00.000", "2026-10-23T09:00:00-07:00", "2026-10-23-07:00", "Fri Oct 23 2026", "２０２６/１０/２３",
	} {
		quoted := `"` + strings.ReplaceAll(cell, `"`, `""`) + `"`
		if e := readRow(t, staffOptions(), "Termination Date", "Scribe,Active,"+quoted); story(e) != "Kofi; left; last day was 2026-10-23" {
			t.Errorf("%s: %s %s", cell, story(e), e.Problem)
		}
	}
	for _, cell := range []string{"46318", "Oct 2026", "10/23", "end of October", "10/32/2026", "10/23/202", "10/23/0026"} {
		if e := readRow(t, staffOptions(), "Termination Date", "Scribe,Active,"+cell); outcome(e) != "active, held for status" {
			t.Errorf("%s: %s", cell, story(e))
		}
	}
}

func TestAShiftInEveryRowIsAnError(t *testing.T) {
	file := lines("ID,Email,First name,Last name,Role,Status,Site",
		"N,7,ines@clinic.example,Inés,Peña,Scribe,Active", "N,8,kofi@clinic.example,Kofi,Mensah,Scribe,Active")
	if _, err := roster.ReadEntries([]byte(file), staffOptions()); !strings.Contains(fmt.Sprint(err), "the cells seem to have shifted") {
		t.Error(err)
	}
}
