package lifecycle

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// When one resource is destroyed and another is created for the same person,
// Terraform starts the two in either order. They meet here if they can: the
// destroy offers the person, and the create takes them over as they are.

// formerUser is the person of a resource that this run destroys.
type formerUser struct {
	directory.Person
	removal    Removal
	configured profile.Profile // as state has it
	hadAccess  bool            // as a user, when Remove found them
	lockedOut  bool            // deactivated outside Terraform, which a new resource must not undo
}

func newFormerUser(known, current directory.Person, removal Removal) formerUser {
	return formerUser{
		Person: current, removal: removal, configured: known.Profile, hadAccess: current.Status == directory.Accepted,
		lockedOut: current.Status == directory.Deactivated && expectsAccess(known, removal),
	}
}

// expectsAccess is false if the plan showed that the person has none, and that a create gives it back.
func expectsAccess(known directory.Person, removal Removal) bool {
	return known.Status.HasAccess() || removal.Handover != nil && !removal.Suspended
}

func (f formerUser) isNotFor(req Request) bool {
	// A failed create leaves no ID in state, and a name that may not be the account's.
	if f.removal.EmployeeID == "" && f.hadAccess {
		return req.IsSomeoneElse("", f.Profile)
	}
	return req.IsSomeoneElse(f.removal.EmployeeID, f.configured)
}

// isClosedTo reports whether a request must not get this person's account.
func (f formerUser) isClosedTo(req Request) bool {
	return f.isNotFor(req) && !req.Adopt && !req.Held // A held create has compared the names that it has.
}

// isStillWanted reports whether a destroy must fail, as the person's new resource has not taken over.
func isStillWanted(former formerUser, locked entries) bool {
	status, removal := former.Status, former.removal
	if locked.createFailed(former) {
		return EndsAccess(status, removal) || removal.Handover != nil && status == directory.Deactivated
	}
	// The two have not met. A create can reactivate a user unless it is held, but cannot undo a revocation.
	return removal.Handover != nil && status.HasAccess() && (!status.Joined() || removal.Handover.Held)
}

// awaitRemoval gives a destroy at the address time to start. It returns the error of its own lookup.
func (c *Clinic) awaitRemoval(ctx context.Context, req Request) error {
	e := c.ledger.entry(req.Email)
	started := func() bool { return e.removalHasStarted(req.Product) }
	if started() {
		return nil
	}
	found, _, err := c.Preview(ctx, req)
	// Workaround(accepted-gone): only state may know of a suspended user.
	if err != nil || found.Status == directory.Uninvited && !req.Suspended {
		return err
	}
	locked, err := c.ledger.lock(ctx, req.Email)
	if err != nil {
		return err
	}
	e.waiting[req.Product] = &req
	locked.unlock()
	c.calls.AwaitPartner(ctx, started)
	return nil
}

// offer lets a create that is waiting, or that the plan has promised, take a person over, and returns once it has tried.
func (c *Clinic) offer(ctx context.Context, addresses []string, former formerUser) {
	locked, err := c.ledger.lock(ctx, addresses...)
	if err != nil {
		return
	}
	wanted := former.removal.Handover != nil || locked.isAwaited(former)
	if wanted {
		locked.setOffer(former.Product, &former)
	}
	if locked.unlock(); wanted {
		c.calls.AwaitPromised(ctx, func() bool { return locked.createHasRun(former.Product) })
	}
}

// createHeld does nothing for the person. If their resource is destroyed only
// because a bad row has changed its key, it keeps the access that they have.
func (c *Clinic) createHeld(ctx context.Context, req Request) (Outcome, error) {
	e := c.ledger.entry(req.Email)
	c.calls.AwaitPartner(ctx, func() bool { return req.Email == "" || e.removalHasStarted(req.Product) })
	locked, err := c.ledger.lock(ctx, req.Email)
	if err != nil {
		return Outcome{}, err
	}
	defer locked.unlock()
	former := e.offered[req.Product]
	if _, taken := e.created[req.Product]; taken || former == nil || !req.KeepsWhileHeld(former.Status, former.configured) {
		return uninvited(req), nil
	}
	e.created[req.Product] = creation{req, tracked(former.Person)}
	return tracked(former.Person), nil
}

// takeOver gives a new resource the person whom a destroy has offered.
func (w writer) takeOver(ctx context.Context, former formerUser, req Request) (Outcome, error) {
	switch status := former.Status; {
	// Workaround(deactivated-listed): an unconfirmed suspension may have worked.
	case status == directory.Accepted && former.removal.Suspended && !req.Suspended:
		req.Adopt, req.Email = true, profile.Email(former.Email)
		return w.tryReactivate(ctx, former.Person, req)
	case status.Joined():
		return w.createForFormerUser(ctx, former, req)
	case status.HasAccess() && req.Suspended:
		return w.adoptSuspended(ctx, former.Person)
	case status.HasAccess():
		return w.adopt(ctx, former.Person, req.Profile)
	case req.WelcomesBack(status, former.removal):
		return w.create(ctx, req)
	default:
		return tracked(former.Person), nil
	}
}

// createForFormerUser takes back a user whose resource this run destroys, as under -replace.
func (w writer) createForFormerUser(ctx context.Context, former formerUser, req Request) (Outcome, error) {
	if former.isClosedTo(req) {
		if req.Suspended {
			return uninvited(req), nil
		}
		return Outcome{}, &NameError{User: former.Person, Wanted: req.Profile}
	}
	staysLockedOut := former.lockedOut && !req.reinvites(directory.Deactivated)
	if !former.hadAccess {
		newer, found, err := w.dir.OtherAccessAt(ctx, req.Email, former.Person)
		// An error would taint the resource, and its replacement would undo a lock-out.
		if err != nil && !staysLockedOut {
			return tracked(former.Person), because(ErrLeftDeactivated, err)
		}
		if found {
			// If a suspension only revoked the newer invitation, the user is still the one to track.
			if outcome, handled, err := w.createForKnown(ctx, newer, req); handled && (err != nil || !req.Suspended || outcome.Person.Status.Joined()) {
				return outcome, err
			}
		}
	}
	switch {
	case req.Suspended && former.Status == directory.Accepted:
		return w.adoptSuspended(ctx, former.Person)
	case req.Suspended && former.hadAccess:
		return tracked(w.rememberSuspension(ctx, former.Person)), nil
	case req.Suspended:
		return tracked(former.Person), nil
	case staysLockedOut:
		return Outcome{Person: former.Person, Tracked: true, Warning: ErrLockedOut}, nil
	}
	current, err := w.dir.Reread(ctx, former.Person)
	if former.Status != directory.Deactivated && current.Status != directory.Deactivated {
		if err != nil {
			return Outcome{}, err
		}
		return w.adopt(ctx, current, req.Profile)
	}
	var outcome Outcome
	if err == nil {
		unverified := req.checksName() && former.removal.EmployeeID == "" && !former.hadAccess
		outcome, err = w.reactivate(ctx, reactivation{user: current, profile: req.Profile, hadAccess: former.hadAccess, requiresName: unverified})
	}
	if _, isOthers := errors.AsType[*NameError](err); outcome.Tracked || isOthers {
		return outcome, err
	}
	// If Avara hides deactivated users, only state can remember their ID.
	return Outcome{Person: current, Tracked: current.Status == directory.Deactivated}, because(ErrLeftDeactivated, err)
}
