package provider

import (
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/plan"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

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

func (m *invitationModel) reinvites(status directory.Status) bool {
	return slices.Contains(textsOf[directory.Status](m.ReinviteWhen.Elements()), status)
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

func (m *invitationModel) nameIsUnknown() bool {
	return m.FirstName.IsUnknown() || m.LastName.IsUnknown()
}

// mayAdopt is true also while adopt_existing is unknown.
func (m *invitationModel) mayAdopt() bool {
	return !m.AdoptExisting.Equal(types.BoolValue(false))
}

// keepsUser reports whether a destroy leaves someone who has accepted active.
func (m *invitationModel) keepsUser() bool {
	return m.RevokeAccessOnDestroy.Equal(types.BoolValue(false))
}

func (m *invitationModel) request() lifecycle.Request {
	return lifecycle.Request{
		Product: productOf(m.Product), Email: m.address(), Profile: m.profile(), EmployeeID: m.employeeID(),
		Adopt: m.mayAdopt(), Suspended: m.suspended(), Held: m.held(), ReinviteWhen: textsOf[directory.Status](m.ReinviteWhen.Elements()),
	}
}

func (m *invitationModel) wanted() plan.Wanted {
	return plan.Wanted{Request: m.request(), Unknown: plan.Unknown{
		Email: m.Email.IsUnknown(), Product: m.Product.IsUnknown(), Active: m.Active.IsUnknown(), Adopt: m.AdoptExisting.IsUnknown(), Hold: m.Hold.IsUnknown(),
		Identity: m.EmployeeID.IsUnknown() || m.employeeID() != "" && m.nameIsUnknown(),
	}}
}

func (m *invitationModel) tracked(known directory.Person, deferred deferredFields) plan.Tracked {
	return plan.Tracked{Person: known, Removal: m.removal(deferred), Held: m.held()}
}

func (m *invitationModel) removal(deferred deferredFields) lifecycle.Removal {
	return lifecycle.Removal{Email: m.address(), EmployeeID: m.employeeID(), KeepUser: m.keepsUser(), Suspended: deferred.awaitsReactivation(m)}
}
