package e2e

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	tfjson "github.com/hashicorp/terraform-json"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestAccStateOfTheFirstReleasePlansEmpty(t *testing.T) {
	const fixture = "testdata/state-0.1.0"
	w := newWorkspace(t, sandbox.Readings{}, filepath.Join(fixture, "main.tf"))
	state := w.read(filepath.Join(fixture, "state.json"))
	if !w.isTerraformFrom("1.0") {
		state = strings.ReplaceAll(state, "registry.terraform.io", "registry.opentofu.org")
	}
	w.check(w.Write("terraform.tfstate", state))

	for status, events := range map[string][]sandbox.Event{
		"sent": nil, "accepted": {sandbox.Accept}, "expired": {sandbox.Expire}, "revoked": {sandbox.Revoke},
		"rejected": {sandbox.Reject}, "deactivated": {sandbox.Accept, sandbox.Deactivate},
	} {
		w.check(w.Sandbox.Add(sandbox.Viewer, status+"@clinic.example", "", events...))
	}
	w.check(w.Sandbox.Add(sandbox.AutoScribe, "zoe@clinic.example", `{"firstName": "Zoë", "middleName": "Anne", "lastName": "O'Neil",
		"suffix1": "MD", "phoneNumber": "5550100123", "clinicRole": "Surgeon", "level": "admin", "npiNumber": "1234567893",
		"canManageStudies": true, "hasDashboardAccess": true, "canCreateReports": true}`, sandbox.Accept))

	// The sandbox makes its own IDs, so the state takes those.
	var shown tfjson.State
	w.check(json.Unmarshal([]byte(w.run("show -json")), &shown))
	for _, resource := range shown.Values.RootModule.Resources {
		value := func(name string) string { text, _ := resource.AttributeValues[name].(string); return text }
		truth := w.Sandbox.Person(value("product"), value("email"))
		state = strings.NewReplacer(value("id"), truth.InvitationID, value("user_id"), truth.UserID).Replace(state)
	}
	w.check(w.Write("terraform.tfstate", state))
	w.run("plan -detailed-exitcode")
	w.run("plan -detailed-exitcode -refresh=false")

	// That release had no active argument.
	w.check(w.Write("main.tf", strings.ReplaceAll(w.read(filepath.Join(fixture, "main.tf")), "  first_name", "  active = true\n  first_name")))
	w.run("plan -detailed-exitcode -refresh=false")

	// Only private state knows that this is the same person.
	w.check(w.Write("main.tf", strings.Replace(w.read(filepath.Join(fixture, "main.tf")), "Zoe@Clinic.Example", "zoe.eze@clinic.example", 1)))
	w.expect(w.run("plan -refresh=false"), "0 to add, 1 to change, 0 to destroy")
}
