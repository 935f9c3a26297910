package provider

import (
	"cmp"
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// ModifyPlan works out what the resource intends, and has that checked against the rest of the plan.
func (r *invitationResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	defer r.calls.Begin()()
	state := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	planned := decodeInvitation(ctx, req.Plan.Raw, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	switch {
	case req.State.Raw.IsNull():
		r.planCreate(ctx, &planned, req, resp)
	case req.Plan.Raw.IsNull():
		r.planDestroy(ctx, &state, resp)
	default:
		r.planUpdate(ctx, &planned, &state, resp)
	}
}

// planCreate plans a new resource, or the create of a replacement.
func (r *invitationResource) planCreate(ctx context.Context, planned *invitationModel, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	if planned.held() {
		warnOfHold(planned, directory.Person{}, diags)
	}
	config := decodeInvitation(ctx, req.Config.Raw, diags)
	warnIfUnableToSignIn(&config, diags)

	// Terraform passes private state from a replacement's first plan to its second.
	replaces := loadPrivate[invitation.Ticket](ctx, req.Private, ticketKey, diags)
	wants := planned.wanted()
	r.check(ctx, invitation.Intent{Operation: invitation.OpCreate, Wants: wants, Replaces: replaces}, planned, diags)
	if replaces != 0 {
		savePrivate(ctx, resp.Private, successorKey, &wants.Request, diags)
	}
}

func (r *invitationResource) planDestroy(ctx context.Context, state *invitationState, resp *resource.ModifyPlanResponse) {
	answer := r.check(ctx, invitation.Intent{Operation: invitation.OpDestroy, Has: state.tracked()}, nil, &resp.Diagnostics)
	savePrivate(ctx, resp.Private, handoverKey, answer.Handover, &resp.Diagnostics)
}

// planUpdate plans a resource that is both in state and configured. It may turn out to need no change, or a replacement.
func (r *invitationResource) planUpdate(ctx context.Context, planned *invitationModel, state *invitationState, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	wants := planned.wanted() // as configured, before any prior value is kept
	planner := updatePlanner{
		planned:        planned,
		state:          state,
		known:          state.known,
		hasOtherAccess: r.hasOtherAccess(ctx, wants.Request, state.known, diags),
		resp:           resp,
	}
	operation := planner.plan()

	answer := r.check(ctx, invitation.Intent{Operation: operation, Has: state.tracked(), Wants: wants}, planned, diags)
	// Only a second plan shows -replace, so every update leaves its ticket for one.
	savePrivate(ctx, resp.Private, ticketKey, answer.Ticket, diags)

	planned.IfReplaced = planned.ifReplaced()
	if planned.IfReplaced == state.ifReplaced() {
		planned.IfReplaced = state.IfReplaced // An older release may have worded it differently, or left it null. That is no change.
	}
	planned.encode(ctx, &resp.Plan.Raw, diags)
}

// check adds an intent to the plan, and reports the findings.
func (r *invitationResource) check(ctx context.Context, intent invitation.Intent, planned *invitationModel, diags *diag.Diagnostics) invitation.Answer {
	answer := r.checker.Check(ctx, intent)
	diags.Append(describeFindings(answer, intent, planned)...)
	return answer
}

// warnIfUnableToSignIn is for a new resource in Viewer that leaves has_dashboard_access to its default.
// The summary is the same for everyone, so that Terraform shows a for_each one warning.
func warnIfUnableToSignIn(config *invitationModel, diags *diag.Diagnostics) {
	getsAccess := !config.suspended() && !config.held()
	if getsAccess && productOf(config.Product) == profile.Viewer && config.HasDashboardAccess.IsNull() {
		diags.AddWarning("A person may be unable to sign in", cmp.Or(config.email(), "This person")+
			" will have no dashboard access, as has_dashboard_access is left out. Avara says that signing in to Viewer needs it.\n\n"+
			"Set has_dashboard_access = true, or false if they need no sign-in.")
	}
}

// hasOtherAccess reports whether someone whose access has ended was let in again,
// through an invitation that their resource should take over. Like a refresh, it
// is skipped under -refresh=false and in an apply.
func (r *run) hasOtherAccess(ctx context.Context, wants invitation.Request, known directory.Person, diags *diag.Diagnostics) bool {
	endsAnyAccess := wants.Suspended && wants.Adopt && !wants.Held
	followsEmployee := wants.EmployeeID != "" && wants.Email != "" && !wants.Held
	wouldTakeOver := endsAnyAccess || followsEmployee
	mayRead := r.refreshed.Load() && r.connected()
	if known.Status.HasAccess() || !wouldTakeOver || !mayRead {
		return false
	}
	other, found, err := r.clinic.Directory(known.Product).OtherAccessAt(ctx, wants.Email, known)
	if err != nil {
		diags.Append(failure("Cannot refresh access", wants.Email, err))
	}
	isAtEmail := found && profile.Email(other.Email) == wants.Email
	return isAtEmail && (endsAnyAccess || wants.Recognizes(other))
}
