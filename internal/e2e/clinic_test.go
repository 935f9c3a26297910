package e2e

import (
	"encoding/csv"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// TestAccClinicExample takes over a clinic that has run for years without the job.
func TestAccClinicExample(t *testing.T) {
	const dan, lee, bob = "dan.evans@clinic.example", "lee.park@locums.example", "bob.ray@mail.example"
	w := newWorkspace(t, sandbox.Readings{}, examples+"clinic/main.tf", examples+"clinic/payroll.csv", examples+"clinic/locums.xlsx")
	config := w.read(examples + "clinic/main.tf")
	if lines := strings.Count(config, "\n"); lines > 60 {
		t.Errorf("the example has %d lines", lines)
	}
	payroll, err := csv.NewReader(strings.NewReader(w.read(examples + "clinic/payroll.csv"))).ReadAll()
	w.check(err)
	for _, row := range payroll[1:] {
		first, email := row[1], strings.Replace(row[4], "robert.ray@clinic.example", bob, 1)
		if row[2] != "" {
			first = row[2]
		}
		name := fmt.Sprintf(`{"firstName": %q, "lastName": %q`, first, row[3])
		w.check(w.Sandbox.Add(sandbox.Viewer, email, name+"}", sandbox.Accept))
		if row[5] == "Radiologist" {
			w.check(w.Sandbox.Add(sandbox.AutoScribe, email, name+`, "npiNumber": "1234567893"}`, sandbox.Accept))
		}
	}
	expectAccess := func(email string, viewer, autoScribe bool) {
		t.Helper()
		if v, a := w.Sandbox.Person(sandbox.Viewer, email), w.Sandbox.Person(sandbox.AutoScribe, email); v.HasAccess() != viewer || a.HasAccess() != autoScribe {
			t.Errorf("%s is %+v in Viewer, and %+v in AutoScribe", email, v, a)
		}
	}

	if output := w.run("apply -auto-approve"); strings.Contains(output, "Warning") || strings.Contains(output, "first_name Bob") {
		t.Errorf("the apply warns, or renames someone: %s", output)
	}
	w.run("plan -detailed-exitcode")
	expectAccess(dan, false, false)
	expectAccess(ben, true, true)
	expectAccess(bob, true, true)
	expectAccess(lee, true, true)
	expectAccess("sam.ward@locums.example", false, false)
	if emails := w.Sandbox.Emails(); len(emails) != 5 {
		t.Errorf("two locums and Ben need five emails, and got %v", emails)
	}
	for email, field := range map[string]string{ben: "canManageStudies", bob: "canCreateReports", lee: "canCreateReports"} {
		if got := w.Sandbox.Person(sandbox.AutoScribe, email).Profile; string(got[field]) != "true" {
			t.Errorf("%s lacks %s", email, field)
		}
	}

	if w.Sandbox.Person(sandbox.Viewer, ben).Profile.Flag("canManageStudies") {
		t.Error("AutoScribe's override has given Ben a permission in Viewer")
	}

	// The auditor asks about today, and the dismissal is lifted.
	today := time.Now().UTC().Format(time.DateOnly)
	audit := strings.Replace(w.read(examples+"audit/audit.tf"), "avara_staff.viewer", `avara_staff.clinic["viewer"]`, 1)
	w.check(w.Write("audit.tf", strings.Replace(audit, "2026-03-03", today, 1)))
	w.check(w.Write("main.tf", strings.Replace(config, "dismissed =", "# dismissed =", 1)))
	w.run("apply -auto-approve")
	expectAccess(dan, true, true)
	w.expect(w.run("output -json had_access"), dan, lee)
	if leavers := w.run("output -json leavers"); strings.Count(leavers, "last day 2026-09-1") != 4 || strings.Count(leavers, "last day") != 4 {
		t.Errorf("the leavers are %s", leavers)
	}
	w.check(w.Write("audit.tf", audit))
	w.run("apply -auto-approve")
	if before := w.run("output -json had_access"); before != "[]" {
		t.Errorf("before the job began, the record has %s", before)
	}
}
