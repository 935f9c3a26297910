package provider

import (
	"context"
	"errors"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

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
	staff := r.staff(plan.Product, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	person, err := staff.Grant(ctx, lifecycle.Request{Email: plan.address(), Profile: plan.profile(), Adopt: plan.AdoptExisting.ValueBool()})
	if person.UserID != "" {
		plan.fill(person)
		plan.save(ctx, person.Memo, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
	}

	// Once the email has gone, an error would taint the resource and so send another.
	switch {
	case errors.Is(err, lifecycle.ErrUnlisted):
		resp.Diagnostics.AddWarning("Invitation ID not known yet",
			fmt.Sprintf("%s: %s. The person is in state, and the next refresh fills in the rest.", plan.address(), err))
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
	person, err := r.clinic.Staff(known.Product).Refresh(ctx, known)
	switch {
	case errors.Is(err, lifecycle.ErrGone):
		resp.State.RemoveResource(ctx)
	case err != nil:
		resp.Diagnostics.Append(failure("Cannot refresh access", state.address(), err))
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
	staff := r.staff(state.Product, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	// The plan keeps the status only when it has nothing to tell Avara.
	if !plan.Status.Equal(state.Status) {
		var err error
		person, err = staff.Change(ctx, person, plan.profile(), plan.reinvites(lifecycle.Deactivated))
		switch {
		case errors.Is(err, lifecycle.ErrGone):
			resp.Diagnostics.AddWarning(editInStateOnly, fmt.Sprintf("%s: %s. The next plan invites them again.", plan.address(), err))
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
	staff := r.staff(state.Product, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	switch err := staff.Remove(ctx, known, lifecycle.Removal{Email: state.address(), KeepUser: state.keepsUser()}); {
	case errors.Is(err, lifecycle.ErrOtherAccess):
		resp.Diagnostics.AddWarning("The person may still have access", explain(state.address(), err))
	case err != nil:
		resp.Diagnostics.Append(failure("Access not removed", state.address(), err))
	}
}

func loadState(ctx context.Context, state tfsdk.State, private privateState, diags *diag.Diagnostics) (invitationModel, lifecycle.Person) {
	var model invitationModel
	diags.Append(state.Get(ctx, &model)...)
	return model, model.person(loadMemo(ctx, private, diags))
}

func (m *invitationModel) save(ctx context.Context, memo lifecycle.Memo, state *tfsdk.State, identity *tfsdk.ResourceIdentity, private privateState, diags *diag.Diagnostics) {
	diags.Append(state.Set(ctx, m)...)
	diags.Append(identity.Set(ctx, m.identity())...)
	saveMemo(ctx, private, memo, diags)
}
