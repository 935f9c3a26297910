package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// writeExport replaces the onboarding example's export with one of numbered people.
func (w workspace) writeExport(people int) {
	w.t.Helper()
	var rows []string
	for i := range people {
		rows = append(rows, fmt.Sprintf("%d,Sample,Sam,p%[1]d@clinic.example,Active,RN", i))
	}
	w.export(rows...)
}

func TestAccLimitsStopAWrongExport(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, onboarding...)
	w.writeExport(24)
	w.refuses("apply -auto-approve", "be invited or reactivated, and the limit is 20", "-var max_additions=24")
	w.run("plan -out=saved -var max_additions=24")
	w.expect(w.run("apply -parallelism=1 saved"), "24 added")

	w.writeExport(3)
	if output := w.refuses("apply -auto-approve", "-var max_removals=21"); strings.Count(output, "Error:") != 1 {
		t.Errorf("want one error: %s", output)
	}
	w.refuses("apply -auto-approve -parallelism=1 -refresh=false", "lose access, and the limit is 5")

	w.writeExport(24)
	w.refuses("destroy -auto-approve", "-var max_removals=24")
	w.expect(w.run("destroy -auto-approve -var max_removals=24"), "24 destroyed")
}

func TestAccSuspension(t *testing.T) {
	w := newConfigured(t, sandbox.Readings{DeactivatedListed: true})
	apply := func(active bool, emails int) {
		t.Helper()
		argument := fmt.Sprint("active = ", active)
		w.configure(invitation("amara", amara, argument), invitation("ben", ben, argument))
		w.run("apply -auto-approve")
		if plan := w.run("plan -detailed-exitcode"); strings.Contains(plan, "Warning") {
			t.Errorf("the next plan warns: %s", plan)
		}
		for _, email := range []string{amara, ben} {
			if got := w.Sandbox.Person(sandbox.Viewer, email).HasAccess(); got != active || len(w.Sandbox.Emails()) != emails {
				t.Fatalf("%s has access: %t; emails %v", email, got, w.Sandbox.Emails())
			}
		}
	}
	apply(false, 0)
	apply(true, 2)
	w.happen(amara, sandbox.Accept)
	apply(false, 2)
	apply(true, 3) // only Ben, who never accepted
	apply(false, 3)
	w.expect(w.run("destroy -auto-approve"), "2 destroyed")
}

func TestAccReviewFindsAStrangerWhoseAccessIsThenEnded(t *testing.T) {
	const stranger = "former.locum@clinic.example"
	w := newWorkspace(t, sandbox.Readings{}, append(onboarding, examples+"for-each/review.tf")...)
	w.check(w.Sandbox.Add(sandbox.Viewer, stranger, "", sandbox.Accept))
	w.expect(w.run("apply -auto-approve"), "not on the staff list: "+stranger)
	w.expect(w.run("output -raw access_review_csv"), stranger+",unexpected,accepted,Sam,", amara+",admin,sent,")

	w.copy(examples + "end-access/stranger.tf")
	w.expect(w.run("apply -auto-approve"), "Access will be ended")
	w.run("apply -auto-approve")
	if got := w.run("output -json unexpected_access"); got != "[]" || w.Sandbox.Person(sandbox.Viewer, stranger).HasAccess() {
		t.Errorf("unexpected: %s; the stranger is %+v", got, w.Sandbox.Person(sandbox.Viewer, stranger))
	}
}
