package provider

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfversion"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestAccImport_byEachID(t *testing.T) {
	for product, prefix := range map[string]string{sandbox.Viewer: "", sandbox.AutoScribe: "autoscribe/"} {
		t.Run(product, func(t *testing.T) {
			c := newClinic(t, sandbox.Readings{})
			var config string
			var checks resource.ConfigPlanChecks
			for _, name := range []string{"invitation", "user", "email"} {
				for status, events := range map[string][]sandbox.Event{"sent": nil, "accepted": {sandbox.Accept}} {
					email := name + "." + status + "@clinic.example"
					check(t, c.Add(product, strings.ToUpper(email),
						`{"firstName": "Ada", "lastName": "Obi", "clinicRole": "Surgeon", "phoneNumber": "5550100123"}`, events...))
					truth := c.Person(product, email)
					id := map[string]string{
						"invitation": truth.InvitationID, "user": truth.UserID, "email": strings.Replace(email, "clinic", "Clinic", 1),
					}[name]

					config += named(name+status, fmt.Sprintf("email = %q", email), fmt.Sprintf("product = %q", product), `phone_number = "555-010-0123"`)
					config += fmt.Sprintf("import {\n to = avara_invitation.%s\n id = %q\n}\n", name+status, prefix+id)
					checks.PreApply = append(checks.PreApply, plancheck.ExpectResourceAction("avara_invitation."+name+status, plancheck.ResourceActionNoop))
				}
			}
			c.run(resource.TestStep{Config: config, ConfigPlanChecks: checks, ConfigStateChecks: expect(c.wrote())})
		})
	}
}

func TestAccImport_command(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	c.run(
		resource.TestStep{Config: invitationConfig(`suffix1 = "MD"`)},
		resource.TestStep{ResourceName: adaResource, ImportState: true, ImportStateVerify: true},
		resource.TestStep{ResourceName: adaResource, ImportState: true, ImportStateId: "autoscribe/" + ada, ExpectError: says(`"`+ada+`"`, `"autoscribe"`)},
		resource.TestStep{
			ResourceName: adaResource, ImportState: true, ImportStateId: "inv_../../users", ExpectError: says("Invalid import ID", "32 hex digits"),
		},
	)
}

func TestAccImport_byIdentity(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	c.versions = []tfversion.TerraformVersionCheck{tfversion.SkipBelow(tfversion.Version1_12_0)}
	c.run(
		resource.TestStep{
			Config: invitationConfig(`product = "autoscribe"`),
			ConfigStateChecks: expect(statecheck.ExpectIdentity(adaResource, map[string]knownvalue.Check{
				"product": knownvalue.StringExact("autoscribe"), "user_id": knownvalue.StringRegexp(harness.AnyID),
			})),
		},
		resource.TestStep{ResourceName: adaResource, ImportState: true, ImportStateKind: resource.ImportBlockWithResourceIdentity},
	)
}

func FuzzImportID(f *testing.F) {
	const hex = "0123456789abcdef0123456789abcdef"
	for _, seed := range []string{
		"inv_" + hex, "autoscribe/usr_" + hex, "AutoScribe/A/b@clinic.example", "inv_" + hex + "/..", "usr_" + hex + "\n", "viewer/", "",
	} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, id string) {
		product, ref, err := parseImportID(id)
		if err != nil {
			return
		}
		name := ref.InvitationID + ref.UserID + ref.Email
		if !strings.HasSuffix(strings.TrimSpace(id), name) || ref.Email == "" && harness.AnyID.FindString(strings.ToLower(name)) != strings.ToLower(name) {
			t.Errorf("%q became %+v", id, ref)
		}
		if named := strings.HasPrefix(strings.ToLower(strings.TrimSpace(id)), "autoscribe/"); named != (product == profile.AutoScribe) {
			t.Errorf("%q is in %s", id, product)
		}
	})
}
