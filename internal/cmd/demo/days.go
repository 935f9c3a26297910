package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

//go:embed staff.csv
var firstExport string

const (
	chloe = "chloe.martin@clinic.example"
	dan   = "dan.evans@clinic.example"
	eva   = "eva.novak@clinic.example"
	grace = "grace.kim@clinic.example"
	hugo  = "hugo.silva@clinic.example"
	nora  = "nora.quist@clinic.example"
)

var days = []struct {
	title string
	run   func(*demo, context.Context) error
}{
	{"a clinic that already has users", (*demo).existingClinic},
	{"a normal day", (*demo).normalDay},
	{"the export is too short", (*demo).shortExport},
	{"something needs a person", (*demo).needsAPerson},
}

func (d *demo) existingClinic(ctx context.Context) error {
	for _, user := range []struct{ email, profile string }{
		{"amara.diallo@clinic.example", `"firstName": "Amara", "lastName": "Diallo", "level": "admin", "canManageStudies": true`},
		{"ben.okafor@clinic.example", `"firstName": "Ben", "lastName": "Okafor", "clinicRole": "Registered Nurse"`},
		{chloe, `"firstName": "Chloé", "lastName": "Martin", "clinicRole": "Imaging Technologist"`},
		{dan, `"firstName": "Dan", "lastName": "Evans", "clinicRole": "Front Desk Operator"`},
		{eva, `"firstName": "Eva", "lastName": "Novak", "clinicRole": "Surgeon"`},
		{"farid.haddad@clinic.example", `"firstName": "Farid", "lastName": "Haddad", "clinicRole": "Registered Nurse"`},
		{grace, `"firstName": "Grace", "lastName": "Kim", "clinicRole": "Scribe"`},
	} {
		if err := d.Sandbox.Add(sandbox.Viewer, user.email, `{"hasDashboardAccess": true, `+user.profile+"}", sandbox.Accept); err != nil {
			return err
		}
	}
	fmt.Printf("Managers have invited seven people in Avara's dashboard. HR's export is:\n\n%s\n", d.export)
	if _, err := d.apply(ctx); err != nil {
		return err
	}
	return claim(len(d.Sandbox.Emails()) == 2 && !d.hasAccess(dan), "Only the two newcomers got an email, and Dan, who has left, lost his access.")
}

func (d *demo) normalDay(ctx context.Context) error {
	fmt.Print("Nora is hired, Ben is promoted, and Chloé leaves.\n\n")
	d.export = strings.NewReplacer("Active,RN", "Active,Nurse Manager", chloe+",Active", chloe+",Terminated").Replace(d.export) + "131,Quist,Nora," + nora + ",Active,Radiologist\n"
	result, err := d.apply(ctx)
	if err != nil {
		return err
	}
	_, err = d.Run(ctx, "plan", "-detailed-exitcode")
	return claim(err == nil && result.writes == 3 && d.hasAccess(nora) && !d.hasAccess(chloe), "Three changes took three writes, and the next plan is empty.")
}

func (d *demo) shortExport(ctx context.Context) error {
	fmt.Print("HR's export stops after two rows.\n\n")
	whole := d.export
	defer func() { d.export = whole }()
	d.export = strings.Join(strings.SplitAfter(whole, "\n")[:3], "")
	result, err := d.apply(ctx)
	return claim(err != nil && strings.Contains(result.errors, "exceeds max_removals") && result.writes == 0, "The run failed, and nobody lost access.")
}

func (d *demo) needsAPerson(ctx context.Context) error {
	fmt.Print("A manager locks Eva out and lets a locum in. Grace has a new job title, and Hugo leaves.\n\n")
	d.export = strings.NewReplacer("Active,Scribe", "Active,Documentarian", hugo+",Active", hugo+",Terminated").Replace(d.export)
	if err := errors.Join(
		d.Sandbox.Trigger(sandbox.Viewer, eva, sandbox.Deactivate),
		d.Sandbox.Add(sandbox.Viewer, "lee.park@locums.example", `{"firstName": "Lee", "lastName": "Park"}`, sandbox.Accept),
	); err != nil {
		return err
	}
	result, err := d.apply(ctx)
	if err != nil {
		return err
	}
	return claim(len(result.Attention) == 3 && result.writes == 1 && !d.hasAccess(hugo) && !d.hasAccess(eva) && d.hasAccess(grace),
		"Hugo lost his access. The other three are left as they are, for a person to settle.")
}
