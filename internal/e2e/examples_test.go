package e2e

import (
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// onboarding is the for_each job as it was released, which workspaces still run.
var onboarding = []string{"testdata/onboarding-by-id/main.tf", "testdata/onboarding-by-id/staff.csv"}

func TestAccExamples_reference(t *testing.T) {
	const resourceExamples = examples + "resources/avara_invitation/"
	w := newWorkspace(t, sandbox.Readings{}, examples+"provider/provider.tf", resourceExamples+"resource.tf",
		examples+"functions/roster/function.tf", examples+"functions/roster/staff.csv")
	folder, err := filepath.Abs(examples)
	w.check(err)
	w.run("fmt -check -diff -recursive " + folder)

	w.run("apply -auto-approve")
	w.check(w.Sandbox.Trigger(sandbox.Viewer, amara, sandbox.Accept))
	w.check(w.Sandbox.Add(sandbox.Viewer, ben, `{"level": "admin"}`, sandbox.Accept))
	w.check(w.Sandbox.Add(sandbox.Viewer, chloe, "", sandbox.Expire))
	w.run("state rm avara_invitation.amara")
	w.copy(resourceExamples + "import-by-string-id.tf")
	dataSources, err := filepath.Glob(examples + "data-sources/*/data-source.tf")
	w.check(err)
	for i, file := range dataSources {
		w.check(w.Write(fmt.Sprintf("data%d.tf", i), w.read(file)))
	}
	w.expect(w.run("apply -auto-approve"), "1 imported, 0 added, 0 changed", "amara_has_joined = true", `amara_last_login = "20`,
		`admins = tolist([ "`+ben+`", ])`, `people_to_remind = tolist([ "`+chloe+`", ])`, `"Nurse Manager"`,
		`"`+ben+`" = toset([ "admin", "unexpected", ])`, `imaging_department = [ "`+amara+`", "`+chloe+`", ]`)

	if w.isTerraformFrom("1.12") {
		w.copy(resourceExamples + "import-by-identity.tf")
		w.run("validate")
	}
}

func TestAccExamples_onboarding(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, onboarding...)
	w.expect(w.run("apply -auto-approve"), "3 added")
	if got := w.Sandbox.Person(sandbox.Viewer, amara).Profile; got.Text("level") != "admin" || got.Text("clinicRole") != "Radiologist" {
		t.Errorf("Amara is %s", got)
	}

	w.check(w.Sandbox.Trigger(sandbox.Viewer, chloe, sandbox.Accept))
	w.check(w.Write("staff.csv", strings.Replace(w.read(onboarding[1]), chloe+",Active", chloe+",Terminated", 1)))
	w.expect(w.run("apply -auto-approve"), "Warning:", "deactivated", "0 added, 0 changed, 1 destroyed")
	if w.Sandbox.Person(sandbox.Viewer, chloe).HasAccess() || len(w.Sandbox.Emails()) != 3 {
		t.Errorf("Chloé has access, or the emails are %v", w.Sandbox.Emails())
	}
}

