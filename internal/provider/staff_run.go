package provider

import (
	"sync"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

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
