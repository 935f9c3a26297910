package provider

import (
	"cmp"
	"context"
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
	u := updatePlanner{planned: planned, state: state, known: state.known, resp: resp}
	u.hasOtherAccess = r.hasOtherAccess(ctx, wants.Request, state.known, diags)
	operation := u.plan()

	answer := r.check(ctx, invitation.Intent{Operation: operation, Has: state.tracked(), Wants: wants}, planned, diags)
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
		diags.AddWarning("A person may be unable to sign in", cmp.Or(config.address(), "This person")+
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
	wouldTakeOver, mayRead := endsAnyAccess || followsEmployee, r.refreshed.Load() && r.connected()
	if known.Status.HasAccess() || !wouldTakeOver || !mayRead {
		return false
	}
	other, found, err := r.clinic.Directory(known.Product).OtherAccessAt(ctx, wants.Email, known)
	if err != nil {
		diags.Append(failure("Cannot refresh access", wants.Email, err))
	}
	return found && profile.Email(other.Email) == wants.Email && (endsAnyAccess || wants.Recognizes(other))
}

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
	planned, state := u.planned, u.state
	planned.recordModel = state.recordModel
	if planned.held() {
		return u.hold()
	}
	operation := u.planWithoutHold()
	changes := operation != invitation.OpKeep || planned.personModel != state.personModel || len(state.deferred) > 0
	if planned.Hold.IsUnknown() && changes {
		return u.needs("hold", "A change is due for "+state.address())
	}
	return operation
}

func (u updatePlanner) planWithoutHold() invitation.Operation {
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
		return invitation.OpReplace
	}
	u.keepAccount()
	if len(planned.unknown()) > 0 || len(planned.profile().Differences(state.profile())) > 0 || len(state.deferred) > 0 {
		planned.planEdit()
	}

	switch hasAccess := u.known.Status.HasAccess(); {
	case hasAccess && planned.mayBeSuspended():
		return u.suspend()
	case hasAccess:
		return u.keepAccess()
	case u.hasOtherAccess:
		return u.renew() // The create takes that access over, and ends it if active is false.
	case planned.suspended():
		return invitation.OpKeep
	default:
		return u.restoreAccess()
	}
}

// hold plans a held resource. The only change that it allows is the end of access.
func (u updatePlanner) hold() invitation.Operation {
	planned, state := u.planned, u.state
	warnOfHold(planned, u.known, &u.resp.Diagnostics)
	// A resource that tracks nobody yet is replaced when its row names someone new, as only a create can take a person over from a destroy.
	namesSomeoneNew := planned.address() != "" && (planned.address() != state.address() || !planned.profile().HasNameOf(state.profile()))
	if u.known.Status == directory.Uninvited && namesSomeoneNew {
		return u.renew()
	}

	planned.keepPrior(&state.profileModel, func(profile.TextField, types.String, types.String) bool { return true })
	for _, field := range profile.FlagFields {
		*planned.flag(field.Name) = *state.flag(field.Name)
	}
	planned.Email, planned.Product = state.Email, state.Product
	if state.employeeID() != "" && !planned.EmployeeID.IsNull() {
		planned.EmployeeID = state.EmployeeID
	}
	if u.known.Status.HasAccess() && planned.mayBeSuspended() {
		return u.suspend()
	}
	if state.suspended() {
		planned.Active = state.Active // The return waits for the end of the hold.
	}
	return invitation.OpKeep
}

func warnOfHold(planned *invitationModel, known directory.Person, diags *diag.Diagnostics) {
	diags.AddWarning(about("A person is on hold", known), fmt.Sprintf(
		"%s\n\nUntil hold is cleared, %s is not invited, edited or reactivated. "+
			"They keep any access that they have, unless active is false or the resource is destroyed.",
		planned.Hold.ValueString(), cmp.Or(planned.address(), "this person")))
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
		u.warn("Edits that waited for a hold will be sent", u.planned.address()+" also gets these values:\n\n"+strings.Join(lines, "\n"))
	}
}

// suspend plans the end of someone's access. If active is unknown, the apply may leave them as they are.
func (u updatePlanner) suspend() invitation.Operation {
	u.planned.planEdit()
	if u.planned.Status = types.StringUnknown(); u.known.Status == directory.Accepted && u.planned.suspended() {
		u.planned.Status = textOrNull(directory.Deactivated)
	}
	if u.known.Profile.IsOwner() {
		err := fmt.Errorf("%w: %w", access.ErrNotSuspended, access.ErrOwner)
		u.warn("An owner cannot be suspended: the apply will fail", explain(u.planned.address(), err))
	}
	return invitation.OpSuspend
}

