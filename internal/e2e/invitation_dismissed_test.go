package e2e

import (
	"fmt"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestAccInvitationOfADismissedPerson(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{}, invitation("amara", amara), invitation("ben", ben))
	w.run("apply -auto-approve")
	w.happen(amara, sandbox.Accept)
	dismiss := func(email string) {
		w.check(w.Write("provider.tf", harness.RequiredProviders+fmt.Sprintf(`provider "avara" { dismissed = { %q = "Dismissed" } }`, email)))
	}

	dismiss(amara)
	w.refuses("apply -auto-approve", amara+" is in the provider's dismissed", "Set active = false")
	w.configure(invitation("amara", amara, "active = false"), invitation("ben", ben))
	w.run("apply -auto-approve")
	if w.Sandbox.Person(sandbox.Viewer, amara).HasAccess() {
		t.Error("Amara still has access")
	}

	dismiss(ben)
	w.configure(invitation("amara", amara, "active = false"))
	w.expect(w.run("apply -auto-approve"), "1 destroyed")
}
