package model

import (
	"maps"
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestEachFieldIsOnePatch(t *testing.T) {
	edits := []struct {
		argument object
		body     string
	}{
		{object{}.text("first_name", "Adaeze"), `{"firstName":"Adaeze"}`},
		{object{}.text("middle_name", "Ngozi"), `{"middleName":"Ngozi"}`},
		{object{}.text("last_name", "O'Neil"), `{"lastName":"O'Neil"}`},
		{object{}.text("suffix1", "MD"), `{"suffix1":"MD"}`},
		{object{}.text("suffix2", "PhD"), `{"suffix2":"PhD"}`},
		{object{}.text("phone_number", "+1 (555) 010-0123"), `{"phoneNumber":"15550100123"}`},
		{object{}.text("clinic_role", "RADIATION_ONCOLOGIST"), `{"clinicRole":"Radiation Oncologist"}`},
		{object{}.flag("has_dashboard_access", true), `{"hasDashboardAccess":true}`},
		{object{}.text("level", "Admin"), `{"level":"admin"}`},
		{object{}.flag("can_manage_studies", false), `{"canManageStudies":false}`},
		{object{}.text("npi_number", "1234567893"), `{"npiNumber":"1234567893"}`},
		{object{}.flag("can_create_reports", true), `{"canCreateReports":true,"npiNumber":"1234567893"}`},
		{object{"middle_name": tftypes.NewValue(tftypes.String, nil)}, `{"middleName":null}`},
	}
	for status, patch := range map[string]string{"sent": harness.PatchInvitation, "accepted": harness.PatchUser} {
		t.Run(status, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.configs["ada"] = person(ada).text("product", sandbox.AutoScribe).flag("can_manage_studies", true)
				s.mustApply(s.configs)
				if status == "accepted" {
					check(t, s.Trigger(sandbox.AutoScribe, ada, sandbox.Accept))
				}
				s.TakeRequests()
				for _, edit := range edits {
					maps.Copy(s.configs["ada"], edit.argument)
					changes := s.mustApply(s.configs).changes
					if len(changes) != 1 || !changes[0].update || changes[0].planned.get("id") == "" || changes[0].planned.get("user_id") == "" {
						t.Errorf("%s: the plan has %v, want one update with known IDs", edit.body, changes)
					}
					if got := harness.DescribeWrites(s.TakeRequests()); !slices.Equal(got, []string{patch + edit.body}) || s.state["ada"].get("status") != status {
						t.Errorf("wrote %q and has status %q, want %s", got, s.state["ada"].get("status"), edit.body)
					}
					s.mustPlanEmpty(s.configs)
				}
			})
		})
	}
}
