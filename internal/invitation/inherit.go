package invitation

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// inherit gives a create the person whose resource this run has destroyed, in a handover or under -replace.
func (w writer) inherit(ctx context.Context, former *destruction, req Request) (access.Outcome, error) {
	if former.isSomeoneElse(req) {
		if req.Suspended {
			return uninvited(req), nil
		}
		return access.Outcome{}, &access.NameError{User: former.current, Wanted: req.Profile}
	}

	h := heir{writer: w, former: former, req: req}
	current, err := w.readForRemoval(ctx, w.dir.Reread, former.current, former.removal)
	switch {
	case err != nil:
		return h.track(current, err)
	case current.Status.HasAccess():
		return h.inheritAccess(ctx, current)
	case current.Status == directory.Deactivated:
		return h.inheritDeactivated(ctx, current)
	default:
		return w.create(ctx, req)
	}
}

// isSomeoneElse reports whether a request is for another person, who must not get this one's account.
func (d *destruction) isSomeoneElse(req Request) bool {
	known := d.known
	// A failed create leaves no ID in state, and a name that may not be the account's.
	if d.removal.EmployeeID == "" && d.wasActive {
		known = d.current
	}
	return !req.Adopt && req.IsDifferentPerson(d.removal.EmployeeID, known, d.current)
}

// mustStayLockedOut reports whether the person, if they are deactivated, must stay so. That is
// the case if Terraform did not deactivate them, and the plan did not show their reactivation.
func (d *destruction) mustStayLockedOut(req Request) bool {
	expectedAccess := !d.removal.Suspended && (d.known.Status.HasAccess() || d.removal.Handover != nil)
	return expectedAccess && !req.reinvites(directory.Deactivated)
}

// heir is a create that takes its person over from a destroy.
type heir struct {
	writer
	former *destruction
	req    Request
}

// keepsLockOut reports whether the person is left deactivated if they turn out to be so.
func (h heir) keepsLockOut() bool {
	return !h.former.wasActive && h.former.mustStayLockedOut(h.req)
}

// inheritAccess takes over someone who is pending or looks active.
func (h heir) inheritAccess(ctx context.Context, person directory.Person) (access.Outcome, error) {
	believed := person.WithUnconfirmedDeactivation(h.former.removal.Suspended)
	switch {
	case h.req.Suspended:
		return h.track(h.EndAccess(ctx, person))
	case h.req.Held:
		return h.track(believed, nil)
	case believed.MayBeDeactivated():
		adopting := h.req
		adopting.Adopt = true
		outcome, err := h.tryReactivate(ctx, person, adopting)
		return h.trackAfterReactivation(person, outcome, err)
	default:
		return h.track(h.Edit(ctx, person, access.WholeProfile(h.req.ProfileOver(person))))
	}
}

// inheritDeactivated takes over a deactivated user, or else newer access at their email address.
func (h heir) inheritDeactivated(ctx context.Context, user directory.Person) (access.Outcome, error) {
	if h.former.wasActive {
		return h.restore(ctx, user)
	}
	newer, found, err := h.dir.OtherAccessAt(ctx, h.req.Email, user)
	if err != nil {
		return h.track(user, err)
	}
	if found {
		outcome, handled, err := h.createForKnown(ctx, newer, h.req)
		// If a suspension only revoked the newer invitation, the user is still the one to track.
		onlyRevoked := err == nil && h.req.Suspended && !outcome.Person.Status.Joined()
		if handled && !onlyRevoked {
			return outcome, err
		}
	}
	return h.restore(ctx, user)
}

// restore reactivates a deactivated user, unless they are to stay so.
func (h heir) restore(ctx context.Context, user directory.Person) (access.Outcome, error) {
	switch {
	case h.req.Suspended:
		return access.Track(user), nil
	case h.keepsLockOut():
		return access.Outcome{Person: user, Tracked: true, Warning: ErrLockedOut}, nil
	case h.req.Held:
		return h.create(ctx, h.req)
	}
	nameIsChecked := h.former.removal.EmployeeID != "" || h.former.wasActive
	outcome, err := h.Reactivate(ctx, access.Reactivation{
		User:         user,
		Patch:        access.WholeProfile(h.req.Profile),
		HadAccess:    h.former.wasActive,
		RequiresName: h.req.checksName() && !nameIsChecked,
	})
	return h.trackAfterReactivation(user, outcome, err)
}

// trackAfterReactivation tracks a user even if their reactivation failed, unless it showed that they are someone else.
func (h heir) trackAfterReactivation(user directory.Person, outcome access.Outcome, err error) (access.Outcome, error) {
	_, isSomeoneElse := errors.AsType[*access.NameError](err)
	if outcome.Tracked || isSomeoneElse {
		return outcome, err
	}
	return h.track(user, err)
}

// track puts a person into state whatever went wrong, as no other resource has them now.
func (h heir) track(person directory.Person, err error) (access.Outcome, error) {
	outcome := access.Track(person)
	keepsAccess := person.Status.HasAccess() && !h.former.removal.Suspended
	switch {
	case err == nil || h.req.Suspended:
		return outcome, err
	case keepsAccess || h.keepsLockOut():
		// An error would taint the resource, and the next apply would end their access to replace it.
		outcome.Warning = access.Because(ErrProfilePending, err)
		return outcome, nil
	case person.Status == directory.Deactivated:
		return outcome, access.Because(ErrLeftDeactivated, err)
	default:
		return outcome, err
	}
}
