package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

var (
	_ resource.ResourceWithConfigure      = (*staffResource)(nil)
	_ resource.ResourceWithImportState    = (*staffResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*staffResource)(nil)
	_ resource.ResourceWithValidateConfig = (*staffResource)(nil)
)

type staffResource struct {
	resourceBase
	*staffRun
}

func (*staffResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_staff"
}

func (*staffResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	if !req.Config.Raw.IsFullyKnown() {
		return
	}
	var model staffModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &model)...)
	if resp.Diagnostics.HasError() {
		return
	}
	config, diags := model.config()
	resp.Diagnostics.Append(diags...)
	if !model.ReportWriters.IsNull() && config.Policy.Product != profile.AutoScribe {
		resp.Diagnostics.AddAttributeError(path.Root("report_writers"), "Invalid report_writers",
			`Only AutoScribe has reports. Remove report_writers, or set product to "autoscribe".`)
	}
}

func (*staffResource) ImportState(_ context.Context, _ resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	resp.Diagnostics.AddError("avara_staff needs no import",
		"Its first plan finds the people whom Avara already has, and invites none of them again. Remove any import block, and run terraform plan.")
}

func (r *staffResource) job(model staffModel) staff.Job {
	return staff.NewJob(r.writers, productOf(model.Product), r.settings)
}

func (r *staffResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	var model staffModel
	diags.Append(req.State.Get(ctx, &model)...)
	state := model.state(ctx, req.Private, diags)
	r.requireConnection(diags)
	if diags.HasError() {
		return
	}
	state, err := r.job(model).Refresh(ctx, state)
	if err != nil {
		diags.Append(unreadAvara(err))
		return
	}
	model.setState(ctx, state, resp.Private, diags)
	model.Changes = textList(nil)
	model.Counts = countsValue(reconcile.Counts{})
	diags.Append(resp.State.Set(ctx, model)...)
}

// Create only warns of a failed change. An error would taint the resource, and its replacement would lose the memory.
func (r *staffResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var model staffModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &model)...)
	hasState := r.apply(ctx, &model, resp.Private, &resp.Diagnostics, resp.Diagnostics.AddWarning)
	if hasState {
		resp.Diagnostics.Append(resp.State.Set(ctx, model)...)
	}
}

func (r *staffResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var model staffModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &model)...)
	hasState := r.apply(ctx, &model, resp.Private, &resp.Diagnostics, resp.Diagnostics.AddError)
	if hasState {
		resp.Diagnostics.Append(resp.State.Set(ctx, model)...)
	}
}

// Delete changes nothing in Avara: removing the resource must not lock out a clinic.
func (*staffResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}

// apply reports whether it has put a new state into the model, which it does even if changes have failed.
func (r *staffResource) apply(
	ctx context.Context, model *staffModel, private privateState, diags *diag.Diagnostics, reportFailure func(summary, detail string),
) bool {
	plan, isPlanned := r.planned(productOf(model.Product))
	if !isPlanned {
		diags.AddError("Not applied", "Terraform did not plan this resource again before applying it. Plan again.")
	}
	if diags.HasError() {
		return false
	}
	state, attempts, err := r.job(*model).Apply(ctx, plan)
	if err != nil {
		diags.Append(unreadAvara(err))
		return false
	}
	model.setState(ctx, state, private, diags)

	if plan.Stop != nil {
		reportFailure(plan.Stop.Summary(), plan.Stop.Error())
	}
	failures := staff.Failures(attempts)
	if len(failures) > 0 {
		reportFailure(inProduct("Some changes failed", productOf(model.Product)),
			staff.Bullets(failures)+"\n\nThe other changes were made, and the next run tries these again.")
	}
	if len(attempts) > 0 && len(state.Memory.Notes) > 0 {
		diags.AddWarning(inProduct("Some changes were not made", productOf(model.Product)), staff.Bullets(state.Memory.Notes))
	}
	return true
}
