package e2e

import (
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// These tests check that access ends and comes when it should, and that the report names whoever is left over.

func TestAccStaff_badCellsDelayNothingElse(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(12), `admins = ["cy@clinic.example", "eve@clinic.example"]`)
	w.causes(autoApply, "level=admin cy eve")

	w.arguments("admins = []")
	list = list.plus("zoe").with("bo di", "Status", "Leave")
	w.send(list.with("bo", "Work phone", "4417").with("cy zoe", "Work phone", "555-0142").with("di eve", "Role", "Juggler"))
	w.does("closed bo di", "level=member cy eve", "invited zoe")
	w.expectRed("Cy Moss (103) has a cell that the job skips", "Di Novak (104) is held", "Eve Stone (105) is held", "Zoe Kerr (126) has a cell that the job skips")

	// The cells of Flo's row shift by one.
	w.check(w.Write("staff.csv", strings.Replace(list.String(), "106,", ",106,", 1)))
	w.does()
	w.expectRed("Someone (flo@clinic.example) is held, because of row 7: The cells seem to have shifted")

	w.send(list.with("zoe", "Work phone", "415-555-0142"))
	w.does("phoneNumber=4155550142 zoe")
	w.expectGreen()
}

func TestAccStaff_leaversKeepNoAccess(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(12), `exempt = ["desk@clinic.example"]`)
	w.addByHand("Front", "Desk", "desk", accepted...)
	formerBo := sheetOf("bo").with("", "ID", "7").with("", "Email", at("blind")).with("", "Status", "Terminated")[1]
	formerBo.who = "former"
	list = append(list, formerBo)
	w.send(list)
	w.causes(autoApply)

	// Ana's mail now goes to a shared mailbox. Bo's row is deleted, and an old row has his name.
	w.send(list.with("ana", "Status", "Terminated").with("ana", "Email", at("desk")).without("bo"))
	w.does("closed ana bo")
	w.expectGreen("Front Desk (desk@clinic.example) is exempt")
}

func TestAccStaff_hiresWhoNeverJoin(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(12))
	list = list.plus("xia yan zoe")
	w.send(list.with("zoe", "Email", at("zeo")))
	w.causes(autoApply, "invited xia yan zeo")
	w.happen(at("xia"), sandbox.Reject)
	w.happen(at("zeo"), sandbox.Reject)
	for range 3 {
		w.happen(at("yan"), sandbox.Expire)
		w.causes(autoApply, "invited yan")
	}
	w.happen(at("yan"), sandbox.Expire)

	w.send(list)
	w.does("invited zoe")
	w.expectGreen("Xia Zhang (124) is current, but declined their invitation", "Yan Yoon (125) is current, but all their invitations expired")
}

func TestAccStaff_activeWithAnOldEndDate(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(12))
	w.configure(strings.Replace(staffResource(sandbox.Viewer, sheetArguments, `time_zone = "UTC"`),
		`status = "Status"`, `status = "Status", start_date = "Hire date", end_date = "Last day"`, 1))
	daysAgo := func(days int) string { return time.Now().UTC().AddDate(0, 0, -days).Format(time.DateOnly) }

	// Bo's date may be left over from an earlier job. Cy was rehired since hers, and Di has only just left.
	list = list.with("", "Hire date", "01/15/2020").with("bo cy", "Last day", "06/30/2021")
	list = list.with("cy", "Hire date", "03/16/2022").with("di", "Last day", daysAgo(3))
	w.send(list)
	w.does("closed di")
	w.expectRed("Bo Lind (102) is held")

	w.send(list.with("bo", "Status", "Terminated"))
	w.does("closed bo")
	w.expectGreen()
	w.expect(w.staffState().Access, ",status is Terminated,2021-06-30\n", ","+daysAgo(3)+"\n")
}

func TestAccStaff_lastPersonWhomOnlySelects(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{})
	w.arguments(`only = { Role = ["Radiologist"] }`)
	list := sheetOf(everyone(12))
	w.send(list)
	w.refuses(autoApply, "Every row is left out")

	w.send(list.with("ana", "Role", "Radiologist"))
	w.causes(autoApply, "invited ana")
	w.send(list.without("ana"))
	w.does("closed ana")
	w.expectGreen()
}

func TestAccStaff_managerDeactivatesBeforeHR(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{DeactivatedListed: true, RefusalStatus: 400}, everyone(12))
	w.causes(autoApply)
	w.happen(ana, sandbox.Deactivate)
	list = list.with("ana", "Status", "Terminated")
	w.send(list)
	w.expect(w.causes(autoApply), "The next run asks once more", "The error was: ", "400")
	w.expect(w.does(), "takes the user to be deactivated already")
	w.expectGreen("Ana Reyes (ana@clinic.example) should have no access, but Avara has not confirmed their deactivation")

	w.send(list.with("bo", "Status", "Terminated"))
	w.does("closed bo")
	w.expectGreen("Ana Reyes")
}

func TestAccStaff_attentionIsCappedAndPrintable(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(26))
	const name = `{"lastName": "Re\u001b[2J\u0000\u202eyes\nNothing needs attention"}`
	w.check(w.Sandbox.Edit(sandbox.Viewer, ana, name))
	w.send(sheetOf("yan zoe"))
	w.does()
	w.expectRed(append(slices.Repeat([]string{"has access, but is not on the list"}, 20), "goes on, with 4 more")...)
	before := w.staffState()

	w.arguments(`adopt = ["ana@clinic.example"]`)
	w.send(list)
	output := w.does("lastName=Reyes ana")
	w.expectGreen()
	after, unprintable := w.staffState(), regexp.MustCompile("[\x1b\x00\u202e]|\nNothing")
	for what, text := range map[string]string{
		"attention": before.Attention[0], "red report": before.Report, "first access_csv": before.Access,
		"plan": output, "green report": after.Report, "log_csv": after.Log,
	} {
		if unprintable.MatchString(text) || !strings.Contains(text, "Re[2Jyes Nothing needs attention") {
			t.Errorf("the %s is %q", what, text)
		}
	}
}

func TestAccStaff_withoutARefreshTheClockIsTodays(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(12))
	w.configure(strings.Replace(staffResource(sandbox.Viewer, sheetArguments, `time_zone = "UTC"`, `max_age = "72h"`),
		`status = "Status"`, `status = "Status", end_date = "Last day"`, 1))
	list = list.with("ana", "Last day", "2999-01-01")
	w.send(list)
	w.causes(autoApply)

	// The last refresh was ten days ago, when the file was new and Ana had yet to leave.
	then := time.Now().UTC().AddDate(0, 0, -10)
	w.send(list.with("ana", "Last day", then.AddDate(0, 0, 5).Format(time.DateOnly)))
	w.check(os.Chtimes(filepath.Join(w.Dir, "staff.csv"), then, then))
	w.run("apply -refresh-only -auto-approve")
	w.editMemory(func(memory string) string {
		return regexp.MustCompile(`"at":"[^"]+"`).ReplaceAllString(memory, `"at":"`+then.Format(time.RFC3339)+`"`)
	})
	w.refuses(autoApply+" -refresh=false", "a list has become too old", "without -refresh=false")
	w.configure(strings.Replace(w.read(filepath.Join(w.Dir, "main.tf")), `max_age = "72h"`, "", 1))
	w.refuses(autoApply+" -refresh=false", "a date in a list or an override has passed")
	w.does("closed ana")
}
