package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// ModifyPlan makes the whole plan in one place, since what a change means
// depends on the status, and the status on what changes.
func (r *invitationResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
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
		r.claims.keep(known, &resp.Diagnostics)
		planUpdate(&plan, &state, known, resp)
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

// plannedChange is all that Update may write.
func plannedChange(plan, state *invitationModel) lifecycle.Change {
	return lifecycle.Change{
		Profile:    plan.profile(),
		Fields:     plan.profile().Differences(state.profile()),
		Reactivate: state.status() == directory.Deactivated && plan.status() == directory.Accepted,
	}
}

func planUpdate(plan, state *invitationModel, known directory.Person, resp *resource.ModifyPlanResponse) {
	if len(plan.unknown()) > 0 || len(plannedChange(plan, state).Fields) > 0 {
		planEdit(&plan.recordModel)
	}
	status := state.status()
	if status.HasAccess() {
		// Only a warning: the dashboard can cause this, and a failed plan would hold up everyone else.
		if err := lifecycle.CheckLevel(state.profile(), plan.profile()); err != nil && !plan.Level.IsUnknown() {
			resp.Diagnostics.AddAttributeWarning(path.Root("level"), about("Ownership cannot change here: the apply will fail", known), explain(plan.address(), err))
		}
		return
	}

	lapse := describeLapse(state.address(), status)
	switch {
	case hasUnknown(plan.ReinviteWhen):
		resp.Diagnostics.AddAttributeError(path.Root("reinvite_when"), "reinvite_when not known yet",
			lapse+", so this plan depends on reinvite_when, which is unknown until apply. Give it a known value.")
	case !plan.reinvites(status):
		resp.Diagnostics.AddWarning("No access: "+string(status), fmt.Sprintf(
			"%s. Terraform leaves it that way, and keeps any edit in state only. To give them access again, add %q to reinvite_when. If they have left, remove the resource.", lapse, status))
	default:
		planReturn(plan, known, fmt.Sprintf("%s, and reinvite_when holds %q.", lapse, status), resp)
	}
}

// planReturn plans access for someone in state who has none.
func planReturn(plan *invitationModel, known directory.Person, why string, resp *resource.ModifyPlanResponse) {
	if known.Status == directory.Deactivated {
		plan.Status = types.StringValue(string(directory.Accepted))
		resp.Diagnostics.AddWarning(about("A user will be reactivated", known), why+" They get the configured profile, and no email.")
		return
	}
	plan.Status = types.StringUnknown()
	resp.RequiresReplace.Append(path.Root("status"))
	resp.Diagnostics.AddWarning(about("A new invitation will be sent", known), why)
}

// planEdit leaves unknown only what an edit can change. If the status changes
// before the apply, the next refresh shows it.
func planEdit(record *recordModel) {
	if record.status().Joined() {
		return
	}
	record.UpdatedAt = types.StringUnknown()
	if record.ID.IsNull() {
		userID, status := record.UserID, record.Status
		for _, attribute := range record.attributes() {
			*attribute = types.StringUnknown()
		}
		record.UserID, record.Status = userID, status
	}
}
