package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// Ending access never waits.

func (w workspace) dismiss(people ...string) {
	w.t.Helper()
	var lines strings.Builder
	for _, who := range people {
		fmt.Fprintf(&lines, "%q = \"Dismissed on 3 March\"\n", at(who))
	}
	w.check(w.Write("dismissed_override.tf", "provider \"avara\" {\ndismissed = {\n"+lines.String()+"}\n}\n"))
}

func TestAccStaff_blockOnADayOfTrouble(t *testing.T) {
	const maxAge = `max_age = "72h"`
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(20), maxAge)
	w.causes(autoApply)
	path, blocks := filepath.Join(w.Dir, "staff.csv"), ""
	stopsAndBlocks := func(who string, phrases ...string) {
		t.Helper()
		blocks += fmt.Sprintf("%q = { blocked = true }\n", at(who))
		w.arguments(maxAge, "overrides = {\n"+blocks+"}")
		w.stops(append(phrases, "only these changes: - Deactivate "+strings.ToUpper(who[:1])+who[1:]), "closed "+who)
	}

	w.check(w.Write("staff.csv", "<html>Please sign in</html>"))
	stopsAndBlocks("ana", "Cannot use the staff list in Viewer")

	w.send(list.plus("zoe").with("kim", "Status", "Terminated"))
	w.check(os.Chtimes(path, time.Time{}, time.Now().Add(-100*time.Hour)))
	stopsAndBlocks("bo", "longer ago than max_age allows")

	hires := list.String()
	for i := range 21 {
		hires += fmt.Sprintf("9%d,hire%[1]d@clinic.example,Sam,Hire%[1]d,Scribe,Active\n", i)
	}
	w.check(w.Write("staff.csv", hires))
	stopsAndBlocks("cy", "exceeds max_additions", "21 people would be invited")

	w.send(list.without("di ned oli pam quinn raj sue tim"))
	stopsAndBlocks("di", "exceeds max_removals", "7 people would lose access", "Deactivate Tim Egan (120): no longer on the list")

	// The stopped runs have taught the memory nothing.
	w.send(list)
	w.does()
	w.expectGreen("Ana Reyes (101) is blocked", "Bo Lind", "Cy Moss", "Di Novak")
	w.arguments(maxAge)
	w.does("opened ana bo cy di")
	w.expect(w.staffState().Log, "ana@clinic.example,deactivate,blocked in overrides")
}

func TestAccStaff_dismissedCoversBothProducts(t *testing.T) {
	const older = `overrides = { "di@clinic.example" = { can_manage_studies = true, account = "di@mail.example" } }`
	w, list := newSheetWorkspace(t, sandbox.Readings{}, "ana bo cy di")
	w.addUsers(sandbox.AutoScribe, list)
	w.check(w.Sandbox.Edit(sandbox.Viewer, at("di"), `{"email": "di@mail.example"}`))
	w.configure(staffResource(sandbox.Viewer, sheetArguments, older), staffResource(sandbox.AutoScribe, sheetArguments, `exempt = ["di@clinic.example"]`))
	w.causes(autoApply, "canManageStudies=true di@mail.example")

	// A key for each of their email addresses is no conflict, and neither product waits for the list.
	w.check(w.Write("dismissed_override.tf", `provider "avara" { dismissed = { "Di@Clinic.example" = "Dismissed", "di@mail.example" = "Dismissed" } }`))
	w.check(os.Remove(filepath.Join(w.Dir, "staff.csv")))
	w.stops([]string{"Deactivate Di Novak (104): dismissed (Dismissed)"}, "closed di@mail.example autoscribe/di")

	w.send(list.with("di", "Status", "Terminated"))
	w.does()
	w.expect(w.staffState().Report, "Nothing needs attention in AutoScribe", "No list has them as current, so AutoScribe no longer needs that line")
}

func TestAccStaff_postconditionFailsAStoppedPlan(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, everyone(12), `lifecycle {
  postcondition {
    condition     = !self.stopped
    error_message = "The run is stopped."
  }
}`)
	w.causes(autoApply)
	w.dismiss("kim")
	w.send(list.without("ana bo cy di eve flo"))
	w.refuses("plan", "Resource postcondition failed", "The run is stopped.", "AVARA_APPROVE=")
	w.send(list)
	w.does("closed kim")
}

func TestAccStaff_newListThatCannotBeReadFailsThePlan(t *testing.T) {
	w, list := newSheetWorkspace(t, sandbox.Readings{}, "ana bo")
	w.causes(autoApply)
	w.arguments(`extra_lists = { locums = { file = "locums.csv" }, students = { file = "students.csv" } }`)
	w.check(w.Write("staff.csv", "Nothing here"))
	w.refuses("plan", "Error: Cannot use the staff list with", `Error: Cannot use the staff list "locums"`, `Error: Cannot use the staff list "students"`)

	// A path may have each day's date in it.
	w.send(list)
	w.configure(strings.Replace(staffResource(sandbox.Viewer, sheetArguments), "staff.csv", "tomorrow.csv", 1))
	w.dismiss("bo")
	w.stops([]string{"There is no file at"}, "closed bo")
}
