package invitation

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// In a handover, one resource is destroyed and another is created for the same
// person. The plan tells the destroy, which then leaves the person alone. Terraform
// carries nothing from the plan to the create, which may run first. So the plan
// allows a handover only if the create would do no harm by itself.

// Handover is the plan's promise of a create. Its JSON is part of saved plans.
type Handover struct {
	Email string `json:"email"`
}

// CanHandOver reports whether a person may pass to a create, given its preview.
func CanHandOver(person directory.Person, removal Removal, req Request, preview Preview) bool {
	found, step := preview.Found, preview.Step
	switch {
	case person.Status.HasAccess():
		// Without an employee ID, the create needs the destroy. If the create runs first, both fail and change nothing.
		needsDestroy := req.EmployeeID == "" && person.Status == directory.Accepted && !person.Profile.IsOwner()
		return person.SharesAccessWith(found) && (step.TakesOver() || needsDestroy && !req.Held)
	case found.HasOtherAccessThan(person):
		return true // The create is about that newer access.
	case found.Status == directory.Deactivated && !person.Status.Joined():
		return false // The create would reactivate an account that the destroy knows nothing of.
	case person.Status == directory.Deactivated && !req.findsDeactivated(person, found):
		return false
	default:
		return req.Suspended || req.RegainsAccess(person.Status, removal) || person.Status == directory.Rejected && step == Track
	}
}

// survivesDestroy reports whether the create gives back what a destroy takes, with no needless email.
// That matters in a shift: the key stays in use, so the destroy cannot be told to leave the person alone.
func survivesDestroy(person directory.Person, removal Removal, req Request) bool {
	switch {
	case req.Held:
		return false
	case person.Status == directory.Accepted:
		return !person.Profile.IsOwner() || removal.KeepUser
	default:
		return req.Suspended || !person.Status.HasAccess() && req.RegainsAccess(person.Status, removal)
	}
}

// findsDeactivated reports whether a create, now or later, would find a deactivated user and know them as its own.
func (r Request) findsDeactivated(user, found directory.Person) bool {
	// Workaround(deactivated-listed): a suspension would be tried again, and refused.
	looksActive := r.Suspended && found.Status.HasAccess()
	renamed := r.checksName() && !profile.SameName(user.Name, r.Profile.Name()) || r.isOthersAccount(found)
	return user.SharesAccessWith(found) && profile.Email(user.Email) == r.Email && !looksActive && !renamed
}

// awaitDestroy lets a destroy at the email address run first, as the create might otherwise
// fail or make a needless request. It returns the error of its own lookup.
func (c *Clinic) awaitDestroy(ctx context.Context, req Request) error {
	destroyed := func() bool {
		locked, unlock := c.lock(req.Email)
		defer unlock()
		return locked[0].destroyed[req.Product] != nil
	}
	if destroyed() {
		return nil
	}
	preview, err := c.Preview(ctx, req)
	isPlainTakeover := req.Recognizes(preview.Found) && preview.Step == Adopt && !preview.Found.OnlyLooksPending()
	if preview.Found.Status != directory.Uninvited && preview.Step != Invite && !isPlainTakeover {
		c.calls.AwaitPartner(ctx, destroyed)
	}
	return err
}

// handOver leaves a person to the promised create, and reports false if that has already run.
func (c *Clinic) handOver(known directory.Person, removal Removal) bool {
	locked, unlock := c.lock(removal.Handover.Email)
	defer unlock()
	locked[0].destroyed[known.Product] = &outgoingPerson{Person: known, known: known, removal: removal}
	return locked[0].created[known.Product] == nil
}

// outgoingPerson is the person of a resource that this run destroys.
type outgoingPerson struct {
	directory.Person                  // as the destroy left them
	known            directory.Person // as state has them
	removal          Removal
	wasActive        bool // the destroy found them as an active user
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

// mustStayLockedOut reports whether the person, if they are deactivated, must stay so. That is
// the case if Terraform did not deactivate them, and the plan did not show their reactivation.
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
	current, err := w.follow(ctx, w.dir.Reread, former.Person, former.removal)
	if err == nil && current.Status == directory.Deactivated && !former.wasActive {
		var newer directory.Person
		var found bool
		if newer, found, err = w.dir.OtherAccessAt(ctx, req.Email, current); found {
			// If a suspension only revoked the newer invitation, the user is still the one to track.
			outcome, handled, err := w.createForKnown(ctx, newer, req)
			if onlyRevoked := err == nil && req.Suspended && !outcome.Person.Status.Joined(); handled && !onlyRevoked {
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
		outcome, err = w.Reactivate(ctx, access.Reactivation{
			User: current, Patch: access.WholeProfile(req.Profile), HadAccess: former.wasActive, RequiresName: nameUnchecked,
		})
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
