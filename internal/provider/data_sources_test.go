package provider

import (
	"fmt"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestAccDataSources_onePerson(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	c.product, c.keeps = sandbox.AutoScribe, []string{ada}
	check(t, c.Add(c.product, "Ada@Clinic.Example", `{"npiNumber": "1234567893"}`, sandbox.Accept))
	check(t, c.Edit(c.product, ada, `{"clinicRole": "PACS Administrator"}`))
	truth := c.Person(c.product, ada)

	config := fmt.Sprintf(`
locals {
  invitations = [data.avara_invitation.id, data.avara_invitation.user_id, data.avara_invitation.email]
  users       = [data.avara_user.id, data.avara_user.email]
}
output "invitations" { value = distinct([for i in local.invitations : "${i.id} ${i.user_id} ${i.status} ${i.clinic_role} ${i.npi_number}"]) }
output "users" { value = distinct([for u in local.users : "${u.id} ${lower(u.email)} ${u.invited_source} ${u.last_login_at != null}"]) }
%s%s%s%s%s`,
		lookup("invitation", "id", truth.InvitationID), lookup("invitation", "user_id", truth.UserID), lookup("invitation", "email", ada),
		lookup("user", "id", truth.UserID), lookup("user", "email", ada))

	const nobody = "usr_00000000000000000000000000000000"
	c.run(
		resource.TestStep{
			Config: lookup("invitation", "email", "eve@clinic.example"), ExpectError: says("No such invitation", `"eve@clinic.example"`, `"autoscribe"`),
		},
		resource.TestStep{Config: lookup("user", "id", nobody), ExpectError: says("No such user", nobody)},
		resource.TestStep{Config: `data "avara_user" "x" {}` + "\n", ExpectError: says("Exactly one of")},
		resource.TestStep{Config: config, ConfigStateChecks: expect(
			outputs("invitations", truth.InvitationID+" "+truth.UserID+" accepted PACS Administrator 1234567893"),
			outputs("users", truth.UserID+" "+ada+" dashboard true"),
		)},
	)
}

func lookup(kind, key, value string) string {
	return fmt.Sprintf("data \"avara_%s\" %q {\n product = \"autoscribe\"\n %s = %q\n}\n", kind, key, key, value)
}

func TestAccDataSources_lists(t *testing.T) {
	c := newClinic(t, sandbox.Readings{NewestFirst: true, HideExpired: true})
	var everyone []string
	for i := range 105 {
		everyone = append(everyone, fmt.Sprintf("p%05d@clinic.example", i))
		check(t, c.Add(sandbox.Viewer, everyone[i], "", sandbox.Accept))
	}
	check(t, c.Add(sandbox.Viewer, "x-expired@clinic.example", "", sandbox.Expire))
	check(t, c.Add(sandbox.Viewer, "y-gone@clinic.example", "", sandbox.Accept, sandbox.Deactivate))
	check(t, c.Add(sandbox.Viewer, "z-sent@clinic.example", ""))
	check(t, c.Edit(sandbox.Viewer, everyone[7], `{"lastName": "De la Cruz & Co", "level": "admin"}`))
	check(t, c.Add(sandbox.AutoScribe, "r@clinic.example", `{"canCreateReports": true}`, sandbox.Accept))
	check(t, c.Add(sandbox.AutoScribe, "s@clinic.example", "", sandbox.Accept))

	step := resource.TestStep{}
	for i, tc := range []struct {
		kind, filters string
		want          []string
	}{
		{"invitations", `status = ["accepted"]`, everyone},
		{"invitations", `status = ["expired", "deactivated"]`, []string{"x-expired@clinic.example", "y-gone@clinic.example"}},
		{"invitations", "status = [\"sent\"]\nstart_date = \"2020-01-01\"", []string{"z-sent@clinic.example"}},
		{"invitations", fmt.Sprintf("user_id = %q", c.Person(sandbox.Viewer, everyone[3]).UserID), everyone[3:4]},
		{"invitations", fmt.Sprintf("end_date = %q", time.Now().AddDate(0, 0, -2).Format(time.DateOnly)), nil},
		{"users", "", everyone},
		{"users", "last_name = \"la Cruz &\"\nlevel = \"ADMIN\"", everyone[7:8]},
		{"users", `email = "P00009@clinic.example"`, everyone[9:10]},
		{"users", `invited_source = "api"`, nil},
		{"users", `first_name = "Nobody"`, nil},
		{"users", "product = \"autoscribe\"\ncan_create_reports = false", []string{"s@clinic.example"}},
	} {
		step.Config += fmt.Sprintf("data \"avara_%[1]s\" \"d%[2]d\" {\n%[3]s\n}\noutput \"d%[2]d\" { value = data.avara_%[1]s.d%[2]d.%[1]s[*].email }\n",
			tc.kind, i, tc.filters)
		step.ConfigStateChecks = append(step.ConfigStateChecks, outputs(fmt.Sprint("d", i), tc.want...))
	}
	c.run(
		resource.TestStep{Config: `data "avara_users" "x" { can_create_reports = true }` + "\n", ExpectError: says("Only AutoScribe")},
		resource.TestStep{Config: `data "avara_invitations" "x" { start_date = "1/2/2026" }` + "\n", ExpectError: says("YYYY-MM-DD")},
		step,
	)
}

func TestAccDataSources_seeTheRunsOwnWrites(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	const reading = `
data "avara_invitation" "ada" {
  email      = "ada@clinic.example"
  depends_on = [avara_invitation.ada]
}
output "role" { value = [data.avara_invitation.ada.clinic_role] }
`
	c.run(
		resource.TestStep{Config: invitationConfig() + reading, ConfigStateChecks: expect(outputs("role", "Surgeon"))},
		resource.TestStep{
			PreConfig: c.after(sandbox.Accept), Config: invitationConfig(asDoctor) + reading, ConfigStateChecks: expect(outputs("role", "Doctor")),
		},
	)
}
