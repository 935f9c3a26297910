package model

import (
	"maps"
	"slices"
	"strings"
	"sync"
	"testing"
)

// The checks of lock-outs in TestPromises. Each has allowances, for what the guides say can happen.
// An allowance that is too wide would hide a bug, so the test counts how often each one is used.

const (
	keepsAccess    = "someone who is configured as active keeps their access"
	staysLockedOut = "someone whom the dashboard locked out stays so when their resource is destroyed"
)

// allowance is a reason for which an apply may break a promise.
type allowance struct {
	reason  string
	applies bool
}

func (w *world) checkKeepsAccess(r result) {
	if !r.was.HasAccess() || !r.config.is("active") {
		return
	}
	w.tally.check(keepsAccess)
	if !r.now.HasAccess() && !w.tally.excuses(keepsAccess, w.allowancesToLoseAccess(r)) {
		w.Fatalf("no lock-out: %s is configured and has lost access\n%s", r.email, r.errs)
	}
}

func (w *world) allowancesToLoseAccess(r result) []allowance {
	isReplaced := r.shown.forced || r.shown.newEmail || r.shown.startsAnew || r.shown.shift
	stopped := r.errs != "" || r.blocked || r.ending != finished
	hasAnotherName := w.usesIDs && nameOf(r.was.Profile) != nameIn(r.config)
	// A failed revoke leaves access at a former email address. That must end, even if the new invitation has lapsed.
	tracksAnotherUser := w.engine.state[w.configured(r.email)].get("user_id") != r.was.UserID
	hadOnlyALeftover := w.movedInHR[r.email] && r.shown.destroy && !r.created && tracksAnotherUser
	return []allowance{
		{"a replacement stopped half way", isReplaced && stopped},
		{"the resource is held, and for someone new", r.config.held() && (r.shown.startsAnew || hasAnotherName)},
		{"a refused request passed for a lock-out", r.keptOut},
		{"the plan never saw the destroy of a tainted resource", r.shown.unseenDestroy},
		{"the access was left over at a former email address", hadOnlyALeftover},
	}
}

func (w *world) checkStaysLockedOut(r result) {
	if !w.lockedOut[r.email] || !r.shown.destroy {
		return
	}
	w.tally.check(staysLockedOut)
	if r.now.Active && !w.tally.excuses(staysLockedOut, w.allowancesToComeBack(r)) {
		w.Fatalf("no surprise: %s was locked out, and is back only because their resource changed", r.email)
	}
}

func (w *world) allowancesToComeBack(r result) []allowance {
	// A create that runs first leaves it to the destroy to lock them out again, and Terraform may never start that.
	createRanAlone := r.blocked && w.engine.createFirst
	skipsDestroy := r.ending == interrupted || createRanAlone
	leftToDestroy := w.readings.DeactivatedListed && r.shown.reactivation && len(w.instancesOf(r.email)) > 1
	return []allowance{
		{"reinvite_when asks for it", r.config.reinvites("deactivated")},
		{"the resource was suspended", r.shown.wasSuspended},
		{"the resource is replaced", r.shown.sameResource},
		{"the create is for another person or email address", r.shown.startsAnew},
		{"the destroyed resource knew of no user", r.shown.lapsedInvitation},
		{"the operator knows that they may be untracked", w.flagged[r.email]},
		{"nothing in Avara shows a lock-out", w.readings.DeactivatedListed && w.readings.RepeatSucceeds},
		{"the apply warned that a reply was lost", strings.Contains(r.warnings, "may have reactivated")},
		{"the apply failed for them", r.errs != ""},
		{"Terraform was killed", r.ending == killed},
		{"Terraform never started the destroy", skipsDestroy && leftToDestroy},
	}
}

// followLockOuts notes the deactivations that Terraform may not know of.
func (w *world) followLockOuts(r result) {
	if r.now.HasAccess() {
		delete(w.lockedOut, r.email)
	}
	// Workaround(deactivated-listed): a create takes a declined reactivation to mean that the user is active.
	// So does an update after a deactivation whose reply was lost.
	onlyLookedActive := !r.was.Active && (!r.was.tracked || r.was.unconfirmed)
	isMisled := w.declining && w.readings.DeactivatedListed && onlyLookedActive
	if isMisled && !r.now.HasAccess() && w.trackedWithAccess(r.email) {
		w.lockedOut[r.email] = true
	}
	// State has no trace of this deactivation, so it is like one from the dashboard.
	leavesNoTrace := r.ending == killed || r.keptOut
	if leavesNoTrace && r.was.Active && !r.now.Active {
		w.lockedOut[r.email] = true
	}
}

// tally counts, over all sequences, how often each promise is at stake and how often an allowance excuses it.
type tally struct {
	mu      sync.Mutex
	checked map[string]int            // by promise
	excused map[string]map[string]int // by promise and reason
}

func newTally() *tally {
	return &tally{checked: map[string]int{}, excused: map[string]map[string]int{keepsAccess: {}, staysLockedOut: {}}}
}

func (t *tally) check(promise string) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.checked[promise]++
}

// excuses counts each allowance that applies, and reports whether there is one.
func (t *tally) excuses(promise string, allowances []allowance) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	isExcused := false
	for _, a := range allowances {
		if a.applies {
			t.excused[promise][a.reason]++
			isExcused = true
		}
	}
	return isExcused
}

// An allowance may excuse a tenth of a promise's checks, and a few more so that a short run does not fail by chance.
const (
	mostExcusedShare = 0.1
	excusedByChance  = 5
)

// report logs the counts, and fails the test if an allowance excuses too large a share.
func (t *tally) report(test *testing.T) {
	for _, promise := range []string{keepsAccess, staysLockedOut} {
		checked := float64(t.checked[promise])
		test.Logf("%.0f checks that %s", checked, promise)
		for _, reason := range slices.Sorted(maps.Keys(t.excused[promise])) {
			excused := float64(t.excused[promise][reason])
			test.Logf("%6.0f (%4.1f%%) excused, as %s", excused, 100*excused/checked, reason)
			if excused > mostExcusedShare*checked+excusedByChance {
				test.Errorf("too many checks are excused as %s: look for a bug behind that allowance", reason)
			}
		}
	}
}
