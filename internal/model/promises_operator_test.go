package model

import (
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// What the operator of TestPromises does about errors.

// followAdvice does what the errors tell an operator to do.
func (w *world) followAdvice(out *outcome) {
	for _, email := range w.people {
		if w.flagged[email] {
			time.Sleep(directory.ListDelay)
		}
		errs := errorsAbout(out, email)
		for name, i := range w.engine.state {
			const advice = "if they are deactivated there"
			if strings.Contains(errs, advice) && strings.Contains(out.errors[name], advice) && !w.isActiveUser(i.get("user_id")) && i.address() == email {
				delete(w.engine.state, name)
			}
		}
		switch truth := w.truth(email); {
		case strings.Contains(errs, "confirm the suspension") && !truth.HasAccess() && !w.suspendedUser(email):
			w.trigger(email, sandbox.Reactivate)
			w.lockedOut[email], w.flagged[email] = false, !slices.ContainsFunc(w.instancesOf(email), func(i instance) bool {
				return i.get("user_id") == truth.UserID && directory.Status(i.get("status")).Joined()
			})
		case strings.Contains(errs, "confirm the reactivation") && truth.Active:
			w.trigger(email, sandbox.Deactivate)
		}
		if name := w.configured(email); name != "" && (errs != "" || w.flagged[email]) {
			w.followAddress(name)
		}
		if name := w.configured(email); name != "" && strings.Contains(errs, "adopt_existing") && !refusesName(errs) {
			w.configs[name] = w.configs[name].flag("adopt_existing", true)
		}
	}
	w.resolveLeftovers()
}

// addMovedBlocks gives the instance of each person whom the errors name the key that they are configured under.
// If that key has an instance for them already, it runs the error's state rm instead.
func (w *world) addMovedBlocks(errs string) {
	changes := slices.DeleteFunc(w.keyChanges(), func(c keyChange) bool { return !strings.Contains(errs, c.email) })
	for _, c := range changes {
		delete(w.engine.state, c.from)
	}
	for _, c := range changes {
		displaced, taken := w.engine.state[c.to]
		if taken && displaced.address() == c.email && strings.Contains(errs, "terraform state rm") {
			w.flagged[c.email] = w.flagged[c.email] || directory.Status(c.prior.get("status")).HasAccess()
			continue
		}
		if taken {
			w.engine.state[w.newName(displaced.address())] = displaced
		}
		w.engine.state[c.to] = c.prior
	}
}

// resolveLeftovers forgets an outgoing instance that shares its person with
// another, as the plan's error would advise, and queues any other for removal.
func (w *world) resolveLeftovers() {
	for _, name := range slices.Sorted(maps.Keys(w.engine.deposed)) {
		w.engine.state[w.newName(w.engine.deposed[name].address())] = w.engine.deposed[name]
	}
	clear(w.engine.deposed)
	for name, outgoing := range w.engine.state {
		heirName := w.configured(outgoing.address())
		if heir := w.engine.state[heirName]; name != heirName && heir.get("user_id") == outgoing.get("user_id") {
			delete(w.engine.state, name)
		}
	}
}
