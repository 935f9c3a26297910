package provider

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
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
	var plan invitationModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	r.beginWrite(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	outcome, err := r.clinic.Create(ctx, plan.request())
	person := outcome.Person
	if outcome.Tracked {
		plan.fill(person)
		plan.save(ctx, person.Memo, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
	}

	// Once the email has gone out, an error would taint the resource and so send another.
	switch {
	case err != nil:
		resp.Diagnostics.Append(failure("Cannot give access", plan.address(), err))
	case outcome.Warning != nil:
		resp.Diagnostics.Append(outcomeWarning(person, plan.address(), outcome.Warning))
	case person.Status.HasAccess():
		if err := lifecycle.CheckStored(person, plan.profile()); err != nil {
			resp.Diagnostics.AddWarning(about("Profile not stored as sent", person),
				fmt.Sprintf("%s: %s. The next plan shows the difference.", plan.address(), err))
		}
	}
}

func (r *invitationResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	defer r.limits.track()()
	r.reads.refreshed.Store(true)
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
		// Terraform passes private state on to the plan, where a memo would make the create look like a replacement.
		resp.Diagnostics.Append(resp.Private.SetKey(ctx, memoKey, nil)...)
	default:
		warnIfUnreadable(person, &resp.Diagnostics)
		// Setting state is a large share of a refresh, and most change nothing.
		before, beforeIfReplaced := state.personModel, state.IfReplaced
		state.observe(person)
		if state.IfReplaced = state.ifReplaced(); state.personModel != before || state.IfReplaced != beforeIfReplaced {
			resp.Diagnostics.Append(resp.State.Set(ctx, &state)...)
		}
		savePrivate(ctx, resp.Private, memoKey, person.Memo, &resp.Diagnostics)
	}
}

func (r *invitationResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var plan invitationModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	r.beginWrite(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	person := known
	if change := plannedChange(&plan, &state); len(change.Fields) > 0 || change.Suspend || change.Reactivate {
		if state.suspended() {
			change.RequiredAddress = profile.Email(known.Email) // A create may have tracked them by their invitation alone.
		}
		var err error
		switch person, err = r.clinic.Change(ctx, known, change); {
		case err != nil:
			resp.Diagnostics.Append(failure("Cannot change access", plan.address(), err))
			state.observe(person)
			// Workaround(deactivated-listed): it may have worked, so a return to active must reactivate them.
			if change.Suspend && errors.Is(err, client.ErrUnclear) {
				state.Active = plan.Active
			}
			state.IfReplaced = state.ifReplaced()
			plan = state
		case change.Suspend:
		case person.Status == directory.Uninvited:
			resp.Diagnostics.AddWarning(about(editInStateOnly, known), plan.address()+": the invitation is gone, and nobody accepted it. The next plan invites them again.")
		case person.Status.Lapsed():
			resp.Diagnostics.AddWarning(about(editInStateOnly, known),
				fmt.Sprintf("%s, so Avara cannot take the edit. It applies if Terraform gives them access again.", describeLapse(plan.address(), person.Status)))
		}
	}
	plan.fill(person)
	// Workaround(list-delay): state keeps its planned status, so the next refresh must still tell the invitation from older ones.
	if plan.status() == directory.Sent && plan.ID.IsNull() {
		person.InvitedAt, person.Earlier = known.InvitedAt, known.Earlier
	}
	plan.save(ctx, person.Memo, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
}

func (r *invitationResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	r.beginWrite(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	removal := state.removal()
	removal.Successor = loadPrivate[*lifecycle.Successor](ctx, req.Private, successorKey, &resp.Diagnostics)
	if removal.Successor != nil {
		resp.Diagnostics.Append(resp.Private.SetKey(ctx, successorKey, nil)...) // A failed Delete leaves its private state behind.
	}

	switch outcome, err := r.clinic.Remove(ctx, known, removal); {
	case err != nil:
		resp.Diagnostics.Append(failure("Access not removed", state.address(), err))
		// If the resource stays configured, as after -replace, the next plan must reactivate them.
		if outcome.MaybeDeactivated {
			resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("active"), false)...)
		}
	case outcome.Warning != nil:
		resp.Diagnostics.Append(outcomeWarning(known, state.address(), outcome.Warning))
	}
}

func loadState(ctx context.Context, state tfsdk.State, private privateState, diags *diag.Diagnostics) (invitationModel, directory.Person) {
	var model invitationModel
	diags.Append(state.Get(ctx, &model)...)
	memo := loadPrivate[directory.Memo](ctx, private, memoKey, diags)
	// Terraform drops the private state of a tainted resource before it destroys it.
	if memo.Email == "" && model.suspended() && model.status() == directory.Deactivated {
		memo.Suspension = &directory.Suspension{LastLoginAt: time.Now()}
	}
	return model, model.person(memo)
}

func (m *invitationModel) save(ctx context.Context, memo directory.Memo, state *tfsdk.State, identity *tfsdk.ResourceIdentity, private privateState, diags *diag.Diagnostics) {
	if m.IfReplaced.IsUnknown() {
		m.IfReplaced = m.ifReplaced()
	}
	diags.Append(state.Set(ctx, m)...)
	diags.Append(identity.Set(ctx, m.identity())...)
	savePrivate(ctx, private, memoKey, memo, diags)
}
