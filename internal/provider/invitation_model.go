package provider

import (
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// invitationModel holds the attributes of avara_invitation.
type invitationModel struct {
	personModel
	Active                types.Bool   `tfsdk:"active"`
	EmployeeID            types.String `tfsdk:"employee_id"`
	Hold                  types.String `tfsdk:"hold"`
	ReinviteWhen          types.Set    `tfsdk:"reinvite_when"`
	RevokeAccessOnDestroy types.Bool   `tfsdk:"revoke_access_on_destroy"`
	AdoptExisting         types.Bool   `tfsdk:"adopt_existing"`
	AllowUnlistedRole     types.Bool   `tfsdk:"allow_unlisted_role"`
	IfReplaced            types.String `tfsdk:"if_replaced"`
}

type identityModel struct {
	Product types.String `tfsdk:"product"`
	UserID  types.String `tfsdk:"user_id"`
}

func (m *invitationModel) identity() identityModel {
	return identityModel{Product: m.Product, UserID: m.UserID}
}

func (m *invitationModel) held() bool {
	return m.Hold.ValueString() != ""
}

func (m *invitationModel) suspended() bool {
	return m.Active.Equal(types.BoolValue(false))
}

func (m *invitationModel) mayBeSuspended() bool {
	return m.suspended() || m.Active.IsUnknown()
}

func (m *invitationModel) employeeID() string {
	return profile.Text(m.EmployeeID.ValueString())
}

// keepsUser reports whether a destroy leaves someone who has accepted active.
func (m *invitationModel) keepsUser() bool {
	return m.RevokeAccessOnDestroy.Equal(types.BoolValue(false))
}

func (m *invitationModel) request() invitation.Request {
	return invitation.Request{
		Product:      productOf(m.Product),
		Email:        m.email(),
		Profile:      m.profile(),
		EmployeeID:   m.employeeID(),
		Adopt:        !m.AdoptExisting.Equal(types.BoolValue(false)), // true while it is unknown
		Suspended:    m.suspended(),
		Held:         m.held(),
		ReinviteWhen: textsOf[directory.Status](m.ReinviteWhen.Elements()),
	}
}

func (m *invitationModel) wanted() invitation.Wanted {
	nameIsUnknown := m.FirstName.IsUnknown() || m.LastName.IsUnknown()
	employeeNameIsUnknown := m.employeeID() != "" && nameIsUnknown
	return invitation.Wanted{
		Request: m.request(),
		Unknown: invitation.Unknown{
			Email:    m.Email.IsUnknown(),
			Product:  m.Product.IsUnknown(),
			Active:   m.Active.IsUnknown(),
			Adopt:    m.AdoptExisting.IsUnknown(),
			Hold:     m.Hold.IsUnknown(),
			Identity: m.EmployeeID.IsUnknown() || employeeNameIsUnknown,
		},
	}
}

// ifReplaced says what -replace would do, in an attribute because no warning can. Terraform plans a replacement
// twice. The provider learns of -replace only in the second plan, whose warnings Terraform drops.
// Terraform does print the old value of each computed attribute.
func (m *invitationModel) ifReplaced() types.String {
	var effect string
	switch status := m.status(); {
	case m.Status.IsUnknown() || m.RevokeAccessOnDestroy.IsUnknown() || m.Level.IsUnknown() || m.Active.IsUnknown():
		return types.StringUnknown()
	case m.suspended():
		effect = "the person gets access only if active turns true"
	case status == directory.Accepted && m.keepsUser():
		effect = "the user stays active, with no email"
	case status == directory.Accepted && m.profile().IsOwner():
		effect = "the apply fails, as an owner is never deactivated"
	case status == directory.Accepted:
		effect = "the user is deactivated, then reactivated, with no email"
	case status == directory.Deactivated:
		effect = "the user is reactivated, with no email"
	case status.HasAccess():
		effect = "the invitation is revoked, and a new email is sent"
	default:
		effect = "a new email is sent"
	}
	return types.StringValue("at the same address, " + effect)
}

// invitationFields lets decodeInvitation and encode stand in for the framework's Get and Set, which are
// slow: on every call they parse the model's tags again, and compile a regular expression for each.
var invitationFields = slices.DeleteFunc(reflect.VisibleFields(reflect.TypeFor[invitationModel]()), func(field reflect.StructField) bool {
	return field.Anonymous
})

// decodeInvitation converts a configuration, a plan or a state. If that is null, so is each attribute.
func decodeInvitation(ctx context.Context, raw tftypes.Value, diags *diag.Diagnostics) invitationModel {
	model := invitationModel{ReinviteWhen: types.SetNull(types.StringType)} // A zero set has no element type.
	if raw.IsNull() {
		return model
	}
	var values map[string]tftypes.Value
	err := raw.As(&values)
	for _, field := range invitationFields {
		target := reflect.ValueOf(&model).Elem().FieldByIndex(field.Index)
		zero, _ := reflect.TypeAssert[attr.Value](target)
		value, fieldErr := zero.Type(ctx).ValueFromTerraform(ctx, values[field.Tag.Get("tfsdk")])
		err = errors.Join(err, fieldErr)
		if err == nil {
			target.Set(reflect.ValueOf(value))
		}
	}
	if err != nil {
		diags.AddError("Cannot read the resource's values", sentence(err))
	}
	return model
}

// encode replaces a plan or a state.
func (m *invitationModel) encode(ctx context.Context, raw *tftypes.Value, diags *diag.Diagnostics) {
	values := make(map[string]tftypes.Value, len(invitationFields))
	for _, field := range invitationFields {
		value, _ := reflect.TypeAssert[attr.Value](reflect.ValueOf(m).Elem().FieldByIndex(field.Index))
		converted, err := value.ToTerraformValue(ctx)
		if err != nil {
			diags.AddError("Cannot write the resource's values", sentence(err))
			return
		}
		values[field.Tag.Get("tfsdk")] = converted
	}
	*raw = tftypes.NewValue(raw.Type(), values)
}
