package e2e

import (
	"fmt"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The first plan prints the arguments of both lists, the second names every wrong role, and the third is green.
func TestAccStaff_setUpInThreeRounds(t *testing.T) {
	const resource = "resource \"avara_staff\" \"viewer\" {\nfile = \"payroll.csv\"\n%s\nextra_lists = {\nlocums = {\nfile = \"locums.csv\"\n%s\n}\n}\n}"
	w := newConfigured(t, sandbox.Readings{}, fmt.Sprintf(resource, "", ""))
	w.check(w.Write("payroll.csv", `Employee Census Report

EE Code,Legal Last Name,Legal First Name,Work Email,Primary Phone,Position Title,Employee Status,DOL Status,Hire Date,Termination Date,Probation End Date
001,Ruiz,Ana,ana@clinic.example,(555) 010-0100,Radiologist - Neuro,Active,Full Time,3/15/2019,,6/15/2019
002,Lind,Bo,bo@clinic.example,(555) 010-0100,Courier,Active,Part Time,1/15/2020,,4/15/2020
003,Moss,Cy,cy@clinic.example,(555) 010-0100,Scheduler,Active,Full Time,2/15/2999,,
004,Shah,Di,di@clinic.example,(555) 010-0100,Nurse Mgr,Terminated,Full Time,1/17/2020,6/30/2024,4/17/2020
`))
	w.check(w.Write("locums.csv", `Provider Name,Provider E-mail,Specialty,Booked From,Booked Until
Uma Rao DO,uma@locums.example,Neuroradiologist,2021-03-01,2021-06-30
Uma Rao DO,uma@locums.example,Neuroradiologist,2024-03-01,2999-06-30
"Vidal, Val",val@locums.example,Radiologist,2021-03-01,2021-06-30
`))

	payroll := w.printedBlock("the avara_staff resource, in place of any of the same name:")
	locums := w.printedBlock("of extra_lists, in place of any of the same name:")
	paste := func(courier, scheduler string) {
		fill := strings.NewReplacer(`"Courier" = ""`, `"Courier" = "`+courier+`"`, `"Scheduler" = ""`, `"Scheduler" = "`+scheduler+`"`)
		w.configure(fmt.Sprintf(resource, fill.Replace(payroll), locums))
	}

	paste("Driver", "Front Desk")
	w.refuses("plan", `"Driver" is not`, `"Front Desk" is not`, "Avara's roles are: Doctor")

	paste("Other", "Front Desk Operator")
	w.does("invited ana", "invited bo", "invited uma@locums.example")
	w.expectGreen()
	if phone := w.Sandbox.Person(sandbox.Viewer, ana).Profile.Text("phoneNumber"); phone != "" {
		t.Errorf("Ana got the switchboard's number, %s", phone)
	}
}
