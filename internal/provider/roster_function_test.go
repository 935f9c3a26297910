package provider

import (
	"fmt"
	"math/big"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestAccRoster(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	call := func(argument string) string {
		return fmt.Sprintf("output \"staff\" { value = provider::avara::roster(%s) }\n", argument)
	}
	text, null, no := knownvalue.StringExact, knownvalue.Null(), knownvalue.Bool(false)
	c.run(
		resource.TestStep{Config: call(`"staff.csv"`), ExpectError: says("not base64", "filebase64")},
		resource.TestStep{
			Config:      call(`base64encode("Email,First name,Last name,Role\n,Ada,Obi,Surgeon\nbo@clinic.example,Bo,Li,Surgen")`),
			ExpectError: says(`row 2, column A ("Email")`, `row 3, column D ("Role")`, `"Surgeon"`),
		},
		resource.TestStep{
			Config: call(`base64encode("E-mail;Given name;Surname;Role;Dashboard access;Cost Center\nAda@Clinic.Example;Ada;Obi;surgeon;x;$${a}")`),
			ConfigStateChecks: expect(statecheck.ExpectKnownOutputValue("staff", knownvalue.MapExact(map[string]knownvalue.Check{
				ada: knownvalue.ObjectExact(map[string]knownvalue.Check{
					"email": text(ada), "first_name": text("Ada"), "last_name": text("Obi"), "clinic_role": text("Surgeon"), "level": text("member"),
					"employee_id": null, "active": knownvalue.Bool(true), "problem": null,
					"middle_name": null, "suffix1": null, "suffix2": null, "phone_number": null, "npi_number": null,
					"has_dashboard_access": knownvalue.Bool(true), "can_manage_studies": no, "can_create_reports": no,
					"extra": knownvalue.MapExact(map[string]knownvalue.Check{"cost_center": text("${a}")}),
				}),
			}))),
		},
		resource.TestStep{
			Config: call(`base64encode("ID,Email,First name,Last name,Role,Phone,Status\n007,,Ada,Obi,Surgeon,555,L\n8,,,,,,T"), {
				columns = { employee_id = "ID", status = "Status" }, statuses = { L = "suspended", T = "left" }, hold_problems = true
			}`),
			ConfigStateChecks: expect(statecheck.ExpectKnownOutputValue("staff", knownvalue.MapExact(map[string]knownvalue.Check{
				"007": knownvalue.ObjectPartial(map[string]knownvalue.Check{
					"employee_id": text("007"), "active": no, "problem": knownvalue.StringRegexp(says("row 2", "no address")),
					"email": text(""), "first_name": text("Ada"), "clinic_role": text(""), "phone_number": text(""), "middle_name": null,
				}),
			}))),
		},
	)
}

func TestRosterOptions(t *testing.T) {
	text, null := types.StringValue, types.DynamicNull()
	one := func(key string, value attr.Value) attr.Value {
		return types.ObjectValueMust(map[string]attr.Type{key: value.Type(t.Context())}, map[string]attr.Value{key: value})
	}
	mixed := types.TupleValueMust([]attr.Type{types.BoolType, types.NumberType}, []attr.Value{types.BoolValue(true), types.NumberValue(big.NewFloat(512))})
	set := types.SetValueMust(types.StringType, []attr.Value{text("")})
	for _, tc := range []struct {
		argument  attr.Value
		want      *roster.Options
		wantError string
	}{
		{argument: one("columns", one("level", null)), want: &roster.Options{Columns: map[string]string{"level": ""}}},
		{argument: one("statuses", one("L", text("suspended"))), want: &roster.Options{Statuses: map[string]string{"L": "suspended"}}},
		{argument: one("hold_problems", types.BoolValue(true)), want: &roster.Options{HoldProblems: true}},
		{argument: one("hold_problems", null), want: &roster.Options{}},
		{argument: one("hold_problems", text("yes")), wantError: "must be true or false"},
		{argument: one("only", one("Enabled", mixed)), want: &roster.Options{Only: map[string][]string{"Enabled": {"true", "512"}}}},
		{
			argument: one("except", types.MapValueMust(set.Type(t.Context()), map[string]attr.Value{"Email": set})),
			want:     &roster.Options{Except: map[string][]string{"Email": {""}}},
		},
		{argument: one("roles", one("Chef", text("Other"))), want: &roster.Options{Roles: map[string]string{"Chef": "Other"}}},
		{argument: one("default_role", text("Other")), want: &roster.Options{DefaultRole: "Other"}},
		{argument: one("today", text("2026-06-30")), want: &roster.Options{Today: "2026-06-30"}},
		{argument: one("date_order", text("dmy")), want: &roster.Options{DateOrder: "dmy"}},
		{argument: one("sheet", null), want: &roster.Options{}},
		{argument: text("Staff"), wantError: "must be an object"},
		{argument: one("exclude", null), wantError: `"exclude" is unknown`},
		{argument: one("only", one("Status", text("Active"))), wantError: `"Status", which must be a list`},
		{argument: one("only", one("Status", types.ListNull(types.StringType))), wantError: "must be a list"},
		{argument: one("today", set), wantError: "must be a string"},
	} {
		got, err := rosterOptions([]types.Dynamic{types.DynamicValue(tc.argument)})
		if (err != nil) != (tc.wantError != "") || err != nil && !strings.Contains(err.Error(), tc.wantError) || !cmp.Equal(got, tc.want) {
			t.Errorf("%s gives %+v and %v", tc.argument, got, err)
		}
	}
	if got, err := rosterOptions([]types.Dynamic{null}); got != nil || err != nil {
		t.Errorf("null gives %+v and %v, want no options", got, err)
	}
	if _, err := rosterOptions([]types.Dynamic{null, null}); err == nil {
		t.Error("a third argument was accepted")
	}
}
