package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// profileModel holds the attributes that profile.TextFields and profile.FlagFields describe.
type profileModel struct {
	FirstName   types.String `tfsdk:"first_name"`
	MiddleName  types.String `tfsdk:"middle_name"`
	LastName    types.String `tfsdk:"last_name"`
	Suffix1     types.String `tfsdk:"suffix1"`
	Suffix2     types.String `tfsdk:"suffix2"`
	PhoneNumber types.String `tfsdk:"phone_number"`
	ClinicRole  types.String `tfsdk:"clinic_role"`
	Level       types.String `tfsdk:"level"`
	NPINumber   types.String `tfsdk:"npi_number"`

	CanManageStudies   types.Bool `tfsdk:"can_manage_studies"`
	HasDashboardAccess types.Bool `tfsdk:"has_dashboard_access"`
	CanCreateReports   types.Bool `tfsdk:"can_create_reports"`
}

func (m *profileModel) text(field profile.TextField) *types.String {
	return map[string]*types.String{
		"first_name":   &m.FirstName,
		"middle_name":  &m.MiddleName,
		"last_name":    &m.LastName,
		"suffix1":      &m.Suffix1,
		"suffix2":      &m.Suffix2,
		"phone_number": &m.PhoneNumber,
		"clinic_role":  &m.ClinicRole,
		"level":        &m.Level,
		"npi_number":   &m.NPINumber,
	}[field.Name]
}

func (m *profileModel) flag(field profile.FlagField) *types.Bool {
	return map[string]*types.Bool{
		"can_manage_studies":   &m.CanManageStudies,
		"has_dashboard_access": &m.HasDashboardAccess,
		"can_create_reports":   &m.CanCreateReports,
	}[field.Name]
}

func newProfileModel(p profile.Profile) profileModel {
	var m profileModel
	m.observe(p)
	return m
}

// profile returns the values as written, with defaults. Unknown ones come out unset.
func (m *profileModel) profile() profile.Profile {
	var p profile.Profile
	for _, field := range profile.TextFields {
		*field.In(&p) = orElse(*m.text(field), field.Default)
	}
	for _, field := range profile.FlagFields {
		*field.In(&p) = m.flag(field).ValueBool()
	}
	return p
}

// unknown names the attributes that are not known yet.
func (m *profileModel) unknown() []string {
	var unknown []string
	for _, field := range profile.TextFields {
		if m.text(field).IsUnknown() {
			unknown = append(unknown, field.Name)
		}
	}
	for _, field := range profile.FlagFields {
		if m.flag(field).IsUnknown() {
			unknown = append(unknown, field.Name)
		}
	}
	return unknown
}

// observe takes Avara's values, except where they only respell the model's.
func (m *profileModel) observe(p profile.Profile) {
	for _, field := range profile.TextFields {
		if text := m.text(field); !field.Same(text.ValueString(), *field.In(&p)) {
			*text = textOrNull(*field.In(&p))
		}
	}
	for _, field := range profile.FlagFields {
		*m.flag(field) = types.BoolValue(*field.In(&p))
	}
}

// keepPrior plans the prior value wherever the new one counts as the same.
// Terraform allows that unless one of the two is null.
func (m *profileModel) keepPrior(prior *profileModel, same func(field profile.TextField, planned, prior types.String) bool) {
	for _, field := range profile.TextFields {
		planned, before := m.text(field), *prior.text(field)
		if !planned.IsNull() && !before.IsNull() && same(field, *planned, before) {
			*planned = before
		}
	}
}

func isRespelling(field profile.TextField, planned, prior types.String) bool {
	return !planned.IsUnknown() && field.Same(planned.ValueString(), prior.ValueString())
}
