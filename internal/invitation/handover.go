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

// findsDeactivated reports whether a create, now or later, would find a deactivated user as they are.
func (r Request) findsDeactivated(user, found directory.Person) bool {
	// Workaround(deactivated-listed): a suspension would be tried again, and refused.
	looksActive := r.Suspended && found.Status.HasAccess()
	renamed := r.checksName() && !profile.SameName(user.Name, r.Profile.Name()) || r.isOthersAccount(found)
	return user.SharesAccessWith(found) && profile.Email(user.Email) == r.Email && !looksActive && !renamed
}

// awaitDestroy gives a destroy at the email address time to run, if that could
// spare the create a refusal or a request. It returns the error of its own lookup.
func (c *Clinic) awaitDestroy(ctx context.Context, req Request) error {
	destroyed := func() bool {
		locked, unlock := c.ledger.lock(req.Email)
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
	locked, unlock := c.ledger.lock(removal.Handover.Email)
	defer unlock()
	locked[0].destroyed[known.Product] = &outgoingPerson{Person: known, known: known, removal: removal}
	return locked[0].created[known.Product] == nil
}
