package lifecycle

import (
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// When one resource is destroyed and another is created for the same person,
// Terraform starts the two in either order. They meet here if they can: the
// destroy offers the person, and the create takes them over as they are.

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
func (w Writer) takeOver(ctx context.Context, former formerUser, req Request) (Outcome, error) {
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
		return w.adopt(ctx, former.Person, req.ProfileOver(former.Profile))
	case req.WelcomesBack(status, former.removal):
		return w.create(ctx, req)
	default:
		return tracked(former.Person), nil
	}
}
