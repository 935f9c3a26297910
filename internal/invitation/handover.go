package invitation

import (
	"context"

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
	if person.Status.HasAccess() {
		return canHandOverAccess(person, req, preview)
	}
	found := preview.Found
	switch {
	case found.HasOtherAccessThan(person):
		return true // The create is about that newer access.
	case found.Status == directory.Deactivated && !person.Status.Joined():
		return false // The create would reactivate an account that the destroy knows nothing of.
	case person.Status == directory.Deactivated && !req.findsDeactivated(person, found):
		return false
	default:
		staysDeclined := person.Status == directory.Rejected && preview.Step == Track
		return req.Suspended || req.RegainsAccess(person.Status, removal) || staysDeclined
	}
}

// canHandOverAccess is CanHandOver for a person who has access.
func canHandOverAccess(person directory.Person, req Request, preview Preview) bool {
	if !person.SharesAccessWith(preview.Found) {
		return false
	}
	if preview.Step.TakesOver() {
		return true
	}
	// Without an employee ID, the create needs the destroy. If the create runs first, both fail and change nothing.
	isOrdinaryUser := person.Status == directory.Accepted && !person.Profile.IsOwner()
	return req.EmployeeID == "" && !req.Held && isOrdinaryUser
}

// survivesDestroy reports whether the create gives back what a destroy takes, with no needless email.
// That matters in a shift: the key stays in use, so the destroy cannot be told to leave the person alone.
func survivesDestroy(person directory.Person, removal Removal, req Request) bool {
	switch {
	case req.Held:
		return false
	case person.Status == directory.Accepted:
		return !person.Profile.IsOwner() || removal.KeepUser
	case req.Suspended:
		return true
	default:
		return !person.Status.HasAccess() && req.RegainsAccess(person.Status, removal)
	}
}

// findsDeactivated reports whether a create, now or later, would find a deactivated user and know them as its own.
func (r Request) findsDeactivated(user, found directory.Person) bool {
	isAtEmail := user.SharesAccessWith(found) && profile.Email(user.Email) == r.Email
	// Workaround(deactivated-listed): a suspension would be tried again, and refused.
	looksActive := r.Suspended && found.Status.HasAccess()
	isRenamed := r.checksName() && !profile.SameName(user.Name, r.Profile.Name())
	return isAtEmail && !looksActive && !isRenamed && !r.isOthersAccount(found)
}

// awaitDestroy lets a destroy at the email address run first, as the create might otherwise
// fail or make a needless request. It returns the error of its own lookup.
func (c *Clinic) awaitDestroy(ctx context.Context, req Request) error {
	destroyHasRun := func() bool {
		entry := c.ledger.lock(req.Email)
		defer entry.unlock()
		return entry.destroyed[req.Product] != nil
	}
	if destroyHasRun() {
		return nil
	}
	preview, err := c.Preview(ctx, req)
	someoneIsInTheWay := preview.Found.Status != directory.Uninvited && preview.Step != Invite
	isPlainTakeover := req.Recognizes(preview.Found) && preview.Step == Adopt && !preview.Found.OnlyLooksPending()
	if someoneIsInTheWay && !isPlainTakeover {
		c.calls.awaitPartner(ctx, destroyHasRun)
	}
	return err
}

// handOver leaves a person to the promised create, and reports whether that is still to run.
func (c *Clinic) handOver(known directory.Person, removal Removal) bool {
	entry := c.ledger.lock(removal.Handover.Email)
	defer entry.unlock()
	entry.destroyed[known.Product] = &destruction{current: known, known: known, removal: removal}
	return entry.created[known.Product] == nil
}