func (u updatePlanner) keepAccess() invitation.Operation {
	// Only a warning: the dashboard can cause this, and a failed plan would hold up everyone else.
	if err := access.CheckLevel(u.state.profile(), u.planned.profile()); err != nil && !u.planned.Level.IsUnknown() {
		u.resp.Diagnostics.AddAttributeWarning(path.Root("level"), about(ownershipWarning, u.known), explain(u.planned.address(), err))
	}
	u.warnOfDeferred()
	if u.known.Status == directory.Accepted && u.state.awaitsReactivation() {
		u.warn("A user may be reactivated", u.planned.address()+" looks active already. In case they are not, the apply asks Avara to reactivate them."+
			describeRenaming(u.known, u.planned.profile()))
		return invitation.OpReactivate
	}
	return invitation.OpKeep
}

// restoreAccess plans someone who should be active, and has no access.
func (u updatePlanner) restoreAccess() invitation.Operation {
	planned, status := u.planned, u.known.Status
	lapse := describeLapse(u.state.address(), status)
	returning := status == directory.Uninvited || u.state.suspended() && invitation.ReturnsWhenActive(status)
	reinviteIsUnknown := planned.ReinviteWhen.IsUnknown() || slices.ContainsFunc(planned.ReinviteWhen.Elements(), attr.Value.IsUnknown)

	var why string
	switch {
	case !returning && reinviteIsUnknown:
		return u.needs("reinvite_when", lapse)
	case !returning && !slices.Contains(planned.request().ReinviteWhen, status):
		u.resp.Diagnostics.AddWarning("No access: "+string(status), fmt.Sprintf(
			"%s. Terraform leaves it that way, and keeps any edit in state only. To give them access again, add %q to reinvite_when. "+
				"If they have left, remove the resource or set active = false.", lapse, status))
		return invitation.OpKeep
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
	if planned.Status = textOrNull(directory.Accepted); planned.Active.IsUnknown() {
		planned.Status = types.StringUnknown()
	}
	u.warn("A user will be reactivated", why+" They get the configured profile, and no email."+describeRenaming(u.known, planned.profile()))
	return invitation.OpReactivate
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

// replacements returns the arguments that now mean another person or product.
func (u updatePlanner) replacements() (paths path.Paths) {
	keepsAccount := u.planned.employeeID() != "" && u.known.Status.Joined() // whatever the address
	if u.changesAddress() && !keepsAccount {
		paths.Append(path.Root("email"))
	}
	// Terraform ignores an argument that has not changed, so name both that can have.
	if u.isDifferentPerson() {
		paths.Append(path.Root("employee_id"), path.Root("email"))
	}
	if !u.planned.Product.Equal(u.state.Product) {
		paths.Append(path.Root("product"))
	}
	return paths
}

func (u updatePlanner) isDifferentPerson() bool {
	return u.state.employeeID() != "" && u.planned.request().IsDifferentPerson(u.state.employeeID(), u.known)
}

func (u updatePlanner) refuseRelative() invitation.Operation {
	u.resp.Diagnostics.AddAttributeError(path.Root("employee_id"), "An employee ID may have passed to someone else", fmt.Sprintf(
		"Employee %s is %s (%s) in Avara, and %s (%s) in the configuration. The plan cannot tell whether that is one person or two.\n\n"+
			"Nothing was changed. If it is one person, change their first name or email address in Avara's dashboard. "+
			"If it is someone new, give them an ID of their own.",
		u.state.employeeID(), u.known.Profile.Name(), u.known.Email, u.planned.profile().Name(), u.planned.address()))
	return invitation.OpKeep
}

func (u updatePlanner) changesAddress() bool {
	return !u.planned.Email.Equal(u.state.Email) && !u.known.HasAddress(u.planned.address())
}

// undecidedIdentity names an unknown argument on which a replacement depends, if there is one.
func (u updatePlanner) undecidedIdentity() string {
	planned, state := u.planned, u.state
	mayBeSomeoneElse := state.employeeID() != "" && !planned.profile().HasNameOf(state.profile())
	sameID := planned.employeeID() == state.employeeID()
	switch {
	case planned.EmployeeID.IsUnknown() && (mayBeSomeoneElse || u.changesAddress() && u.known.Status.Joined()):
		return "employee_id"
	case !mayBeSomeoneElse || planned.employeeID() == "" || sameID && !u.changesAddress():
		return ""
	case planned.Email.IsUnknown() && sameID && u.isDifferentPerson():
		return "email"
	case planned.FirstName.IsUnknown():
		return "first_name"
	case planned.LastName.IsUnknown():
		return "last_name"
	default:
		return ""
	}
}

// keepAccount plans the address that Avara has for an employee, as its API cannot change one.
func (u updatePlanner) keepAccount() {
	if !u.changesAddress() || u.planned.Email.IsUnknown() {
		return
	}
	u.warn("Avara still has the old address", fmt.Sprintf(
		"Employee %s now has the email address %s, and keeps their account, which is at %s. Avara's API cannot change an email address.\n\n"+
			"Have it changed in Avara's dashboard, and the next plan follows. "+
			"To deactivate this account and invite them to an empty one instead, apply with -replace.",
		u.planned.employeeID(), u.planned.address(), u.known.Email))
	u.planned.Email = u.state.Email
}
