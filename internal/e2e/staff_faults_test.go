package e2e

import (
	"context"
	"net/http"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const manyPeople = "%[1]d Sam%[1]d Sample p%[1]d Active"

func TestAccStaff_limits(t *testing.T) {
	w := newStaffWorkspace(t, sandbox.Readings{})
	w.list(numbered(manyPeople, 25)...)
	w.applies(slices.Repeat([]string{harness.Invite}, 25)...)

	w.list(numbered(manyPeople, 46)...)
	w.refuses("apply -auto-approve", "21 people would be invited or reactivated, and the limit is 20", "Sam55 Sample (55)", "AVARA_APPROVE=")
	w.list(numbered(manyPeople, 19)...)
	w.refuses("apply -auto-approve", "6 people would lose access or an invitation, and the limit is 5", "AVARA_APPROVE=")
	w.check(w.Write("provider.tf", `provider "avara" { max_removals = 2 }`))
	w.refuses("apply -auto-approve", "the limit is 2")

	w.Env = append(w.Env, "AVARA_MAX_REMOVALS=six")
	w.refuses("plan", "Invalid AVARA_MAX_REMOVALS")
	w.Env = append(w.Env, "AVARA_MAX_REMOVALS=6")
	w.applies(slices.Repeat([]string{harness.Revoke}, 6)...)
}

func TestAccStaff_failedWritesKeepTheMemory(t *testing.T) {
	w := newStaffWorkspace(t, sandbox.Readings{})
	refusal := sandbox.Respond(http.StatusUnprocessableEntity, `{"message":"not today"}`)
	w.addByHand("Ana", "Ruiz", "ana", accepted...)
	w.addByHand("Tom", "Gone", "tom", deactivated...) // Avara hides him, so a refusal cannot mean "deactivated already".
	w.list("2 Ana Ruiz ana Active", "3 Bo Lind bo Active")
	w.Sandbox.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: refusal, Times: 1})
	w.expect(w.run("apply -auto-approve"), "Warning: Some changes failed", "Invite Bo Lind (3)", "not today")
	w.expect(w.staffState().Report, "Failed, and left for the next run in Viewer:\n- Invite Bo Lind")

	// Only the memory knows that Ana was on the list.
	w.list("3 Bo Lind bo Active")
	w.Sandbox.Inject(sandbox.Fault{Route: sandbox.DeactivateUser, Reply: refusal})
	for range 3 {
		w.expect(w.failingApply(), "Deactivate Ana Ruiz (2): no longer on the list. This failed", "They may still have access")
		w.expectAccess(1, "amara.diallo ana bo")
	}
	w.Sandbox.Heal()
	w.applies(harness.Deactivate)
	if state := w.staffState(); strings.Contains(state.Report, "Failed") || strings.Count(state.Log, "\n") != 3 {
		t.Errorf("the state is %+v", state)
	}
}

func TestAccStaff_leaverWhoWasDeactivatedUnseen(t *testing.T) {
	w := newStaffWorkspace(t, sandbox.Readings{DeactivatedListed: true, RefusalStatus: 400})
	w.addByHand("Ana", "Ruiz", "ana", deactivated...)
	w.list("2 Ana Ruiz ana Terminated")
	w.expect(w.run("apply -auto-approve"), "The next run asks once more")
	w.expect(w.applies(harness.Deactivate), "takes the user to be deactivated already")

	w.happen(ana, sandbox.Reactivate, sandbox.SignIn)
	w.applies(harness.Deactivate)
	w.expectAccess(0, "amara.diallo")
}

func TestAccStaff_invitationIntoAHiddenAccountIsTakenBack(t *testing.T) {
	w := newStaffWorkspace(t, sandbox.Readings{AcceptedGone: true, SecondInvitation: true, SameUserID: true})
	w.addByHand("Ana", "Ruiz", "ana", deactivated...)
	w.list("3 Ana Berg ana Active")
	w.expect(w.run("apply -auto-approve"), "led to a former user's account", "The job has revoked it")
	w.applies()
	w.expectAttention("Ana Berg (3) is held: " + ana + " leads to a former user's account")
	w.expectAccess(1, "amara.diallo")

	w.configureStaff(`adopt = ["` + ana + `"]`)
	w.applies(harness.Reactivate, harness.PatchUser+`{"lastName":"Berg"}`)
}

func TestAccStaff_savedPlan(t *testing.T) {
	w := newStaffWorkspace(t, sandbox.Readings{AcceptedGone: true, SecondInvitation: true})
	w.addByHand("Ana", "Ruiz", "ana")
	w.addByHand("Eve", "Stone", "eve")
	w.list("2 Ana Ruiz ana Terminated", "3 Bo Lind bo Active", "4 Cy Park cy Active")
	w.run("plan -out=saved")
	w.happen(ana, sandbox.Accept)
	w.happen("eve@clinic.example", sandbox.Accept)
	w.run("apply saved")
	w.expectAccess(2, "amara.diallo bo cy eve")

	w.list("3 Bo Lind lind Active", "4 Cy Park cy Terminated", "5 Di Novak di Active")
	w.run("plan -out=saved")
	w.happen(bo, sandbox.Accept)
	w.happen("cy@clinic.example", sandbox.Accept)
	w.addByHand("Di", "Novak", "di")
	w.expect(w.run("apply saved"), "they have accepted it since the plan", "someone has invited that email address since the plan")
	w.expectAccess(2, "amara.diallo bo di eve")

	w.list("3 Bo Lind bo Active")
	w.run("plan -out=saved")
	w.list("5 Di Novak di Active")
	w.refuses("apply saved", "The file has changed since the plan was made")
}

