package provider

import (
	"cmp"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// personModel is what the resource and the invitation data sources share.
type personModel struct {
	profileModel
	recordModel
	Email   types.String `tfsdk:"email"`
	Product types.String `tfsdk:"product"`
}

// recordModel holds the attributes that Avara computes.
type recordModel struct {
	ID                types.String `tfsdk:"id"`
	UserID            types.String `tfsdk:"user_id"`
	ClinicID          types.String `tfsdk:"clinic_id"`
	Status            types.String `tfsdk:"status"`
	Expiry            types.String `tfsdk:"expiry"`
	CreatedAt         types.String `tfsdk:"created_at"`
	UpdatedAt         types.String `tfsdk:"updated_at"`
	InvitedSource     types.String `tfsdk:"invited_source"`
	InviterID         types.String `tfsdk:"inviter_id"`
	InvitedByAPIKeyID types.String `tfsdk:"invited_by_api_key_id"`
}

var recordDescriptions = map[string]string{
	"id":                    "The invitation's ID. Null while none is known, as for a user who has no invitation.",
	"user_id":               "The person's user ID, which stays the same when they accept.",
	"clinic_id":             "The clinic's ID.",
	"status":                "Where the person stands: " + choices(directory.Statuses) + ".",
	"expiry":                "When the invitation expires, in RFC 3339. Null if it never does.",
	"created_at":            "When the person was invited, in RFC 3339.",
	"updated_at":            "When the invitation last changed, in RFC 3339.",
	"invited_source":        "Where the person was invited from: `api` or `dashboard`.",
	"inviter_id":            "The user who sent the invitation from the dashboard.",
	"invited_by_api_key_id": "The ID of the API key that sent the invitation.",
}

var productDescription = "The product: " + choices(profile.Products) + ". Defaults to `viewer`."

func newPersonModel(p directory.Person) personModel {
	return personModel{
		profileModel: newProfileModel(p.Profile),
		recordModel:  newRecordModel(p),
		Email:        types.StringValue(p.Email),
		Product:      types.StringValue(string(p.Product)),
	}
}

func newRecordModel(p directory.Person) recordModel {
	return recordModel{
		ID:                textOrNull(p.InvitationID),
		UserID:            textOrNull(p.UserID),
		ClinicID:          textOrNull(p.ClinicID),
		Status:            textOrNull(p.Status),
		Expiry:            timeOrNull(p.Expiry),
		CreatedAt:         timeOrNull(p.CreatedAt),
		UpdatedAt:         timeOrNull(p.UpdatedAt),
		InvitedSource:     textOrNull(p.InvitedSource),
		InviterID:         textOrNull(p.InviterID),
		InvitedByAPIKeyID: textOrNull(p.InvitedByAPIKeyID),
	}
}

func (m *recordModel) status() directory.Status {
	return directory.Status(m.Status.ValueString())
}

func (m *recordModel) attributes() []*types.String {
	return []*types.String{
		&m.ID, &m.UserID, &m.ClinicID, &m.Status, &m.Expiry, &m.CreatedAt,
		&m.UpdatedAt, &m.InvitedSource, &m.InviterID, &m.InvitedByAPIKeyID,
	}
}

// markEditUnknown marks as unknown the attributes that an edit of a pending invitation can change.
// The status stays as it is: if it changes before the apply, the next refresh shows it.
func (m *recordModel) markEditUnknown() {
	if m.status().Joined() {
		return
	}
	m.UpdatedAt = types.StringUnknown()
	if m.ID.IsNull() {
		before := *m
		for _, attribute := range m.attributes() {
			*attribute = types.StringUnknown()
		}
		m.UserID = before.UserID
		m.Status = before.Status
	}
}

// fill sets what the plan left unknown. Terraform refuses a change to any other value, so that waits for the next refresh.
func (m *recordModel) fill(p directory.Person) {
	record := newRecordModel(p)
	values := record.attributes()
	for i, attribute := range m.attributes() {
		if attribute.IsUnknown() {
			*attribute = *values[i]
		}
	}
}

// observe copies what Avara says of a person. Avara cannot edit someone whose
// access has lapsed, so their profile stays as it is in state.
func (m *personModel) observe(p directory.Person) {
	m.recordModel = newRecordModel(p)
	if !p.Status.Lapsed() {
		m.profileModel.observe(p.Profile)
	}
}

func (m *personModel) person(memo directory.Memo) directory.Person {
	current := m.profile().Canonical()
	memo.Email = cmp.Or(memo.Email, m.email())
	memo.Name = cmp.Or(memo.Name, current.Name())
	return directory.Person{
		Memo:              memo,
		Product:           productOf(m.Product),
		Status:            m.status(),
		Profile:           current,
		UserID:            m.UserID.ValueString(),
		InvitationID:      m.ID.ValueString(),
		ClinicID:          m.ClinicID.ValueString(),
		InvitedSource:     m.InvitedSource.ValueString(),
		InviterID:         m.InviterID.ValueString(),
		InvitedByAPIKeyID: m.InvitedByAPIKeyID.ValueString(),
		Expiry:            timeOf(m.Expiry),
		CreatedAt:         timeOf(m.CreatedAt),
		UpdatedAt:         timeOf(m.UpdatedAt),
	}
}

// email returns the canonical email address, or "" if it is unknown.
func (m *personModel) email() string {
	return profile.Email(m.Email.ValueString())
}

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

// text returns nil if the field is not a text field.
func (m *profileModel) text(name string) *types.String {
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
	}[name]
}

