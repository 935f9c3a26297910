package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/plan"
)

// ModifyPlan works out what the resource intends, and has that checked against the rest of the plan.
func (r *invitationResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	defer r.calls.Begin()()
	switch {
	case req.State.Raw.IsNull():
		r.planCreate(ctx, req, resp)
	case req.Plan.Raw.IsNull():
		r.planDestroy(ctx, req, resp)
	default:
		r.planUpdate(ctx, req, resp)
	}
}

func (r *invitationResource) planCreate(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	var planned invitationModel
	if resp.Diagnostics.Append(req.Plan.Get(ctx, &planned)...); resp.Diagnostics.HasError() {
		return
	}
	if planned.profile().IsOwner() && !planned.mayAdopt() {
		resp.Diagnostics.AddAttributeError(path.Root("level"), "Not an owner", explain(planned.address(), lifecycle.ErrNotOwner))
		return
	}
	// Terraform passes private state from a replacement's first plan to its second.
	intent := plan.Intent{Action: plan.Create, Wants: planned.wanted(), Replaces: loadPrivate[plan.Ticket](ctx, req.Private, ticketKey, &resp.Diagnostics)}
	resp.Diagnostics.Append(describeFindings(r.checker.Check(ctx, intent), intent, &planned)...)
	if intent.Replaces != 0 {
		savePrivate(ctx, resp.Private, successorKey, &lifecycle.Successor{Product: intent.Wants.Product, Email: intent.Wants.Email}, &resp.Diagnostics)
	}
}

func (r *invitationResource) planDestroy(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	intent := plan.Intent{Action: plan.Destroy, Has: plan.Tracked{Person: known, Removal: state.removal()}}
	resp.Diagnostics.Append(describeFindings(r.checker.Check(ctx, intent), intent, nil)...)
}

func (r *invitationResource) planUpdate(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	// Most resources have no change, and getting and setting a plan is slow.
	planned := state
	if !req.Plan.Raw.Equal(req.State.Raw) {
		resp.Diagnostics.Append(req.Plan.Get(ctx, &planned)...)
	}
	if resp.Diagnostics.HasError() {
		return
	}
	proposed := planned

	u := update{planned: &planned, state: &state, known: known, resp: resp}
	u.otherAccess = planned.suspended() && planned.mayAdopt() && !known.Status.HasAccess() && r.hasOtherAccess(ctx, planned.address(), known, &resp.Diagnostics)
	intent := plan.Intent{Action: u.plan(), Has: plan.Tracked{Person: known, Removal: state.removal()}, Wants: planned.wanted()}
	result := r.checker.Check(ctx, intent)
	resp.Diagnostics.Append(describeFindings(result, intent, &planned)...)

	savePrivate(ctx, resp.Private, ticketKey, result.Ticket, &resp.Diagnostics)
	if planned.IfReplaced = planned.ifReplaced(); planned.IfReplaced == state.ifReplaced() {
		planned.IfReplaced = state.IfReplaced // as an older release wrote it, if at all
	}
	if planned.personModel != proposed.personModel || planned.IfReplaced != proposed.IfReplaced {
		resp.Diagnostics.Append(resp.Plan.Set(ctx, &planned)...)
	}
}
