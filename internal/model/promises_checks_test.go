package model

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"sync/atomic"

	"pgregory.net/rapid"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The checks of TestPromises.

// checkedPlan makes sure that a refresh neither forgets nor writes off anyone who has access.
func (w *world) checkedPlan(replace []string, faulty bool) *outcome {
	// A fault may hide a reactivation for one run: a user who was already deactivated needs no proof of absence.
	w.mayMiss = map[string]bool{}
	for _, email := range w.people {
		w.mayMiss[email] = faulty && w.suspendedUser(email)
	}
	w.sandbox.TakeRequests()
	plan := w.engine.plan(context.Background(), w.configs, replace...)
	if writes := sandbox.Writes(w.sandbox.TakeRequests()); len(writes) > 0 {
		w.Fatalf("a plan wrote: %v", writes)
	}
	if plan.failed() || w.engine.skipRefresh {
		return plan
	}
	for _, email := range w.people {
		if !w.truth(email).HasAccess() || w.trackedWithAccess(email) {
			w.flagged[email] = w.flagged[email] && w.movedInHR[email] // State may track only one of their two addresses.
		} else if !w.flagged[email] && !w.mayMiss[email] {
			w.Fatalf("no lock-out: %s has access, and a refresh has written them off", email)
		}
	}
	return plan
}

