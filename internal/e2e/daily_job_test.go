package e2e

import (
	"encoding/base64"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const exportHeader = "File Number,Last Name,First Name,Work Contact: Work Email,Position Status,Job Title Description"

func (w workspace) export(rows ...string) {
	w.t.Helper()
	w.check(w.Write("staff.csv", exportHeader+"\n"+strings.Join(rows, "\n")))
}

// expectAccess checks who has access, by the first part of their address.
func (w workspace) expectAccess(emails int, want string) {
	w.t.Helper()
	var names []string
	for _, r := range w.Sandbox.Records(sandbox.Viewer) {
		if r.HasAccess {
			names = append(names, strings.TrimSuffix(r.Email, "@clinic.example"))
		}
	}
	slices.Sort(names)
	if got := strings.Join(names, " "); got != want || len(w.Sandbox.Emails()) != emails {
		w.t.Fatalf("%q have access after %d emails, want %q and %d", got, len(w.Sandbox.Emails()), want, emails)
	}
}

func TestAccBadRowsHoldOnlyTheirOwnPeople(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, onboarding...)
	w.export("1,Gone,Tom,tom@clinic.example,Active,RN", "2,Ruiz,Ana,ana@clinic.example,Active,RN", "3,Lind,Bo,bo@clinic.example,Active,RN", "4,Park,Cy,cy@clinic.example,Active,RN")
	w.run("apply -auto-approve")
	w.happen("tom@clinic.example", sandbox.Accept)
	w.happen("ana@clinic.example", sandbox.Accept)

	rows := []string{
		"1,Gone,Tom,tom@clinic.example,Terminated,RN",
		"2,Ruiz,Ana,ana@clinic.example,Active,Head Nurse",
		"3,Lind,Bo,bo@clinic.example,Per Diem,RN",
		"4,Park,Cy,cy@clinic.example,Active,RN", "4,Park,Cy,cy@clinic.example,Active,RN",
		"5,Novak,Di,,Active,RN",
	}
	w.export(rows...)
	w.expect(w.run("apply -auto-approve"), "1 destroyed", `held = { "2" = "row 3,`, `"3" = "row 4,`, `"5" = "row 7,`)
	w.expectAccess(4, "ana bo cy")
	w.expect(w.run("plan -detailed-exitcode"), "A person is on hold")

	w.export(strings.NewReplacer("Head Nurse", "Nurse Manager", "Per Diem", "Active", "Di,,", "Di,di@clinic.example,").Replace(strings.Join(rows, "\n")))
	w.expect(w.run("apply -auto-approve"), "held = {}")
	w.expectAccess(5, "ana bo cy di")
	if role := w.Sandbox.Person(sandbox.Viewer, "ana@clinic.example").Profile.Text("clinicRole"); role != "Nurse Manager" {
		t.Errorf("Ana is a %s", role)
	}
}

// The workflow reviews access with a refresh-only apply, as a failed apply skips the review.
func TestAccReviewRunsAfterAFailedApply(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, append(onboarding, examples+"for-each/review.tf")...)
	w.export("1,Reyes,Julia,jreyes@clinic.example,Active,RN", "C2,Nair,Priya,priya@clinic.example,Active,RN")
	w.run("apply -auto-approve")
	w.happen("jreyes@clinic.example", sandbox.Accept)
	w.check(w.Sandbox.Add(sandbox.Viewer, "stranger@clinic.example", "", sandbox.Accept))

	w.export("3,Reyes,Jorge,jreyes@clinic.example,Active,RN", "4,Nair,Priya,priya@clinic.example,Active,RN")
	w.expect(w.failingApply(), `belongs to "Julia Reyes", and this resource is for "Jorge Reyes"`)
	w.expectAccess(2, "priya stranger")
	w.run("apply -refresh-only -auto-approve")
	w.expect(w.run("output -json unexpected_access"), `["stranger@clinic.example"]`)
}

