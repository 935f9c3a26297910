package invitation

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// outgoingPerson is the person of a resource that this run destroys.
type outgoingPerson struct {
	directory.Person                  // as the destroy left them
	known            directory.Person // as state has them
	removal          Removal
	wasActive        bool // as a user, when the destroy found them
	failed           bool
}

// mustNotInherit reports whether a request must not get this person's account.
func (o outgoingPerson) mustNotInherit(req Request) bool {
	// A failed create leaves no ID in state, and a name that may not be the account's.
	if o.removal.EmployeeID == "" && o.wasActive {
		o.known = o.Person
	}
	return !req.Adopt && req.IsDifferentPerson(o.removal.EmployeeID, o.known, o.Person)
}

// mustStayLockedOut reports whether a deactivation, if there is one, was made
// outside Terraform, and the plan did not show that the request undoes it.
func (o outgoingPerson) mustStayLockedOut(req Request) bool {
	expectedAccess := !o.removal.Suspended && (o.known.Status.HasAccess() || o.removal.Handover != nil)
	return expectedAccess && !req.reinvites(directory.Deactivated)
}

// inherit gives a create the person whose resource this run has destroyed, in a handover or under -replace.
func (w writer) inherit(ctx context.Context, former outgoingPerson, req Request) (outcome access.Outcome, err error) {
	switch {
	case former.mustNotInherit(req) && req.Suspended:
		return uninvited(req), nil
	case former.mustNotInherit(req):
		return access.Outcome{}, &access.NameError{User: former.Person, Wanted: req.Profile}
	}
	current, err := w.Follow(ctx, w.dir.Reread, former.Person, former.removal)
	if err == nil && current.Status == directory.Deactivated && !former.wasActive {
		var newer directory.Person
		var found bool
		if newer, found, err = w.dir.OtherAccessAt(ctx, req.Email, current); found {
			// If a suspension only revoked the newer invitation, the user is still the one to track.
			if outcome, handled, err := w.createForKnown(ctx, newer, req); handled && (err != nil || !req.Suspended || outcome.Person.Status.Joined()) {
				return outcome, err
			}
		}
	}

	believed := current.WithUnconfirmedDeactivation(former.removal.Suspended)
	lockedOut := !former.wasActive && former.mustStayLockedOut(req)
	switch status := current.Status; {
	case err != nil:
	case status.HasAccess() && req.Suspended:
		current, err = w.EndAccess(ctx, current)
	case status.HasAccess() && req.Held:
		current = believed
	case believed.MayBeDeactivated():
		req.Adopt = true
		outcome, err = w.tryReactivate(ctx, current, req)
	case status.HasAccess():
		current, err = w.Edit(ctx, current, access.WholeProfile(req.ProfileOver(current)))
	case status != directory.Deactivated || req.Held && !req.Suspended && !lockedOut:
		return w.create(ctx, req)
	case req.Suspended:
	case lockedOut:
		outcome.Warning = ErrLockedOut
	default:
		nameUnchecked := req.checksName() && former.removal.EmployeeID == "" && !former.wasActive
		outcome, err = w.Reactivate(ctx, access.Reactivation{User: current, Patch: access.WholeProfile(req.Profile), HadAccess: former.wasActive, RequiresName: nameUnchecked})
	}
	if _, isOthers := errors.AsType[*access.NameError](err); outcome.Tracked || isOthers {
		return outcome, err
	}

	// No other resource has the person now, so they are tracked whatever went wrong.
	outcome.Person, outcome.Tracked = current, true
	switch {
	case err == nil || req.Suspended:
	// An error taints the resource, and the next apply would end their access to replace it.
	case lockedOut || current.Status.HasAccess() && !former.removal.Suspended:
		outcome.Warning, err = access.Because(ErrProfilePending, err), nil
	case current.Status == directory.Deactivated:
		err = access.Because(ErrLeftDeactivated, err)
	}
	return outcome, err
}
