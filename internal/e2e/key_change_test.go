package e2e

import (
	"fmt"
	"regexp"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var printedMovedBlock = regexp.MustCompile(`(?s)moved \{.*?\n *\}`)

// Terraform's order decides whether new keys pass or need moved blocks. Either way, nobody is touched.
func TestAccIDsLoseTheirZeros(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, onboarding...)
	const people = 30
	var rows []string
	for i := range people {
		rows = append(rows, fmt.Sprintf("005%02d,Sample,Kim%[1]d,p%[1]d@clinic.example,Active,RN", i))
	}
	w.export(rows...)
	w.run("apply -auto-approve -var max_additions=30")
	for i := range people / 2 {
		w.happen(fmt.Sprintf("p%d@clinic.example", i), sandbox.Accept)
	}
	w.export(strings.ReplaceAll(strings.Join(rows, "\n"), "005", "5"))
	w.Sandbox.TakeRequests()

	if output, err := w.Run(t.Context(), "apply", "-auto-approve"); err != nil {
		blocks := printedMovedBlock.FindAllString(output, -1)
		if len(blocks) != people {
			t.Fatalf("%d moved blocks in: %s", len(blocks), output)
		}
		w.check(w.Write("moved.tf", strings.Join(blocks, "\n")))
		w.run("apply -auto-approve -var max_removals=0 -var max_additions=0")
	}
	w.run("plan -detailed-exitcode")
	w.expect(w.run("state list"), `staff["529"]`)
	for _, write := range sandbox.Writes(w.Sandbox.Requests()) {
		// A create that has not met its destroy may ask whether a user is active.
		if !strings.HasSuffix(write.Path, "/reactivate") || write.Status < 400 {
			t.Errorf("the new keys caused %v", write)
		}
	}
}

func TestAccAnAccountStaysWithItsEmployee(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, onboarding...)
	w.export("1,Ruiz,Ana,ana@clinic.example,Active,RN", "2,Lind,Bo,bo@clinic.example,Active,RN")
	w.run("apply -auto-approve")
	w.happen("ana@clinic.example", sandbox.Accept)
	w.happen("bo@clinic.example", sandbox.Revoke)
	w.check(w.Sandbox.Add(sandbox.Viewer, "bo@clinic.example", `{"firstName": "Bo", "lastName": "Lind"}`, sandbox.Accept))

	// Ana's row is typed over, and Bo, whom a manager invited again, leaves.
	w.export("1,Park,Cy,cy@clinic.example,Active,RN", "2,Lind,Bo,bo@clinic.example,Terminated,RN")
	w.run("apply -auto-approve")
	w.expectAccess(3, "cy")
	if name := w.Sandbox.Person(sandbox.Viewer, "ana@clinic.example").Profile.Text("firstName"); name != "Ana" {
		t.Errorf("Ana's account is now %s's", name)
	}
}
