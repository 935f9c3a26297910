package provider

import (
	"cmp"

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
		Status:            textOrNull(string(p.Status)),
		Expiry:            timeOrNull(p.Expiry),
		CreatedAt:         timeOrNull(p.CreatedAt),
		UpdatedAt:         timeOrNull(p.UpdatedAt),
		InvitedSource:     textOrNull(p.InvitedSource),
		InviterID:         textOrNull(p.InviterID),
		InvitedByAPIKeyID: textOrNull(p.InvitedByAPIKeyID),
	}
}

func statusValue(status directory.Status) types.String {
	return types.StringValue(string(status))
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

// planEdit leaves unknown only what an edit can change. If the status changes
// before the apply, the next refresh shows it.
func (m *recordModel) planEdit() {
	if m.status().Joined() {
		return
	}
	m.UpdatedAt = types.StringUnknown()
	if m.ID.IsNull() {
		userID, status := m.UserID, m.Status
		for _, attribute := range m.attributes() {
			*attribute = types.StringUnknown()
		}
		m.UserID, m.Status = userID, status
	}
}

// fill sets what the plan left unknown. The rest is promised, and waits for the next refresh.
func (m *recordModel) fill(p directory.Person) {
	record := newRecordModel(p)
	values := record.attributes()
	for i, attribute := range m.attributes() {
		if attribute.IsUnknown() {
			*attribute = *values[i]
		}
	}
}

// observe takes what Avara says of a person. The profile of someone who has
// lapsed cannot be edited, so there the state has the last word.
func (m *personModel) observe(p directory.Person) {
	m.recordModel = newRecordModel(p)
	if !p.Status.Lapsed() {
		m.profileModel.observe(p.Profile)
	}
}

func (m *personModel) person(memo directory.Memo) directory.Person {
	current := m.profile().Canonical()
	memo.Email, memo.Name = cmp.Or(memo.Email, m.address()), cmp.Or(memo.Name, current.Name())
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

func (m *personModel) address() string {
	return profile.Email(m.Email.ValueString())
}