func (m *profileModel) flag(name string) *types.Bool {
	return map[string]*types.Bool{
		"can_manage_studies":   &m.CanManageStudies,
		"has_dashboard_access": &m.HasDashboardAccess,
		"can_create_reports":   &m.CanCreateReports,
	}[name]
}

func (m *profileModel) attribute(name string) attr.Value {
	if text := m.text(name); text != nil {
		return *text
	}
	return *m.flag(name)
}

func newProfileModel(p profile.Profile) (m profileModel) {
	m.observe(p)
	return m
}

// profile returns the values as written, with defaults. Unknown ones come out unset.
func (m *profileModel) profile() (p profile.Profile) {
	for _, field := range profile.TextFields {
		*field.In(&p) = orElse(*m.text(field.Name), field.Default)
	}
	for _, field := range profile.FlagFields {
		*field.In(&p) = m.flag(field.Name).ValueBool()
	}
	return p
}

// unknown names the attributes that are not known yet.
func (m *profileModel) unknown() []string {
	return profile.FieldsWhere(func(field profile.Field) bool { return m.attribute(field.Name).IsUnknown() })
}

// observe copies Avara's values, except those that differ only in spelling.
func (m *profileModel) observe(p profile.Profile) {
	for _, field := range profile.TextFields {
		text := m.text(field.Name)
		if !field.Same(text.ValueString(), *field.In(&p)) {
			*text = textOrNull(*field.In(&p))
		}
	}
	for _, field := range profile.FlagFields {
		*m.flag(field.Name) = types.BoolValue(*field.In(&p))
	}
}

// keepPrior plans the prior value wherever the new one counts as the same.
// Terraform allows that unless one of the two is null.
func (m *profileModel) keepPrior(prior *profileModel, same func(field profile.TextField, planned, prior types.String) bool) {
	for _, field := range profile.TextFields {
		planned := m.text(field.Name)
		before := *prior.text(field.Name)
		if !planned.IsNull() && !before.IsNull() && same(field, *planned, before) {
			*planned = before
		}
	}
}

func isRespelling(field profile.TextField, planned, prior types.String) bool {
	return !planned.IsUnknown() && field.Same(planned.ValueString(), prior.ValueString())
}

// keeping returns the planned profile, with each unset field filled in from kept.
func (m profileModel) keeping(kept profile.Profile) *profileModel {
	for _, field := range profile.TextFields {
		value := m.text(field.Name)
		if !value.IsUnknown() && value.ValueString() == "" {
			*value = textOrNull(*field.In(&kept))
		}
	}
	return &m
}