func TestAccStaff_ctrlC(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent Ctrl-C")
	}
	w := newStaffWorkspace(t, sandbox.Readings{SecondInvitation: true})
	const people = 60
	w.list(numbered(manyPeople, people)...)
	ctx, interrupt := context.WithCancel(t.Context())
	// After 15 invitations, Avara asks for a long pause.
	w.Sandbox.Inject(sandbox.Fault{Route: sandbox.Invite, Skip: 15, Reply: func(rw http.ResponseWriter, r *http.Request) {
		interrupt()
		sandbox.Respond(http.StatusTooManyRequests, "{}", "Retry-After", "200")(rw, r)
	}})
	output, _ := w.Run(ctx, "apply", "-auto-approve")
	w.expect(strings.Join(strings.Fields(output), " "), "The run was interrupted")
	if log := w.staffState().Log; strings.Count(log, ",invite,") != 15 {
		t.Errorf("the log is:\n%s", log)
	}

	w.Sandbox.Heal()
	w.applies(slices.Repeat([]string{harness.Invite}, people-15)...)
}

func TestAccStaff_anotherClinicOrAnOutage(t *testing.T) {
	w := newStaffWorkspace(t, sandbox.Readings{})
	w.list("2 Ana Ruiz ana Active")
	w.applies(harness.Invite)
	w.list("3 Bo Lind bo Active")
	w.run("plan -out=saved")

	w.Sandbox.Inject(sandbox.Fault{Route: sandbox.ListUsers, Reply: sandbox.ProxyNotFound})
	w.refuses("apply -auto-approve", "Cannot read the clinic's people")
	w.Sandbox.Heal()

	other := sandbox.New(sandbox.Config{ClinicID: "another"})
	url, stop, err := other.Listen("127.0.0.1:0")
	w.check(err)
	defer stop()
	w.Env = append(w.Env, "AVARA_BASE_URL="+url)
	w.refuses("apply -auto-approve", "shows none of the people whom the job remembers")
	w.check(other.Add(sandbox.Viewer, ana, ""))
	w.refuses("apply -auto-approve", "belongs to another clinic")
	w.refuses("apply saved", "belongs to another clinic")
	if writes := sandbox.Writes(other.Requests()); len(writes) > 0 {
		t.Errorf("the other clinic got %v", writes)
	}
}

func TestAccStaff_renameAndReplaceKeepTheRecords(t *testing.T) {
	w := newStaffWorkspace(t, sandbox.Readings{})
	w.list("2 Ana Ruiz ana Active")
	w.applies(harness.Invite)
	before := w.staffState()
	w.refuses("apply -auto-approve -replace=avara_staff.viewer", "would lose the records", "without -replace", "moved {")
	w.configure(strings.NewReplacer(`"viewer"`, `"renamed"`, ".viewer.", ".renamed.").Replace(w.read(staffExample[0])))
	for _, flag := range []string{"", "-parallelism=1"} {
		w.refuses("apply -auto-approve "+flag, "would lose the records", "moved { from = avara_staff.OLD_NAME to = avara_staff.NEW_NAME }")
	}
	w.check(w.Write("moved.tf", "moved {\nfrom = avara_staff.viewer\nto = avara_staff.renamed\n}"))
	w.applies()
	if after := w.staffState(); after.Log != before.Log || after.Access != before.Access {
		t.Errorf("the records are\n%s%s", after.Log, after.Access)
	}
	w.expect(w.run("destroy -auto-approve"), "Destroying avara_staff changes nothing in Avara")
	w.expectAccess(1, "amara.diallo ana")
}

func TestAccStaff_badInput(t *testing.T) {
	w := newStaffWorkspace(t, sandbox.Readings{})
	w.list("2 Ana Ruiz ana Active")
	w.applies(harness.Invite)
	path := filepath.Join(w.Dir, "staff.csv")

	w.configureStaff(`max_age = "72h"`)
	w.check(os.Chtimes(path, time.Time{}, time.Now().Add(-100*time.Hour)))
	w.refuses("apply -auto-approve", "longer ago than max_age allows")
	for content, phrase := range map[string]string{
		"":                  "is empty",
		exportHeader + "\n": "no people",
		exportHeader + "\n" + strings.Repeat(amaraRow+"\n", 25_001): "takes at most 25000",
	} {
		w.check(w.Write("staff.csv", content))
		w.refuses("apply -auto-approve", phrase)
	}
	w.check(os.Remove(path))
	w.refuses("apply -auto-approve", "There is no file at")
	w.check(os.Mkdir(path, 0o700))
	w.refuses("apply -auto-approve", "This is a folder")
	w.check(os.Remove(path))

	w.list("2 Ana Ruiz ana Active")
	w.configureStaff(`max_age = "3d"`, `time_zone = "Pacific"`, `exempt = ["vendor"]`, `report_writers = ["Radiolgist"]`, `date_order = "ymd"`)
	w.refuses("plan", `"3d" is not a positive duration`, `"Pacific" is not a time zone`, `"vendor" is not an email address`, `Did you mean "Radiologist"?`,
		"Only AutoScribe has reports", `date_order is "ymd"`)
	w.configureStaff(`sheet = timestamp()`)
	w.refuses("plan", "Arguments not known yet")
	w.configureStaff()
	w.check(w.Write("second.tf", strings.Replace(strings.SplitAfter(w.read(staffExample[0]), "\n}\n")[1], "viewer", "second", 1)))
	w.refuses("apply -auto-approve", "Two avara_staff resources in Viewer")
}
