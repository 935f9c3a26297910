package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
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
	planned := decodeInvitation(ctx, req.Plan.Raw, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	// Terraform passes private state from a replacement's first plan to its second.
	intent := plan.Intent{Action: plan.Create, Wants: planned.wanted(), Replaces: loadPrivate[plan.Ticket](ctx, req.Private, ticketKey, &resp.Diagnostics)}
	if planned.held() {
		warnOfHold(&planned, directory.Person{}, &resp.Diagnostics)
	}
	resp.Diagnostics.Append(describeFindings(r.checker.Check(ctx, intent), intent, &planned)...)
	if intent.Replaces != 0 {
		savePrivate(ctx, resp.Private, successorKey, &intent.Wants.Request, &resp.Diagnostics)
	}
}

func (r *invitationResource) planDestroy(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	deferred := loadPrivate[deferredFields](ctx, req.Private, deferredKey, &resp.Diagnostics)
	intent := plan.Intent{Action: plan.Destroy, Has: state.tracked(known, deferred)}
	result := r.checker.Check(ctx, intent)
	resp.Diagnostics.Append(describeFindings(result, intent, nil)...)
	savePrivate(ctx, resp.Private, handoverKey, result.Handover, &resp.Diagnostics)
}

func (r *invitationResource) planUpdate(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	planned := decodeInvitation(ctx, req.Plan.Raw, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	wants := planned.wanted() // as configured, before any prior value is kept

	u := update{planned: &planned, state: &state, known: known, resp: resp, deferred: loadPrivate[deferredFields](ctx, req.Private, deferredKey, &resp.Diagnostics)}
	u.otherAccess = r.hasOtherAccess(ctx, wants.Request, known, &resp.Diagnostics)
	intent := plan.Intent{Action: u.plan(), Has: state.tracked(known, u.deferred), Wants: wants}
	result := r.checker.Check(ctx, intent)
	resp.Diagnostics.Append(describeFindings(result, intent, &planned)...)

	savePrivate(ctx, resp.Private, ticketKey, result.Ticket, &resp.Diagnostics)
	if planned.IfReplaced = planned.ifReplaced(); planned.IfReplaced == state.ifReplaced() {
		planned.IfReplaced = state.IfReplaced // as an older release wrote it, if at all
	}
	planned.encode(ctx, &resp.Plan.Raw, &resp.Diagnostics)
}