func TestAccExamples_adoptionAndReview(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{InviteesListed: true, AcceptedGone: true},
		append(onboarding, "testdata/onboarding-by-id/adopt.tf", examples+"for-each/review.tf")...)
	for _, err := range []error{
		w.Sandbox.Add(sandbox.Viewer, strings.ToUpper(ben), `{"firstName": "Ben", "lastName": "Okafor", "clinicRole": "Registered Nurse", "hasDashboardAccess": true, "suffix1": "RN", "phoneNumber": "5550100177"}`, sandbox.Accept),
		w.Sandbox.Add(sandbox.Viewer, chloe, ""),
		w.Sandbox.Add(sandbox.Viewer, "former@clinic.example", "", sandbox.Accept),
		w.Sandbox.Add(sandbox.Viewer, "locum@clinic.example", ""),
		w.Sandbox.Add(sandbox.Viewer, "declined@clinic.example", "", sandbox.Reject),
		w.Sandbox.Add(sandbox.Viewer, "left@clinic.example", "", sandbox.Accept, sandbox.Deactivate),
	} {
		w.check(err)
	}
	w.expect(w.run("apply -auto-approve"), "2 imported, 1 added, 2 changed, 0 destroyed")
	if writes := sandbox.Writes(w.Sandbox.Requests()); len(writes) != 2 { // Ben only gets his employee ID, in state.
		t.Errorf("writes: %v", writes)
	}
	if emails := w.Sandbox.Emails(); len(emails) != 1 || emails[0].To != amara {
		t.Errorf("emails: %v", emails)
	}
	if got := w.Sandbox.Person(sandbox.Viewer, ben).Profile; got.Text("suffix1") != "RN" || got.Text("phoneNumber") != "5550100177" {
		t.Errorf("adoption erased what the export lacks: %s", got)
	}

	w.check(os.Remove(filepath.Join(w.Dir, "adopt.tf")))
	review := w.run("plan") + " "
	if w.expect(review, "not on the staff list: former@clinic.example, locum@clinic.example "); strings.Contains(review, "Plan:") {
		t.Errorf("the plan has changes: %s", review)
	}
}

// awkwardPeople are the ones whose generated configuration could be invalid, or send email.
func awkwardPeople(w workspace) []string {
	var addresses []string
	for name, person := range map[string]struct {
		profile string
		events  []sandbox.Event
	}{
		"owner":   {`{"level": "owner", "hasDashboardAccess": true}`, []sandbox.Event{sandbox.Accept}},
		"retired": {`{"clinicRole": "PACS Administrator"}`, []sandbox.Event{sandbox.Accept}},
		"quoted":  {`{"lastName": "\"${x}\" %{y}\\", "phoneNumber": "+1 555 010 0123"}`, nil},
		"revoked": {"", []sandbox.Event{sandbox.Revoke}},
		"expired": {"", []sandbox.Event{sandbox.Expire}},
		"left":    {"", []sandbox.Event{sandbox.Accept, sandbox.Deactivate}},
	} {
		addresses = append(addresses, name+"@clinic.example")
		w.check(w.Sandbox.Add(sandbox.Viewer, name+"@clinic.example", person.profile, person.events...))
	}
	return addresses
}

func TestAccGeneratedConfigurationPlansEmpty(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, examples+"provider/provider.tf")
	w.check(w.Sandbox.Add(sandbox.AutoScribe, amara, `{"canCreateReports": true, "npiNumber": "1234567893"}`))
	for i, id := range append(awkwardPeople(w), "autoscribe/"+amara) {
		w.check(w.Write(fmt.Sprintf("import%d.tf", i), fmt.Sprintf("import {\n to = avara_invitation.p%d\n id = %q\n}\n", i, id)))
	}
	w.run("plan -generate-config-out=generated.tf")
	w.expect(w.run("apply -auto-approve"), "7 imported, 0 added, 0 changed, 0 destroyed")
	w.run("plan -detailed-exitcode")
}

func TestAccQueryBringsInAClinic(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, examples+"provider/provider.tf")
	if !w.isTerraformFrom("1.14") {
		t.Skip("terraform query needs Terraform 1.14")
	}
	awkwardPeople(w)
	for i := range 102 {
		w.check(w.Sandbox.Add(sandbox.Viewer, fmt.Sprintf("p%d@clinic.example", i), "", sandbox.Accept))
	}
	w.copy(examples + "list-resources/avara_invitation/list-resource.tfquery.hcl")
	w.expect(w.run("query -generate-config-out=generated.tf"), "owner@clinic.example (accepted)")
	w.expect(w.run("apply -auto-approve"), "105 imported, 0 added, 0 changed, 0 destroyed")
	w.run("plan -detailed-exitcode")
}
