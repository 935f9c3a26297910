package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var (
	accepted    = []sandbox.Event{sandbox.Accept}
	deactivated = []sandbox.Event{sandbox.Accept, sandbox.Deactivate}
)

// invitation writes a resource with the profile that Sandbox.Add gives people.
func invitation(name, email string, arguments ...string) string {
	if !strings.Contains(strings.Join(arguments, "\n"), "has_dashboard_access") {
		arguments = append([]string{"has_dashboard_access = false"}, arguments...) // Left out, it brings a warning.
	}
	if strings.Contains(email, "@") {
		email = fmt.Sprintf("%q", email)
	}
	return fmt.Sprintf(`resource "avara_invitation" %q {
  email       = %s
  first_name  = "Sam"
  last_name   = "Sample"
  clinic_role = "Radiologist"
  %s
}
`, name, email, strings.Join(arguments, "\n  "))
}

// newConfigured is a workspace with the given blocks.
func newConfigured(t *testing.T, readings sandbox.Readings, blocks ...string) workspace {
	t.Helper()
	w := newWorkspace(t, readings, examples+"provider/provider.tf")
	w.configure(blocks...)
	return w
}

func (w workspace) configure(blocks ...string) {
	w.t.Helper()
	w.check(w.Write("main.tf", strings.Join(blocks, "\n")))
}

func (w workspace) happen(email string, events ...sandbox.Event) {
	w.t.Helper()
	for _, event := range events {
		w.check(w.Sandbox.Trigger(sandbox.Viewer, email, event))
	}
}

// refuses expects a command to fail, with the phrases, before any write.
func (w workspace) refuses(command string, phrases ...string) string {
	w.t.Helper()
	output, err := w.runWithoutWrites(command)
	if err == nil {
		w.t.Fatalf("terraform %s succeeded:\n%s", command, output)
	}
	w.expect(output, phrases...)
	return output
}

// runWithoutWrites runs a command that must change nothing in Avara, and returns its output on one line.
func (w workspace) runWithoutWrites(command string) (string, error) {
	w.t.Helper()
	w.Sandbox.TakeRequests()
	output, err := w.Run(w.t.Context(), strings.Fields(command)...)
	if writes := sandbox.Writes(w.Sandbox.TakeRequests()); len(writes) > 0 {
		w.t.Fatalf("terraform %s: error %v, writes %v\n%s", command, err, writes, output)
	}
	return strings.Join(strings.Fields(output), " "), err
}

// usesCLI takes the start of the CLI's name and version, such as "OpenTofu v1.9.".
func (w workspace) usesCLI(version string) bool {
	w.t.Helper()
	return strings.HasPrefix(w.run("version"), version)
}
