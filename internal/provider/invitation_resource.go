package provider

import (
	"context"
	"errors"
	"fmt"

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

type invitationResource struct{ resourceBase }

func (*invitationResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_invitation"
}

func (r *invitationResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	defer r.calls.Begin()()
	planned := decodeInvitation(ctx, req.Plan.Raw, &resp.Diagnostics)
	r.beginWrite(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	outcome, err := r.clinic.Create(ctx, planned.request())
	person := outcome.Person
	if outcome.Tracked {
		if err != nil {
			planned.EmployeeID = types.StringNull() // Nothing proves that the account is theirs.
		}
		if errors.Is(err, access.ErrReactivationUnfinished) {
			planned.Active = types.BoolValue(false) // or the next run could take this for a lock-out, and keep it
		}
		if person.HasUnconfirmedDeactivation() {
			savePrivate(ctx, resp.Private, deferredKey, deferredFields{unconfirmedDeactivation}, &resp.Diagnostics)
		}
		planned.fill(person)
		planned.save(ctx, person.Memo, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
	}

	// Once the email has gone out, an error would taint the resource and so send another.
	switch {
	case err != nil:
		resp.Diagnostics.Append(failure("Cannot give access", planned.address(), err))
	case outcome.Warning != nil:
		resp.Diagnostics.Append(outcomeWarning(person, planned.address(), outcome.Warning))
	}
}

func (r *invitationResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	defer r.calls.Begin()()
	r.refreshed.Store(true)
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	// Terraform before 1.12 sends no identity, and one is due even on removal.
	resp.Diagnostics.Append(resp.Identity.Set(ctx, state.identity())...)

	if known.Status == directory.Uninvited {
		return // Avara has no record of them to read.
	}
	if !r.connected() {
		resp.Diagnostics.AddWarning("Not refreshed",
			"api_key or base_url is unknown until apply, so this plan rests on the last state.")
		return
	}
	person, err := r.clinic.Directory(known.Product).Refresh(ctx, known)
	switch {
	case err != nil:
		resp.Diagnostics.Append(failure("Cannot refresh access", state.address(), err))
	case person.Status == directory.Uninvited:
		resp.State.RemoveResource(ctx)
		dropPlanNotes(ctx, resp.Private, &resp.Diagnostics) // Terraform passes private state on to the plan of the create.
	default:
		warnIfUnreadable(person, &resp.Diagnostics)
		before := state.profileModel
		state.observe(person)
		loadPrivate[deferredFields](ctx, req.Private, deferredKey, &resp.Diagnostics).keep(&state.profileModel, &before)
		state.IfReplaced = state.ifReplaced()
		state.encode(ctx, &resp.State.Raw, &resp.Diagnostics)
		savePrivate(ctx, resp.Private, memoKey, person.Memo, &resp.Diagnostics)
	}
}

func (r *invitationResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	defer r.calls.Begin()()
	planned := decodeInvitation(ctx, req.Plan.Raw, &resp.Diagnostics)
	config := decodeInvitation(ctx, req.Config.Raw, &resp.Diagnostics)
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	r.beginWrite(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	person, deferred := known, loadPrivate[deferredFields](ctx, req.Private, deferredKey, &resp.Diagnostics)
	if change := plannedChange(&config, &planned, &state, deferred); len(change.Fields) > 0 || change.Suspend || change.Reactivate {
		if state.suspended() && state.employeeID() == "" {
			change.RequiredEmail = profile.Email(known.Email) // A create may have tracked them by their invitation alone.
		}
		var err error
		switch person, err = r.clinic.Change(ctx, known, change); {
		case err != nil:
			resp.Diagnostics.Append(failure("Cannot change access", planned.address(), err))
			state.observe(person)
			// Workaround(deactivated-listed): it may have worked, so a return to active must reactivate them.
			if change.Suspend && errors.Is(err, client.ErrUnclear) {
				state.Active = planned.Active
			}
			state.IfReplaced = state.ifReplaced()
			planned = state
		case change.Suspend:
		case person.Status == directory.Uninvited:
			resp.Diagnostics.AddWarning(about(editInStateOnly, known), planned.address()+": the invitation is gone, and nobody accepted it. The next plan invites them again.")
		case person.Status.Lapsed():
			resp.Diagnostics.AddWarning(about(editInStateOnly, known),
				fmt.Sprintf("%s, so Avara cannot take the edit. It applies if Terraform gives them access again.", describeLapse(planned.address(), person.Status)))
		}
	}
	savePrivate(ctx, resp.Private, deferredKey, deferred.after(&planned, &state), &resp.Diagnostics)
	planned.fill(person)
	// State keeps its planned status until the next refresh, and the memo must describe that status.
	if planned.status() != person.Status {
		person = known
	}
	planned.save(ctx, person.Memo, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
}

func (r *invitationResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	defer r.calls.Begin()()
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	r.beginWrite(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	removal := state.removal(loadPrivate[deferredFields](ctx, req.Private, deferredKey, &resp.Diagnostics))
	removal.Successor = loadPrivate[*invitation.Request](ctx, req.Private, successorKey, &resp.Diagnostics)
	removal.Handover = loadPrivate[*invitation.Handover](ctx, req.Private, handoverKey, &resp.Diagnostics)
	dropPlanNotes(ctx, resp.Private, &resp.Diagnostics) // A failed Delete leaves its private state behind.

	switch outcome, err := r.clinic.Remove(ctx, known, removal); {
	case err != nil:
		resp.Diagnostics.Append(failure("Access not removed", state.address(), err))
		// If the resource stays configured, as after -replace, the next plan must reactivate them.
		if outcome.Person.MayBeDeactivated() {
			state.Active, state.Status = types.BoolValue(false), statusValue(directory.Accepted)
			state.encode(ctx, &resp.State.Raw, &resp.Diagnostics)
		}
	case outcome.Warning != nil:
		resp.Diagnostics.Append(outcomeWarning(known, state.address(), outcome.Warning))
	}
}
