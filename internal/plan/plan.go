// Package plan makes the checks that span the resources of one plan: limits,
// two resources for one person, and people who pass from one resource to another.
//
// Terraform plans resources in parallel, in any order. Each tells the Checker
// once what it intends, and whichever completes a conflict gets the finding.
package plan

import (
	"context"
	"sync"
	"sync/atomic"

	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Checker checks one plan. It is safe for concurrent use.
type Checker struct {
	lookups  *lookups
	calls    *lifecycle.Calls
	applying atomic.Bool

	mu        sync.Mutex // guards the rest, and is never held during a request
	resources []*resource
	limits    limits
	claims    claims
	handovers handovers
}

// New returns a checker for an empty plan. The clinic is nil if the provider cannot reach Avara yet.
func New(clinic *lifecycle.Clinic, calls *lifecycle.Calls, most Limits) *Checker {
	return &Checker{lookups: newLookups(clinic), calls: calls, limits: newLimits(most), claims: newClaims(), handovers: newHandovers()}
}

// Check adds a resource's intent to the plan, and returns what is wrong or worth saying.
func (c *Checker) Check(ctx context.Context, intent Intent) Result {
	// An apply plans each change again. Once it has begun to write, it is too late to warn or refuse.
	if c.applying.Load() {
		return Result{}
	}
	r, ticket, seen := c.register(intent)
	k := &check{Checker: c, resource: r, isSecondPlan: seen}
	if seen {
		k.replaceAgain(ctx, intent.Wants)
	} else {
		k.add(ctx, intent)
	}
	handover := k.settle(ctx)
	k.enforceLimits(ctx)
	return Result{Findings: k.findings, Ticket: ticket, Handover: handover}
}

// BeginWrite notes that this run is an apply, and reports whether it may write.
// If Avara has changed since the plan, an apply can exceed a limit before its
// first write. It then makes none, since half of it could lock someone out.
func (c *Checker) BeginWrite() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.applying.Store(true)
	return !c.limits.failed
}

// register returns the resource that an intent is for, and whether it has been planned before.
func (c *Checker) register(intent Intent) (_ *resource, _ Ticket, seen bool) {
	c.mu.Lock()
	defer c.mu.Unlock()
	if first := intent.Replaces; first > 0 && int(first) <= len(c.resources) {
		return c.resources[first-1], first, true
	}
	r := &resource{has: intent.Has}
	c.resources = append(c.resources, r)
	return r, Ticket(len(c.resources)), false
}

// check is one call of Check.
type check struct {
	*Checker
	resource     *resource
	isSecondPlan bool // Terraform drops its warnings
	findings     []Finding
	unpaired     []Finding // what to say unless a handover says otherwise
}

func (k *check) report(findings ...Finding) {
	k.findings = append(k.findings, findings...)
}

func (k *check) locked(do func()) {
	k.mu.Lock()
	defer k.mu.Unlock()
	do()
}

// addressKey is an address in one product.
type addressKey struct {
	product profile.Product
	address string
}
