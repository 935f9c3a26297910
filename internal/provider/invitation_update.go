package provider

import (
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/plan"
)

// update plans a resource that is both in state and configured. It does so in one
// place, since what a change means depends on the status, and the status on what changes.
type update struct {
	planned, state *invitationModel
	known          directory.Person
	deferred       deferredFields
	otherAccess    bool // the person has been let in through an invitation that the resource does not track
	resp           *resource.ModifyPlanResponse
}

// plan completes the planned values, and returns what they amount to.
func (u update) plan() plan.Action {
	planned, state := u.planned, u.state
	planned.recordModel = state.recordModel
	if planned.held() {
		return u.hold()
	}
	action := u.planWithoutHold()
	if planned.Hold.IsUnknown() && (action != plan.Keep || planned.personModel != state.personModel || len(u.deferred) > 0) {
		return u.needs("hold", "A change is due for "+state.address())
	}
	return action
}

func (u update) planWithoutHold() plan.Action {
	planned, state := u.planned, u.state
	planned.keepPrior(&state.profileModel, isRespelling)
	if isSet(planned.Email) && planned.address() == state.address() {
		planned.Email = state.Email
	}
	if argument := u.undecidedIdentity(); argument != "" {
		return u.needs(argument, "The resource of "+state.address()+" may be for someone else now")
	}
	if planned.request().MayBeRelative(state.employeeID(), u.known) {
		return u.refuseRelative()
	}
	if u.resp.RequiresReplace = u.replacements(); len(u.resp.RequiresReplace) > 0 {
		return plan.Replace
	}
	u.keepAccount()
	if len(planned.unknown()) > 0 || len(planned.profile().Differences(state.profile())) > 0 || len(u.deferred) > 0 {
		planned.planEdit()
	}

	switch hasAccess := u.known.Status.HasAccess(); {
	case hasAccess && planned.mayBeSuspended():
		return u.suspend()
	case hasAccess:
		return u.keepAccess()
	case u.otherAccess:
		return u.renew() // The create takes that access over, and ends it if active is false.
	case planned.suspended():
		return plan.Keep
	default:
		return u.restoreAccess()
	}
}

// suspend plans the end of someone's access. If active is unknown, it may not come to that.
func (u update) suspend() plan.Action {
	u.planned.planEdit()
	if u.planned.Status = types.StringUnknown(); u.known.Status == directory.Accepted && u.planned.suspended() {
		u.planned.Status = statusValue(directory.Deactivated)
	}
	if u.known.Profile.IsOwner() {
		u.warn("An owner cannot be suspended: the apply will fail", explain(u.planned.address(), fmt.Errorf("%w: %w", lifecycle.ErrNotSuspended, lifecycle.ErrOwner)))
	}
	return plan.Suspend
}

func (u update) keepAccess() plan.Action {
	// Only a warning: the dashboard can cause this, and a failed plan would hold up everyone else.
	if err := lifecycle.CheckLevel(u.state.profile(), u.planned.profile()); err != nil && !u.planned.Level.IsUnknown() {
		u.resp.Diagnostics.AddAttributeWarning(path.Root("level"), about("Ownership cannot change here: the apply will fail", u.known), explain(u.planned.address(), err))
	}
	u.warnOfDeferred()
	if u.known.Status == directory.Accepted && u.deferred.awaitsReactivation(u.state) {
		u.warn("A user may be reactivated", u.planned.address()+" looks active already. In case they are not, the apply asks Avara to reactivate them."+describeRenaming(u.known, u.planned.profile()))
		return plan.Reactivate
	}
	return plan.Keep
}

// restoreAccess plans someone who should be active, and has no access.
func (u update) restoreAccess() plan.Action {
	planned, status := u.planned, u.known.Status
	lapse := describeLapse(u.state.address(), status)
	returning := status == directory.Uninvited || u.state.suspended() && lifecycle.ReturnsWhenActive(status)

	var why string
	switch {
	case !returning && hasUnknown(planned.ReinviteWhen):
		return u.needs("reinvite_when", lapse)
	case !returning && !planned.reinvites(status):
		u.resp.Diagnostics.AddWarning("No access: "+string(status), fmt.Sprintf(
			"%s. Terraform leaves it that way, and keeps any edit in state only. To give them access again, add %q to reinvite_when. "+
				"If they have left, remove the resource or set active = false.", lapse, status))
		return plan.Keep
	case planned.Active.IsUnknown() && status != directory.Deactivated:
		return u.needs("active", lapse) // It decides whether the resource is replaced.
	case returning:
		why = u.state.address() + " is active again."
	default:
		why = fmt.Sprintf("%s, and reinvite_when holds %q.", lapse, status)
	}

	if status != directory.Deactivated {
		if status != directory.Uninvited {
			u.warn("A new invitation will be sent", why)
		}
		return u.renew()
	}
	if planned.Status = statusValue(directory.Accepted); planned.Active.IsUnknown() {
		planned.Status = types.StringUnknown()
	}
	u.warn("A user will be reactivated", why+" They get the configured profile, and no email."+describeRenaming(u.known, planned.profile()))
	return plan.Reactivate
}

func (u update) renew() plan.Action {
	u.planned.Status = types.StringUnknown()
	u.resp.RequiresReplace.Append(path.Root("status"))
	return plan.Replace
}

// needs fails the plan, as it cannot choose an action without the argument.
func (u update) needs(argument, because string) plan.Action {
	u.resp.Diagnostics.AddAttributeError(path.Root(argument), argument+" not known yet",
		fmt.Sprintf("%s, so this plan depends on %s, which is unknown until apply. Give it a known value.", because, argument))
	return plan.Keep
}

func (u update) warn(summary, detail string) {
	u.resp.Diagnostics.AddWarning(about(summary, u.known), detail)
}

// plannedChange is all that Update may write.
func plannedChange(config, planned, state *invitationModel, deferred deferredFields) lifecycle.Change {
	status := state.status()
	if planned.held() && !config.suspended() {
		return lifecycle.Change{}
	}
	if planned.suspended() {
		return lifecycle.Change{Suspend: status.HasAccess() || status.Joined() && !state.suspended()}
	}
	return lifecycle.Change{
		Profile:    planned.profile(),
		Fields:     append(planned.profile().Differences(state.profile()), deferred...),
		Reactivate: planned.status() == directory.Accepted && (status == directory.Deactivated || deferred.awaitsReactivation(state)),
	}
}
