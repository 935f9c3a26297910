package model

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
)

// The limits in TestPromises.

var advisedLimit = regexp.MustCompile(`-var (max_\w+)=(\d+)`)

// No clinic of the model is so large that a tenth of its users is more than this.
const defaultLimit = 5

// planPastDefaultLimit plans with no limit set, and sets the limits if the default one stops the plan.
func (w *world) planPastDefaultLimit(plan func() *outcome, faultless bool) *outcome {
	w.dropLimits()
	out := plan()
	if !strings.Contains(out.errorText(), "AVARA_MAX_REMOVALS=") {
		return out
	}
	if faultless {
		w.checkDefaultLimitIsExceeded(out.errorText())
	}
	return w.planWithinLimits(plan, faultless)
}

// checkDefaultLimitIsExceeded makes sure that the default limit stops a plan only for users who would be deactivated.
func (w *world) checkDefaultLimitIsExceeded(errs string) {
	users := 0
	for _, email := range w.people {
		// Workaround(list-delay): until an invitation is listed, its person may be a user.
		isUnlisted := slices.ContainsFunc(w.instancesOf(email), func(i instance) bool { return i.get("status") == "sent" && i.get("id") == "" })
		// With one call at a time, the plan may stop before it has seen a person's new resource.
		mayLeave := !w.configs[w.configured(email)].is("active") || w.engine.parallelism == 1
		if mayLeave && (w.hasJoined(email) || isUnlisted) {
			users++
		}
	}
	if users <= defaultLimit {
		w.Fatalf("the work gets done: the default limit stops a plan that would deactivate %d users\n%s", users, errs)
	}
}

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
	var deactivated []string
	for _, r := range results {
		lookedActive := w.readings.DeactivatedListed && (r.shown.adoption || r.was.lockedOut)
		switch {
		case r.email == w.disturbed || r.shown.tainted || w.mayMiss[r.email] && r.was.Active:
		case r.was.HasAccess() && !r.now.HasAccess():
			// A replacement may fail half way.
			if !r.shown.create || !r.anyFailed && r.ending == finished {
				changed["max_removals"] = append(changed["max_removals"], r.email)
				if r.was.Active {
					deactivated = append(deactivated, r.email)
				}
			}
		case r.sent > 0 && !r.was.expired, r.now.Active && !r.was.Active && !lookedActive:
			changed["max_additions"] = append(changed["max_additions"], r.email)
		}
	}
	if w.limits == nil && len(deactivated) > defaultLimit {
		w.Fatalf("no limit is set, and the apply deactivated %v", deactivated)
	}
	for name, most := range w.limits {
		if len(changed[name]) > most {
			w.Fatalf("%s is %d, and the apply changed the access of %v", name, most, changed[name])
		}
	}
}
