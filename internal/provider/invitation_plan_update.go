package provider

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// updatePlanner plans a resource that is both in state and configured. It takes the place of plan modifiers on
// the attributes: what an edit means depends on the status, and the planned status depends on the edits.
type updatePlanner struct {
	planned        *invitationModel
	state          *invitationState
	known          directory.Person
	hasOtherAccess bool // the person has been let in through an invitation that the resource does not track
	resp           *resource.ModifyPlanResponse
}

// plan completes the planned values, and returns what they amount to.
func (u updatePlanner) plan() invitation.Operation {
	u.planned.recordModel = u.state.recordModel
	if u.planned.held() {
		return u.hold()
	}
	operation := u.planWithoutHold()
	hasChange := operation != invitation.OpKeep || u.planned.personModel != u.state.personModel || len(u.state.deferred) > 0
	if u.planned.Hold.IsUnknown() && hasChange {
		return u.needs("hold", "A change is due for "+u.state.email())
	}
	return operation
}

// planWithoutHold settles who the resource is for, then their profile, and then their access.
func (u updatePlanner) planWithoutHold() invitation.Operation {
	u.ignoreRespellings()

	if argument := u.undecidedIdentity(); argument != "" {
		return u.needs(argument, "The resource of "+u.state.email()+" may be for someone else now")
	}
	if u.planned.request().MayBeRelative(u.state.employeeID(), u.known) {
		return u.refuseRelative()
	}
	u.resp.RequiresReplace = u.replacements()
	if len(u.resp.RequiresReplace) > 0 {
		return invitation.OpReplace
	}
	u.keepAccount()

	if u.mayEdit() {
		u.planned.markEditUnknown()
	}
	return u.planAccess()
}

// ignoreRespellings plans the prior value wherever only the spelling differs.
func (u updatePlanner) ignoreRespellings() {
	u.planned.keepPrior(&u.state.profileModel, isRespelling)
	if isSet(u.planned.Email) && u.planned.email() == u.state.email() {
		u.planned.Email = u.state.Email
	}
}

// mayEdit reports whether the apply may send Avara some field of the profile.
func (u updatePlanner) mayEdit() bool {
	differences := u.planned.profile().Differences(u.state.profile())
	return len(differences) > 0 || len(u.planned.unknown()) > 0 || len(u.state.deferred) > 0
}

// planAccess compares the access that the person has with the access that is configured.
func (u updatePlanner) planAccess() invitation.Operation {
	hasAccess := u.known.Status.HasAccess()
	switch {
	case hasAccess && u.planned.mayBeSuspended():
		return u.suspend()
	case hasAccess:
		return u.keepAccess()
	case u.hasOtherAccess:
		return u.renew() // The create takes that access over, and ends it if active is false.
	case u.planned.suspended():
		return invitation.OpKeep
	default:
		return u.restoreAccess()
	}
}

// hold plans a held resource. The only change that it allows is the end of access.
func (u updatePlanner) hold() invitation.Operation {
	warnOfHold(u.planned, u.known, &u.resp.Diagnostics)
	// Only a create can take a person over from a destroy, so a resource that tracks nobody yet is replaced.
	if u.known.Status == directory.Uninvited && u.namesSomeoneNew() {
		return u.renew()
	}
	u.keepPriorPerson()
	if u.known.Status.HasAccess() && u.planned.mayBeSuspended() {
		return u.suspend()
	}
	if u.state.suspended() {
		u.planned.Active = u.state.Active // The return waits for the end of the hold.
	}
	return invitation.OpKeep
}

// namesSomeoneNew reports whether the configuration has another email address or name than state.
func (u updatePlanner) namesSomeoneNew() bool {
	if u.planned.email() == "" {
		return false
	}
	return u.planned.email() != u.state.email() || !u.planned.profile().HasNameOf(u.state.profile())
}

// keepPriorPerson plans the prior value of all that describes the person, wherever Terraform allows it.
func (u updatePlanner) keepPriorPerson() {
	always := func(profile.TextField, types.String, types.String) bool { return true }
	u.planned.keepPrior(&u.state.profileModel, always)
	for _, field := range profile.FlagFields {
		*u.planned.flag(field.Name) = *u.state.flag(field.Name)
	}
	u.planned.Email = u.state.Email
	u.planned.Product = u.state.Product
	if u.state.employeeID() != "" && !u.planned.EmployeeID.IsNull() {
		u.planned.EmployeeID = u.state.EmployeeID
	}
}

func warnOfHold(planned *invitationModel, known directory.Person, diags *diag.Diagnostics) {
	diags.AddWarning(about("A person is on hold", known), fmt.Sprintf(
		"%s\n\nUntil hold is cleared, %s is not invited, edited or reactivated. "+
			"They keep any access that they have, unless active is false or the resource is destroyed.",
		planned.Hold.ValueString(), cmp.Or(planned.email(), "this person")))
}

