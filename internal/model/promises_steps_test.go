package model

import (
	"encoding/json"
	"fmt"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"

	"pgregory.net/rapid"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The random choices of TestPromises.

func (w *world) drawReadings() sandbox.Readings {
	either := func(label string) bool { return pick(w, label, false, true) }
	return sandbox.Readings{
		SecondInvitation:  either("SecondInvitation"),
		SameUserID:        either("SameUserID"),
		InviteesListed:    either("InviteesListed"),
		DeactivatedListed: either("DeactivatedListed"),
		AcceptedGone:      either("AcceptedGone"),
		RefusalStatus:     pick(w, "RefusalStatus", sandbox.RefusalStatuses...),
		SoftRefusal:       either("SoftRefusal"),
		ListDelay:         pick(w, "ListDelay", 0, 3*time.Second, 20*time.Second),
		NewestFirst:       either("NewestFirst"),
		HideExpired:       either("HideExpired"),
		Normalise:         either("Normalise"),
		ErrorBody:         pick(w, "ErrorBody", sandbox.ErrorBodies...),
		Expiry:            pick(w, "Expiry", 0, 30*24*time.Hour),
		SharedUser:        either("SharedUser"),
		RepeatSucceeds:    either("RepeatSucceeds"),
		LockTimeouts:      pick(w, "LockTimeouts", false, false, true),
		NoLoginOnAccept:   either("NoLoginOnAccept"),
		NullRole:          either("NullRole"),
	}
}

func (w *world) newName(email string) string {
	w.renames++
	return fmt.Sprintf("%s#%d", email, w.renames)
}

func (w *world) hire(email string) {
	w.configs[w.newName(email)] = person(w.addressInHR(email)).text("product", w.product).
		flag("active", pick(w, "active", true, true, true, true, true, false)).
		flag("adopt_existing", pick(w, "adopt_existing", false, false, true))
	name := w.configured(email)
	if w.usesIDs {
		w.configs[name] = w.configs[name].text("employee_id", w.newID()).text("first_name", strings.ToUpper(email[:3])).text("last_name", "Of "+email[:3])
	}
	if pick(w, "held", false, false, false, false, false, false, false, true) {
		w.configs[name] = toggleHold(w.configs[name])
	}
}

func (w *world) editConfig() {
	email := pick(w, "edited", w.people...)
	name := w.configured(email)
	config := w.configs[name]
	if config.held() && pick(w, "the row is corrected", true, false) {
		w.configs[name] = toggleHold(config)
		return
	}
	if config == nil {
		w.hire(email)
		return
	}
	if w.usesIDs && pick(w, "who they are", false, true) {
		w.editIdentity(name)
		return
	}
	switch pick(w, "edit", "permission", "active", "active", "rename", "remove", "permission", "middle name", "respell", "reinvite_when", "shift", "hold", "lost state") {
	case "lost state":
		w.loseState()
	case "hold":
		if i := w.engine.state[name]; i.object == nil || i.address() == email {
			w.configs[name] = toggleHold(config)
		}
	case "permission":
		w.configs[name] = config.flag("can_manage_studies", !config.is("can_manage_studies"))
	case "active":
		w.configs[name] = config.flag("active", !config.is("active"))
	case "remove":
		delete(w.configs, name)
	case "middle name":
		if w.configs[name] = config.without("middle_name"); config.get("middle_name") == "" {
			w.configs[name] = config.text("middle_name", "Lee")
		}
	case "respell":
		w.configs[name] = config.text("email", strings.ToUpper(config.get("email"))).text("clinic_role", "RADIOLOGIST")
	case "reinvite_when":
		w.configs[name] = config.reinviteWhen(pick(w, "statuses", nil, []string{"expired", "revoked", "rejected", "deactivated"})...)
	case "rename":
		w.rename(name)
	case "shift":
		w.shift(name)
	}
}

// loseState first does what the life cycle guide asks: only state links a person's two email addresses.
func (w *world) loseState() {
	if len(w.movedInHR) > 0 {
		return
	}
	for name := range w.configs {
		w.followAddress(name)
	}
	for _, email := range w.people {
		w.flagged[email] = true
	}
	clear(w.engine.state)
	time.Sleep(directory.ListDelay)
}

func (w *world) rename(name string) {
	w.followAddress(name)
	w.configs[w.newName(w.configs[name].address())] = w.configs[name]
	delete(w.configs, name)
}

func toggleHold(config object) object {
	if config.held() {
		return config.without("hold").text("clinic_role", "Radiologist")
	}
	return config.text("hold", problem).text("clinic_role", "")
}

// shift takes someone out of what might be a count list, so that everyone after them moves up.
func (w *world) shift(removed string) {
	if slices.ContainsFunc(slices.Collect(maps.Values(w.configs)), object.held) {
		return // A held resource stays with its person.
	}
	names := slices.Sorted(maps.Keys(w.configs))
	for i := slices.Index(names, removed); i+1 < len(names); i++ {
		w.configs[names[i]] = w.configs[names[i+1]]
		w.followAddress(names[i])
	}
	delete(w.configs, names[len(names)-1])
}

func (w *world) outsideEvent(email string, betweenRuns bool) {
	var events []sandbox.Event
	switch truth := w.truth(email); {
	case truth.Pending > 0:
		events = []sandbox.Event{sandbox.Accept, sandbox.Accept, sandbox.Accept, sandbox.Expire, sandbox.Reject, sandbox.Revoke, sandbox.Erase, "edit"}
		if betweenRuns && pick(w, "sent again by hand", false, false, false, true) {
			w.resendByHand(email)
			return
		}
	case truth.Active && betweenRuns && pick(w, "address change", false, false, false, true):
		w.changeAddress(email)
		return
	case truth.Active:
		events = []sandbox.Event{sandbox.Deactivate, sandbox.Deactivate, "edit", "edit", sandbox.SignIn}
	case w.suspendedUser(email) && pick(w, "reactivated in the dashboard", false, false, true):
		// Where Avara lists deactivated users, only a later sign-in shows this.
		time.Sleep(time.Minute)
		w.trigger(email, sandbox.Reactivate, sandbox.SignIn)
		w.lockedOut[email] = false
		return
	default:
		return
	}
	if event := pick(w, "event", events...); event == "edit" {
		change := `{"canManageStudies": true, "middleName": "Dashboard"}`
		if w.readings.NullRole {
			change = `{"canManageStudies": true, "clinicRole": null}`
		}
		check(w, w.sandbox.Edit(w.product, w.addressInAvara(email), change))
	} else {
		w.happen(email, event)
	}
}

func (w *world) happen(email string, event sandbox.Event) {
	if event == sandbox.Expire {
		w.expired[w.truth(email).InvitationID] = true
	}
	w.trigger(email, event)
	truth := w.truth(email)
	if event == sandbox.Accept {
		w.holders[truth.UserID] = nameOf(truth.Profile)
	}
	w.lockedOut[email], w.lapsed[email] = event == sandbox.Deactivate, !truth.HasAccess()
	// Until a sign-in, no read can tell this user from someone who never accepted. The assumptions guide says so.
	if r := w.readings; event == sandbox.Accept && r.AcceptedGone && (r.SameUserID || r.SharedUser) {
		w.trigger(email, sandbox.SignIn)
	}
}

// resendByHand is a manager who revokes an invitation in the dashboard and sends another.
func (w *world) resendByHand(email string) {
	address, profile := w.addressInAvara(email), w.truth(email).Profile
	if name := w.configured(email); !w.flagged[email] && !w.moved[email] && w.tracksUnder(name, email) && nameIn(w.engine.state[name].object) == nameOf(profile) {
		w.resentTo[email] = nameOf(profile)
	}
	w.learnIDs()
	w.trigger(email, sandbox.Revoke)
	time.Sleep(time.Minute)
	check(w, w.sandbox.Add(w.product, address, string(must(json.Marshal(profile)))))
	w.flagged[email] = true
	if pick(w, "accepted", true, false) {
		w.happen(email, sandbox.Accept)
	}
}

// takeResend returns the name on an invitation that was sent by hand since the last apply.
func (w *world) takeResend(email string) string {
	defer delete(w.resentTo, email)
	if !w.tracked(email) {
		return ""
	}
	return w.resentTo[email]
}

// drawRoute favors the writes that the changes are about to make, or most faults would never strike.
func (w *world) drawRoute(changes []change) sandbox.Route {
	var likely []sandbox.Route
	for _, c := range changes {
		joined := directory.Status(w.engine.state[c.name].get("status")).Joined()
		switch {
		case c.update && joined && c.prior.is("active") != c.config.is("active"):
			likely = append(likely, sandbox.DeactivateUser, sandbox.ReactivateUser, sandbox.GetUser)
		case c.destroy && joined:
			likely = append(likely, sandbox.DeactivateUser)
		case c.destroy || c.update && !c.config.is("active"):
			likely = append(likely, sandbox.RevokeInvitation)
		case c.update && joined:
			likely = append(likely, sandbox.UpdateUser)
		}
		if c.create {
			likely = append(likely, sandbox.Invite)
		}
	}
	if len(likely) > 0 && pick(w, "aimed", true, true, false) {
		return pick(w, "route", likely...)
	}
	return pick(w, "route", "", sandbox.ListInvitations, sandbox.ReactivateUser, sandbox.GetInvitation, sandbox.GetUser,
		sandbox.ListUsers, sandbox.UpdateInvitation, sandbox.UpdateUser, sandbox.DeactivateUser, sandbox.RevokeInvitation)
}

func (w *world) injectFaults(changes []change) {
	// Nothing that refuses a request also carries it out.
	unclear := map[string]http.HandlerFunc{
		"drop": sandbox.Drop, "outage": sandbox.Outage, "hang": sandbox.Hang, "break off": sandbox.BreakOff,
		"login page": sandbox.LoginPage, "empty object": sandbox.EmptyObject,
	}
	refusals := map[string]http.HandlerFunc{
		"decline": sandbox.Decline, "throttle": sandbox.Throttle, "forbidden": sandbox.Forbidden, "proxy 404": sandbox.ProxyNotFound,
	}
	for range rapid.IntRange(1, 2).Draw(w.T, "faults") {
		fault := sandbox.Fault{
			Route: w.drawRoute(changes),
			Skip:  pick(w, "skip", 0, 0, 0, 1, 3),
			Times: pick(w, "times", 0, 1, 2),
		}
		kind := pick(w, "kind", "drop", "decline", "outage", "hang", "break off", "login page", "empty object", "throttle", "forbidden", "proxy 404")
		w.declining = w.declining || kind == "decline" || kind == "proxy 404"
		if fault.Reply = refusals[kind]; fault.Reply == nil {
			fault.Reply, fault.After = unclear[kind], pick(w, "takes effect", true, false)
		}
		w.sandbox.Inject(fault)
	}
}
