package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// ModifyPlan makes the whole plan in one place, since what a change means
// depends on the status, and the status on what changes.
func (r *invitationResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	defer r.limits.track()()
	r.plan(ctx, req, resp)
	r.limits.enforce(ctx, &resp.Diagnostics)
}

func (r *invitationResource) plan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	if req.State.Raw.IsNull() {
		r.planCreate(ctx, req, resp)
		return
	}
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	if req.Plan.Raw.IsNull() {
		r.planRemoval(ctx, &state, known, &resp.Diagnostics)
		return
	}

	// Most resources have no change, and getting and setting a plan is slow.
	plan := state
	if !req.Plan.Raw.Equal(req.State.Raw) {
		if resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...); resp.Diagnostics.HasError() {
			return
		}
	}
	proposed, proposedIfReplaced := plan.personModel, plan.IfReplaced
	r.claims.address(&plan, false, &resp.Diagnostics)
	savePrivate(ctx, resp.Private, memoKey, known.Memo, &resp.Diagnostics) // planCreate looks for it

	plan.recordModel = state.recordModel
	plan.keepSpellings(&state.profileModel)
	if isSet(plan.Email) && plan.address() == state.address() {
		plan.Email = state.Email
	}

	if resp.RequiresReplace = replacements(&plan, &state, known); len(resp.RequiresReplace) > 0 {
		r.planRemoval(ctx, &state, known, &resp.Diagnostics)
	} else {
		r.planUpdate(ctx, &plan, &state, known, resp)
	}
	if len(resp.RequiresReplace) > 0 {
		savePrivate(ctx, resp.Private, successorKey, &lifecycle.Successor{Product: productOf(plan.Product), Email: plan.address()}, &resp.Diagnostics)
		r.planAccess(ctx, &plan, &resp.Diagnostics)
	}

	if plan.IfReplaced = plan.ifReplaced(); plan.IfReplaced == state.ifReplaced() {
		plan.IfReplaced = state.IfReplaced // as an older release wrote it, if at all
	}
	if plan.personModel != proposed || plan.IfReplaced != proposedIfReplaced {
		resp.Diagnostics.Append(resp.Plan.Set(ctx, &plan)...)
	}
}

// replacements returns the arguments that now mean another person or product.
func replacements(plan, state *invitationModel, known directory.Person) path.Paths {
	var paths path.Paths
	if !plan.Email.Equal(state.Email) && !known.HasAddress(plan.address()) {
		paths.Append(path.Root("email"))
	}
	if !plan.Product.Equal(state.Product) {
		paths.Append(path.Root("product"))
	}
	return paths
}
