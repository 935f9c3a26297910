package provider

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
	"github.com/avara-community/terraform-provider-avara/internal/words"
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
		resp.Diagnostics.AddError("Invalid argument", punctuate(err.Error()))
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

var (
	errFileChanged = errors.New("the file has changed since the plan was made, or since the last refresh; plan again, without -refresh=false")

	staffDestroyWarning = diag.NewWarningDiagnostic("Destroying avara_staff changes nothing in Avara",
		"Everyone keeps the access that they have. The job forgets its log, and whom it has seen on the list. To rename the resource and keep both, use a moved block.")

	staffUnknownError = diag.NewErrorDiagnostic("Arguments not known yet",
		"The plan of avara_staff shows every change, so no argument can depend on a value that is unknown until apply. Apply what gives that value first, with -target.")
)

// inProduct keeps Terraform from merging the warnings of two resources.
func inProduct(summary string, model staffModel) string {
	if productOf(model.Product) == profile.AutoScribe {
		return summary + " in AutoScribe"
	}
	return summary + " in Viewer"
}

func staffDuplicateError(model staffModel) diag.Diagnostic {
	return diag.NewErrorDiagnostic(inProduct("Two avara_staff resources", model),
		"Each would take the other's people for strangers, and both could invite the same person. Use one resource, and one file, for each product.")
}

func sharedLockOutWarning(people []string) diag.Diagnostic {
	return diag.NewWarningDiagnostic("One user in both products", "These people have the same user ID in both products, so deactivating them in one may lock them out of the other:\n\n"+
		staff.Bullets(people)+"\n\nTo keep their access, add them to exempt in the product that they are leaving.")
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

func staffLimitError(removals, additions staff.Count) diag.Diagnostic {
	var names, paragraphs, settings []string
	add := func(count staff.Count, name, variable, verb string) {
		if count.IsOver() {
			names, settings = append(names, name), append(settings, fmt.Sprintf("%s=%d", variable, len(count.People)))
			paragraphs = append(paragraphs, fmt.Sprintf("%s would %s, and the limit is %d:\n\n%s", words.People(len(count.People)), verb, count.Most, staff.Bullets(count.People)))
		}
	}
	add(removals, "max_removals", envMaxRemovals, "lose access or an invitation")
	add(additions, "max_additions", envMaxAdditions, "be invited or reactivated")
	return limitsExceeded(names, paragraphs,
		"If it is, set this in the environment for one run, of both plan and apply:\n\n  "+strings.Join(settings, " "))
}
