package provider

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync"
	"sync/atomic"
	"testing"
	"time"

	"pgregory.net/rapid"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var (
	sequences = flag.Int("sequences", 300, "how many random sequences TestPromises runs")
	seed      = flag.Uint64("seed", 1, "where the sequences of TestPromises start")
)

// TestPromises runs random edits, events and faults through the provider's plan
// and apply, and holds the four promises against what the sandbox knows to be true.
func TestPromises(t *testing.T) {
	const shards = 2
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
	readings sandbox.Readings
	sandbox  *sandbox.Sandbox
	engine   *engine
	product  string
	people   []string
	configs  map[string]object
	renames  int
	// flagged holds those of whom the operator knows that they may be untracked.
	flagged map[string]bool
}

func runSequence(t *rapid.T) {
	w := &world{
		T: t, readings: drawReadings(t), product: pick(t, "product", sandbox.Viewer, sandbox.AutoScribe),
		configs: map[string]object{}, flagged: map[string]bool{},
	}
	w.sandbox = sandbox.New(sandbox.Config{Readings: w.readings})
	w.engine = newEngine(t, w.sandbox)
	w.engine.parallelism = pick(t, "parallelism", 1, 10)
	w.engine.settings = w.engine.settings.number("max_retries", pick(t, "max_retries", 0, 2))

	// With more than three people, reads come from the shared lists.
	for i := range pick(t, "people", 1, 1, 1, 1, 2, 2, 5) {
		w.people = append(w.people, fmt.Sprintf("p%d@clinic.example", i))
		w.hire(w.people[i])
	}
	for range rapid.IntRange(1, 3).Draw(t, "rounds") {
		w.round()
		for range rapid.IntRange(0, 2).Draw(t, "events") {
			w.outsideEvent()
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

func pick[T any](t *rapid.T, label string, values ...T) T {
	return rapid.SampledFrom(values).Draw(t, label)
}

func (w *world) truth(email string) sandbox.Person {
	return w.sandbox.Person(w.product, email)
}

func (w *world) emailsTo(email string) int {
	return len(slices.DeleteFunc(w.sandbox.Emails(), func(e sandbox.Email) bool { return e.To != email }))
}

// configured returns the name of the resource for an address, or "".
func (w *world) configured(email string) string {
	for name, config := range w.configs {
		if profile.Email(config.get("email")) == email {
			return name
		}
	}
	return ""
}

// instancesOf returns the state's instances for an address, deposed ones too.
func (w *world) instancesOf(email string) []instance {
	all := slices.AppendSeq(slices.Collect(maps.Values(w.engine.state)), maps.Values(w.engine.deposed))
	return slices.DeleteFunc(all, func(i instance) bool { return profile.Email(i.get("email")) != email })
}

func (w *world) tracked(email string) bool {
	return len(w.instancesOf(email)) > 0
}

func (w *world) trackedWithAccess(email string) bool {
	return slices.ContainsFunc(w.instancesOf(email), func(i instance) bool { return !directory.Status(i.get("status")).Lapsed() })
}

// errorsAbout returns the errors of every resource that an address has had.
func errorsAbout(out *outcome, email string) string {
	var text string
	for name, errs := range out.errors {
		if strings.HasPrefix(name, email) {
			text += errs
		}
	}
	return text
}

// round is one plan and apply, with whatever goes wrong on the way.
func (w *world) round() {
	var replace []string
	if pick(w.T, "replace", false, false, false, true) {
		replace = append(replace, w.configured(pick(w.T, "replaced", w.people...)))
	}
	w.engine.createFirst = pick(w.T, "create_before_destroy", false, false, true)
	if pick(w.T, "wrong key", false, false, false, false, false, true) {
		w.planWithAnotherClinicsKey()
	}

	if pick(w.T, "faults in the plan", false, false, false, true) {
		w.injectFaults(nil)
	}
	plan := w.checkedPlan(replace)
	if w.sandbox.Heal(); plan.failed() {
		return
	}
	disturbed := pick(w.T, "event before the apply", false, false, true)
	if disturbed {
		w.outsideEvent()
	}
	if pick(w.T, "faults in the apply", false, true) {
		w.injectFaults(plan.changes)
	}
	out, cutShort := w.checkedApply(rapid.Permutation(plan.changes).Draw(w.T, "order"))
	w.sandbox.Heal()
	w.Logf("apply: %v\n%s", takeWrites(w.sandbox), out.errorText())
	if !out.failed() && !disturbed && !cutShort {
		w.checkSettled()
	}
	w.followAdvice(out)
}

// checkedPlan makes sure that a refresh neither forgets nor writes off anyone who has access.
func (w *world) checkedPlan(replace []string) *outcome {
	w.sandbox.TakeRequests()
	plan := w.engine.plan(context.Background(), w.configs, replace...)
	if writes := sandbox.Writes(w.sandbox.TakeRequests()); len(writes) > 0 {
		w.Fatalf("a plan wrote: %v", writes)
	}
	if plan.failed() {
		return plan
	}
	for _, email := range w.people {
		if !w.truth(email).HasAccess() || w.trackedWithAccess(email) {
			delete(w.flagged, email)
		} else if !w.flagged[email] {
			w.Fatalf("no lock-out: %s has access, and a refresh has written them off", email)
		}
	}
	return plan
}

func (w *world) planWithAnotherClinicsKey() {
	other := sandbox.New(sandbox.Config{Key: "sk_other", ClinicID: "other"})
	if pick(w.T, "the other clinic has people", false, true) {
		check(w, other.Add(w.product, "someone@other.example", ""))
	}
	stray := newEngine(w, other)
	stray.settings, stray.state = stray.settings.text("api_key", "sk_other"), w.engine.state
	stray.plan(context.Background(), w.configs)
	for name, prior := range w.engine.state {
		if got, want := stray.state[name].get("status"), prior.get("status"); got != want {
			w.Fatalf("no lock-out: another clinic's key turned %s from %q to %q", name, want, got)
		}
	}
}

// checkedApply also reports whether the run was interrupted or killed.
func (w *world) checkedApply(changes []change) (*outcome, bool) {
	type snapshot struct {
		sandbox.Person
		emails           int
		tracked, removed bool
	}
	before := map[string]snapshot{}
	for _, email := range w.people {
		removed := slices.ContainsFunc(changes, func(c change) bool { return c.destroy && strings.HasPrefix(c.name, email) })
		before[email] = snapshot{w.truth(email), w.emailsTo(email), w.tracked(email), removed}
	}
	out, ending := w.applyUntilEnding(changes)

	for email, was := range before {
		now, errs, sent := w.truth(email), errorsAbout(out, email), w.emailsTo(email)-was.emails
		if sent > 1 || sent == 1 && was.HasAccess() && !was.removed || now.Pending > 1 || now.Pending > 0 && now.Active {
			w.Fatalf("one email: %s got %d more, and has %+v", email, sent, now)
		}
		if strings.Contains(errs, "prints the import block") || strings.Contains(errs, "are not in state") || ending == killed {
			w.flagged[email] = true
		}
		if now.HasAccess() && !w.tracked(email) && (was.tracked || !was.HasAccess()) && !w.flagged[email] {
			w.Fatalf("no stray access: %s has access and is not in state\n%s", email, errs)
		}
		// A replacement that was asked for may fail half way, if it says so.
		excused := was.removed && (errs != "" || ending == killed)
		if was.HasAccess() && w.configured(email) != "" && !now.HasAccess() && !excused {
			w.Fatalf("no lock-out: %s is configured and has lost access\n%s", email, errs)
		}
	}
	return out, ending != finished
}

type ending string

const (
	finished    ending = "finished"
	interrupted ending = "interrupted"
	killed      ending = "killed"
)

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

// applyUntilEnding may press Ctrl-C, or pull the plug, after some request.
func (w *world) applyUntilEnding(changes []change) (*outcome, ending) {
	end := pick(w.T, "ending", finished, finished, finished, finished, finished, interrupted, killed)
	if end == finished {
		return w.engine.apply(context.Background(), changes), end
	}
	ctx, cancel := context.WithCancel(context.Background())
	defer cancel()
	var left atomic.Int64
	left.Store(rapid.Int64Range(1, 6).Draw(w.T, "requests before the ending"))
	w.engine.transport = roundTripper(func(r *http.Request) (*http.Response, error) {
		if end == killed && ctx.Err() != nil {
			return nil, errors.New("killed")
		}
		resp, err := w.sandbox.RoundTrip(r)
		if left.Add(-1) == 0 {
			cancel()
		}
		return resp, err
	})
	state := maps.Clone(w.engine.state)
	out := w.engine.apply(ctx, changes)
	w.engine.transport = w.sandbox
	if end == killed {
		w.engine.state = state
		clear(w.engine.deposed)
	}
	return out, end
}

func (w *world) checkSettled() {
	plan := w.checkedPlan(nil)
	if plan.failed() || len(plan.changes) > 0 {
		w.Fatalf("it settles: the next plan has %v\n%s", plan.changes, plan.errorText())
	}
	for name, config := range w.configs {
		truth := w.truth(profile.Email(config.get("email")))
		live := !directory.Status(w.engine.state[name].get("status")).Lapsed()
		if live && truth.HasAccess() && (truth.Profile.Flag("canManageStudies") != config.is("can_manage_studies") || truth.Profile.Text("middleName") != config.get("middle_name")) {
			w.Fatalf("it settles: %s has %s, not %v", name, truth.Profile, config)
		}
	}
}

// followAdvice does what the errors tell an operator to do.
func (w *world) followAdvice(out *outcome) {
	for _, email := range w.people {
		if w.flagged[email] {
			time.Sleep(directory.ListDelay)
		}
		errs := errorsAbout(out, email)
		for name := range w.engine.state {
			if strings.Contains(out.errors[name], "if they are deactivated there") && !w.truth(email).HasAccess() && strings.HasPrefix(name, email) {
				delete(w.engine.state, name)
			}
		}
		if name := w.configured(email); name != "" && strings.Contains(errs, "adopt_existing") {
			w.configs[name] = w.configs[name].flag("adopt_existing", true)
		}
	}
	w.resolveLeftovers()
}

// resolveLeftovers forgets an outgoing instance that shares its person with
// another, as the plan's error would advise, and queues any other for removal.
func (w *world) resolveLeftovers() {
	for _, name := range slices.Sorted(maps.Keys(w.engine.deposed)) {
		w.engine.state[w.newName(name)] = w.engine.deposed[name]
	}
	clear(w.engine.deposed)
	for name, outgoing := range w.engine.state {
		heir := w.engine.state[w.configured(profile.Email(outgoing.get("email")))]
		if w.configs[name] == nil && heir.get("user_id") == outgoing.get("user_id") {
			delete(w.engine.state, name)
		}
	}
}

// removeEveryone ends a sequence: with the faults gone, nobody may keep access.
func (w *world) removeEveryone() {
	for range 2 {
		plan := w.checkedPlan(nil)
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
