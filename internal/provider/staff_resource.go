package provider

import (
	"context"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

var (
	_ resource.ResourceWithConfigure      = (*staffResource)(nil)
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
	var config staffModel
	if resp.Diagnostics.Append(req.Config.Get(ctx, &config)...); resp.Diagnostics.HasError() || !req.Config.Raw.IsFullyKnown() {
		return
	}
	if err := config.rosterOptions(time.Now()).Check(); err != nil {
		resp.Diagnostics.AddError("Invalid argument", withPeriod(err.Error()))
	}
	if !config.ReportWriters.IsNull() && productOf(config.Product) != profile.AutoScribe {
		resp.Diagnostics.AddAttributeError(path.Root("report_writers"), "Invalid report_writers", `Only AutoScribe has reports. Remove report_writers, or set product to "autoscribe".`)
	}
}

func (r *staffResource) job(model staffModel) staff.Job {
	return staff.NewJob(r.writers[productOf(model.Product)])
}

func (r *staffResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	var state staffModel
	diags.Append(req.State.Get(ctx, &state)...)
	memory := loadMemory(ctx, req.Private, diags)
	if r.requireConnection(diags); diags.HasError() {
		return
	}
	memory, err := r.job(state).Refresh(ctx, memory)
	if err != nil {
		diags.Append(unreadAvara(err))
		return
	}
	// The plan reports a file that cannot be read, as only the plan knows whether it is still the one in use.
	memory.FileHash = ""
	if file, err := staff.Open(state.File.ValueString()); err == nil {
		memory.FileHash = file.Hash()
	}
	saveMemory(ctx, resp.Private, memory, diags)
	diags.Append(resp.State.SetAttribute(ctx, path.Root("changes"), textList(nil))...)
}

// Create only warns of a failed change. An error would taint the resource, and its replacement would lose the memory.
func (r *staffResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	var planned staffModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &planned)...)
	if state, ok := r.apply(ctx, planned, "", resp.Private, &resp.Diagnostics, resp.Diagnostics.AddWarning); ok {
		resp.Diagnostics.Append(resp.State.Set(ctx, state)...)
	}
}

func (r *staffResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	var planned, prior staffModel
	resp.Diagnostics.Append(req.Plan.Get(ctx, &planned)...)
	resp.Diagnostics.Append(req.State.Get(ctx, &prior)...)
	if state, ok := r.apply(ctx, planned, prior.LogCSV.ValueString(), resp.Private, &resp.Diagnostics, resp.Diagnostics.AddError); ok {
		resp.Diagnostics.Append(resp.State.Set(ctx, state)...)
	}
}

// Delete changes nothing in Avara: renaming the resource must not lock out a clinic.
func (*staffResource) Delete(context.Context, resource.DeleteRequest, *resource.DeleteResponse) {}

// apply reports whether there is a new state, which there is even if changes have failed.
func (r *staffResource) apply(ctx context.Context, model staffModel, log string, private privateState, diags *diag.Diagnostics, reportFailure func(summary, detail string)) (staffModel, bool) {
	planned, ok := r.planned(productOf(model.Product))
	if !ok {
		diags.AddError("Not applied", "Terraform did not plan this resource again before applying it. Plan again.")
	}
	if diags.HasError() {
		return model, false
	}
	memory, results, err := r.job(model).Apply(ctx, planned.memory, planned.plan)
	if err != nil {
		diags.Append(unreadAvara(err))
		return model, false
	}
	saveMemory(ctx, private, memory, diags)

	failures := staff.Failures(results)
	if len(failures) > 0 {
		reportFailure(inProduct("Some changes failed", model), staff.Bullets(failures)+"\n\nThe other changes were made, and the next run tries these again.")
	}
	if len(results) > 0 && len(memory.Notes) > 0 {
		diags.AddWarning(inProduct("Some changes were not made", model), staff.Bullets(memory.Notes))
	}
	model.Report = types.StringValue(memory.Report(failures, planned.plan.Attention, model.zone()))
	model.LogCSV = types.StringValue(staff.AppendLog(log, results))
	return model, true
}
