package provider

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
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
	diags := &resp.Diagnostics
	if diags.Append(req.Config.Get(ctx, &model)...); diags.HasError() {
		return
	}
	config := model.config()
	for _, list := range config.Lists {
		switch err, name := list.Options.Check(roster.Mode{ForStaff: true}), list.Options.ExtraList; {
		case err != nil && name != "":
			diags.AddAttributeError(path.Root("extra_lists").AtMapKey(name), "Invalid extra_lists", fmt.Sprintf("In %q: %s", name, punctuate(err.Error())))
		case err != nil:
			diags.AddError("Invalid argument", punctuate(err.Error()))
		}
	}
	var invalid []string
	for key, override := range sortedEntries(model.Overrides) {
		if problems := override.problems(key); len(problems) > 0 {
			invalid = append(invalid, fmt.Sprintf("In %q: %s", key, strings.Join(problems, " ")))
		}
	}
	for _, conflict := range config.Policy.Conflicts() {
		invalid = append(invalid, punctuate(conflict.Error()))
	}
	// Terraform logs the path, so it has no key. It then prints the whole argument with each error, so there is only one.
	if len(invalid) > 0 {
		diags.AddAttributeError(path.Root("overrides"), "Invalid overrides", staff.Bullets(invalid))
	}
	if !model.ReportWriters.IsNull() && config.Policy.Product != profile.AutoScribe {
		diags.AddAttributeError(path.Root("report_writers"), "Invalid report_writers",
			`Only AutoScribe has reports. Remove report_writers, or set product to "autoscribe".`)
	}
}

func (*staffResource) ImportState(_ context.Context, _ resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	resp.Diagnostics.AddError("avara_staff needs no import",
		"Its first plan finds the people whom Avara already has, and invites none of them again. Remove any import block, and run terraform plan.")
}

func (r *staffResource) job(model staffModel) staff.Job {
	return staff.NewJob(r.writers[productOf(model.Product)])
}

func (r *staffResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	diags := &resp.Diagnostics
	var state staffModel
	diags.Append(req.State.Get(ctx, &state)...)
	memory := state.loadMemory(ctx, req.Private, diags)
	if r.requireConnection(diags); diags.HasError() {
		return
	}
	memory, err := r.job(state).Refresh(ctx, memory)
	if err != nil {
		diags.Append(unreadAvara(err))
		return
	}
	memory = state.config().Observe(memory)
	saveMemory(ctx, resp.Private, memory, diags)
	state.Changes, state.Counts, state.AccessCSV = textList(nil), countsValue(reconcile.Counts{}), types.StringValue(memory.AccessCSV())
	diags.Append(resp.State.Set(ctx, state)...)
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
func (r *staffResource) apply(
	ctx context.Context, model staffModel, log string, private privateState, diags *diag.Diagnostics, reportFailure func(summary, detail string),
) (staffModel, bool) {
	plan, ok := r.planned(productOf(model.Product))
	if !ok {
		diags.AddError("Not applied", "Terraform did not plan this resource again before applying it. Plan again.")
	}
	if diags.HasError() {
		return model, false
	}
	memory, attempts, err := r.job(model).Apply(ctx, plan.Memory, plan.Plan)
	if err != nil {
		diags.Append(unreadAvara(err))
		return model, false
	}
	saveMemory(ctx, private, memory, diags)

	failures := staff.Failures(attempts)
	if len(failures) > 0 {
		reportFailure(inProduct("Some changes failed", model), staff.Bullets(failures)+"\n\nThe other changes were made, and the next run tries these again.")
	}
	if len(attempts) > 0 && len(memory.Notes) > 0 {
		diags.AddWarning(inProduct("Some changes were not made", model), staff.Bullets(memory.Notes))
	}
	model.Report = types.StringValue(plan.Report(memory, attempts))
	model.LogCSV, model.AccessCSV = types.StringValue(staff.AppendLog(log, attempts)), types.StringValue(memory.AccessCSV())
	return model, true
}

var (
	staffDestroyWarning = diag.NewWarningDiagnostic("Destroying avara_staff changes nothing in Avara",
		"Everyone keeps the access that they have. The job forgets its records, and whom it has seen on the list. "+
			"To rename the resource and keep both, use a moved block.")

	staffUnknownError = diag.NewErrorDiagnostic("Arguments not known yet",
		"The plan of avara_staff shows every change, so no argument can depend on a value that is unknown until apply. "+
			"Apply what gives that value first, with -target.")
)

// inProduct keeps Terraform from merging the warnings of two resources.
func inProduct(summary string, model staffModel) string {
	return summary + " in " + productOf(model.Product).Title()
}

func staffDuplicateError(model staffModel) diag.Diagnostic {
	return diag.NewErrorDiagnostic(inProduct("Two avara_staff resources", model),
		"Each would take the other's people for strangers, and both could invite the same person. "+
			"Use one resource for each product, and give it any other files in extra_lists.")
}

func sharedLockOutWarning(people []string) diag.Diagnostic {
	return diag.NewWarningDiagnostic("One user in both products",
		"These people have the same user ID in both products, so deactivating them in one may lock them out of the other:\n\n"+
			staff.Bullets(people)+"\n\nTo keep their access, set include for them in the overrides of the product that they are leaving, or add them to its exempt.")
}

func unreadAvara(err error) diag.Diagnostic {
	advice := textsByError{
		{directory.ErrOtherClinic, "Use this clinic's key. " + whereTheKeyGoes},
		{staff.ErrUnprovenClinic, "Check that both are this clinic's. If they are, forget the resource with terraform state rm, and plan again."},
		{client.ErrUnauthorized, "Check that the API key is valid, and that it has this product. " + whereTheKeyGoes},
	}.lookUp(err, adviceForOutage)
	return diag.NewErrorDiagnostic("Cannot read the clinic's people", sentence(err)+"\n\nNothing was changed in Avara. "+advice)
}

func memoryError(err error) diag.Diagnostic {
	advice := "Restore an earlier state, or forget the resource with terraform state rm. The next run then finds everyone again."
	if errors.Is(err, staff.ErrNewerMemory) {
		advice = "Upgrade the provider."
	}
	return diag.NewErrorDiagnostic("Cannot read the job's memory in state", sentence(err)+" "+advice)
}
