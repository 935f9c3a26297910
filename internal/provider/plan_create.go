package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

const possibleCreates = "The apply invites a new person, reactivates a deactivated user, and fails for someone who has access unless adopt_existing is set."

func (r *invitationResource) planCreate(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	var plan invitationModel
	if resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...); resp.Diagnostics.HasError() {
		return
	}
	if plan.profile().IsOwner() && !plan.mayAdopt() {
		resp.Diagnostics.AddAttributeError(path.Root("level"), "Not an owner", explain(plan.address(), lifecycle.ErrNotOwner))
	}
	// Terraform plans a replacement twice. It passes private state from the first
	// plan to the second, and shows only the first one's warnings.
	if replacement := loadPrivate[directory.Memo](ctx, req.Private, memoKey, &resp.Diagnostics).Email != ""; replacement {
		r.limits.note(plan.key(), effects{replaced: true})
		return
	}
	if r.claims.address(&plan, true, &resp.Diagnostics); !resp.Diagnostics.HasError() {
		r.planAccess(ctx, &plan, &resp.Diagnostics)
	}
}

// planAccess says what a create will do, if that is anything but an invitation.
func (r *invitationResource) planAccess(ctx context.Context, plan *invitationModel, diags *diag.Diagnostics) {
	// An apply plans each create again. Once it has begun to write, it is too late to warn or refuse.
	if r.limits.applying.Load() {
		return
	}
	counted := effects{gains: !plan.suspended(), loses: plan.suspended() && plan.mayAdopt()} // unless Avara says otherwise
	in := incoming{
		request: plan.request(), found: directory.Person{Status: directory.Uninvited},
		unknownEmail: plan.Email.IsUnknown(), unknownProduct: plan.Product.IsUnknown(),
	}
	if in.unknownEmail || in.unknownProduct {
		diags.AddWarning("An address or product is unknown until apply",
			"So the plan cannot check whom Avara already has. "+possibleCreates+
				" A resource that is replaced loses its access first, even if the value turns out the same. "+
				"To see the real plan, first apply what the value depends on, with -target.")
	} else if found, decision, ok := r.preview(ctx, in.request, diags); ok {
		in.found = found
		warnOfCreate(plan, found, decision, diags)
		if counted = effectsOfCreate(plan, found, decision.Action); counted.loses {
			r.claims.remove(found, diags)
		}
	}
	if in.unknownEmail {
		r.limits.noteUnknown(counted)
	} else {
		r.limits.note(plan.key(), counted)
	}
	r.checkHandovers(ctx, r.moves.addIncoming(in), diags)
}

func effectsOfCreate(plan *invitationModel, found directory.Person, action lifecycle.Action) effects {
	switch action {
	case lifecycle.Invite:
		return effects{gains: found.Status != directory.Expired}
	case lifecycle.Reactivate:
		return effects{gains: true}
	case lifecycle.TryReactivate:
		// Workaround(deactivated-listed): unless it adopts, the create is meant as a reactivation.
		return effects{gains: !plan.mayAdopt()}
	default:
		return effects{loses: action == lifecycle.Suspend}
	}
}
