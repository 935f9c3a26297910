package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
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
	r.requireConnection(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	outcome, err := r.clinic.Create(ctx, lifecycle.Request{Product: productOf(plan.Product), Email: plan.address(), Profile: plan.profile(), Adopt: plan.AdoptExisting.ValueBool()})
	person := outcome.Person
	if outcome.Tracked {
		plan.fill(person)
		plan.save(ctx, person.Memo, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
	}

	// Once the email has gone, an error would taint the resource and so send another.
	switch {
	case outcome.Warning != nil:
		resp.Diagnostics.AddWarning("Invitation ID not known yet",
			fmt.Sprintf("%s: %s. The person is in state, and the next refresh fills in the rest.", plan.address(), outcome.Warning))
	case err != nil:
		resp.Diagnostics.Append(failure("Cannot give access", plan.address(), err))
	default:
		if err := lifecycle.CheckStored(person, plan.profile()); err != nil {
			resp.Diagnostics.AddWarning("Profile not stored as sent",
				fmt.Sprintf("%s: %s. The next plan shows the difference.", plan.address(), err))
		}
	}
}

func (r *invitationResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	// Terraform before 1.12 sends no identity, and one is due even on removal.
	resp.Diagnostics.Append(resp.Identity.Set(ctx, state.identity())...)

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
	default:
		// Setting state is a large share of a refresh, and most change nothing.
		before := state.personModel
		if state.observe(person); state.personModel != before {
			resp.Diagnostics.Append(resp.State.Set(ctx, &state)...)
		}
		saveMemo(ctx, resp.Private, person.Memo, &resp.Diagnostics)
	}
}

func (r *invitationResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var plan invitationModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &plan)...)
	state, person := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	r.requireConnection(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	change := lifecycle.Change{Profile: plan.profile(), Reactivate: plan.reinvites(directory.Deactivated)}
	edited := len(change.Profile.Differences(state.profile())) > 0
	if edited || change.Reactivate && person.Status == directory.Deactivated {
		known := person
		var err error
		switch person, err = r.clinic.Change(ctx, known, change); {
		case person.Status == directory.Uninvited:
			resp.Diagnostics.AddWarning(editInStateOnly, plan.address()+": the invitation is gone, and nobody accepted it. The next plan invites them again.")
			person = known
		case err != nil:
			resp.Diagnostics.Append(failure("Cannot change access", plan.address(), err))
			state.observe(person)
			plan = state
		case person.Status.Lapsed():
			resp.Diagnostics.AddWarning(editInStateOnly,
				fmt.Sprintf("%s, so Avara cannot take the edit. It applies if Terraform gives them access again.", standing(plan.address(), person.Status)))
		}
	}
	plan.fill(person)
	plan.save(ctx, person.Memo, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
}

func (r *invitationResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	state, known := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	r.requireConnection(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	switch outcome, err := r.clinic.Remove(ctx, known, lifecycle.Removal{Email: state.address(), KeepUser: state.keepsUser()}); {
	case outcome.Warning != nil:
		resp.Diagnostics.AddWarning("The person may still have access", explain(state.address(), outcome.Warning))
	case err != nil:
		resp.Diagnostics.Append(failure("Access not removed", state.address(), err))
	}
}

func loadState(ctx context.Context, state tfsdk.State, private privateState, diags *diag.Diagnostics) (invitationModel, directory.Person) {
	var model invitationModel
	diags.Append(state.Get(ctx, &model)...)
	return model, model.person(loadMemo(ctx, private, diags))
}

func (m *invitationModel) save(ctx context.Context, memo directory.Memo, state *tfsdk.State, identity *tfsdk.ResourceIdentity, private privateState, diags *diag.Diagnostics) {
	diags.Append(state.Set(ctx, m)...)
	diags.Append(identity.Set(ctx, m.identity())...)
	saveMemo(ctx, private, memo, diags)
}
