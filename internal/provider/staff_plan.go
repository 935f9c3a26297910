package provider

import (
	"cmp"
	"context"
	"sync"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

func (r *staffResource) ModifyPlan(ctx context.Context, req resource.ModifyPlanRequest, resp *resource.ModifyPlanResponse) {
	diags := &resp.Diagnostics
	if req.Plan.Raw.IsNull() {
		diags.Append(staffDestroyWarning)
		return
	}
	var model, prior staffModel
	diags.Append(req.Plan.Get(ctx, &model)...)
	if !req.State.Raw.IsNull() {
		diags.Append(req.State.Get(ctx, &prior)...)
	}
	if !req.Config.Raw.IsFullyKnown() {
		diags.Append(staffUnknownError)
	}
	if r.requireConnection(diags); diags.HasError() {
		return
	}

	// Terraform plans a replacement twice: with the state, and then with only its private part.
	oldMemory, _ := req.Private.GetKey(ctx, staffMemoryKey)
	isReplanned := req.State.Raw.IsNull() && oldMemory != nil
	isFirstApply := !prior.Product.Equal(model.Product)
	var memory staff.Memory
	switch {
	case !isFirstApply:
		memory = loadMemory(ctx, req.Private, diags)
	case !req.State.Raw.IsNull():
		diags.Append(staffDestroyWarning)
	}
	list := readStaffList(model, prior, memory, isFirstApply, diags)
	if diags.HasError() {
		return
	}
	if memory.Credential == "" {
		var err error
		if memory, err = r.job(model).Refresh(ctx, memory); err != nil {
			diags.Append(unreadAvara(err))
			return
		}
	}

	plan := reconcile.Reconcile(list, memory.Accounts, model.policy())
	if isFirst := r.keep(productOf(model.Product), staffPlan{plan, memory}); !isFirst && !isReplanned {
		diags.Append(staffDuplicateError(model))
	}
	if removals, additions := r.limits.Count(plan, memory, isFirstApply); removals.IsOver() || additions.IsOver() {
		diags.Append(staffLimitError(removals, additions))
	}
	if len(plan.Attention) > 0 {
		diags.AddWarning(inProduct("Something needs a person's attention", model), staff.Bullets(plan.Attention))
	}
	if people := r.sharedLockOuts(); len(people) > 0 {
		diags.Append(sharedLockOutWarning(people))
	}

	model.Changes, model.Attention = textList(staff.Sentences(plan, isFirstApply)), textList(plan.Attention)
	model.Report, model.LogCSV = types.StringUnknown(), types.StringUnknown()
	if len(plan.Changes) == 0 && !isFirstApply {
		model.Report, model.LogCSV = types.StringValue(memory.Report(nil, plan.Attention, model.zone())), prior.LogCSV
	}
	// Without a refresh, the last apply's changes are still in state.
	if len(model.Changes.Elements()) == 0 && !isFirstApply {
		model.Changes = prior.Changes
	}
	diags.Append(resp.Plan.Set(ctx, model)...)
}

// readStaffList reads the list as of the last refresh, so that an apply sees what its plan saw.
func readStaffList(model, prior staffModel, memory staff.Memory, isFirstApply bool, diags *diag.Diagnostics) (list []roster.Entry) {
	now := cmp.Or(memory.RefreshedAt, time.Now())
	options := model.rosterOptions(now)
	file, err := staff.Open(model.File.ValueString())
	if err == nil {
		err = file.CheckAge(model.maxAge(), now)
	}
	if err == nil && memory.FileHash != "" && model.File.Equal(prior.File) && file.Hash() != memory.FileHash {
		err = errFileChanged
	}
	if err == nil && isFirstApply && options.AreUnset() {
		err = file.NeededOptions()
	}
	if err == nil {
		list, err = file.Entries(options)
	}
	if err != nil {
		diags.AddAttributeError(path.Root("file"), "Cannot use the staff list", "Nothing was changed in Avara. "+sentence(err))
	}
	return list
}

// staffRun is what the avara_staff resources of one plan or one apply share.
// Terraform plans each again just before it applies it, and the plan waits here.
type staffRun struct {
	mu     sync.Mutex
	limits staff.Limits
	plans  map[profile.Product]staffPlan
}

type staffPlan struct {
	plan   reconcile.Plan
	memory staff.Memory
}

func (s *staffRun) begin(limits staff.Limits) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.limits, s.plans = limits, map[profile.Product]staffPlan{}
}

// keep stores a product's plan, and reports whether it is the first.
func (s *staffRun) keep(product profile.Product, planned staffPlan) (isFirst bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	_, exists := s.plans[product]
	s.plans[product] = planned
	return !exists
}

// sharedLockOuts names the users whom one product's plan deactivates and the other's keeps, once both are made.
func (s *staffRun) sharedLockOuts() []string {
	s.mu.Lock()
	defer s.mu.Unlock()
	viewer, autoScribe := s.plans[profile.Viewer].plan, s.plans[profile.AutoScribe].plan
	return append(viewer.LocksOutOf(autoScribe), autoScribe.LocksOutOf(viewer)...)
}

func (s *staffRun) planned(product profile.Product) (staffPlan, bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	planned, ok := s.plans[product]
	return planned, ok
}
