package plan

import (
	"context"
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
		removals:  &counter{MaxRemovals, most.Removals, map[string]int{}},
		additions: &counter{MaxAdditions, most.Additions, map[string]int{}},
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

func (l *limits) exceeded() bool {
	return l.removals.exceeded() || l.additions.exceeded()
}

// counter counts people by address, so someone in both products counts once.
type counter struct {
	limit     Limit
	most      *int32
	resources map[string]int // by address
}

// tally is one resource's entry in a counter.
type tally struct {
	counter *counter
	address string
}

func (c *counter) count(address string) tally {
	c.resources[address]++
	return tally{c, address}
}

// cancel takes the entry back, if there is one.
func (t *tally) cancel() {
	if c := t.counter; c != nil {
		if c.resources[t.address]--; c.resources[t.address] == 0 {
			delete(c.resources, t.address)
		}
	}
	*t = tally{}
}

func (c *counter) exceeded() bool {
	return c.most != nil && len(c.resources) > int(*c.most)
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

func (l *limits) finding() Finding {
	finding := Finding{Kind: LimitExceeded}
	for _, c := range []*counter{l.removals, l.additions} {
		if c.exceeded() {
			finding.Excess = append(finding.Excess, Excess{c.limit, int(*c.most), slices.Sorted(maps.Keys(c.resources))})
		}
	}
	return finding
}
