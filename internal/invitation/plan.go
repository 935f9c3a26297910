package invitation

import (
	"context"
)

// Checker makes the checks that span the resources of one plan: limits, two resources
// for one person, and people whose key changes. It is safe for concurrent use.
//
// Terraform plans resources in parallel, in any order. Each tells the Checker
// once what it intends, and whichever completes a conflict gets the finding.
type Checker struct {
	lookups    *lookups
	dismissals Dismissals

	rendezvous rendezvous // guards the rest

	claims   claims
	destroys map[evidence][]*outgoing
	creates  map[evidence][]*incoming

	totals        totals
	unknownEmails int // how many creates have been counted under a made-up label

	moves      []Move // the changed keys that no error has named yet
	needsMoves bool   // one of them cannot pass without a moved block

	reportedOutage bool
	hasJudge       bool // a call is waiting to fail the plan
	failed         bool // it has done so
}

// NewChecker returns a checker for an empty plan. The clinic is nil if the provider cannot reach Avara yet.
func NewChecker(clinic *Clinic, calls *Calls, limits Limits, dismissals Dismissals) *Checker {
	return &Checker{
		lookups:    newLookups(clinic),
		dismissals: dismissals,
		rendezvous: rendezvous{calls: calls},
		claims:     claims{allNew: map[evidence]bool{}, byUser: map[string][]*claim{}},
		destroys:   map[evidence][]*outgoing{},
		creates:    map[evidence][]*incoming{},
		totals:     newTotals(limits),
	}
}

// Check adds a resource's intent to the plan, and returns what is wrong or worth saying.
func (c *Checker) Check(ctx context.Context, intent Intent) Answer {
	c.rendezvous.enter()
	defer c.rendezvous.leave()

	// An apply plans each change again. Once it has begun to write, it is too late to warn or to stop the run.
	if c.rendezvous.isApplying {
		return Answer{Findings: c.dismissals.check(intent, nil)} // The plan may not have known the email address.
	}

	k := c.newCheck(intent)
	if k.isSecondPlan {
		k.addSecondPlan(ctx, intent.Wants)
	} else {
		k.add(ctx, intent)
	}
	k.report(c.dismissals.check(intent, k.resource.in)...)
	k.awaitHandover(ctx)
	if !c.rendezvous.isApplying {
		k.describeDestroy()
		k.describeCreate()
	}
	k.judge(ctx)
	return k.answer
}

// BeginWrite notes that this run is an apply, and reports whether it may write.
// If Avara has changed since the plan, an apply can exceed a limit before its
// first write. It then makes none, since half of it could lock someone out.
func (c *Checker) BeginWrite() bool {
	c.rendezvous.enter()
	defer c.rendezvous.leave()
	c.rendezvous.isApplying = true
	return !c.failed
}

// check is one call of Check.
type check struct {
	*Checker
	resource     *resource
	isSecondPlan bool // of a replacement. Terraform drops the warnings of that plan.
	answer       Answer
}

func (c *Checker) newCheck(intent Intent) *check {
	if replaced := c.rendezvous.find(intent.Replaces); replaced != nil {
		return &check{Checker: c, resource: replaced, isSecondPlan: true, answer: Answer{Ticket: intent.Replaces}}
	}
	added := &resource{has: intent.Has}
	ticket := c.rendezvous.register(added)
	return &check{Checker: c, resource: added, answer: Answer{Ticket: ticket}}
}

func (k *check) report(findings ...Finding) {
	k.answer.Findings = append(k.answer.Findings, findings...)
}

// awaitHandover gives a destroy time to meet a create for the same person, as only its own
// plan can tell it of a handover. If the create comes later, the plan fails.
func (k *check) awaitHandover(ctx context.Context) {
	out := k.resource.out
	if out == nil || !out.canBeTold {
		return
	}
	k.rendezvous.awaitPartner(ctx, func() bool { return out.paired || k.failed })
	out.canBeTold = false
}

// judge fails a plan that exceeds a limit or needs moved blocks.
//
// The first call to see either waits for all the others, so that one error can name
// everyone. A count may also fall, when a destroy turns out to be half of a handover.
func (k *check) judge(ctx context.Context) {
	if k.hasJudge {
		return
	}
	k.hasJudge = true
	for !k.isSettled() {
		hasEnded := k.rendezvous.awaitEnd(ctx, k.isSettled)
		if hasEnded && !k.isSettled() {
			k.settleOne(ctx)
		}
	}
	k.hasJudge = false
}

// isSettled reports whether the plan, as far as it is known, needs no further error.
func (c *Checker) isSettled() bool {
	if c.rendezvous.isApplying {
		return true
	}
	needsLimitError := len(c.totals.exceeded()) > 0 && !c.failed
	return !c.needsMoves && !needsLimitError
}

// settleOne deals with one thing that is wrong with a complete plan.
func (k *check) settleOne(ctx context.Context) {
	unscaled := k.totals.unscaled()
	switch {
	case k.needsMoves:
		k.report(Finding{Kind: KeyChanged, Moves: k.moves})
		k.moves = nil
		k.needsMoves = false
		k.failed = true
	case unscaled != nil:
		// Only now is it worth asking for the product's size: a plan within the least limit, or an apply, never gets here.
		var users int
		var err error
		k.rendezvous.stepOut(func() { users, err = k.lookups.countUsers(ctx, unscaled.defaultIn) })
		unscaled.scale(users, err)
	default:
		k.report(k.totals.finding())
		k.failed = true
	}
}
