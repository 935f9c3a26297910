package staff

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// withStatuses gives the list a status and an end date after the role.
func (c *clinic) withStatuses() {
	c.header = "ID,Email,First name,Last name,Role,Status,Termination date"
	c.options = roster.Options{
		Columns:  map[string]string{"status": "Status"},
		Statuses: map[string]string{"Active": roster.Active, "Leave": roster.Suspended, "Terminated": roster.Left},
	}
}

// withStanding returns a row for each status, which may be followed by a comma and an end date.
func withStanding(statuses ...string) (rows string) {
	for i, status := range statuses {
		if !strings.Contains(status, ",") {
			status += ","
		}
		rows += strings.Replace(people(i, i+1), "\n", ","+status+"\n", 1)
	}
	return rows
}

func TestAccessRecord(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.withStatuses()
		day := func(statuses ...string) {
			c.apply(withStanding(statuses...))
			time.Sleep(24 * time.Hour)
		}
		c.addByHand(0, 3, sandbox.Accept)
		c.check(c.Add(sandbox.Viewer, "vendor@clinic.example", `{"firstName": "=V\u001b[0m", "lastName": "\u202eEndor"}`, sandbox.Accept))
		day("Terminated,1999-12-24", "Active", "Active", "Active", "Active")

		c.happen(1, 2, sandbox.Deactivate)
		c.check(c.Edit(sandbox.Viewer, emailOf(2), `{"level": "admin"}`))
		c.happen(3, 4, sandbox.Accept)
		c.happen(4, 5, sandbox.Reject)
		day("Terminated,1999-12-24", "Active", "Active", "Active", "Active")

		c.policy.Admins = reconcile.Set{}
		day("Active", "Terminated,2000-01-01", "Active", "Leave", "Active")

		want := accessHeader + strings.NewReplacer("Jan", "2000-01-0", "Z", "T00:00:00Z", "@", "@clinic.example").Replace(
			`0,Sam0 Sample,p0@,member,Jan1Z,Jan1Z,status is Terminated,1999-12-24
1,Sam1 Sample,p1@,member,Jan1Z,Jan2Z,deactivated in the dashboard,2000-01-01
2,Sam2 Sample,p2@,member,Jan1Z,Jan2Z,level changed to admin in the dashboard,
,'=V[0m Endor,vendor@,member,Jan1Z,,,
3,Sam3 Sample,p3@,member,Jan1Z,Jan3Z,status is Leave,
4,Sam4 Sample,p4@,member,Jan1Z,Jan2Z,invitation declined,
2,Sam2 Sample,p2@,admin,Jan2Z,Jan3Z,level admin -> member,
0,Sam0 Sample,p0@,member,Jan3Z,,,
2,Sam2 Sample,p2@,member,Jan3Z,,,
`)
		if diff := cmp.Diff(want, c.Memory.AccessCSV()); diff != "" {
			t.Errorf("access_csv (-want +got):\n%s", diff)
		}
	})
}

func TestOnlyTheLastPeriodGetsALaterEndDate(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.withStatuses()
		c.addByHand(0, 2, sandbox.Accept)
		for _, status := range []string{"Active", "Leave", "Active", "Terminated,2000-01-01", "Terminated,2000-01-01"} {
			c.apply(withStanding(status, "Active"))
		}
		c.expectText(c.Memory.AccessCSV(), "status is Leave,\n", "status is Terminated,2000-01-01\n")
	})
}

func TestALaterJobLeavesAnEndDateAlone(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.header, c.options = "ID,Email,First name,Last name,Role,Hire date,Termination date", roster.Options{TimeZone: "UTC"}
		c.addByHand(0, 2, sandbox.Accept)
		booking := func(id, dates string) {
			c.apply(id + "," + p0 + ",Sam0,Sample,Scribe," + dates + "\n" + strings.Replace(people(1, 2), "\n", ",,\n", 1))
			c.plan(people(1, 2)) // Its refresh adds what the memory has of the dates.
		}
		booking("0", "1999-11-01,1999-11-30")
		booking("0", "2000-02-01,2000-02-28")
		booking("7", "1999-12-01,")
		booking("7", "1999-12-01,1999-12-30")
		c.expectText(c.Memory.AccessCSV(), "last day was 1999-11-30,1999-11-30\n", "last day was 1999-12-30,1999-12-30\n")
	})
}

func TestAccessRecordKeepsEveryOpenPeriod(t *testing.T) {
	periods := []Period{{Account: "open", From: 1}, {Account: "long", From: 1, To: 2 * MaxRecords}}
	for i := range int64(MaxRecords) {
		periods = append(periods, Period{Account: fmt.Sprint(i), From: 1, To: 1 + i})
	}
	if kept := withoutOldest(periods); len(kept) != MaxRecords+1 || kept[0].Account != "open" || kept[1].Account != "long" || kept[2].Account != "1" {
		t.Errorf("%d periods are kept, starting with %v", len(kept), kept[:3])
	}
}

func TestReturnLeavesTheLastPeriodAsItWas(t *testing.T) {
	withUsers(t, 1, func(c *clinic) {
		c.addByHand(7, 8, sandbox.Accept)
		for _, dates := range []string{"1999-11-01,2000-01-31", "1999-11-01,1999-11-30", "1999-12-20,2000-03-31"} {
			c.locums(booked(dates, 7, 8))
			c.apply(active(0, 1))
		}
		c.expectText(c.Memory.AccessCSV(), "last day was 1999-11-30,1999-11-30\n", ",,,2000-03-31\n")
	})
}

