package model

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"pgregory.net/rapid"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The changed keys in TestPromises.

// runCrowd has more people change their key at once than Terraform has slots.
func (w *world) runCrowd() {
	w.hireSoMany(rapid.IntRange(15, 30).Draw(w.T, "crowd"))
	w.plainRound()
	leavers := pick(w, "leavers", 12, 0, 2, defaultLimit, defaultLimit+1)
	invitees := min(leavers, pick(w, "leavers who are only invited", 0, 1, 7))
	for _, email := range w.people[invitees:] {
		if w.truth(email).Pending > 0 && (!w.usesIDs || pick(w, "accepts", true, true, false)) {
			w.happen(email, sandbox.Accept)
		}
	}
	changed := pick(w, "changed keys", len(w.people), 12, 1)
	for i, email := range w.people {
		switch name := w.configured(email); {
		case i < leavers:
			if i >= invitees && w.truth(email).Pending > 0 {
				w.resendByHand(email)
			}
			delete(w.configs, name)
		case i < leavers+changed && w.usesIDs:
			w.renumber(name)
		case i < leavers+changed:
			w.rename(name)
		}
	}
	// In a random order, the destroys seldom fill every slot.
	if pick(w, "destroys first", true, false) {
		w.engine.planOrder = func(names []string) {
			slices.SortStableFunc(names, func(a, b string) int { return len(w.configs[a]) - len(w.configs[b]) })
		}
	}
	if pick(w, "a rough change", false, false, true) {
		w.round()
	} else {
		w.plainRound()
	}
}

// runCountList takes people out of a list in which most are users, as the other sequences seldom do.
func (w *world) runCountList() {
	w.hireSoMany(pick(w, "people", 2, 3, 4))
	w.plainRound()
	for _, email := range w.people {
		if w.truth(email).Pending > 0 && pick(w, "accepts", true, true, true, false) {
			w.happen(email, sandbox.Accept)
		}
	}
	if pick(w, "an event", false, true) {
		w.outsideEvent(pick(w, "subject", w.people...), true)
	}
	w.shift(w.configured(pick(w, "leaver", w.people[:len(w.people)-1]...)))
	w.round()
	w.round()
}

func (w *world) renumber(name string) {
	w.configs[name] = w.configs[name].text("employee_id", w.newID())
	w.rename(name)
}

// damageID holds a row under its email address, as roster does for an ID such as 1.23E+11.
func (w *world) damageID(name string) {
	w.followAddress(name)
	config := w.configs[name]
	w.configs[name] = config.text("employee_id", strings.ToLower(config.get("email"))).text("hold", problem).text("clinic_role", "")
	w.rename(name)
}

// keyChange is a person whom one resource has in state, and another in the configuration.
type keyChange struct {
	email        string
	from, to     string
	prior        instance
	config       object
	keyStaysUsed bool
}

// keyChanges does not ask the provider's plan.
func (w *world) keyChanges() (changes []keyChange) {
	for _, from := range slices.Sorted(maps.Keys(w.engine.state)) {
		prior := w.engine.state[from]
		if to := w.configured(prior.address()); to != "" && to != from && prior.get("status") != "uninvited" {
			changes = append(changes, keyChange{prior.address(), from, to, prior, w.configs[to], w.configs[from] != nil || w.engine.state[to].object != nil})
		}
	}
	return changes
}

// canMeet reports whether Terraform has a slot for every destroy or create that may wait.
func (w *world) canMeet() bool {
	return w.engine.parallelism > 1 && len(w.people) < w.engine.parallelism
}

// mustPass reports whether a changed key is the plain case, which needs no moved block if its halves can meet.
func (w *world) mustPass(c keyChange) bool {
	truth := w.truth(c.email)
	isPlain := !c.keyStaysUsed && !c.prior.tainted && !w.moved[c.email] && !w.flagged[c.email] && c.prior.get("user_id") == truth.UserID && c.prior.is("active")
	if !w.usesIDs {
		return isPlain && truth.Active && !c.config.held()
	}
	return isPlain && truth.HasAccess() && nameOf(truth.Profile) == nameIn(c.config) && c.prior.get("id") != ""
}

// mustShift reports whether a user passes, in any order, although a key stays in use.
func (w *world) mustShift(c keyChange) bool {
	hasOneResource := len(w.instancesOf(c.email)) == 1 && !w.engine.state[c.to].tainted
	isShift := c.keyStaysUsed && hasOneResource && w.truth(c.email).Active && !c.config.held()
	c.keyStaysUsed = false
	return isShift && w.mustPass(c)
}

// checkMovedBlocks makes sure that a plan asks for moved blocks only if it has to, and prints the right ones.
func (w *world) checkMovedBlocks(errs string) {
	named := slices.DeleteFunc(w.keyChanges(), func(c keyChange) bool { return !strings.Contains(errs, c.email) })
	// A refresh may have dropped the resource that had the key, and then the error has a block.
	allShift := !strings.Contains(errs, "moved {") && !slices.ContainsFunc(named, func(c keyChange) bool { return !w.mustShift(c) })
	if len(named) == 0 || allShift || w.canMeet() && !slices.ContainsFunc(named, func(c keyChange) bool { return !w.mustPass(c) }) {
		w.Fatalf("the work gets done: no key that changed needs a moved block\n%s", errs)
	}
	if w.engine.parallelism > 1 && strings.Count(errs, movedBlockNeeded) > 1 {
		w.Fatalf("the moved blocks are not all in one error\n%s", errs)
	}
	for _, c := range named {
		from, to := c.prior.get("employee_id"), c.config.get("employee_id")
		block := fmt.Sprintf("from = avara_invitation.staff[%q]\n    to   = avara_invitation.staff[%q]", from, to)
		if w.mustPass(c) && from != to && !strings.Contains(errs, block) {
			w.Fatalf("the error lacks the block for %s, from %s to %s\n%s", c.email, from, to, errs)
		}
	}
}
