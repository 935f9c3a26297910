package model

import (
	"maps"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// A provider that did nothing would keep every promise. So after a round with no
// fault, everyone has what the configuration says, or an error that the model expected.

// expectedError is a phrase of an error, and when a person may get it although nothing has gone wrong.
type expectedError struct {
	phrase string
	when   func(w *world, r result) bool
}

var expectedErrors = []expectedError{
	// The account at their email address is in another name.
	{"this resource is for", func(w *world, r result) bool { return r.created && w.hasAccountInAnotherName(r) }},
	// Avara has them, and nothing lets the create take them over.
	{"No email is sent", func(w *world, r result) bool { return r.created && w.mayNotTakeOver(r) }},
	{"could not take over", func(w *world, r result) bool {
		return r.shown.destroy && r.created && !w.canMeet() && (w.mayNotTakeOver(r) || w.hasAccountInAnotherName(r) || w.looksActive(r))
	}},
	// Workaround(accepted-gone): Avara refuses the email address of a user whom it does not show.
	{"the invitation was refused", (*world).isBlockedByHiddenUser},
	{"could not take over", func(w *world, r result) bool { return r.shown.handover && w.isBlockedByHiddenUser(r) }},
	// Workaround(deactivated-listed): Avara refuses to edit or deactivate someone who only looks active.
	{"dashboard", (*world).looksActive},
	{"the deactivation was refused", func(w *world, r result) bool { return w.readings.DeactivatedListed && r.was.unconfirmed }},
	{"could not destroy the person's former resource", (*world).looksActive},
	// An apply plans a create again, and cannot know of a destroy that comes later.
	{"exceeds max_additions", func(w *world, r result) bool {
		return w.limits != nil && (w.engine.createFirst || r.shown.handover && !w.canMeet())
	}},
	{"invited again since", func(_ *world, r result) bool { return r.was.untracked && r.was.HasAccess() }},
	{"now has another", func(w *world, r result) bool { return w.moved[r.email] }},
}

func (w *world) isBlockedByHiddenUser(r result) bool {
	return !w.readings.SecondInvitation && w.hasJoined(r.email) && w.mayLeaveNoTrace(r.email)
}

func (w *world) looksActive(r result) bool {
	return w.readings.DeactivatedListed && w.hasDeactivatedUser(r.email) && (r.was.lockedOut || r.was.untracked || r.created)
}

func (w *world) hasAccountInAnotherName(r result) bool {
	return w.usesIDs && !r.config.is("adopt_existing") && slices.ContainsFunc(w.namesOf[r.email], func(name string) bool { return name != nameIn(r.config) })
}

func (w *world) mayNotTakeOver(r result) bool {
	hasAccess := r.was.HasAccess() || w.looksActive(r)
	noDestroyHasThem := r.was.untracked || !r.shown.destroy || r.shown.lapsedInvitation
	runsFirst := w.engine.createFirst || !r.shown.sameResource && !w.canMeet()
	isRecognized := r.config.is("adopt_existing") || w.usesIDs && !w.hasAccountInAnotherName(r)
	return hasAccess && (noDestroyHasThem || runsFirst) && (!isRecognized || w.moved[r.email])
}

// checkProgress takes one person after an apply with no fault.
func (w *world) checkProgress(r result) {
	if r.errs != "" {
		for line := range strings.SplitSeq(r.errs, errorSeparator) {
			if line != "" && !slices.ContainsFunc(expectedErrors, func(e expectedError) bool { return strings.Contains(line, e.phrase) && e.when(w, r) }) {
				w.Fatalf("the work gets done: nothing explains this error for %s, who was %+v\n%s", r.email, r.was, line)
			}
		}
		return
	}
	switch now := r.now; {
	case r.blocked:
	case !r.config.is("active"):
		if now.HasAccess() && !w.mayKeepUntrackedAccess(r) {
			w.Fatalf("the work gets done: %s should have no access, and has %+v", r.email, now)
		}
	case r.config.held():
	case !now.HasAccess():
		if !w.mayStayLapsed(r) {
			w.Fatalf("the work gets done: %s should have access, and has %+v", r.email, now)
		}
	case r.was.untracked && !r.created: // The resource has another invitation.
	case now.Profile.Flag("canManageStudies") != r.config.is("can_manage_studies") || nameOf(now.Profile) != nameIn(r.config):
		w.Fatalf("the work gets done: %s has %s, not %v", r.email, now.Profile, r.config)
	}
}

// checkErrorsNameSomeone makes sure that checkProgress sees every error of an apply with no fault.
func (w *world) checkErrorsNameSomeone(out *outcome) {
	for err := range strings.SplitSeq(strings.TrimSuffix(out.errorText(), errorSeparator), errorSeparator) {
		namesSomeone := slices.ContainsFunc(w.people, func(email string) bool { return strings.Contains(err, email) })
		followsLimitError := strings.HasPrefix(err, "Not applied") && strings.Contains(out.errorText(), "The plan exceeds")
		if err != "" && !namesSomeone && !followsLimitError {
			w.Fatalf("the work gets done: this error names nobody\n%s", err)
		}
	}
}

// leavesEditPending reports whether a handover could not edit someone, and had a reason. It only warns, as an error would taint the new resource.
func (w *world) leavesEditPending(out *outcome, faulty bool) bool {
	for name, warnings := range out.warnings {
		looksActive := w.readings.DeactivatedListed && w.lockedOut[w.configs[name].address()]
		if strings.Contains(warnings, "Profile not checked") && (faulty || looksActive) {
			return true
		}
	}
	return false
}

// mayKeepUntrackedAccess is false for an employee who has a resource, as their name leads to their account.
func (w *world) mayKeepUntrackedAccess(r result) bool {
	followsName := w.usesIDs && r.was.resentTo != "" && r.was.resentTo == nameOf(r.now.Profile) && !r.config.held()
	return w.flagged[r.email] && !followsName
}

// mayStayLapsed reports whether something outside the configuration has ended the access, and reinvite_when leaves it so.
func (w *world) mayStayLapsed(r result) bool {
	status := w.engine.state[w.configured(r.email)].get("status")
	if status == "accepted" {
		return w.readings.DeactivatedListed && w.lockedOut[r.email]
	}
	return w.lapsed[r.email] && directory.Status(status).Lapsed() && !r.config.reinvites(status)
}

// checkRefusal makes sure that a plan with no fault fails only for a reason that the model knows.
func (w *world) checkRefusal(plan *outcome, replace []string) {
	for _, name := range slices.Sorted(maps.Keys(plan.errors)) {
		prior, config, errs := w.engine.state[name], w.configs[name], plan.errors[name]
		hasTwoResources := func(email string) bool {
			return strings.Contains(errs, email) && (len(w.instancesOf(email)) > 1 || w.flagged[email] && w.tracked(email))
		}
		switch {
		case strings.Contains(errs, movedBlockNeeded):
			w.checkMovedBlocks(plan.errorText())
		case strings.Contains(errs, "cannot be replaced") && config.held() && slices.Contains(replace, name):
		case strings.Contains(errs, "Two resources for one person") && slices.ContainsFunc(w.people, hasTwoResources):
		case strings.Contains(errs, "one person or two") && prior.get("first_name") != config.get("first_name") && w.moved[config.address()]:
		default:
			w.Fatalf("the work gets done: nothing explains this error of the plan\n%s", errs)
		}
	}
}
