package model

import (
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The employee IDs in TestPromises.

func (w *world) newID() string {
	w.ids++
	return fmt.Sprint("E", w.ids)
}

// editIdentity changes the ID, the ID and the name, or the address in HR's system alone.
func (w *world) editIdentity(name string) {
	config := w.configs[name]
	email := config.address()
	switch pick(w, "identity", "new ID", "someone else", "damaged ID", "typed over", "address in HR") {
	case "damaged ID":
		w.damageID(name)
		return
	case "typed over":
		w.typeOver(name)
		return
	case "new ID":
		w.configs[name] = config.text("employee_id", w.newID())
	case "someone else":
		// A change of last name alone is the harder case: a hidden user's invitation does not rule it out.
		id, field := w.newID(), pick(w, "other name", "first_name", "last_name")
		w.configs[name] = config.text("employee_id", id).text(field, "Name"+id)
	case "address in HR":
		// Terraform can only follow someone whom it tracks.
		if w.tracksUnder(name, email) {
			w.moved[email], w.movedInHR[email] = true, true
			w.followAddress(name)
		}
		return
	}
	if pick(w, "keyed by ID", true, false) {
		w.rename(name)
	}
}

// typeOver puts a new hire into someone's row, with the same ID.
func (w *world) typeOver(name string) {
	if w.configs[name].held() {
		return
	}
	id := w.configs[name].get("employee_id")
	w.hireSoMany(1)
	hired := w.configured(w.people[len(w.people)-1])
	w.configs[name] = w.configs[hired].text("employee_id", id).without("hold").text("clinic_role", "Radiologist")
	delete(w.configs, hired)
}

func nameIn(config object) string {
	return config.get("first_name") + " " + config.get("last_name")
}

func nameOf(profile sandbox.Fields) string {
	return profile.Text("firstName") + " " + profile.Text("lastName")
}

// checkAccounts makes sure that no invitation or account passes to another person, unless
// adopt_existing says that they are the same. Each person here has a name of their own.
func (w *world) checkAccounts(r result) {
	sameInvitation := r.was.Pending == 1 && r.now.Pending == 1 && r.was.InvitationID == r.now.InvitationID
	if was, now := nameOf(r.was.Profile), nameOf(r.now.Profile); w.usesIDs && sameInvitation && was != now && !r.config.is("adopt_existing") {
		w.Fatalf("the invitation of %s has passed from %s to %s", r.email, was, now)
	}
	holder, joined := w.holders[r.now.UserID]
	switch {
	case !joined || !w.usesIDs:
	case r.config.is("adopt_existing"):
		delete(w.holders, r.now.UserID)
	case r.now.Pending > 0 && w.mayLeaveNoTrace(r.email):
		delete(w.holders, r.now.UserID)
	case nameOf(r.now.Profile) != holder:
		w.Fatalf("the account of %s has passed from %s to %s", r.email, holder, nameOf(r.now.Profile))
	}
}

// mayLeaveNoTrace reports whether the reply to an invite can be the only sign
// of the account behind an address. The assumptions guide says so.
func (w *world) mayLeaveNoTrace(email string) bool {
	if w.readings.DeactivatedListed {
		return w.readings.AcceptedGone && w.moved[email]
	}
	return w.readings.AcceptedGone || w.moved[email]
}

// isSomeoneElse reports whether a change ends the access of another person than the one configured.
func isSomeoneElse(prior, config object) bool {
	return config.get("employee_id") != "" && prior.get("employee_id") != config.get("employee_id") &&
		(prior.get("first_name") != config.get("first_name") || prior.get("last_name") != config.get("last_name"))
}

func refusesName(errs string) bool {
	return strings.Contains(errs, "give them another email address")
}

// isLeftByTakeover matches the one change that may follow a successful apply. The life cycle guide says
// that an employee who is taken over keeps a field that the new resource leaves out, or holds.
func (w *world) isLeftByTakeover(c change) bool {
	isNew := slices.ContainsFunc(w.lastPlan.changes, func(last change) bool { return last.name == c.name && last.create })
	erasesMiddleName := slices.Equal(changedFields(c.prior.object, c.planned, ""), []string{"middleName"}) && c.config.get("middle_name") == ""
	return c.update && isNew && w.usesIDs && (c.config.held() || erasesMiddleName)
}
