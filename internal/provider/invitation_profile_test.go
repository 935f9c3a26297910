package provider

import (
	"fmt"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// An edit goes to the invitation until it is accepted, and then to the user.
var patchByStatus = map[string]string{"sent": harness.PatchInvitation, "accepted": harness.PatchUser}

func TestAccInvitation_editsAndDriftArePatchedInPlace(t *testing.T) {
	for status, patch := range patchByStatus {
		t.Run(status, func(t *testing.T) {
			c := newClinic(t, sandbox.Readings{})
			c.product = sandbox.AutoScribe
			var events []sandbox.Event
			if status == "accepted" {
				events = append(events, sandbox.Accept)
			}
			edited := invitationConfig(`product = "autoscribe"`, `last_name = "O'Neil"`, `clinic_role = "RADIATION_ONCOLOGIST"`,
				`phone_number = "+1 (555) 010-0123"`, `has_dashboard_access = true`, `level = "Admin"`)
			const body = `{"clinicRole":"Radiation Oncologist","hasDashboardAccess":true,"lastName":"O'Neil",` +
				`"level":"admin","middleName":null,"phoneNumber":"15550100123"}`
			c.run(
				resource.TestStep{
					Config: invitationConfig(`product = "autoscribe"`, `middle_name = "Ngozi"`), ConfigStateChecks: expect(c.wrote(harness.Invite)),
				},
				resource.TestStep{
					PreConfig: c.after(events...),
					Config:    edited,
					ConfigPlanChecks: plans(plancheck.ResourceActionUpdate,
						plancheck.ExpectKnownValue(adaResource, tfjsonpath.New("user_id"), knownvalue.NotNull()),
						plancheck.ExpectKnownValue(adaResource, tfjsonpath.New("id"), knownvalue.NotNull())),
					ConfigStateChecks: expect(c.wrote(patch+body), has("status", status)),
				},
				resource.TestStep{
					PreConfig:         c.afterEdit(`{"lastName": "Changed", "middleName": "Outside"}`),
					Config:            edited,
					ConfigStateChecks: expect(c.wrote(patch+`{"lastName":"O'Neil","middleName":null}`), c.stands(1, true)),
				},
			)
		})
	}
}

func TestAccInvitation_respellingNeverWrites(t *testing.T) {
	c := newClinic(t, sandbox.Readings{Normalise: true})
	respelled := []string{
		`email = "ada@CLINIC.example"`, `first_name = "Zoë"`, `clinic_role = "PATHOLOGISTS_ASSISTANT"`,
		`phone_number = "555.010.0123"`, `level = "member"`, `suffix1 = ""`,
	}
	c.run(
		resource.TestStep{
			Config: invitationConfig(`email = " Ada@Clinic.Example"`, `first_name = " Zoe\u0308 "`, `clinic_role = "pathologists’ assistant"`,
				`phone_number = "(555) 010-0123"`, `level = "MEMBER"`, `suffix1 = ""`),
			ConfigStateChecks: expect(has("email", " Ada@Clinic.Example"), has("phone_number", "(555) 010-0123"), checkFunc(func() error {
				const want = `{"canManageStudies":false,"clinicRole":"Pathologists' Assistant","email":"ada@clinic.example","firstName":"Zoë",` +
					`"hasDashboardAccess":false,"lastName":"Obi","level":"member","phoneNumber":"5550100123"}`
				if got := sandbox.Writes(c.TakeRequests())[0].Body; got != want {
					return fmt.Errorf("the invite was %s", got)
				}
				return nil
			})),
		},
		resource.TestStep{
			PreConfig:        c.afterEdit(`{"phoneNumber": "555 010 0123", "clinicRole": "PATHOLOGISTS' ASSISTANT", "lastName": "Obi "}`),
			Config:           invitationConfig(respelled...),
			ConfigPlanChecks: plans(plancheck.ResourceActionNoop),
		},
		// Terraform lets no provider hide the step from "" to null.
		resource.TestStep{
			Config:            invitationConfig(append(respelled, `suffix1 = null`, `adopt_existing = true`)...),
			ConfigStateChecks: expect(c.wrote(), lacks("suffix1"), c.stands(1, true)),
		},
	)
}

func TestAccInvitation_ignoredChangeIsAnError(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	edited := invitationConfig(`clinic_role = "Doctor"`)
	c.run(
		resource.TestStep{Config: invitationConfig()},
		resource.TestStep{
			PreConfig:   func() { c.Inject(sandbox.Fault{Route: sandbox.UpdateInvitation, IgnoreField: "clinicRole", Times: 1}) },
			Config:      edited,
			ExpectError: says(ada, "did not store clinic_role"),
		},
		resource.TestStep{Config: edited, ConfigPlanChecks: plans(plancheck.ResourceActionUpdate)},
	)
}

func TestAccInvitation_badInputStopsBeforeAnyRequest(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	var steps []resource.TestStep
	for _, tc := range []struct {
		arguments []string
		want      []string
	}{
		{[]string{`clinic_role = "Radiolgist"`}, []string{"Invalid clinic_role", `Did you mean "Radiologist"?`, "allow_unlisted_role"}},
		{[]string{`level = "admin"`}, []string{"Invalid has_dashboard_access", "Set has_dashboard_access to true"}},
		{[]string{`product = "autoscribe"`, `can_create_reports = true`}, []string{"Invalid npi_number", "Set npi_number"}},
		{[]string{`npi_number = "1234567893"`}, []string{"Invalid npi_number", `set product to "autoscribe"`}},
		{[]string{`can_create_reports = true`}, []string{"Invalid can_create_reports", "Only AutoScribe"}},
		{[]string{`phone_number = "555-0100"`}, []string{"Invalid phone_number", "has 7", "area code"}},
		{[]string{`first_name = "  "`}, []string{"Invalid first_name", "must not be blank"}},
		{[]string{`email = "a@clinic.example; b@clinic.example"`}, []string{"Invalid email", "more than one address"}},
		{[]string{`product = "pacs"`}, []string{"product", `"viewer" "autoscribe"`}},
		{[]string{`reinvite_when = ["accepted"]`}, []string{"reinvite_when", `"expired" "revoked"`}},
	} {
		steps = append(steps, resource.TestStep{Config: invitationConfig(tc.arguments...), PlanOnly: true, ExpectError: says(tc.want...)})
	}
	c.run(steps...)
	if requests := c.Requests(); len(requests) > 0 {
		t.Errorf("the API received %v", requests)
	}
}

// The plan reads Avara first, as an employee may be the owner already.
func TestAccInvitation_createCannotMakeAnOwner(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	c.run(resource.TestStep{Config: invitationConfig(`level = "owner"`), PlanOnly: true, ExpectError: says("Not an owner", "Only Avara's dashboard")})
}

func TestAccInvitation_unknownArgumentsPassValidation(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	c.product = sandbox.AutoScribe
	c.run(resource.TestStep{
		Config: `resource "terraform_data" "hr" { input = { name = "Ada", npi = "1234567893", product = "autoscribe", dashboard = true } }
` + invitationConfig(`first_name = terraform_data.hr.output.name`, `product = terraform_data.hr.output.product`, `level = "admin"`,
			`can_create_reports = true`, `npi_number = terraform_data.hr.output.npi`, `has_dashboard_access = terraform_data.hr.output.dashboard`),
		ConfigStateChecks: expect(has("npi_number", "1234567893"), c.stands(1, true)),
	})
}
