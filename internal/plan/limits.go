package plan

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
)

// Limit names a limit by its provider argument.
type Limit string

// The limits.
const (
	MaxRemovals  Limit = "max_removals"
	MaxAdditions Limit = "max_additions"
)

// Limits says how many people may lose and gain access in one run. Nil is no limit.
type Limits struct {
	Removals, Additions *int32
}

type limits struct {
	removals, additions *counter
	unknownAddresses    int
	enforcing           bool // a call is waiting for the final count, or has failed the run
	failed              bool
}

func newLimits(most Limits) limits {
	return limits{
		removals:  newCounter(MaxRemovals, most.Removals),
		additions: newCounter(MaxAdditions, most.Additions),
	}
}

// label returns the address to count a person under.
func (l *limits) label(wants Wanted) string {
	if !wants.Unknown.Email {
		return wants.Email
	}
	l.unknownAddresses++
	return fmt.Sprintf("(unknown address %d)", l.unknownAddresses)
}

func (l *limits) areSet() bool {
	return l.removals.most != nil || l.additions.most != nil
}

func (l *limits) exceeded() bool {
	return l.removals.exceeded() || l.additions.exceeded()
}

// enforceLimits reports the run's one finding if the plan exceeds a limit.
//
// Terraform never says that a plan is complete, so a count that is over its limit
// may yet fall, as when a destroy turns out to be half of a rename. Nor does it
// say whether it is planning or applying. So the first call that finds a limit
// exceeded waits while the others go on. It fails if the run goes quiet, and
// passes if the count falls or a write shows an apply.
func (k *check) enforceLimits(ctx context.Context) {
	overLimit := func() bool { return k.limits.exceeded() && !k.applying.Load() }
	k.mu.Lock()
	defer k.mu.Unlock()
	if k.limits.enforcing {
		return
	}
	for quiet := false; overLimit(); {
		if k.limits.enforcing = true; quiet {
			k.limits.failed = true
			k.report(k.limits.finding())
			return
		}
		k.mu.Unlock()
		quiet = !k.calls.AwaitEnd(ctx, func() (resolved bool) {
			k.locked(func() { resolved = !overLimit() })
			return resolved
		})
		k.mu.Lock()
	}
	k.limits.enforcing = false
}

// finding blames an outage, unless a limit is exceeded whatever Avara would have said.
func (l *limits) finding() Finding {
	exceeded, unchecked := Finding{Kind: LimitExceeded}, Finding{Kind: LimitUnchecked}
	for _, c := range []*counter{l.removals, l.additions} {
		if !c.exceeded() {
			continue
		}
		excess := Excess{Limit: c.limit, Most: int(*c.most)}
		var unread []string
		for _, address := range slices.Sorted(maps.Keys(c.people)) {
			switch doubt := c.doubtAbout(address); {
			case doubt != nil && !errors.Is(doubt, ErrUnknownValue):
				unread, unchecked.Err = append(unread, address), doubt
			default:
				excess.Addresses, exceeded.Err = append(excess.Addresses, address), cmp.Or(exceeded.Err, doubt)
			}
		}
		if len(excess.Addresses) > excess.Most {
			exceeded.Excess = append(exceeded.Excess, excess)
		} else {
			excess.Addresses = append(excess.Addresses, unread...)
			unchecked.Excess = append(unchecked.Excess, excess)
		}
	}
	if len(exceeded.Excess) > 0 {
		return exceeded
	}
	return unchecked
}
