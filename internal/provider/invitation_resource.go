package provider

import (
	"context"
	"errors"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

var (
	_ resource.ResourceWithConfigure      = (*invitationResource)(nil)
	_ resource.ResourceWithValidateConfig = (*invitationResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*invitationResource)(nil)
	_ resource.ResourceWithIdentity       = (*invitationResource)(nil)
	_ resource.ResourceWithImportState    = (*invitationResource)(nil)
)

// invitationResource translates between Terraform and package invitation. Its plan is in invitation_plan.go.
type invitationResource struct{ resourceBase }

func (*invitationResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_invitation"
}

func (r *invitationResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	defer r.calls.Begin()()
	state := invitationState{invitationModel: decodeInvitation(ctx, req.Plan.Raw, &resp.Diagnostics)}
	r.beginWrite(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	tracked := r.create(ctx, &state, &resp.Diagnostics)
	if tracked {
		state.save(ctx, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
	}
}

func (r *invitationResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	defer r.calls.Begin()()
	state := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	// Terraform before 1.12 sends no identity, and the framework demands one even if the resource is removed.
	resp.Diagnostics.Append(resp.Identity.Set(ctx, state.identity())...)
	refreshed := r.refresh(ctx, &state, &resp.Diagnostics)
	if refreshed {
		state.saveRefreshed(ctx, &resp.State, resp.Private, &resp.Diagnostics)
	}
}

func (r *invitationResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	defer r.calls.Begin()()
	config := decodeInvitation(ctx, req.Config.Raw, &resp.Diagnostics)
	planned := decodeInvitation(ctx, req.Plan.Raw, &resp.Diagnostics)
	state := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	r.beginWrite(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	state = r.update(ctx, config, planned, state, &resp.Diagnostics)
	state.save(ctx, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
}

func (r *invitationResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	defer r.calls.Begin()()
	state := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	r.beginWrite(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	changed := r.remove(ctx, &state, resp.Private, &resp.Diagnostics)
	if changed {
		state.encode(ctx, &resp.State.Raw, &resp.Diagnostics)
	}
}

// create gives access and completes the planned values. It reports whether the person must be in state, as they may even after an error.
func (r *invitationResource) create(ctx context.Context, state *invitationState, diags *diag.Diagnostics) bool {
	outcome, err := r.clinic.Create(ctx, state.request())
	// Once the email has gone out, a problem is only a warning. An error would taint the resource, and so send another.
	switch {
	case err != nil:
		diags.Append(failure("Cannot give access", state.email(), err))
		state.EmployeeID = types.StringNull() // Nothing proves that the account is this employee's.
	case outcome.Warning != nil:
		diags.Append(outcomeWarning(outcome.Person, state.email(), outcome.Warning))
	}
	if errors.Is(err, access.ErrReactivationUnfinished) {
		state.Active = types.BoolValue(false) // Otherwise the next run could take it for a manager's lock-out, and leave them deactivated.
	}
	if outcome.Person.HasUnconfirmedDeactivation() {
		state.deferred = deferredFields{unconfirmedDeactivation}
	}
	state.known = outcome.Person
	state.fill(outcome.Person)
	return outcome.Tracked
}

// refresh reads the person from Avara into state, and reports whether it did.
func (r *invitationResource) refresh(ctx context.Context, state *invitationState, diags *diag.Diagnostics) bool {
	r.refreshed.Store(true)
	if state.known.Status == directory.Uninvited {
		return false // Avara has no record of them to read.
	}
	if !r.connected() {
		diags.AddWarning("Not refreshed", "api_key or base_url is unknown until apply, so this plan rests on the last state.")
		return false
	}
	person, err := r.clinic.Directory(state.known.Product).Refresh(ctx, state.known)
	if err != nil {
		diags.Append(failure("Cannot refresh access", state.email(), err))
		return false
	}
	state.known = person
	if person.Status != directory.Uninvited {
		warnIfUnreadable(person, diags)
		// Avara does not have the deferred fields yet. Refreshed, they would show as changed in every plan.
		person.Profile = person.Profile.With(state.deferred, state.profile())
		state.observe(person)
	}
	return true
}

// update makes the planned change and returns the new state. After an error, that is the prior state with what Avara now says.
func (r *invitationResource) update(ctx context.Context, config, planned invitationModel, prior invitationState, diags *diag.Diagnostics) invitationState {
	change := plannedChange(&config, &planned, &prior)
	if change.IsEmpty() {
		return prior.updatedTo(planned, prior.known)
	}
	person, err := r.clinic.Change(ctx, prior.known, change)
	if err != nil {
		diags.Append(failure("Cannot change access", planned.email(), err))
		prior.observe(person)
		// Workaround(deactivated-listed): the suspension may have worked, so a return to active must reactivate them.
		if change.Suspend && errors.Is(err, client.ErrUnclear) {
			prior.Active = planned.Active
		}
		prior.IfReplaced = prior.ifReplaced()
		return prior.updatedTo(prior.invitationModel, person)
	}
	if !change.Suspend {
		warnIfNotEdited(planned.email(), prior.known, person.Status, diags)
	}
	return prior.updatedTo(planned, person)
}

// plannedChange is all that an update may write.
func plannedChange(config, planned *invitationModel, prior *invitationState) invitation.Change {
	if planned.held() && !config.suspended() {
		return invitation.Change{}
	}
	status := prior.status()
	if planned.suspended() {
		suspendsUser := status.Joined() && !prior.suspended()
		return invitation.Change{Suspend: status.HasAccess() || suspendsUser}
	}

	mayBeDeactivated := status == directory.Deactivated || prior.awaitsReactivation()
	change := invitation.Change{
		Profile:    planned.profile(),
		Fields:     append(planned.profile().Differences(prior.profile()), prior.deferred...),
		Reactivate: planned.status() == directory.Accepted && mayBeDeactivated,
	}
	if prior.suspended() && prior.employeeID() == "" {
		change.RequiredEmail = profile.Email(prior.known.Email) // A create may have tracked them by their invitation alone.
	}
	return change
}

func warnIfNotEdited(email string, known directory.Person, status directory.Status, diags *diag.Diagnostics) {
	summary := about("Edit saved in state only", known)
	switch {
	case status == directory.Uninvited:
		diags.AddWarning(summary, email+": the invitation is gone, and nobody accepted it. The next plan invites them again.")
	case status.Lapsed():
		diags.AddWarning(summary, describeLapse(email, status)+", so Avara cannot take the edit. It applies if Terraform gives them access again.")
	}
}

// remove ends the person's access, unless the plan handed them to another resource. It reports whether a failure has changed the state.
func (r *invitationResource) remove(ctx context.Context, state *invitationState, private privateState, diags *diag.Diagnostics) bool {
	removal := state.tracked().Removal
	removal.Successor = loadPrivate[*invitation.Request](ctx, private, successorKey, diags)
	removal.Handover = loadPrivate[*invitation.Handover](ctx, private, handoverKey, diags)
	dropPlanNotes(ctx, private, diags) // Terraform saves the private state of a failed destroy.

	outcome, err := r.clinic.Remove(ctx, state.known, removal)
	switch {
	case err != nil:
		diags.Append(failure("Access not removed", state.email(), err))
		// If the resource stays configured, as after -replace, the next plan must reactivate them.
		if outcome.Person.MayBeDeactivated() {
			state.Active = types.BoolValue(false)
			state.Status = textOrNull(directory.Accepted)
			return true
		}
	case outcome.Warning != nil:
		diags.Append(outcomeWarning(state.known, state.email(), outcome.Warning))
	}
	return false
}
