package provider

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// A plan is taken to be over when Terraform has made no call for this long.
const quietPeriod = 2 * time.Second

// planLimits enforces max_removals and max_additions.
//
// Terraform plans resources in any order and never says that it has finished, so
// a count that is over its limit may yet fall, as when a destroy turns out to be
// half of a rename. Nor does it say whether it is planning or applying. So the
// first call that finds a limit exceeded waits while the others go on. It fails
// if the run goes quiet, and passes if the count falls or a write shows an apply.
type planLimits struct {
	applying atomic.Bool

	mu                  sync.Mutex
	effects             map[productAddress]effects
	removals, additions limit
	unknownAddresses    int
	held                bool // a call is waiting, or has failed the run
	failed              bool
	calls               int // in progress
	lastCall            time.Time
}

// effects is what a plan does to one address in one product.
type effects struct {
	loses, gains bool
	// A person who only changes resource neither loses nor gains.
	staysConfigured, hadAccess bool
	// Only the second plan of a resource shows -replace.
	replaced, gainsIfReplaced bool
}

func (e effects) and(more effects) effects {
	return effects{
		e.loses || more.loses, e.gains || more.gains,
		e.staysConfigured || more.staysConfigured, e.hadAccess || more.hadAccess,
		e.replaced || more.replaced, e.gainsIfReplaced || more.gainsIfReplaced,
	}
}

func (e effects) isRemoval() bool {
	return e.loses && !e.staysConfigured
}

func (e effects) isAddition() bool {
	return e.gains && !e.hadAccess || e.replaced && e.gainsIfReplaced
}

// limit counts people, so someone in both products counts once.
type limit struct {
	argument, verb string
	most           types.Int32
	addresses      map[string]bool
}

func (l limit) isSet() bool {
	return isSet(l.most)
}

func (l limit) exceeded() bool {
	return l.isSet() && len(l.addresses) > int(l.most.ValueInt32())
}

func (l limit) count(address string, counts bool) {
	if l.addresses[address] = true; !counts {
		delete(l.addresses, address)
	}
}

func newPlanLimits(removals, additions types.Int32) *planLimits {
	return &planLimits{
		effects:   map[productAddress]effects{},
		removals:  limit{"max_removals", "lose access", removals, map[string]bool{}},
		additions: limit{"max_additions", "be invited or reactivated", additions, map[string]bool{}},
	}
}

// note adds to what is known of the plan for an address.
func (l *planLimits) note(key productAddress, more effects) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.effects[key] = l.effects[key].and(more)

	var removal, addition bool
	for _, product := range append([]profile.Product{key.product}, profile.Products...) { // The key's may be unknown.
		e := l.effects[productAddress{product, key.address}]
		removal, addition = removal || e.isRemoval(), addition || e.isAddition()
	}
	l.removals.count(key.address, removal)
	l.additions.count(key.address, addition)
}

// noteUnknown counts someone whose address is unknown until apply.
func (l *planLimits) noteUnknown(e effects) {
	l.mu.Lock()
	l.unknownAddresses++
	placeholder := fmt.Sprintf("(unknown address %d)", l.unknownAddresses)
	l.mu.Unlock()
	l.note(productAddress{address: placeholder}, e)
}

// track marks a call from Terraform as in progress, until done is called.
func (l *planLimits) track() (done func()) {
	add := func(calls int) {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.calls, l.lastCall = l.calls+calls, time.Now()
	}
	add(1)
	return func() { add(-1) }
}

// enforce adds the run's one error if the plan exceeds a limit. The caller must be tracked.
func (l *planLimits) enforce(ctx context.Context, diags *diag.Diagnostics) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.held {
		return
	}
	l.lastCall = time.Now()
	for (l.removals.exceeded() || l.additions.exceeded()) && !l.applying.Load() {
		l.held = true
		if ctx.Err() != nil || l.calls == 1 && time.Since(l.lastCall) >= quietPeriod {
			l.failed = true
			diags.Append(limitError(l.removals, l.additions))
			return
		}
		l.mu.Unlock()
		_ = client.Sleep(ctx, quietPeriod/20) // The next round checks the context.
		l.mu.Lock()
	}
	l.held = false
}

// beginWrite notes that this run is an apply. If Avara has changed since the plan,
// an apply can exceed a limit before its first write. It then makes none, since
// half of it, such as the destroy of a rename, could lock someone out.
func (l *planLimits) beginWrite(diags *diag.Diagnostics) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.applying.Store(true); l.failed {
		diags.AddError("Not applied", "This run exceeds max_removals or max_additions, so it changes nothing. Plan again.")
	}
}

func limitError(limits ...limit) diag.Diagnostic {
	const mostNamed = 5
	var arguments, paragraphs, flags []string
	for _, l := range slices.DeleteFunc(limits, func(l limit) bool { return !l.exceeded() }) {
		addresses := slices.Sorted(maps.Keys(l.addresses))
		who := strings.Join(addresses[:min(len(addresses), mostNamed)], ", ")
		if len(addresses) > mostNamed {
			who += fmt.Sprintf(" and %d more", len(addresses)-mostNamed)
		}
		people := fmt.Sprintf("%d people", len(addresses))
		if len(addresses) == 1 {
			people = "1 person"
		}
		arguments = append(arguments, l.argument)
		paragraphs = append(paragraphs, fmt.Sprintf("%s is %d, and at least %s would %s: %s.", l.argument, l.most.ValueInt32(), people, l.verb, who))
		flags = append(flags, fmt.Sprintf("-var %s=%d", l.argument, len(addresses)))
	}
	return diag.NewErrorDiagnostic("The plan exceeds "+strings.Join(arguments, " and "), strings.Join(paragraphs, "\n\n")+
		"\n\nNothing was changed in Avara. Check that the staff list is the right one, and complete. If you renamed resources, add moved blocks. "+
		"If the plan is right, raise the limit in the provider block for this run. With a variable of the same name, that is:\n\n  "+strings.Join(flags, " "))
}
