package model

import (
	"cmp"
	"encoding/json"
	"net/http"
	"path"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The fifth promise: every write that the sandbox receives is one that the plan showed.

// shown is what a plan tells its reader about one address.
type shown struct {
	startsAnew               bool // the destroy is of another person, or of another address, than the create
	tainted                  bool
	unseenDestroy            bool // of a tainted resource, of which Terraform does not tell the plan
	handover                 bool // the destroy and the create are two resources, for one person
	shift                    bool // the same, but a key stays in use, so the destroy may deactivate them for a moment
	newEmail                 bool // one replacement, at another email address
	lapsedInvitation         bool // the destroyed resource knows of no user
	create, destroy, forced  bool
	reactivation, adoption   bool
	sameResource             bool // the destroy and the create are one replacement
	suspension, wasSuspended bool
	fields                   []string // that an update changes, by their names in the API
}

func shownFor(plan *outcome, email string) shown {
	var s shown
	suspended := false
	for _, c := range plan.changes {
		s.wasSuspended = s.wasSuspended || c.prior.address() == email && c.prior.mayBeSuspended()
		if c.destroy && c.prior.address() == email {
			s.destroy, s.forced = true, s.forced || c.forced && c.config.address() == email
			s.tainted = s.tainted || c.prior.tainted
			s.unseenDestroy = s.unseenDestroy || c.prior.tainted && c.config != nil && (c.config.address() != email || c.config.held())
			s.lapsedInvitation = slices.Contains([]string{"expired", "revoked", "rejected", "uninvited"}, c.prior.get("status"))
			s.sameResource = c.config.address() == email
			// Someone whose access the plan ends and gives again keeps it.
			s.reactivation = s.reactivation || directory.Status(c.prior.get("status")).HasAccess() ||
				c.forced && (strings.Contains(c.prior.get("if_replaced"), "reactivated") || c.prior.tainted && !c.prior.is("active"))
		}
		if c.config.address() != email {
			continue
		}
		if c.config.held() {
			s.suspension = !c.config.is("active") && (c.update || strings.Contains(plan.warnings[c.name], "Access will be ended"))
			continue
		}
		s.create = s.create || c.create
		s.reactivation = s.reactivation || strings.Contains(plan.warnings[c.name], "reactivate") && !strings.Contains(plan.warnings[c.name], "No access")
		s.adoption = s.adoption || strings.Contains(plan.warnings[c.name], "will be adopted")
		if suspended = !c.config.is("active"); suspended {
			// A create shows it with a warning, and an update with its status.
			s.suspension = c.update || c.destroy || strings.Contains(plan.warnings[c.name], "Access will be ended")
		} else if c.update {
			s.fields = changedFields(c.prior.object, c.planned, plan.warnings[c.name])
		}
	}
	for _, destroy := range plan.changes {
		for _, create := range plan.changes {
			if destroy.destroy && create.create && destroy.prior.address() == email && create.config.address() == email {
				movesInvitation := destroy.name == create.name && create.config.get("employee_id") != "" || !directory.Status(destroy.prior.get("status")).Joined()
				newEmail := !strings.EqualFold(destroy.prior.get("email"), create.config.get("email"))
				isHandover := strings.Contains(plan.warnings[destroy.name], "passes from a resource that is destroyed")
				s.handover = s.handover || isHandover
				s.newEmail = s.newEmail || newEmail && destroy.name == create.name
				s.startsAnew = s.startsAnew || isSomeoneElse(destroy.prior.object, create.config) || newEmail && movesInvitation && !isHandover
			}
		}
	}
	for _, warnings := range plan.warnings {
		if s.create && strings.Contains(warnings, "Creates not checked") {
			s.reactivation, s.suspension = true, true
		}
		s.reactivation = s.reactivation || strings.Contains(warnings, email+" passes from a resource that is destroyed to a new one. They are reactivated")
		_, shift, isShift := strings.Cut(warnings, email+" "+shiftWarning)
		shift, _, _ = strings.Cut(shift, "\n")
		s.shift, s.reactivation = s.shift || isShift, s.reactivation || strings.Contains(shift, "reactivated")
		s.reactivation = s.reactivation || strings.Contains(warnings, email+" is a user whose resource is destroyed")
		s.adoption = s.adoption || strings.Contains(warnings, email+" passes from a resource that is destroyed to a new one. They keep their access, and get")
	}
	if s.destroy && !s.create || suspended {
		s.reactivation, s.adoption, s.create = false, false, false
	}
	return s
}

// mayBeSuspended also holds for a user whom a held create took over, and could not make sure of.
func (i instance) mayBeSuspended() bool {
	return !i.is("active") || i.held() && strings.Contains(string(i.private), "deferred")
}

func changedFields(prior, planned object, warnings string) []string {
	var names []string
	for _, field := range profile.Fields() {
		if !prior[field.Name].Equal(planned[field.Name]) || strings.Contains(warnings, field.Name+" = ") {
			names = append(names, field.JSON)
		}
	}
	return names
}

func (s shown) allows(write sandbox.Request, body sandbox.Fields) bool {
	switch action := path.Base(write.Path); {
	case write.Method == http.MethodPatch:
		for name := range body {
			if !slices.Contains(s.fields, name) {
				return s.adoption || s.reactivation
			}
		}
		return true
	case action == "reactivate":
		return s.reactivation
	case action == "revoke-access":
		return s.destroy || s.suspension || s.reactivation // which is undone if it fails
	case action == "revoke":
		return s.destroy || s.suspension || s.create // which clears an expired invitation out of the way
	default:
		return s.create
	}
}

func (w *world) learnIDs() {
	for _, email := range w.people {
		truth := w.truth(email)
		w.addressOf[truth.InvitationID], w.addressOf[truth.UserID] = email, email
		if name := nameOf(truth.Profile); truth.UserID != "" && !slices.Contains(w.namesOf[email], name) {
			w.namesOf[email] = append(w.namesOf[email], name)
		}
	}
}

// checkHandoverWrite allows someone whose key changes, and who keeps their access, only an edit.
func (w *world) checkHandoverWrite(email string, s shown, write sandbox.Request) {
	if !w.passingOver[email] || s.startsAnew || s.unseenDestroy || write.Method == http.MethodPatch {
		return
	}
	// Workaround(deactivated-listed): a create that does not meet its destroy asks whether the user is active.
	asksFirst := path.Base(write.Path) == "reactivate" && !w.canMeet()
	// Workaround(repeat-succeeds): a stray refusal then makes it believe that it has undone a lock-out.
	isMisled := w.declining && w.readings.RepeatSucceeds && !w.canMeet()
	isMomentary := s.shift && slices.Contains([]string{"revoke-access", "reactivate"}, path.Base(write.Path))
	if !asksFirst && !isMisled && !isMomentary {
		w.Fatalf("only the key of %s changed, and they got %v", email, write)
	}
}

func (w *world) checkWritesWereShown(plan *outcome, writes []sandbox.Request, before map[string]snapshot) {
	for _, write := range writes {
		var body sandbox.Fields
		check(w, json.Unmarshal([]byte(write.Body), &body))
		email := cmp.Or(personAt(body.Text("email")), w.addressOf[harness.AnyID.FindString(write.Path+write.Body)])
		s := shownFor(plan, email)
		// A hidden user's later address shows once the dashboard reactivates them. The planned create then needs no email.
		s.reactivation = s.reactivation || s.create && s.wasSuspended && w.moved[email] && email == w.disturbed
		// The plan cannot show what a create does about an account from another invitation, under -replace or if its status changes.
		hasOtherAccount := s.create && s.lapsedInvitation && w.hasJoined(email)
		s.reactivation = s.reactivation || hasOtherAccount && (s.forced || email == w.disturbed)
		// The life cycle guide says that a create reactivates a user who was deactivated after the plan.
		s.reactivation = s.reactivation || s.create && s.adoption && !s.destroy && email == w.disturbed && w.lockedOut[email]
		w.checkHandoverWrite(email, s, write)
		// Workaround(deactivated-listed): an apply may lack the plan's evidence that a user is active, and so ask.
		onlyAsks := path.Base(write.Path) == "reactivate" && s.create && s.adoption && before[email].Active
		if !s.allows(write, body) && !onlyAsks {
			w.Fatalf("no surprise: %s got %v, and the plan showed %+v\n%v", email, write, s, firstLines(plan.warnings))
		}
	}
}
