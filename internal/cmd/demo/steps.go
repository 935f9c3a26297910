package main

import (
	"context"
	_ "embed"
	"errors"
	"fmt"
	"net/http"
	"regexp"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

//go:embed staff.csv
var firstExport string

const (
	amara        = "amara.diallo@clinic.example"
	amaraMarried = "amara.bello@clinic.example"
	grace        = "grace.kim@clinic.example"
	chloe        = "chloe.martin@clinic.example"
	dan          = "dan.evans@clinic.example"
	stranger     = "former.locum@clinic.example"
)

var steps = []struct {
	title string
	run   func(*demo, context.Context) error
}{
	{"HR's export is applied", (*demo).applyExport},
	{"Ben is promoted", (*demo).promote},
	{"Amara accepts her invitation", (*demo).accept},
	{"Chloé's invitation expires", (*demo).expire},
	{"Amara marries, and HR changes her address", (*demo).marry},
	{"Amara leaves, and Grace's row has a new job title", (*demo).leave},
	{"The export is cut short", (*demo).truncate},
	{"Someone is let in through Avara's dashboard", (*demo).review},
}

func (d *demo) applyExport(ctx context.Context) error {
	fmt.Println(d.export)
	if _, err := d.apply(ctx); err != nil {
		return err
	}
	return claim(len(d.Sandbox.Emails()) == 8 && !d.hasAccess(dan), "The 8 current staff got one email each. Dan has left, and got none.")
}

func (d *demo) promote(ctx context.Context) error {
	d.editExport("Active,RN", "Active,Nurse Manager")
	result, err := d.apply(ctx)
	if err != nil {
		return err
	}
	writes := result.writes
	return claim(len(writes) == 1 && writes[0].Method == http.MethodPatch && writes[0].Body == `{"clinicRole":"Nurse Manager"}`,
		"One changed cell became one PATCH of one field.")
}

func (d *demo) accept(ctx context.Context) error {
	if err := d.Sandbox.Trigger(sandbox.Viewer, amara, sandbox.Accept); err != nil {
		return err
	}
	result, err := d.apply(ctx)
	if err != nil {
		return err
	}
	state, err := d.Run(ctx, "state", "show", `avara_invitation.staff["101"]`)
	if err != nil {
		return err
	}
	return claim(len(result.writes) == 0 && regexp.MustCompile(`status += "accepted"`).MatchString(state),
		`Her status is now "accepted", and her resource follows her user from here on.`)
}

func (d *demo) expire(ctx context.Context) error {
	if err := d.Sandbox.Trigger(sandbox.Viewer, chloe, sandbox.Expire); err != nil {
		return err
	}
	if _, err := d.apply(ctx); err != nil {
		return err
	}
	emails := d.Sandbox.Emails()
	return claim(len(emails) == 9 && emails[8].To == chloe && d.hasAccess(chloe), "She got one new invitation, and nobody else did.")
}

func (d *demo) marry(ctx context.Context) error {
	d.editExport("Diallo,Amara,"+amara, "Bello,Amara,"+amaraMarried)
	result, err := d.apply(ctx)
	if err != nil {
		return err
	}
	return claim(len(result.writes) == 1 && d.hasAccess(amara) && len(d.Sandbox.Emails()) == 9, "She keeps her account under her new name, and gets no email.")
}

func (d *demo) leave(ctx context.Context) error {
	d.editExport(amaraMarried+",Active", amaraMarried+",Terminated")
	d.editExport("Active,Scribe", "Active,Lead Documentarian")
	result, err := d.apply(ctx)
	if err != nil {
		return err
	}
	return claim(len(result.writes) == 1 && !d.hasAccess(amara) && d.hasAccess(grace), "Amara can no longer sign in. Grace's row holds only Grace.")
}

func (d *demo) truncate(ctx context.Context) error {
	whole := strings.Replace(d.export, "Lead Documentarian", "Scribe", 1)
	defer func() { d.export = whole }()
	d.export = strings.Join(strings.SplitAfter(whole, "\n")[:3], "")
	fmt.Println(d.export)
	result, err := d.apply(ctx)
	return claim(err != nil && strings.Contains(result.diagnostics, "The plan exceeds max_removals") && len(result.writes) == 0,
		"The run failed, and nobody lost access.")
}

func (d *demo) review(ctx context.Context) error {
	fmt.Print("The export is whole again, and examples/access-review/review.tf is added.\n\n")
	if err := errors.Join(d.Sandbox.Add(sandbox.Viewer, stranger, "", sandbox.Accept), d.addExample("access-review/review.tf")); err != nil {
		return err
	}
	result, err := d.apply(ctx)
	if err != nil {
		return err
	}
	return claim(strings.Contains(result.diagnostics, "not on the staff list: "+stranger+"\n"), "The access review names the stranger, and nobody else.")
}
