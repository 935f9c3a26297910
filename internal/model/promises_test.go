package model

import (
	"context"
	"flag"
	"fmt"
	"maps"
	"math/rand/v2"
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

// One sequence in so many has 15 to 30 people, and costs as much as ten others.
const sequencesPerCrowd = 40

// So many of those sequences take someone out of a count list.
const countListsPerCrowd = 3

// TestPromises runs random edits, events and faults through the provider's plan
// and apply, and holds the five promises against what the sandbox knows to be true.
func TestPromises(t *testing.T) {
	const shards = 2
	if testing.Short() {
		t.Skip("it is a long run")
	}
	allowances := newTally()
	t.Cleanup(func() { allowances.report(t) })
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
				rapid.SyncTest(t, func(t *rapid.T) { runSequence(t, allowances) })
			})
		})
	}
}

// world is a clinic, a configuration and the operator between them.
type world struct {
	*rapid.T
	history  strings.Builder
	tally    *tally // shared by all sequences
	readings sandbox.Readings
	sandbox  *sandbox.Sandbox
	engine   *engine
	product  string
	people   []string
	configs  map[string]object
	renames  int
	// flagged holds those of whom the operator knows that they may be untracked.
	flagged map[string]bool
	// resentTo holds the name on an invitation that the dashboard has sent in place of a tracked one.
	resentTo map[string]string
	// lapsed holds those whose access was ended by an event or a fault, for as long as they have none.
	lapsed      map[string]bool
	passingOver map[string]bool     // those who have access and keep it, while this apply changes their key
	namesOf     map[string][]string // every name that Avara has had for a person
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
	mayMiss   map[string]bool   // those whose reactivation in the dashboard a fault may have hidden from the plan
	declining bool              // whether a fault makes Avara decline requests in this apply
}

func runSequence(t *rapid.T, allowances *tally) {
	w := &world{
		T: t, tally: allowances, configs: map[string]object{}, flagged: map[string]bool{}, lockedOut: map[string]bool{}, addressOf: map[string]string{},
		moved: map[string]bool{}, movedInHR: map[string]bool{}, expired: map[string]bool{}, holders: map[string]string{},
		resentTo: map[string]string{}, lapsed: map[string]bool{}, namesOf: map[string][]string{},
	}
	w.readings, w.product, w.usesIDs = w.drawReadings(), pick(w, "product", sandbox.Viewer, sandbox.AutoScribe), pick(w, "employee IDs", false, true)
	w.sandbox = sandbox.New(sandbox.Config{Readings: w.readings})
	w.engine = newEngine(t, w.sandbox)
	w.engine.parallelism = pick(w, "parallelism", 10, 1)
	w.engine.stagger = pick(w, "stagger", time.Millisecond, time.Millisecond, 0)
	order := rapid.Uint64().Draw(t, "order of the plan")
	w.engine.planOrder = func(names []string) {
		rand.New(rand.NewPCG(order, 0)).Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	}
	w.engine.staleDestroys = pick(w, "destroys planned before the refresh", false, true)
	w.engine.ignored = pick(w, "ignore_changes", nil, nil, []string{"middle_name"})
	retries := pick(w, "max_retries", 0, 2)
	if w.readings.LockTimeouts {
		retries = 2 // Without a retry, a lock time-out passes for a refusal.
	}
	w.engine.settings = w.engine.settings.number("max_retries", retries)

	switch kind := rand.New(rand.NewPCG(order, 1)).IntN(sequencesPerCrowd); {
	case kind == 0:
		w.runCrowd()
		return
	case kind <= countListsPerCrowd:
		w.runCountList()
		return
	}
	// With more than three people, reads come from the shared lists.
	w.hireSoMany(pick(w, "people", 1, 1, 1, 2, 1, 2, 3, 4))
	// Most sequences start from people who are in Avara and in state, as little can go wrong before that.
	if pick(w, "a rough start", false, false, true) {
		w.round()
	} else {
		w.plainRound()
	}
	for range rapid.IntRange(1, 3).Draw(t, "rounds") {
		for range pick(w, "events", 1, 2, 0) {
			w.outsideEvent(pick(w, "subject", w.people...), true)
		}
		for range pick(w, "edits", 1, 2, 0) {
			w.editConfig()
		}
		w.round()
	}
	clear(w.configs)
	w.round()
	w.removeEveryone()
}

func (w *world) hireSoMany(count int) {
	for range count {
		email := fmt.Sprintf("p%02d@clinic.example", len(w.people))
		w.people = append(w.people, email)
		w.hire(email)
	}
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
	for err := range strings.SplitSeq(out.errorText(), errorSeparator) {
		if strings.Contains(err, email) {
			text += err + errorSeparator
		}
	}
	return text
}

// plainRound is a plan and an apply in which nothing goes wrong.
func (w *world) plainRound() {
	defer w.dropLimits()
	makePlan := func() *outcome { return w.checkedPlan(nil, false) }
	plan := w.planPastDefaultLimit(makePlan, true)
	if plan.failed() {
		w.checkRefusal(plan, nil)
		w.addMovedBlocks(plan.errorText())
		if plan = w.planPastDefaultLimit(makePlan, true); plan.failed() {
			w.Fatalf("the work gets done: the moved blocks do not help\n%s", plan.errorText())
		}
	}
	w.checkedApply(plan, finished, true)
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
	planWithLimits := w.planPastDefaultLimit
	if pick(w, "limits", false, false, false, false, true) {
		planWithLimits = w.planWithinLimits
	}
	makePlan := func() *outcome {
		return planWithLimits(func() *outcome { return w.checkedPlan(replace, faulty) }, !faulty && !stale)
	}
	plan := makePlan()
	for attempts := 0; plan.failed(); attempts++ {
		w.Logf("the plan failed: %v", firstLines(plan.errors))
		if !faulty && !stale {
			w.checkRefusal(plan, replace)
		}
		if !strings.Contains(plan.errorText(), movedBlockNeeded) || faulty {
			break
		}
		if attempts == 2 {
			w.Fatalf("the work gets done: the moved blocks do not help")
		}
		w.addMovedBlocks(plan.errorText())
		plan = makePlan()
	}
	w.engine.skipRefresh = false
	if w.sandbox.Heal(); plan.failed() {
		return
	}
	missed := faulty && slices.ContainsFunc(w.people, w.missedReactivation)
	w.disturbed = ""
	if pick(w, "event before the apply", false, false, true) {
		w.disturbed = pick(w, "subject", w.people...)
		w.outsideEvent(w.disturbed, false)
	}
	w.declining = false
	faultyApply := pick(w, "faults in the apply", false, true)
	if faultyApply {
		w.injectFaults(plan.changes)
	}
	plan.changes = rapid.Permutation(plan.changes).Draw(w.T, "order")
	end := pick(w, "ending", finished, finished, finished, finished, finished, interrupted, killed)
	out := w.checkedApply(plan, end, !faulty && !faultyApply && !stale && w.disturbed == "" && end == finished)
	w.sandbox.Heal()
	w.dropLimits()
	if !out.failed() && w.disturbed == "" && !stale && !missed && end == finished && !w.leavesEditPending(out, faultyApply) {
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
