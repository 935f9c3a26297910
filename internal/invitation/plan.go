package invitation

import (
	"context"
	"sync"
)

// Checker makes the checks that span the resources of one plan: limits, two resources
// for one person, and people whose key changes. It is safe for concurrent use.
//
// Terraform plans resources in parallel, in any order. Each tells the Checker
// once what it intends, and whichever completes a conflict gets the finding.
type Checker struct {
	lookups *lookups
	calls   *Calls

	mu        sync.Mutex // guards the rest, and is released for each request and wait
	resources []*resource
	limits    limits
	claims    claims
	destroys  map[clue][]*outgoing
	creates   map[clue][]*incoming

	moves      []Move // the changed keys that no error has named yet
	needsMoves bool   // one of them cannot pass without a moved block

	reportedOutage, awaitingVerdict, failed, applying bool
}

// NewChecker returns a checker for an empty plan. The clinic is nil if the provider cannot reach Avara yet.
func NewChecker(clinic *Clinic, calls *Calls, most Limits) *Checker {
	return &Checker{
		lookups: newLookups(clinic), calls: calls, limits: newLimits(most), claims: newClaims(),
		destroys: map[clue][]*outgoing{}, creates: map[clue][]*incoming{},
	}
}

// Check adds a resource's intent to the plan, and returns what is wrong or worth saying.
func (c *Checker) Check(ctx context.Context, intent Intent) Answer {
	c.mu.Lock()
	defer c.mu.Unlock()
	// An apply plans each change again. Once it has begun to write, it is too late to warn or refuse.
	if c.applying {
		return Answer{}
	}
	k := &check{Checker: c}
	if k.isSecondPlan = intent.Replaces > 0 && int(intent.Replaces) <= len(c.resources); k.isSecondPlan {
		k.resource, k.Ticket = c.resources[intent.Replaces-1], intent.Replaces
		k.replaceAgain(ctx, intent.Wants)
	} else {
		k.resource = &resource{has: intent.Has}
		c.resources = append(c.resources, k.resource)
		k.Ticket = Ticket(len(c.resources))
		k.add(ctx, intent)
	}
	k.awaitCreate(ctx)
	if !c.applying {
		k.describe()
	}
	k.awaitVerdict(ctx)
	return k.Answer
}

// BeginWrite notes that this run is an apply, and reports whether it may write.
// If Avara has changed since the plan, an apply can exceed a limit before its
// first write. It then makes none, since half of it could lock someone out.
func (c *Checker) BeginWrite() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.applying = true
	return !c.failed
}

// check is one call of Check.
type check struct {
	*Checker
	*resource
	Answer
	isSecondPlan bool // Terraform drops its warnings
}

func (k *check) report(findings ...Finding) {
	k.Findings = append(k.Findings, findings...)
}

// unlocked lets the other calls go on while this one reads or waits.
func (k *check) unlocked(do func()) {
	k.mu.Unlock()
	defer k.mu.Lock()
	do()
}
