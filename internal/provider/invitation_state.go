package provider

import (
	"context"
	"encoding/json"
	"errors"
	"reflect"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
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
		Product: productOf(m.Product), Email: m.address(), Profile: m.profile(), EmployeeID: m.employeeID(),
		Suspended: m.suspended(), Held: m.held(), ReinviteWhen: textsOf[directory.Status](m.ReinviteWhen.Elements()),
		Adopt: !m.AdoptExisting.Equal(types.BoolValue(false)), // true while it is unknown
	}
}

func (m *invitationModel) wanted() invitation.Wanted {
	nameIsUnknown := m.FirstName.IsUnknown() || m.LastName.IsUnknown()
	return invitation.Wanted{Request: m.request(), Unknown: invitation.Unknown{
		Email: m.Email.IsUnknown(), Product: m.Product.IsUnknown(), Active: m.Active.IsUnknown(), Adopt: m.AdoptExisting.IsUnknown(),
		Hold: m.Hold.IsUnknown(), Identity: m.EmployeeID.IsUnknown() || m.employeeID() != "" && nameIsUnknown,
	}}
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
		if err = errors.Join(err, fieldErr); err == nil {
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

// The keys of private state.
const (
	memoKey      = "memo"      // a directory.Memo
	deferredKey  = "deferred"  // the deferredFields of a held resource
	ticketKey    = "ticket"    // an invitation.Ticket, from the first plan of a replacement to its second
	handoverKey  = "handover"  // an invitation.Handover, from the plan of a destroy to its Delete
	successorKey = "successor" // an invitation.Request, from the plan of a replacement to its Delete
)

// privateState stands for a type that the framework keeps internal.
type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

type privateValue interface {
	*invitation.Handover | directory.Memo | deferredFields | invitation.Ticket | *invitation.Request
}

// loadPrivate returns the zero value if the state has none.
func loadPrivate[T privateValue](ctx context.Context, private privateState, key string, diags *diag.Diagnostics) (value T) {
	stored, getDiags := private.GetKey(ctx, key)
	if diags.Append(getDiags...); stored == nil {
		return value
	}
	if err := json.Unmarshal(stored, &value); err != nil {
		diags.AddError("Damaged state", "The resource's private state cannot be read. Remove it from state and import it again.\n\n"+sentence(err))
	}
	return value
}

func savePrivate[T privateValue](ctx context.Context, private privateState, key string, value T, diags *diag.Diagnostics) {
	encoded, err := json.Marshal(value)
	if err != nil {
		diags.AddError("Cannot write private state", sentence(err))
		return
	}
	if string(encoded) == "null" {
		encoded = nil // which removes the key
	}
	diags.Append(private.SetKey(ctx, key, encoded)...)
}

// dropPlanNotes removes the keys that only pass from a plan to its apply, so that Terraform does not save them.
func dropPlanNotes(ctx context.Context, private privateState, diags *diag.Diagnostics) {
	for _, key := range []string{ticketKey, handoverKey, successorKey} {
		diags.Append(private.SetKey(ctx, key, nil)...)
	}
}

// invitationState is all that Terraform stores for a resource: its attributes and its private state.
type invitationState struct {
	invitationModel
	known    directory.Person // the person as Avara last showed them, with the memo
	deferred deferredFields
}

func loadState(ctx context.Context, state tfsdk.State, private privateState, diags *diag.Diagnostics) invitationState {
	model := decodeInvitation(ctx, state.Raw, diags)
	memo := loadPrivate[directory.Memo](ctx, private, memoKey, diags)
	// Terraform drops the private state of a tainted resource before it destroys it.
	if memo.Email == "" && model.suspended() && model.status() == directory.Deactivated {
		memo.DeactivatedByUs = &directory.LastSignIn{At: time.Now()}
	}
	return invitationState{model, model.person(memo), loadPrivate[deferredFields](ctx, private, deferredKey, diags)}
}

func (s *invitationState) tracked() invitation.Tracked {
	removal := invitation.Removal{Email: s.address(), EmployeeID: s.employeeID(), KeepUser: s.keepsUser(), Suspended: s.awaitsReactivation()}
	return invitation.Tracked{Person: s.known, Removal: removal, Held: s.held()}
}

// save stores the result of a create, an update or an import.
func (s *invitationState) save(ctx context.Context, state *tfsdk.State, identity *tfsdk.ResourceIdentity, private privateState, diags *diag.Diagnostics) {
	if s.IfReplaced.IsUnknown() {
		s.IfReplaced = s.ifReplaced()
	}
	s.encode(ctx, &state.Raw, diags)
	diags.Append(identity.Set(ctx, s.identity())...)
	savePrivate(ctx, private, memoKey, s.known.Memo, diags)
	savePrivate(ctx, private, deferredKey, s.deferred, diags)
	dropPlanNotes(ctx, private, diags)
}

// saveRefreshed stores the result of a refresh, or removes the resource if Avara no longer has the person.
func (s *invitationState) saveRefreshed(ctx context.Context, state *tfsdk.State, private privateState, diags *diag.Diagnostics) {
	if s.known.Status == directory.Uninvited {
		state.RemoveResource(ctx)
		dropPlanNotes(ctx, private, diags) // Terraform passes private state on to the plan of the create.
		return
	}
	s.IfReplaced = s.ifReplaced()
	s.encode(ctx, &state.Raw, diags)
	savePrivate(ctx, private, memoKey, s.known.Memo, diags)
}

// deferredFields names the profile fields that are sent to Avara when a hold ends.
//
// A held resource plans its prior values, so that nothing changes. Terraform does not allow that if the prior
// or the configured value is null. Such a field takes the configured value in state only, and is deferred.
type deferredFields []string

// unconfirmedDeactivation is among them to store a directory.Belief: a held create took over a user who only looks active.
const unconfirmedDeactivation = "active"

// awaitsReactivation reports whether active = true has to ask Avara for the person's access.
func (s *invitationState) awaitsReactivation() bool {
	return s.suspended() || s.status() == directory.Accepted && slices.Contains(s.deferred, unconfirmedDeactivation)
}

// after returns the fields that wait once an update has been applied.
func (d deferredFields) after(planned, state *invitationModel) deferredFields {
	if !planned.held() {
		return nil
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(d, planned.profile().Differences(state.profile())))))
}
