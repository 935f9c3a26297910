package model

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var (
	sequences = flag.Int("sequences", 300, "how many random sequences TestPromises runs")
	seed      = flag.Uint64("seed", 1, "where the sequences of TestPromises start")
)

// TestPromises runs random edits, events and faults through the provider's plan
// and apply, and holds the five promises against what the sandbox knows to be true.
func TestPromises(t *testing.T) {
	const shards = 2
	if testing.Short() {
		t.Skip("it is a long run")
	}
	// rapid takes its settings from flags as it starts, so the shards start in turn.
	var starting sync.Mutex
	for shard := range uint64(shards) {
		t.Run(fmt.Sprint(shard), func(t *testing.T) {
			t.Parallel()
			starting.Lock()
			started := sync.OnceFunc(starting.Unlock)
			defer started()
			check(t, flag.Set("rapid.checks", fmt.Sprint(*sequences/shards)))
			check(t, flag.Set("rapid.seed", fmt.Sprint(*seed+shard<<48)))
			rapid.Check(t, func(t *rapid.T) {
				started()
				rapid.SyncTest(t, runSequence)
			})
		})
	}
}

// world is a clinic, a configuration and the operator between them.
type world struct {
	*rapid.T
	history  strings.Builder
	readings sandbox.Readings
	sandbox  *sandbox.Sandbox
	engine   *engine
	product  string
	people   []string
	configs  map[string]object
	renames  int
	// flagged holds those of whom the operator knows that they may be untracked.
	flagged map[string]bool
	// lockedOut holds those whom the dashboard has deactivated, for as long as they stay so.
	lockedOut map[string]bool
	addressOf map[string]string // by invitation ID and user ID
	moved     map[string]bool   // those who have a later address
	lastPlan  *outcome
	movedInHR map[string]bool // those whose address has changed in HR's system alone
	usesIDs   bool
	ids       int
	holders   map[string]string // the name under which each user joined, by user ID
	expired   map[string]bool   // by invitation ID
	limits    map[string]int    // of this run, by argument
	disturbed string            // whom an event has happened to since the plan
	declining bool              // whether a fault makes Avara decline requests in this apply
}

func runSequence(t *rapid.T) {
	w := &world{
		T: t, configs: map[string]object{}, flagged: map[string]bool{}, lockedOut: map[string]bool{}, addressOf: map[string]string{},
		moved: map[string]bool{}, movedInHR: map[string]bool{}, expired: map[string]bool{}, holders: map[string]string{},
	}
	w.readings, w.product, w.usesIDs = w.drawReadings(), pick(w, "product", sandbox.Viewer, sandbox.AutoScribe), pick(w, "employee IDs", false, true)
	w.sandbox = sandbox.New(sandbox.Config{Readings: w.readings})
	w.engine = newEngine(t, w.sandbox)
	w.engine.parallelism = pick(w, "parallelism", 1, 10)
	w.engine.staleDestroys = pick(w, "destroys planned before the refresh", false, true)
	w.engine.ignored = pick(w, "ignore_changes", nil, nil, []string{"middle_name"})
	retries := pick(w, "max_retries", 0, 2)
	if w.readings.LockTimeouts {
		retries = 2 // Without a retry, a lock time-out passes for a refusal.
	}
	w.engine.settings = w.engine.settings.number("max_retries", retries)

	// With more than three people, reads come from the shared lists.
	for i := range pick(w, "people", 1, 1, 1, 2, 2, 3, 5) {
		w.people = append(w.people, fmt.Sprintf("p%d@clinic.example", i))
		w.hire(w.people[i])
	}
	for range rapid.IntRange(1, 3).Draw(t, "rounds") {
		w.round()
		for range rapid.IntRange(0, 2).Draw(t, "events") {
			w.outsideEvent(pick(w, "subject", w.people...), true)
		}
		for range rapid.IntRange(0, 2).Draw(t, "edits") {
			w.editConfig()
		}
	}
	w.round()
	clear(w.configs)
	w.round()
	w.removeEveryone()
}

func pick[T any](w *world, label string, values ...T) T {
	value := rapid.SampledFrom(values).Draw(w.T, label)
	if text := fmt.Sprint(value); text != "false" {
		fmt.Fprintf(&w.history, "%s: %s; ", label, text)
	}
	return value
}

// Logf adds to the history. rapid prints its log from a second run, whose parallel calls may go in another order.
func (w *world) Logf(format string, args ...any) {
	fmt.Fprintf(&w.history, "\n"+format+"\n", args...)
}

func (w *world) Fatalf(format string, args ...any) {
	w.T.Fatalf("%s\n\nafter:\n%s", fmt.Sprintf(format, args...), &w.history)
}

