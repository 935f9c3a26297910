package e2e

import (
	"regexp"
	"slices"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The roster package tries every export. This test shows that the options survive
// the CLI's line wrapping, and that plantimestamp() reaches the function.
func TestAccRoster_pastedOptionsInviteTheCurrentStaff(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, onboarding...)
	w.check(w.Write("staff.csv", "Full name,Work email,Title,Start date,Dismissal date\n"+
		"Amara Diallo,"+amara+",Radiologist,2020-01-06,\n"+
		"Ben Okafor,"+ben+",Senior Computed Tomography / Magnetic Resonance Technologist - Per Diem,2020-01-06,2999-12-31\n"+
		"Chloé Martin,"+chloe+",RN,2020-01-06,2024-08-15\n"+
		"Dan Evans,dan.evans@clinic.example,RN,2999-01-04,\n"))
	example := w.read(onboarding[0])
	options := regexp.MustCompile(`(?s), \{\n.*?\n  \}\)`)

	w.check(w.Write("main.tf", options.ReplaceAllLiteralString(example, ")")))
	output, err := w.Run(t.Context(), "plan")
	block := regexp.MustCompile(`(?ms)^  \{$.*?^  \}$`).FindString(output)
	if err == nil || block == "" {
		t.Fatalf("the plan printed no options: %s", output)
	}

	w.check(w.Write("main.tf", options.ReplaceAllLiteralString(example, ","+block+")")))
	w.expect(w.run("apply -auto-approve"), "2 added")
	var invited []string
	for _, email := range w.Sandbox.Emails() {
		invited = append(invited, email.To)
	}
	if slices.Sort(invited); !slices.Equal(invited, []string{amara, ben}) {
		t.Errorf("invited %v", invited)
	}
}
