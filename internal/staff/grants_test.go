package staff

import (
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// What the job gives ends with its reason.

// withCells is a clinic with one user, whose row is followed by a level and a permission.
func withCells(t *testing.T, test func(c *clinic, row func(cells string) string)) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.header = "ID,Email,First name,Last name,Role,Level,Manage studies"
		row := func(cells string) string { return booked(cells, 0, 1) }
		c.apply(row(","))
		c.happen(0, 1, sandbox.Accept)
		test(c, row)
	})
}

const edit = "Edit Sam0 Sample (0): "

func TestClearedCellEndsItsPrivilege(t *testing.T) {
	withCells(t, func(c *clinic, row func(string) string) {
		c.expectChanges(row("admin,x"), edit+"level member -> admin, can_manage_studies false -> true")
		c.expectText(c.PeopleCSV, "admin level from a cell, can_manage_studies from a cell")
		c.expectChanges(row("admin,"), edit+"can_manage_studies true -> false")
		c.expectChanges(row(","), edit+"level admin -> member")
	})
}

func TestPrivilegeThatAManagerGaveStays(t *testing.T) {
	withCells(t, func(c *clinic, row func(string) string) {
		c.check(c.Edit(sandbox.Viewer, p0, `{"canManageStudies": true}`))
		for _, cells := range []string{",", ",x", ","} {
			c.expectChanges(row(cells))
		}
		c.expectText(c.PeopleCSV, "can_manage_studies from the dashboard")

		// If the manager and the cell give it on one day, it is the cell's.
		c.check(c.Edit(sandbox.Viewer, p0, `{"level": "admin"}`))
		c.expectChanges(row("admin,"))
		c.expectChanges(row(","), edit+"level admin -> member")
	})
}

func TestRemovedColumnOrRuleLeavesItsFieldToTheDashboard(t *testing.T) {
	withCells(t, func(c *clinic, row func(string) string) {
		c.policy.Admins = reconcile.Set{p0: true}
		c.apply(row(",x"))
		header := c.header
		c.header, c.policy.Admins = "", nil
		c.expectChanges(people(0, 1))
		c.expectText(c.PeopleCSV, "admin level from the dashboard, can_manage_studies from an earlier cell")

		c.header = header
		c.options.Columns = map[string]string{"level": "Level", "can_manage_studies": "Manage studies"}
		c.expectChanges(row(","), edit+"can_manage_studies true -> false")
	})
}

func TestCellThatTakesOverFromARuleEndsIt(t *testing.T) {
	withCells(t, func(c *clinic, row func(string) string) {
		c.policy.StudyManagers = reconcile.Set{"Scribe": true}
		c.apply(row(","))
		c.policy.StudyManagers = nil
		c.expectChanges(row(",x"))
		c.expectChanges(row(","), edit+"can_manage_studies true -> false")
	})
}

func TestCellEndsWithItsList(t *testing.T) {
	withCells(t, func(c *clinic, row func(string) string) {
		c.apply(row("admin,"))
		c.locums(booked(",", 0, 1))
		c.expectChanges(booked(",", 1, 2), "Edit Sam0 Sample (0, locums): level admin -> member", "Invite Sam1")
	})
}

func TestTakingBackOutlastsAFailedWriteAndAHold(t *testing.T) {
	withCells(t, func(c *clinic, row func(string) string) {
		c.apply(row("admin,x"))
		c.Inject(sandbox.Fault{Route: sandbox.UpdateUser, Reply: sandbox.Forbidden, Times: 1})
		c.apply(row("admin,"))
		c.expectChanges(row("admin,"), edit+"can_manage_studies true -> false")
		c.expectChanges("0,"+p0+",Sam0,Sample,Juggler,,\n", edit+"level admin -> member")
	})
}