func (w *world) emailsTo(email string) int {
	return len(slices.DeleteFunc(w.sandbox.Emails(), func(e sandbox.Email) bool { return personAt(e.To) != email }))
}

// configured returns the name of the resource for an address, or "".
func (w *world) configured(email string) string {
	for name, config := range w.configs {
		if config.address() == email {
			return name
		}
	}
	return ""
}

// instancesOf returns the state's instances for an address, deposed ones too.
func (w *world) instancesOf(email string) []instance {
	all := slices.AppendSeq(slices.Collect(maps.Values(w.engine.state)), maps.Values(w.engine.deposed))
	return slices.DeleteFunc(all, func(i instance) bool { return i.address() != email })
}

func (w *world) tracked(email string) bool {
	return len(w.instancesOf(email)) > 0
}

func (w *world) trackedWithAccess(email string) bool {
	return slices.ContainsFunc(w.instancesOf(email), func(i instance) bool { return directory.Status(i.get("status")).HasAccess() })
}

func (w *world) suspendedUser(email string) bool {
	return slices.ContainsFunc(w.instancesOf(email), func(i instance) bool { return !i.is("active") && i.get("status") == "deactivated" })
}

// missedReactivation reports whether state still has a user as suspended who is active again.
func (w *world) missedReactivation(email string) bool {
	return w.suspendedUser(email) && w.truth(email).Active
}

// errorsAbout returns the errors that name an address.
func errorsAbout(out *outcome, email string) string {
	var text string
	for _, errs := range out.errors {
		if strings.Contains(errs, email) {
			text += errs
		}
	}
	return text
}

// round is one plan and apply, with whatever goes wrong on the way.
func (w *world) round() {
	var replace []string
	// A create before the destroy, at another address, would give one person two accounts by design.
	atAnotherAddress := len(w.movedInHR) > 0
	if pick(w, "replace", false, false, false, true) {
		email := pick(w, "replaced", w.people...)
		replace = append(replace, w.configured(email))
		// Workaround(accepted-gone): nothing leads that create from a former address to its user.
		atAnotherAddress = atAnotherAddress || w.readings.AcceptedGone && w.moved[email] && w.configs[replace[0]].get("email") != w.addressInHR(email)
	}
	w.engine.createFirst = pick(w, "create_before_destroy", false, false, true) && !atAnotherAddress
	if pick(w, "wrong key", false, false, false, false, false, true) {
		w.planWithAnotherClinicsKey()
	}

	faulty := pick(w, "faults in the plan", false, false, false, true)
	if faulty {
		w.injectFaults(nil)
	}
	stale := pick(w, "-refresh=false", false, false, false, false, true)
	if stale && w.engine.createFirst {
		time.Sleep(directory.ListDelay) // Otherwise nothing waits for a late invitation. The life cycle guide says so.
	}
	w.engine.skipRefresh = stale
	defer w.dropLimits()
	var plan *outcome
	if makePlan := func() *outcome { return w.checkedPlan(replace, faulty) }; pick(w, "limits", false, false, false, false, true) {
		plan = w.planWithinLimits(makePlan)
	} else {
		plan = makePlan()
	}
	w.engine.skipRefresh = false
	if w.sandbox.Heal(); plan.failed() {
		if strings.Contains(plan.errorText(), "Add a moved block") {
			w.addMovedBlocks()
		}
		w.Logf("the plan failed: %s", plan.errorText())
		return
	}
	missed := faulty && slices.ContainsFunc(w.people, w.missedReactivation)
	w.disturbed = ""
	if pick(w, "event before the apply", false, false, true) {
		w.disturbed = pick(w, "subject", w.people...)
		w.outsideEvent(w.disturbed, false)
	}
	w.declining = false
	if pick(w, "faults in the apply", false, true) {
		w.injectFaults(plan.changes)
	}
	plan.changes = rapid.Permutation(plan.changes).Draw(w.T, "order")
	out, cutShort := w.checkedApply(plan)
	w.sandbox.Heal()
	w.dropLimits()
	if !out.failed() && w.disturbed == "" && !stale && !missed && !cutShort {
		w.checkSettled()
	}
	w.followAdvice(out)
}

// removeEveryone ends a sequence: with the faults gone, nobody may keep access.
func (w *world) removeEveryone() {
	for range 2 {
		plan := w.checkedPlan(nil, false)
		out := w.engine.apply(context.Background(), plan.changes)
		w.Logf("destroy: %s%s", plan.errorText(), out.errorText())
		if w.followAdvice(out); plan.failed() || len(w.engine.state) == 0 {
			break
		}
	}
	for _, email := range w.people {
		if w.tracked(email) || w.truth(email).HasAccess() && !w.flagged[email] {
			w.Fatalf("no stray access: after a destroy %s has %+v, and is in state: %t", email, w.truth(email), w.tracked(email))
		}
	}
}
