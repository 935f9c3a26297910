package provider

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strconv"
	"strings"
	"sync"
	"unicode"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

func (r *staffResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	if req.Plan.Raw.IsNull() {
		diags.Append(staffDestroyWarning)
		return
	}
	if !req.Config.Raw.IsFullyKnown() {
		diags.Append(staffUnknownError)
		return
	}
	var model, prior staffModel
	diags.Append(req.Plan.Get(ctx, &model)...)
	if !req.State.Raw.IsNull() {
		diags.Append(req.State.Get(ctx, &prior)...)
	}
	isFirstApply := !prior.Product.Equal(model.Product)
	var memory staff.Memory
	switch {
	case !isFirstApply:
		memory = prior.loadMemory(ctx, req.Private, diags)
	case !req.State.Raw.IsNull():
		diags.Append(staffDestroyWarning)
	}
	if r.requireConnection(diags); diags.HasError() {
		return
	}
	plan := r.plan(ctx, model, memory, diags)
	if diags.HasError() {
		return
	}

	// Terraform plans a replacement twice: with the state, and then with only its private part.
	oldMemory, _ := req.Private.GetKey(ctx, staffMemoryKey)
	isReplanned := req.State.Raw.IsNull() && oldMemory != nil
	if isFirst := r.keep(productOf(model.Product), plan); !isFirst && !isReplanned {
		diags.Append(staffDuplicateError(model))
	}
	allowance := r.allowance
	allowance.IsFirstApply, allowance.HasNewArguments = isFirstApply, !model.config().HasRulesOf(prior.config())
	if excesses, code := plan.Excesses(allowance, r.approved); len(excesses) > 0 {
		diags.Append(staffLimitError(model, excesses, code))
	}
	if len(plan.Attention) > 0 {
		diags.Append(attentionWarning(model, plan.Plan))
	}
	if people := r.sharedLockOuts(); len(people) > 0 {
		diags.Append(sharedLockOutWarning(people))
	}

	sentences := staff.Sentences(plan.Plan, isFirstApply)
	model.Changes, model.Counts, model.Attention = textList(sentences), countsValue(plan.Counts()), textList(plan.Attention)
	model.Report, model.LogCSV, model.AccessCSV = prior.Report, prior.LogCSV, prior.AccessCSV
	if len(sentences) == 0 && !isFirstApply {
		model.Changes, model.Counts = prior.Changes, prior.Counts // Without a refresh, the last apply's are still in state.
		if diags.Append(resp.Plan.Set(ctx, model)...); resp.Plan.Raw.Equal(req.State.Raw) && plan.IsReportedBy(prior.Report.ValueString()) {
			return
		}
	}
	model.Report, model.AccessCSV = types.StringUnknown(), types.StringUnknown()
	if len(plan.Changes) > 0 || isFirstApply {
		model.LogCSV = types.StringUnknown()
	}
	diags.Append(resp.Plan.Set(ctx, model)...)
}

// plan reads the lists before it asks Avara anything, so that a first error about a file needs no API key that works.
func (r *staffResource) plan(ctx context.Context, model staffModel, memory staff.Memory, diags *diag.Diagnostics) (plan staff.Plan) {
	config := model.config()
	lists, err := config.ReadLists(memory)
	if err != nil {
		diags.Append(listError(err))
		return plan
	}
	if memory.IsEmpty() {
		if memory, err = r.job(model).Refresh(ctx, memory); err != nil {
			diags.Append(unreadAvara(err))
			return plan
		}
	}
	if plan, err = config.Plan(lists, memory); err != nil {
		diags.AddAttributeError(path.Root("overrides"), "Invalid overrides", "Nothing was changed in Avara: "+punctuate(err.Error()))
	}
	return plan
}

// staffRun is what the avara_staff resources of one plan or one apply share.
// Terraform plans each again just before it applies it, and the plan waits here.
type staffRun struct {
	allowance reconcile.Allowance
	approved  []string // the codes in AVARA_APPROVE

	mu    sync.Mutex
	plans map[profile.Product]staff.Plan
}

func (s *staffRun) begin(maxRemovals, maxAdditions *int32) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.allowance = reconcile.Allowance{Removals: maxRemovals, Additions: maxAdditions, IsForOneRun: strings.TrimSpace(os.Getenv(envMaxAdditions)) != ""}
	s.approved = strings.FieldsFunc(strings.ToLower(os.Getenv(envApprove)), func(r rune) bool { return r == ',' || unicode.IsSpace(r) })
	s.plans = map[profile.Product]staff.Plan{}
}

// keep stores a product's plan, and reports whether it is the first.
func (s *staffRun) keep(product profile.Product, plan staff.Plan) (isFirst bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	_, exists := s.plans[product]
	s.plans[product] = plan
	return !exists
}

// sharedLockOuts names the users whom one product's plan deactivates and the other's keeps, once both are made.
func (s *staffRun) sharedLockOuts() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	viewer, autoScribe := s.plans[profile.Viewer].Plan, s.plans[profile.AutoScribe].Plan
	return append(viewer.LocksOutOf(autoScribe), autoScribe.LocksOutOf(viewer)...)
}

func (s *staffRun) planned(product profile.Product) (staff.Plan, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	plan, ok := s.plans[product]
	return plan, ok
}

func listError(err error) diag.Diagnostic {
	at, which := path.Root("file"), ""
	if inList, ok := errors.AsType[*staff.ListError](err); ok && inList.Name != "" {
		at, which = path.Root("extra_lists").AtMapKey(inList.Name), " "+strconv.Quote(inList.Name)
	}
	return diag.NewAttributeErrorDiagnostic(at, "Cannot use the staff list"+which, "Nothing was changed in Avara. "+sentence(err))
}

func staffLimitError(model staffModel, excesses []reconcile.Excess, code string) diag.Diagnostic {
	var limits, paragraphs []string
	for _, e := range excesses {
		limits = append(limits, e.Limit)
		paragraphs = append(paragraphs, fmt.Sprintf("In %s, %s would %s, and the limit is %d:\n\n%s\n\n%s",
			productOf(model.Product).Title(), words.People(len(e.People)), e.Would, e.Most, staff.Bullets(e.People), e.Cause))
	}
	return limitsExceeded(limits, paragraphs, "If it is, approve exactly these changes with this in the environment, for both plan and apply. "+
		"Separate several codes with commas.\n\n  "+envApprove+"="+code)
}

func attentionWarning(model staffModel, plan reconcile.Plan) diag.Diagnostic {
	detail := staff.Bullets(plan.Attention)
	if plan.Remedy != "" {
		detail += "\n\nSome of that can be settled in the resource. Check each line, and add those that are right to any entries that it has:\n\n" + plan.Remedy
	}
	return diag.NewWarningDiagnostic(inProduct("Something needs a person's attention", model), detail)
}