func (w *world) planWithAnotherClinicsKey() {
	other := sandbox.New(sandbox.Config{Key: "sk_other", ClinicID: "other"})
	if pick(w, "the other clinic has people", false, true) {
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

// snapshot is a person before an apply.
type snapshot struct {
	sandbox.Person
	emails    int
	tracked   bool
	untracked bool // they may have access that state does not know of
	resentTo  string
	lockedOut bool
	expired   bool // the invitation that Terraform tracks
	// unconfirmed says that they are deactivated, and state only knows that they may be.
	unconfirmed bool
}

// result is what an apply did to one person.
type result struct {
	email     string
	config    object // nil if they are not configured
	was       snapshot
	now       sandbox.Person
	sent      int // emails
	shown     shown
	errs      string
	warnings  string
	ending    ending
	anyFailed bool
	created   bool // whether or not the create gives access
	blocked   bool // their resource is a replacement, whose other half failed for someone else
	keptOut   bool // the apply says that they are deactivated, only because a fault refused a request
}

// checkedApply expects the work to get done if the round is free of faults.
func (w *world) checkedApply(plan *outcome, end ending, faultless bool) *outcome {
	before := map[string]snapshot{}
	for _, email := range w.people {
		truth := w.truth(email)
		before[email] = snapshot{
			Person: truth, emails: w.emailsTo(email), tracked: w.tracked(email), untracked: w.flagged[email], lockedOut: w.lockedOut[email],
			expired: w.tracked(email) && w.expired[truth.InvitationID], resentTo: w.takeResend(email),
			unconfirmed: !truth.Active && slices.ContainsFunc(w.instancesOf(email), func(i instance) bool { return i.mayBeSuspended() && i.get("status") == "accepted" }),
		}
	}
	w.passingOver = map[string]bool{}
	for _, c := range w.keyChanges() {
		isSuspended := !c.prior.is("active") || !c.config.is("active") || strings.Contains(string(c.prior.private), "deferred")
		isLeftover := w.engine.state[c.to].address() == c.email // of a destroy that failed
		w.passingOver[c.email] = w.truth(c.email).HasAccess() && !isSuspended && !isLeftover && !w.flagged[c.email] && c.email != w.disturbed
	}
	w.learnIDs()
	w.sandbox.TakeRequests()
	out := w.applyUntilEnding(plan.changes, end)
	writes := sandbox.Writes(w.sandbox.TakeRequests())
	w.Logf("plan: %v\nwarnings: %v\napply: %v\nerrors: %v\nwarnings: %v", plan.changes, firstLines(plan.warnings), harness.DescribeWrites(writes), firstLines(out.errors), firstLines(out.warnings))
	w.learnIDs()
	w.lastPlan = plan
	w.checkWritesWereShown(plan, writes, before)
	if faultless {
		w.checkErrorsNameSomeone(out)
	}

	var results []result
	for _, email := range w.people {
		r := result{
			email: email, config: w.configs[w.configured(email)], was: before[email], now: w.truth(email), sent: w.emailsTo(email) - before[email].emails,
			shown: shownFor(plan, email), errs: errorsAbout(out, email), warnings: out.warnings[w.configured(email)], ending: end, anyFailed: out.failed(),
		}
		// Workaround(repeat-succeeds): a refusal of the second reactivation is taken as proof that the first was needed.
		saysSo := strings.Contains(fmt.Sprint(out.warnings), email+": "+invitation.ErrLockedOut.Error()) || r.was.Active && strings.Contains(r.errs, "has been deactivated again")
		r.keptOut = w.declining && w.readings.RepeatSucceeds && saysSo
		r.created = slices.ContainsFunc(plan.changes, func(c change) bool { return c.create && c.config.address() == email })
		r.blocked = slices.ContainsFunc(plan.changes, func(c change) bool {
			return out.errors[c.name] != "" && (c.config.address() == email || c.prior.address() == email)
		})
		w.checkPromises(r)
		w.checkKeepsAccess(r)
		w.checkStaysLockedOut(r)
		w.followLockOuts(r)
		w.checkAccounts(r)
		if faultless {
			w.checkProgress(r)
		}
		w.lapsed[email] = !r.now.HasAccess() && (w.lapsed[email] || !faultless || r.errs != "")
		results = append(results, r)
	}
	w.checkLimits(results)
	return out
}

func (w *world) checkPromises(r result) {
	email, was, now := r.email, r.was, r.now
	if r.sent > 1 || r.sent == 1 && was.HasAccess() && !r.shown.forced && !r.shown.startsAnew || now.Pending > 1 || now.Pending > 0 && now.Active {
		w.Fatalf("one email: %s got %d more, and has %+v", email, r.sent, now)
	}
	if strings.Contains(r.errs, "prints the import block") || r.ending == killed || r.ending == interrupted && r.shown.handover && !w.tracked(email) {
		w.flagged[email] = true
	}
	if now.HasAccess() && !w.tracked(email) && (was.tracked || !was.HasAccess()) && !w.flagged[email] {
		w.Fatalf("no stray access: %s has access and is not in state\n%s", email, r.errs)
	}
	if r.config.held() && (r.sent > 0 || now.HasAccess() && (!was.HasAccess() || now.Profile.String() != was.Profile.String())) {
		w.Fatalf("%s is held, and went from %+v to %+v", email, was, now)
	}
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
func (w *world) applyUntilEnding(changes []change, end ending) *outcome {
	if end == finished {
		return w.engine.apply(context.Background(), changes)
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
	return out
}

func (w *world) checkSettled() {
	plan := w.checkedPlan(nil, false)
	if plan.failed() || slices.ContainsFunc(plan.changes, func(c change) bool { return !w.isLeftByTakeover(c) }) {
		w.Fatalf("it settles: the next plan has %v\n%s", plan.changes, plan.errorText())
	}
	for name, config := range w.configs {
		truth := w.truth(config.address())
		live := directory.Status(w.engine.state[name].get("status")).HasAccess()
		if email := config.address(); !config.is("active") && (live || truth.HasAccess() && !w.flagged[email] || plan.warnings[name] != "" && !config.held() && !w.moved[email]) {
			w.Fatalf("no stray access: %s is suspended, and has %+v\n%s", email, truth, plan.warnings[name])
		}
		if config.held() {
			continue
		}
		if email := config.address(); live && !truth.HasAccess() && !w.lockedOut[email] {
			w.Fatalf("no lock-out: %s is reported as having access, and has %+v", email, truth)
		}
		if live && truth.HasAccess() && (truth.Profile.Flag("canManageStudies") != config.is("can_manage_studies") || w.engine.ignored == nil && len(plan.changes) == 0 && truth.Profile.Text("middleName") != config.get("middle_name")) {
			w.Fatalf("it settles: %s has %s, not %v", name, truth.Profile, config)
		}
	}
}

// firstLines keeps a failure's history readable.
func firstLines(diagnostics map[string]string) (lines []string) {
	for _, name := range slices.Sorted(maps.Keys(diagnostics)) {
		for text := range strings.SplitSeq(strings.TrimSuffix(diagnostics[name], errorSeparator), errorSeparator) {
			first, _, _ := strings.Cut(text, "\n")
			lines = append(lines, "\n  "+name+": "+first)
		}
	}
	return lines
}
