package provider

import (
	"context"
	"os"
	"strings"
	"sync"
	"unicode"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

func (r *staffResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	var model, prior staffModel
	if !req.State.Raw.IsNull() {
		diags.Append(req.State.Get(ctx, &prior)...)
	}
	if req.Plan.Raw.IsNull() {
		diags.Append(r.noteDestroy(productOf(prior.Product)))
		return
	}
	if !req.Config.Raw.IsFullyKnown() {
		diags.Append(staffUnknownError)
		return
	}
	diags.Append(req.Plan.Get(ctx, &model)...)

	var last staff.State
	switch {
	case prior.Product.Equal(model.Product):
		last = prior.state(ctx, req.Private, diags)
	case !req.State.Raw.IsNull():
		diags.Append(r.noteDestroy(productOf(prior.Product)))
	}
	r.requireConnection(diags)
	if diags.HasError() {
		return
	}

	config, _ := model.config()
	plan, err := r.job(model).Plan(ctx, config, last)
	if err != nil {
		diags.Append(planErrors(err)...)
		return
	}
	// Terraform plans a replacement twice: with the state, and then with only its private part.
	oldMemory, _ := req.Private.GetKey(ctx, staffMemoryKey)
	isReplacement := req.State.Raw.IsNull() && oldMemory != nil
	diags.Append(r.keep(productOf(model.Product), plan, isReplacement)...)
	diags.Append(r.planWarnings(model, plan)...)
	showPlan(ctx, plan, model, prior, req, resp)
}

// showPlan sets the read-only attributes. If there is nothing to do, it leaves them all as they are.
func showPlan(ctx context.Context, plan staff.Plan, model, prior staffModel, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	sentences := plan.Sentences()
	model.Changes = textList(sentences)
	model.Counts = countsValue(plan.Counts())
	model.Stopped = types.BoolValue(plan.Stop != nil)
	model.Attention = textList(plan.Attention)
	model.Report = prior.Report
	model.PeopleCSV = prior.PeopleCSV
	model.LogCSV = prior.LogCSV
	model.AccessCSV = prior.AccessCSV

	if plan.IsQuiet() {
		// Without a refresh, the last apply's are still in state.
		quiet := model
		quiet.Changes = prior.Changes
		quiet.Counts = prior.Counts
		resp.Diagnostics.Append(resp.Plan.Set(ctx, quiet)...)
		if resp.Plan.Raw.Equal(req.State.Raw) {
			return
		}
	}
	model.Report = types.StringUnknown()
	model.PeopleCSV = types.StringUnknown()
	model.AccessCSV = types.StringUnknown()
	if len(plan.Changes) > 0 || plan.IsFirstApply() {
		model.LogCSV = types.StringUnknown()
	}
	resp.Diagnostics.Append(resp.Plan.Set(ctx, model)...)
}

func (r *staffResource) planWarnings(model staffModel, plan staff.Plan) (diags diag.Diagnostics) {
	if plan.Stop != nil {
		diags.AddWarning(plan.Stop.Summary(), plan.Stop.Error())
	}
	if len(plan.Attention) > 0 {
		diags.Append(attentionWarning(model, plan))
	}
	people := r.sharedLockOuts()
	if len(people) > 0 {
		diags.Append(sharedLockOutWarning(people))
	}
	return diags
}

// staffRun is what the avara_staff resources of one plan or one apply share.
// Terraform plans each again just before it applies it, and the plan waits here.
type staffRun struct {
	settings staff.Settings

	mu        sync.Mutex
	plans     map[profile.Product]staff.Plan
	destroyed map[profile.Product]bool
}

func (s *staffRun) begin(limits invitation.Limits, dismissed map[string]string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.settings = staff.Settings{
		Dismissed: dismissed,
		Limits: staff.Limits{
			Removals:    limits.Removals,
			Additions:   limits.Additions,
			IsForOneRun: strings.TrimSpace(os.Getenv(envMaxAdditions)) != "",
			Approved:    approvalCodes(os.Getenv(staff.EnvApprove)),
		},
	}
	s.plans = map[profile.Product]staff.Plan{}
	s.destroyed = map[profile.Product]bool{}
}

func approvalCodes(text string) (codes []string) {
	isSeparator := func(r rune) bool { return r == ',' || unicode.IsSpace(r) }
	return append(codes, strings.FieldsFunc(strings.ToLower(text), isSeparator)...) // nil if there are none, as in state
}

// keep stores a product's plan. It refuses a second resource for the product, and one that would start again without its records.
func (s *staffRun) keep(product profile.Product, plan staff.Plan, isReplacement bool) (diags diag.Diagnostics) {
	s.mu.Lock()
	defer s.mu.Unlock()
	other, hasOther := s.plans[product]
	s.plans[product] = plan
	switch {
	case hasOther && !isReplacement:
		diags.Append(staffDuplicateError(product))
	case hasOther && !other.IsFirstApply():
		diags.Append(staffReplaceError(product))
	case s.destroyed[product] && plan.IsFirstApply():
		diags.Append(staffRenameError(product))
	}
	return diags
}

// noteDestroy returns what to say about the end of a product's resource. Terraform may have planned its successor already.
func (s *staffRun) noteDestroy(product profile.Product) diag.Diagnostic {
	s.mu.Lock()
	defer s.mu.Unlock()
	successor, hasSuccessor := s.plans[product]
	if hasSuccessor && successor.IsFirstApply() {
		return staffRenameError(product)
	}
	if s.destroyed != nil { // The provider may not have been configured.
		s.destroyed[product] = true
	}
	return staffDestroyWarning
}

// sharedLockOuts names the users whom one product's plan deactivates and the other's keeps, once both are made.
func (s *staffRun) sharedLockOuts() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	viewer := s.plans[profile.Viewer].Plan
	autoScribe := s.plans[profile.AutoScribe].Plan
	return append(viewer.LocksOutOf(autoScribe), autoScribe.LocksOutOf(viewer)...)
}

func (s *staffRun) planned(product profile.Product) (staff.Plan, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	plan, ok := s.plans[product]
	return plan, ok
}