func TestLaterJobGivesNoEndDateToAnEarlierPeriod(t *testing.T) {
	withUsers(t, 1, func(c *clinic) {
		c.addByHand(7, 8, sandbox.Accept)
		for _, rows := range []string{booked(",", 7, 8), "", booked("2000-01-03,2000-01-05", 7, 8), booked("2000-01-03,2000-01-05", 7, 8)} {
			c.locums(rows)
			c.apply(active(0, 1))
			if rows == "" {
				time.Sleep(10 * 24 * time.Hour)
			}
		}
		c.expectText(c.Memory.AccessCSV(), "no longer on the list,\n")
	})
}

func TestReactivationThatCannotBeUndoneIsInBothRecords(t *testing.T) {
	for _, readings := range []sandbox.Readings{{}, {DeactivatedListed: true}} {
		withAdmin(t, readings, func(c *clinic) {
			c.apply(withStanding("Terminated", "Active"))
			c.Inject(sandbox.Fault{Route: sandbox.UpdateUser, Reply: sandbox.Forbidden}, sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Forbidden})
			c.apply(withStanding("Active", "Active"))
			c.expectAccess(p0, true)
			c.expectText(c.LogCSV, p0+`,reactivate,"with their old profile`)
			c.plan(withStanding("Active", "Active"))
			c.expectText(c.Memory.AccessCSV(), p0+",admin,2000-01-01T00:00:00Z,,,\n")
		})
	}
}

func TestRenamedAccountKeepsItsEarlierHolder(t *testing.T) {
	withUsers(t, 1, func(c *clinic) {
		c.addByHand(5, 6, sandbox.Accept)
		c.apply(active(0, 1))
		c.check(c.Edit(sandbox.Viewer, emailOf(5), `{"firstName": "Next", "lastName": "Holder"}`))
		c.apply(strings.Replace(active(0, 1), "Sample", "Married", 1))
		want := accessHeader + strings.NewReplacer("Z", "2000-01-01T00:00:00Z", "@", "@clinic.example").Replace(
			`0,Sam0 Married,p0@,member,Z,,,
,Sam5 Sample,p5@,member,Z,Z,name changed to Next Holder in the dashboard,
,Next Holder,p5@,member,Z,,,
`)
		if diff := cmp.Diff(want, c.Memory.AccessCSV()); diff != "" {
			t.Errorf("access_csv (-want +got):\n%s", diff)
		}
	})
}

func TestAccessThatAvaraNeverShowedIsUnconfirmed(t *testing.T) {
	for _, readings := range []sandbox.Readings{{DeactivatedListed: true, RepeatSucceeds: true}, {DeactivatedListed: true}} {
		onFakeClock(t, sandbox.Config{Readings: readings}, func(c *clinic) {
			c.withStatuses()
			c.addByHand(0, 1, sandbox.Accept, sandbox.Deactivate)
			c.addByHand(1, 3, sandbox.Accept)
			time.Sleep(time.Hour)
			c.apply(withStanding("Terminated,1999-01-31", "Active", "Active"))
			c.apply(withStanding("Terminated,1999-01-31", "Terminated", "Active"))
			c.expectText(c.Memory.AccessCSV(), "status is Terminated (unconfirmed),1999-01-31\n", "status is Terminated,\n")
		})
	}
}

func TestPeopleCSVSaysWhy(t *testing.T) {
	withUsers(t, 6, func(c *clinic) {
		c.options.Except = map[string][]string{"Role": {"Other"}}
		c.policy.Overrides = []reconcile.Override{{Key: emailOf(2), Include: true, Until: "2000-03-31", Reason: "Covers imaging"}}
		c.dismiss(emailOf(3))
		c.happen(4, 5, sandbox.Deactivate)
		c.locums(booked(",2000-02-29", 7, 8))
		c.apply(withStanding("Terminated") + "77," + p0 + ",Sam0,Sample,Other,Active,\n" +
			strings.Replace(active(1, 2), "Scribe", "Juggler", 1) + strings.Replace(active(2, 3), "Scribe", "Other", 1) + active(3, 5))
		c.expectText(c.PeopleCSV,
			`0,Sam0 Sample,p0@clinic.example,,none,"They should have no access: status is Terminated, and for their other row (the main list, row 3), only or except leaves out their row."`,
			`p1@clinic.example,,active,"Sam1 Sample (1) is held, because of the main list, row 4`,
			`"They are current on the main list, as overrides includes them (Covers imaging).",member,Other,false,false,false,2000-03-31`,
			"p3@clinic.example,,none,They should have no access: dismissed (Gross misconduct).",
			`p4@clinic.example,,none,"Sam4 Sample (4) is current on the list, but they were deactivated outside this job."`,
			"locums,invited,They are current on the list locums; has_dashboard_access by default.,member,Scribe,false,false,true,2000-02-29",
		)
		if lines := strings.Count(c.PeopleCSV, "\n"); lines != 7 {
			t.Errorf("people_csv has %d lines", lines)
		}
	})
}

func TestPeopleColumnThatGoesMissingStopsNothing(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.header, c.columns = "ID,Email,First name,Last name,Role,Manager", []string{"manager"}
		c.apply(booked("Kim Cho", 0, 2))
		c.expectText(c.PeopleCSV, ",until,manager\n", ",Kim Cho\n")
		c.header = ""
		c.expectChanges(people(0, 1), "Deactivate Sam1")
		c.expectReport(red, `No list has the column "manager"`)
	})
}
