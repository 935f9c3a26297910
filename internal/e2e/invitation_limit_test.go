package e2e

import (
	"fmt"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// firstPeople configures the first of the users that newClinicOfUsers adds.
func firstPeople(count int) string {
	return invitation("staff", "each.key", fmt.Sprintf(`for_each = toset([for i in range(%d) : "p${i}@clinic.example"])`, count))
}

// newClinicOfUsers has users in Avara, and a configuration that imports them all.
func newClinicOfUsers(t *testing.T, count int) workspace {
	t.Helper()
	blocks := []string{firstPeople(count)}
	w := newConfigured(t, sandbox.Readings{})
	for i := range count {
		email := fmt.Sprintf("p%d@clinic.example", i)
		w.check(w.Sandbox.Add(sandbox.Viewer, email, "", accepted...))
		blocks = append(blocks, fmt.Sprintf("import {\n  to = avara_invitation.staff[%q]\n  id = %[1]q\n}", email))
	}
	w.configure(blocks...)
	return w
}

func TestAccDefaultLimitStopsAShortForEach(t *testing.T) {
	w := newClinicOfUsers(t, 20)
	w.run("apply -auto-approve")

	w.configure(firstPeople(2))
	w.refuses("apply -auto-approve", "At least 18 people would lose access to Viewer, and the limit is 5", "AVARA_MAX_REMOVALS=18")

	w.configure(firstPeople(15))
	w.expect(w.run("apply -auto-approve"), "5 destroyed")

	w.configure(firstPeople(2))
	w.Env = append(w.Env, "AVARA_MAX_REMOVALS=13")
	w.expect(w.run("apply -auto-approve"), "13 destroyed")
}

func TestAccDefaultLimitStopsARemovedBlock(t *testing.T) {
	w := newClinicOfUsers(t, 20)
	if w.usesCLI("OpenTofu v1.9.") {
		t.Skip("OpenTofu 1.9 never destroys on a removed block")
	}
	w.run("apply -auto-approve")

	w.configure("removed {\n  from = avara_invitation.staff\n  lifecycle { destroy = true }\n}")
	w.refuses("apply -auto-approve", "AVARA_MAX_REMOVALS=20")
}

func TestAccDefaultLimitStopsTheTeardownOfATest(t *testing.T) {
	w := newClinicOfUsers(t, 8)
	w.check(w.Write("imports.tftest.hcl", `run "imports" {}`))
	output, err := w.runWithoutWrites("test")
	w.expect(output, "AVARA_MAX_REMOVALS=8")
	// OpenTofu reports a failed teardown, but its command succeeds.
	if err == nil && !w.usesCLI("OpenTofu") {
		t.Error("terraform test succeeded")
	}
}