// warnOfDeferred names the deferred edits. Terraform's plan does not show them, because state has their values already.
func (u updatePlanner) warnOfDeferred() {
	var lines []string
	for _, field := range profile.TextFields {
		if slices.Contains(u.state.deferred, field.Name) {
			lines = append(lines, fmt.Sprintf("  %s = %s", field.Name, asInPlan(*u.planned.text(field.Name))))
		}
	}
	if len(lines) > 0 {
		u.warn("Edits that waited for a hold will be sent", u.planned.email()+" also gets these values:\n\n"+strings.Join(lines, "\n"))
	}
}

// suspend plans the end of someone's access. If active is unknown, the apply may leave them as they are.
func (u updatePlanner) suspend() invitation.Operation {
	u.planned.markEditUnknown()
	u.planned.Status = types.StringUnknown()
	if u.known.Status == directory.Accepted && u.planned.suspended() {
		u.planned.Status = textOrNull(directory.Deactivated)
	}
	if u.known.Profile.IsOwner() {
		err := fmt.Errorf("%w: %w", access.ErrNotSuspended, access.ErrOwner)
		u.warn("An owner cannot be suspended: the apply will fail", explain(u.planned.email(), err))
	}
	return invitation.OpSuspend
}

// keepAccess plans someone who has access, and should.
func (u updatePlanner) keepAccess() invitation.Operation {
	// Only a warning: the dashboard can cause this, and a failed plan would hold up everyone else.
	if err := access.CheckLevel(u.state.profile(), u.planned.profile()); err != nil && !u.planned.Level.IsUnknown() {
		u.resp.Diagnostics.AddAttributeWarning(path.Root("level"), about(ownershipWarning, u.known), explain(u.planned.email(), err))
	}
	u.warnOfDeferred()
	if u.known.Status == directory.Accepted && u.state.awaitsReactivation() {
		u.warn("A user may be reactivated", u.planned.email()+" looks active already. In case they are not, the apply asks Avara to reactivate them."+
			describeRenaming(u.known, u.planned.profile()))
		return invitation.OpReactivate
	}
	return invitation.OpKeep
}

// restoreAccess plans someone who should be active, and has no access.
func (u updatePlanner) restoreAccess() invitation.Operation {
	status := u.known.Status
	lapse := describeLapse(u.state.email(), status)
	endsSuspension := u.state.suspended() && invitation.ReturnsWhenActive(status)
	returning := status == directory.Uninvited || endsSuspension
	reinviteIsUnknown := u.planned.ReinviteWhen.IsUnknown() || slices.ContainsFunc(u.planned.ReinviteWhen.Elements(), attr.Value.IsUnknown)

	switch {
	case !returning && reinviteIsUnknown:
		return u.needs("reinvite_when", lapse)
	case !returning && !slices.Contains(u.planned.request().ReinviteWhen, status):
		u.resp.Diagnostics.AddWarning("No access: "+string(status), fmt.Sprintf(
			"%s. Terraform leaves it that way, and keeps any edit in state only. To give them access again, add %q to reinvite_when. "+
				"If they have left, remove the resource or set active = false.", lapse, status))
		return invitation.OpKeep
	case u.planned.Active.IsUnknown() && status != directory.Deactivated:
		return u.needs("active", lapse) // It decides whether the resource is replaced.
	case returning:
		return u.giveAccessAgain(u.state.email() + " is active again.")
	default:
		return u.giveAccessAgain(fmt.Sprintf("%s, and reinvite_when holds %q.", lapse, status))
	}
}

// giveAccessAgain plans an invitation or a reactivation, and tells the reader why.
func (u updatePlanner) giveAccessAgain(why string) invitation.Operation {
	switch u.known.Status {
	case directory.Uninvited:
		return u.renew()
	case directory.Deactivated:
		u.planned.Status = textOrNull(directory.Accepted)
		if u.planned.Active.IsUnknown() {
			u.planned.Status = types.StringUnknown()
		}
		u.warn("A user will be reactivated", why+" They get the configured profile, and no email."+describeRenaming(u.known, u.planned.profile()))
		return invitation.OpReactivate
	default:
		u.warn("A new invitation will be sent", why)
		return u.renew()
	}
}

// renew plans a replacement although no argument has changed. Terraform needs an attribute that does, so the status becomes unknown.
func (u updatePlanner) renew() invitation.Operation {
	u.planned.Status = types.StringUnknown()
	u.resp.RequiresReplace.Append(path.Root("status"))
	return invitation.OpReplace
}

// needs fails the plan, as it cannot choose an action without the argument.
func (u updatePlanner) needs(argument, because string) invitation.Operation {
	u.resp.Diagnostics.AddAttributeError(path.Root(argument), argument+" not known yet",
		fmt.Sprintf("%s, so this plan depends on %s, which is unknown until apply. Give it a known value.", because, argument))
	return invitation.OpKeep
}

func (u updatePlanner) warn(summary, detail string) {
	u.resp.Diagnostics.AddWarning(about(summary, u.known), detail)
}
