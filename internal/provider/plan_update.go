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

// plannedChange is all that Update may write.
func plannedChange(plan, state *invitationModel) lifecycle.Change {
	status := state.status()
	if plan.suspended() {
		return lifecycle.Change{Suspend: status.HasAccess() || status.Joined() && !state.suspended()}
	}
	return lifecycle.Change{
		Profile:    plan.profile(),
		Fields:     plan.profile().Differences(state.profile()),
		Reactivate: plan.status() == directory.Accepted && (status == directory.Deactivated || state.suspended()),
	}
}

// planUpdate plans a resource that stays with its person.
func (r *invitationResource) planUpdate(ctx context.Context, plan, state *invitationModel, known directory.Person, resp *resource.ModifyPlanResponse) {
	if len(plan.unknown()) > 0 || len(plan.profile().Differences(state.profile())) > 0 {
		planEdit(&plan.recordModel)
	}
	if known.Status.HasAccess() && !plan.Active.Equal(types.BoolValue(true)) && !plan.Active.IsNull() {
		r.planSuspension(plan, known, &resp.Diagnostics)
		return
	}
	if plan.suspended() && plan.mayAdopt() && r.hasOtherAccess(ctx, plan.address(), known, &resp.Diagnostics) {
		plan.Status = types.StringUnknown()
		resp.RequiresReplace.Append(path.Root("status")) // The create adopts that access, and ends it.
		return
	}
	r.claims.keep(known, &resp.Diagnostics)
	if plan.suspended() {
		r.claims.keepSuspended(known, &resp.Diagnostics)
		return
	}
	r.limits.note(plan.key(), effects{gainsIfReplaced: known.Status != directory.Accepted && known.Status != directory.Expired})
	if !known.Status.HasAccess() {
		r.planWithoutAccess(plan, state, known, resp)
		return
	}

	// Only a warning: the dashboard can cause this, and a failed plan would hold up everyone else.
	if err := lifecycle.CheckLevel(state.profile(), plan.profile()); err != nil && !plan.Level.IsUnknown() {
		resp.Diagnostics.AddAttributeWarning(path.Root("level"), about("Ownership cannot change here: the apply will fail", known), explain(plan.address(), err))
	}
	if plannedChange(plan, state).Reactivate {
		resp.Diagnostics.AddWarning(about("A user may be reactivated", known),
			plan.address()+" looks active already. In case they are not, the apply asks Avara to reactivate them.")
	}
}

// planSuspension plans the end of someone's access. If active is unknown, it may not come to that.
func (r *invitationResource) planSuspension(plan *invitationModel, known directory.Person, diags *diag.Diagnostics) {
	if planEdit(&plan.recordModel); known.Status == directory.Accepted && plan.suspended() {
		plan.Status = types.StringValue(string(directory.Deactivated))
	} else {
		plan.Status = types.StringUnknown()
	}
	if known.Profile.IsOwner() {
		diags.AddWarning(about("An owner cannot be suspended: the apply will fail", known),
			explain(plan.address(), fmt.Errorf("%w: %w", lifecycle.ErrNotSuspended, lifecycle.ErrOwner)))
		return
	}
	r.claims.remove(known, diags)
	r.limits.note(plan.key(), effects{loses: true})
}

// planWithoutAccess plans someone who should be active, and has no access.
func (r *invitationResource) planWithoutAccess(plan, state *invitationModel, known directory.Person, resp *resource.ModifyPlanResponse) {
	status := known.Status
	lapse := describeLapse(state.address(), status)
	returning := state.suspended() && lifecycle.ReturnsWhenActive(status)
	unknown := func(argument string) {
		resp.Diagnostics.AddAttributeError(path.Root(argument), argument+" not known yet",
			fmt.Sprintf("%s, so this plan depends on %s, which is unknown until apply. Give it a known value.", lapse, argument))
	}

	var why string
	switch {
	case !returning && hasUnknown(plan.ReinviteWhen):
		unknown("reinvite_when")
		return
	case !returning && !plan.reinvites(status):
		resp.Diagnostics.AddWarning("No access: "+string(status), fmt.Sprintf(
			"%s. Terraform leaves it that way, and keeps any edit in state only. To give them access again, add %q to reinvite_when. "+
				"If they have left, remove the resource or set active = false.", lapse, status))
		return
	case plan.Active.IsUnknown() && status != directory.Deactivated:
		unknown("active") // It decides whether the resource is replaced.
		return
	case returning:
		why = state.address() + " is active again."
	default:
		why = fmt.Sprintf("%s, and reinvite_when holds %q.", lapse, status)
	}

	plan.Status = types.StringUnknown()
	if status == directory.Deactivated {
		if !plan.Active.IsUnknown() {
			plan.Status = types.StringValue(string(directory.Accepted))
		}
		r.limits.note(plan.key(), effects{gains: true})
		r.claims.reactivate(known, &resp.Diagnostics)
		resp.Diagnostics.AddWarning(about("A user will be reactivated", known), why+" They get the configured profile, and no email.")
		return
	}
	resp.RequiresReplace.Append(path.Root("status"))
	if status != directory.Uninvited {
		resp.Diagnostics.AddWarning(about("A new invitation will be sent", known), why)
	}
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