func TestAccWorkspaceMovesFromAddressesToIDs(t *testing.T) {
	const fixture = "testdata/onboarding-by-address/"
	w := newWorkspace(t, sandbox.Readings{}, fixture+"main.tf", fixture+"staff.csv")
	for email, profile := range map[string]string{
		amara: `"firstName": "Amara", "lastName": "Diallo", "level": "admin", "canManageStudies": true`,
		ben:   `"firstName": "Ben", "lastName": "Okafor", "clinicRole": "Registered Nurse"`,
		chloe: `"firstName": "Chloé", "lastName": "Martin", "clinicRole": "Imaging Technologist", "canManageStudies": true`,
	} {
		w.check(w.Sandbox.Add(sandbox.Viewer, email, `{"hasDashboardAccess": true, `+profile+"}"))
	}
	w.happen(amara, sandbox.Accept)
	w.happen(ben, sandbox.Accept)
	w.loadState(fixture + "state.json")
	w.run("plan -detailed-exitcode")

	// An ID is text, even one that looks like a template.
	w.copy(onboarding[0], examples+"move-to-ids/generate.tf")
	w.check(w.Write("staff.csv", strings.Replace(w.read(fixture+"staff.csv"), "103,", `${1}%{2}\3,`, 1)))
	console := w.Command(t.Context(), "console")
	console.Stdin = strings.NewReader("base64encode(local.moved_blocks)")
	output, err := console.Output()
	w.check(err)
	blocks, err := base64.StdEncoding.DecodeString(strings.Trim(string(output), "\"\n"))
	w.check(errors.Join(err, w.Write("moved.tf", string(blocks)), os.Remove(filepath.Join(w.Dir, "generate.tf"))))

	w.expect(w.run("apply -auto-approve -var max_removals=0 -var max_additions=0"), "0 added, 3 changed, 0 destroyed")
	w.check(os.Remove(filepath.Join(w.Dir, "moved.tf")))
	w.run("plan -detailed-exitcode")
	if writes := sandbox.Writes(w.Sandbox.Requests()); len(writes) > 0 {
		t.Errorf("the move wrote %v", writes)
	}
}

func TestAccDomainChangeInAWorkspaceKeyedByAddress(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{SecondInvitation: true}, "testdata/onboarding-by-address/main.tf")
	const people = 12 // more than Terraform runs at once
	w.writeExport(people)
	w.run("apply -auto-approve")
	for i := range people {
		address := fmt.Sprintf("p%d@clinic.example", i)
		w.happen(address, sandbox.Accept)
		w.check(w.Sandbox.Edit(sandbox.Viewer, address, fmt.Sprintf(`{"email": "p%d@health.example"}`, i)))
	}
	w.check(w.Write("staff.csv", strings.ReplaceAll(w.read(filepath.Join(w.Dir, "staff.csv")), "@clinic.", "@health.")))

	// Whether the apply succeeds for everyone depends on Terraform's order. That nobody is harmed does not.
	output, _ := w.Run(t.Context(), "apply", "-auto-approve")
	records := w.Sandbox.Records(sandbox.Viewer)
	sawNewKeys := strings.Contains(output, "Creating...") || len(printedMovedBlock.FindAllString(output, -1)) == people
	if slices.ContainsFunc(records, func(r sandbox.Record) bool { return !r.HasAccess }) || len(w.Sandbox.Emails()) != people || !sawNewKeys {
		t.Errorf("%d emails, and the records %v\n%s", len(w.Sandbox.Emails()), records, output)
	}
}

func TestAccUnknownActiveCountsAsARemoval(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{}, invitation("amara", amara, "adopt_existing = true", `active = timecmp(timestamp(), "2020-01-01T00:00:00Z") < 0`))
	w.check(errors.Join(w.Write("limit_override.tf", `provider "avara" { max_removals = 0 }`), w.Sandbox.Add(sandbox.Viewer, amara, "", accepted...)))
	w.refuses("apply -auto-approve", "The plan exceeds max_removals", "use plantimestamp()")
}

// The recipe must be safe with a real key, although the configuration imports a user.
func TestAccTerraformTestRecipe(t *testing.T) {
	const recipe, locum = examples + "test/staff.tftest.hcl", "locum@clinic.example"
	w := newWorkspace(t, sandbox.Readings{}, staffExample[0], staffExample[1], recipe)
	w.addByHand("Lee", "Park", "locum", sandbox.Accept)
	w.check(w.Write("locum.tf", invitation("locum", locum)+"\nimport {\n  to = avara_invitation.locum\n  id = \""+locum+"\"\n}\n"))
	w.refuses("test", "Lee Park", "0 passed, 1 failed")

	w.configureStaff(`exempt = ["` + locum + `"]`)
	w.expect(w.run("test"), "1 passed, 0 failed")
	if writes := sandbox.Writes(w.Sandbox.Requests()); len(writes) > 0 {
		t.Errorf("the test wrote %v", writes)
	}

	// This is what the guide warns of: the teardown deactivates the imported user.
	w.check(w.Write(filepath.Base(recipe), strings.Replace(w.read(recipe), "command = plan", "", 1)))
	w.run("test")
	w.expectAccess(2, "amara.diallo chloe.martin")
}