func TestOverrideEndsInWhatTheyHadBefore(t *testing.T) {
	override := func(values profile.Profile, fields ...string) []reconcile.Override {
		return []reconcile.Override{{Key: p0, Until: "2000-01-01", Profile: values, Fields: fields}}
	}
	for name, tc := range map[string]struct {
		byManager, cells string
		overrides        []reconcile.Override
		back             string
	}{
		"a permission":        {`{}`, ",", override(profile.Profile{CanManageStudies: true}, "can_manage_studies"), "can_manage_studies true -> false"},
		"no dashboard":        {`{}`, ",", override(profile.Profile{}, "has_dashboard_access"), "has_dashboard_access false -> true"},
		"a role":              {`{}`, ",", override(profile.Profile{ClinicRole: "Surgeon"}, "clinic_role"), "clinic_role Surgeon -> Scribe"},
		"against a cell":      {`{}`, "admin,", override(profile.Profile{Level: "member"}, "level"), "level member -> admin"},
		"against a manager":   {`{"canManageStudies": true}`, ",", override(profile.Profile{}, "can_manage_studies"), "can_manage_studies false -> true"},
		"with what it needed": {`{"hasDashboardAccess": false}`, ",", override(profile.Profile{Level: "admin"}, "level"), "level admin -> member, has_dashboard_access true -> false"},
	} {
		for _, isRemoved := range []bool{true, false} {
			t.Run(name, func(t *testing.T) {
				withCells(t, func(c *clinic, row func(string) string) {
					c.check(c.Edit(sandbox.Viewer, p0, tc.byManager))
					c.apply(row(tc.cells))
					c.policy.Overrides = tc.overrides
					c.expectChanges(row(tc.cells), edit)
					time.Sleep(23 * time.Hour)
					c.expectChanges(row(tc.cells))
					if isRemoved {
						c.policy.Overrides = nil
					} else {
						time.Sleep(time.Hour)
					}
					c.expectChanges(row(tc.cells), edit+tc.back)
					if !c.plan(row(tc.cells)).IsQuiet() {
						t.Error("the next run has work to do")
					}
				})
			})
		}
	}
}

func TestOverrideThatEndsDuringALeave(t *testing.T) {
	withUsers(t, 2, func(c *clinic) {
		c.policy.Overrides = []reconcile.Override{studies(p0, "")}
		c.apply(withStanding("Active", "Active"))
		c.apply(withStanding("Leave", "Active"))
		c.policy.Overrides = nil
		c.apply(withStanding("Leave", "Active"))
		c.expectChanges(withStanding("Active", "Active"), "Reactivate Sam0")
		if c.Person(sandbox.Viewer, p0).Profile.Flag("canManageStudies") {
			t.Error("the permission has come back")
		}
	})
}

func TestUndoingAManagersEditSaysSo(t *testing.T) {
	withCells(t, func(c *clinic, row func(string) string) {
		c.check(c.Edit(sandbox.Viewer, p0, `{"clinicRole": "Surgeon"}`))
		c.plan(row(",")) // A refresh in between does not forget it.
		c.expectChanges(row(","), edit+"clinic_role Surgeon -> Scribe, undoing an edit made in the dashboard")
		if sentence := c.apply(row("admin,"))[0].Sentence(); sentence != edit+"level member -> admin" {
			t.Errorf("the next edit is %q", sentence)
		}
	})
}

func TestOverrideOfSomeoneWhoIsAwayAtAnUpgrade(t *testing.T) {
	withUsers(t, 2, func(c *clinic) {
		c.policy.Overrides = []reconcile.Override{studies(p0, "")}
		c.apply(withStanding("Active", "Active"))
		c.apply(withStanding("Leave", "Active"))
		for i := range c.Memory.Accounts {
			c.Memory.Accounts[i].Grants = reconcile.Grants{} // as in version 2
		}
		c.apply(withStanding("Leave", "Active"))
		c.policy.Overrides = nil
		c.expectChanges(withStanding("Active", "Active"), "Reactivate Sam0 Sample (0), as Scribe, has_dashboard_access false, without their former can_manage_studies")
	})
}

func TestShiftedRowEndsNoCell(t *testing.T) {
	withCells(t, func(c *clinic, row func(string) string) {
		c.locums(booked(",", 0, 1))
		rows := row("admin,") + booked(",", 1, 4)
		c.apply(rows)
		c.expectChanges(strings.Replace(rows, "Sample,", "Sample,Jr,", 1))
		c.expectReport(red, "is held")
	})
}

func TestFirstRunRemembersTheGrantsOfSomeoneItSuspends(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.withStatuses()
		c.addByHand(0, 2, sandbox.Accept)
		c.check(c.Edit(sandbox.Viewer, p0, `{"canManageStudies": true}`))
		c.policy.Overrides = []reconcile.Override{studies(p0, "")}
		c.expectChanges(withStanding("Leave", "Active"), "Deactivate Sam0")
		if next := c.plan(withStanding("Leave", "Active")); !next.IsQuiet() {
			t.Errorf("the next plan has %q", next.Sentences())
		}

		c.policy.Overrides = nil
		c.expectChanges(withStanding("Active", "Active"), "Reactivate Sam0 Sample (0), as Scribe, has_dashboard_access false, without their former can_manage_studies")
	})
}
