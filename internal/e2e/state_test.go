package e2e

import (
	"encoding/json"
	"path/filepath"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// loadState installs a state that an earlier release wrote. The sandbox makes
// its own IDs, so the state takes those of the people whom it has.
func (w workspace) loadState(file string) {
	w.t.Helper()
	state := w.read(file)
	if !w.isTerraformFrom("1.0") {
		state = strings.ReplaceAll(state, "registry.terraform.io", "registry.opentofu.org")
	}
	var parsed struct {
		Resources []struct {
			Instances []struct {
				Attributes struct {
					ID, Product, Email string
					UserID             string `json:"user_id"`
				}
			}
		}
	}
	w.check(json.Unmarshal([]byte(state), &parsed))
	for _, resource := range parsed.Resources {
		for _, instance := range resource.Instances {
			if old := instance.Attributes; old.UserID != "" {
				truth := w.Sandbox.Person(old.Product, old.Email)
				state = strings.NewReplacer(old.ID, truth.InvitationID, old.UserID, truth.UserID).Replace(state)
			}
		}
	}
	w.check(w.Write("terraform.tfstate", state))
}

func TestAccStateOfTheFirstReleasePlansEmpty(t *testing.T) {
	const fixture = "testdata/state-0.1.0"
	w := newWorkspace(t, sandbox.Readings{}, filepath.Join(fixture, "main.tf"))
	for status, events := range map[string][]sandbox.Event{
		"sent": nil, "accepted": {sandbox.Accept}, "expired": {sandbox.Expire}, "revoked": {sandbox.Revoke},
		"rejected": {sandbox.Reject}, "deactivated": {sandbox.Accept, sandbox.Deactivate},
	} {
		w.check(w.Sandbox.Add(sandbox.Viewer, status+"@clinic.example", "", events...))
	}
	w.check(w.Sandbox.Add(sandbox.AutoScribe, "zoe@clinic.example", `{"firstName": "Zoë", "middleName": "Anne", "lastName": "O'Neil",
		"suffix1": "MD", "phoneNumber": "5550100123", "clinicRole": "Surgeon", "level": "admin", "npiNumber": "1234567893",
		"canManageStudies": true, "hasDashboardAccess": true, "canCreateReports": true}`, sandbox.Accept))

	w.loadState(filepath.Join(fixture, "state.json"))
	w.run("show -json")
	w.run("plan -detailed-exitcode")
	w.run("plan -detailed-exitcode -refresh=false")

	// That release had no active argument.
	w.check(w.Write("main.tf", strings.ReplaceAll(w.read(filepath.Join(fixture, "main.tf")), "  first_name", "  active = true\n  first_name")))
	w.run("plan -detailed-exitcode -refresh=false")

	// Only private state knows that this is the same person.
	w.check(w.Write("main.tf", strings.Replace(w.read(filepath.Join(fixture, "main.tf")), "Zoe@Clinic.Example", "zoe.eze@clinic.example", 1)))
	w.expect(w.run("plan -refresh=false"), "0 to add, 1 to change, 0 to destroy")
}

func TestAccStateWithSuspensionsPlansEmpty(t *testing.T) {
	const fixture, suspended = "testdata/state-format-1", "suspended@clinic.example"
	for file, listed := range map[string]bool{"state.json": false, "state-deactivated-listed.json": true} {
		t.Run(file, func(t *testing.T) {
			w := newWorkspace(t, sandbox.Readings{DeactivatedListed: listed}, filepath.Join(fixture, "main.tf"))
			w.check(w.Sandbox.Add(sandbox.Viewer, "sent@clinic.example", ""))
			w.check(w.Sandbox.Add(sandbox.Viewer, "accepted@clinic.example", "", accepted...))
			w.check(w.Sandbox.Add(sandbox.Viewer, suspended, "", deactivated...))
			// A sign-in after the remembered suspension would show a reactivation.
			w.check(w.Sandbox.Edit(sandbox.Viewer, suspended, `{"lastLoginAt": "2026-01-05T08:00:00Z"}`))
			w.loadState(filepath.Join(fixture, file))

			w.expect(w.run("show"), `status = "uninvited"`, `data "avara_access_review" "viewer"`)
			w.run("plan -detailed-exitcode")
			w.run("plan -detailed-exitcode -refresh=false")

			w.configure(strings.Replace(w.read(filepath.Join(fixture, "main.tf")), "= each.value", "= true", 1))
			w.expect(w.run("apply -auto-approve"), "1 added, 1 changed, 1 destroyed")
			if emails := w.Sandbox.Emails(); !w.Sandbox.Person(sandbox.Viewer, suspended).Active || len(emails) != 1 || emails[0].To != "uninvited@clinic.example" {
				t.Errorf("the suspended user is %+v; emails %v", w.Sandbox.Person(sandbox.Viewer, suspended), emails)
			}
		})
	}
}
