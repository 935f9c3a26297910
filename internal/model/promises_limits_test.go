package model

import (
	"regexp"
	"strconv"
)

// The limits in TestPromises.

var advisedLimit = regexp.MustCompile(`-var (max_\w+)=(\d+)`)

// planWithinLimits starts from limits of 0, and raises them only as far as the
// errors advise. They are then as tight as the provider's own count.
func (w *world) planWithinLimits(plan func() *outcome, faultless bool) *outcome {
	w.limits = map[string]int{"max_removals": 0, "max_additions": 0}
	for {
		for name, most := range w.limits {
			w.engine.settings = w.engine.settings.number(name, most)
		}
		out := plan()
		advice := advisedLimit.FindAllStringSubmatch(out.errorText(), -1)
		if len(advice) == 0 {
			if faultless && !out.failed() && w.canMeet() {
				w.checkLimitsAreNeeded(out)
			}
			return out
		}
		for _, match := range advice {
			w.limits[match[1]] = must(strconv.Atoi(match[2]))
		}
	}
}

// checkLimitsAreNeeded makes sure that someone whose key alone changes counts against neither limit.
func (w *world) checkLimitsAreNeeded(plan *outcome) {
	changing := map[string]bool{}
	for _, c := range plan.changes {
		changing[c.name] = true
	}
	for _, c := range w.keyChanges() {
		if w.mustPass(c) && c.config.is("active") && !c.prior.mayBeSuspended() {
			delete(changing, c.from)
			delete(changing, c.to)
		}
	}
	if len(changing) == 0 && w.limits["max_removals"]+w.limits["max_additions"] > 0 {
		w.Fatalf("the work gets done: nobody gains or loses access, and the plan needs the limits %v", w.limits)
	}
}

func (w *world) dropLimits() {
	w.limits, w.engine.settings = nil, w.engine.settings.without("max_removals").without("max_additions")
}

// checkLimits holds what really happened against the limits. It leaves out what
// the resource's page says is not counted.
func (w *world) checkLimits(results []result) {
	changed := map[string][]string{}
	for _, r := range results {
		lookedActive := w.readings.DeactivatedListed && (r.shown.adoption || r.was.lockedOut)
		switch {
		case r.email == w.disturbed || r.shown.tainted || w.mayMiss[r.email] && r.was.Active:
		case r.was.HasAccess() && !r.now.HasAccess():
			// A replacement may fail half way.
			if !r.shown.create || !r.anyFailed && r.ending == finished {
				changed["max_removals"] = append(changed["max_removals"], r.email)
			}
		case r.sent > 0 && !r.was.expired, r.now.Active && !r.was.Active && !lookedActive:
			changed["max_additions"] = append(changed["max_additions"], r.email)
		}
	}
	for name, most := range w.limits {
		if len(changed[name]) > most {
			w.Fatalf("%s is %d, and the apply changed the access of %v", name, most, changed[name])
		}
	}
}
