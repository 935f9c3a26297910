package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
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
		r.planRemoval(&state, known, &resp.Diagnostics)
		return
	}

	// Most resources have no change, and getting and setting a plan is slow.
	plan := state
	if !req.Plan.Raw.Equal(req.State.Raw) {
		if resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...); resp.Diagnostics.HasError() {
			return
		}
	}
	proposed := plan.personModel
	r.claims.address(&plan, false, &resp.Diagnostics)
	saveMemo(ctx, resp.Private, known.Memo, &resp.Diagnostics) // planCreate looks for it

	plan.recordModel = state.recordModel
	plan.keepSpellings(&state.profileModel)
	if isSet(plan.Email) && plan.address() == state.address() {
		plan.Email = state.Email
	}

	if resp.RequiresReplace = replacements(&plan, &state, known); len(resp.RequiresReplace) > 0 {
		r.planRemoval(&state, known, &resp.Diagnostics)
		if plan.Email.IsUnknown() || plan.Product.IsUnknown() {
			resp.Diagnostics.AddWarning("An unknown value replaces the resource", state.address()+
				": email or product is unknown until apply, so they are removed and given access anew even if it turns out the same. "+
				"To avoid that, first apply what the value depends on, with -target.")
		}
	} else {
		r.claims.keep(known, &resp.Diagnostics)
		planUpdate(&plan, &state, resp)
	}
	if plan.personModel != proposed {
		resp.Diagnostics.Append(resp.Plan.Set(ctx, &plan)...)
	}
}

func (r *invitationResource) planCreate(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	var plan invitationModel
	if resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...); resp.Diagnostics.HasError() {
		return
	}
	// Terraform plans a replacement twice, and passes private state from the first to the second.
	if replacement := loadMemo(ctx, req.Private, &resp.Diagnostics).Email != ""; !replacement {
		r.claims.address(&plan, true, &resp.Diagnostics)
	}
	if plan.profile().IsOwner() && plan.AdoptExisting.Equal(types.BoolValue(false)) {
		resp.Diagnostics.AddAttributeError(path.Root("level"), "Not an owner", explain(plan.address(), lifecycle.ErrNotOwner))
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

func planUpdate(plan, state *invitationModel, resp *resource.ModifyPlanResponse) {
	status := state.status()
	if len(plan.unknown()) > 0 || len(plan.profile().Differences(state.profile())) > 0 {
		planEdit(&plan.recordModel)
	}
	if !status.Lapsed() {
		// Only a warning: the dashboard can cause this, and a failed plan would hold up everyone else.
		if err := lifecycle.CheckLevel(state.profile(), plan.profile()); err != nil && !plan.Level.IsUnknown() {
			resp.Diagnostics.AddAttributeWarning(path.Root("level"), "Ownership cannot change here: the apply will fail", explain(plan.address(), err))
		}
		return
	}

	why := standing(state.address(), status)
	switch {
	case hasUnknown(plan.ReinviteWhen):
		resp.Diagnostics.AddAttributeError(path.Root("reinvite_when"), "reinvite_when not known yet",
			why+", so this plan depends on reinvite_when, which is unknown until apply. Give it a known value.")
	case !plan.reinvites(status):
		resp.Diagnostics.AddWarning("No access: "+string(status), fmt.Sprintf(
			"%s. Terraform leaves it so, and keeps any edit in state only. To give them access again, add %q to reinvite_when. If they have left, remove the resource.", why, status))
	case status == directory.Deactivated:
		plan.Status = types.StringValue(string(directory.Accepted))
		resp.Diagnostics.AddWarning("A user will be reactivated", fmt.Sprintf("%s, and reinvite_when holds %q.", why, status))
	default:
		plan.Status = types.StringUnknown()
		resp.RequiresReplace.Append(path.Root("status"))
		resp.Diagnostics.AddWarning("A new invitation will be sent", fmt.Sprintf("%s, and reinvite_when holds %q.", why, status))
	}
}

// planEdit leaves unknown only what an edit, or an answer before the apply, can change.
func planEdit(record *recordModel) {
	if !record.status().Joined() {
		record.UpdatedAt = types.StringUnknown()
		if record.ID.IsNull() {
			userID := record.UserID
			for _, attribute := range record.attributes() {
				*attribute = types.StringUnknown()
			}
			record.UserID = userID
		}
	}
	record.Status = types.StringUnknown()
}

func (r *invitationResource) planRemoval(state *invitationModel, known directory.Person, diags *diag.Diagnostics) {
	if known.Status.Lapsed() {
		return
	}
	warnOfRemoval(state, diags)
	if known.Status != directory.Accepted || !state.keepsUser() {
		r.claims.remove(known, diags)
	}
}

func warnOfRemoval(state *invitationModel, diags *diag.Diagnostics) {
	switch {
	case state.status() != directory.Accepted:
		// Older Terraform plans the destroy of a removed resource before it refreshes it.
		otherwise := "they are deactivated instead"
		if state.keepsUser() {
			otherwise = "they stay active, as revoke_access_on_destroy is false"
		}
		diags.AddWarning("Access will be removed",
			fmt.Sprintf("The invitation to %s will be revoked. If they have accepted it by then, %s.", state.address(), otherwise))
	case state.keepsUser():
		diags.AddWarning("A user will keep their access",
			state.address()+" has accepted and revoke_access_on_destroy is false, so they stay active and Terraform stops tracking them.")
	case state.profile().IsOwner():
		diags.AddWarning("An owner cannot be deactivated: the apply will fail", explain(state.address(), lifecycle.ErrOwner))
	default:
		diags.AddWarning("A user will be deactivated",
			state.address()+" has accepted, and loses access when this is applied. Their data is kept. "+
				"To leave them active, first apply revoke_access_on_destroy = false. If you only renamed the resource, add a moved block.")
	}
}
