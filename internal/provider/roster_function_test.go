package provider

import (
	"encoding/base64"
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"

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
			Config: call(`base64encode("E-mail;Given name;Surname;Role;Dashboard access;Cost Centre\nAda@Clinic.Example;Ada;Obi;surgeon;x;$${a}")`),
			ConfigStateChecks: expect(statecheck.ExpectKnownOutputValue("staff", knownvalue.MapExact(map[string]knownvalue.Check{
				ada: knownvalue.ObjectExact(map[string]knownvalue.Check{
					"email": text(ada), "first_name": text("Ada"), "last_name": text("Obi"), "clinic_role": text("Surgeon"), "level": text("member"),
					"middle_name": null, "suffix1": null, "suffix2": null, "phone_number": null, "npi_number": null,
					"has_dashboard_access": knownvalue.Bool(true), "can_manage_studies": no, "can_create_reports": no,
					"extra": knownvalue.MapExact(map[string]knownvalue.Check{"cost_centre": text("${a}")}),
				}),
			}))),
		},
	)
}

// BenchmarkRoster includes the conversion to Terraform's values.
func BenchmarkRoster(b *testing.B) {
	for _, rows := range []int{10_000, 100_000} {
		var file strings.Builder
		file.WriteString("Email,First name,Last name,Role,Phone,Dashboard access,Department\n")
		for i := range rows {
			fmt.Fprintf(&file, "%s,Zoë,O'Neil,Radiologist,(555) 010-0123,yes,Imaging\n", staffAddress(i))
		}
		argument := must(tfprotov6.NewDynamicValue(tftypes.String, tftypes.NewValue(tftypes.String, base64.StdEncoding.EncodeToString([]byte(file.String())))))
		server := NewServer("test", false)
		b.Run(fmt.Sprint(rows), func(b *testing.B) {
			for b.Loop() {
				resp := must(server.CallFunction(b.Context(), &tfprotov6.CallFunctionRequest{Name: "roster", Arguments: []*tfprotov6.DynamicValue{&argument}}))
				if resp.Error != nil {
					b.Fatal(resp.Error.Text)
				}
			}
		})
	}
}
