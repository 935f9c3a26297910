package lifecycle

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Removal asks for the end of one person's access.
type Removal struct {
	Email     string // as configured; the user may have changed theirs since
	KeepUser  bool   // leave someone who has accepted active
	Suspended bool   // the resource has active = false
	// Successor is set if the resource is being replaced, and not only destroyed.
	Successor *Successor
}

// Successor is whom a replaced resource is configured for now. Its JSON is part of saved plans.
type Successor struct {
	Product profile.Product `json:"product"`
	Email   string          `json:"email"`
}

// Remove ends a person's access, whatever their status is by now. It succeeds
// only if Avara confirms that.
func (c *Clinic) Remove(ctx context.Context, known directory.Person, removal Removal) (Outcome, error) {
	var outcome Outcome
	locked, err := c.ledger.lock(ctx, removal.Email, known.Email)
	if err == nil {
		if outcome, err = c.writers[known.Product].remove(ctx, known, removal, locked); err != nil {
			locked.noteRemovalFailed(known.Product)
		}
		locked.unlock()
	}

	// Terraform now skips the create for the successor, whose former resource may be destroyed too.
	if next := removal.Successor; err != nil && next != nil && !known.HasAddress(next.Email) {
		if user, deactivated := c.ledger.noteCreateSkipped(ctx, *next); deactivated {
			err = errors.Join(err, &StrandedError{user})
		}
	}
	return outcome, err
}

func (w writer) remove(ctx context.Context, known directory.Person, removal Removal, locked entries) (_ Outcome, err error) {
	current := known
	if _, takenOver := locked.takeoverOf(known); !takenOver && (!removal.KeepUser || !known.Status.Joined()) {
		if current, err = w.dir.Reread(ctx, known); err != nil {
			return Outcome{}, err
		}
	}
	if created, takenOver := locked.takeoverOf(current); takenOver {
		return w.leaveToNewResource(ctx, known.Status.HasAccess() && !removal.Suspended, created)
	}
	if locked.createFailed(known.Product) && EndsAccess(current.Status, removal) {
		return Outcome{}, ErrStillWanted
	}

	// Someone may have been invited again since their invitation lapsed, unless this replacement is that invitation.
	sameAddressNext := removal.Successor != nil && known.HasAddress(removal.Successor.Email)
	lapsedBefore := current.Status.Lapsed() && !sameAddressNext
	if decideRemoval(current.Status, removal) == Revoke {
		if current, err = w.revoke(ctx, current); err != nil {
			return Outcome{}, err
		}
	}
	// They may have accepted just before the revoke, so decide again.
	removed := removedUser{
		hadAccess: current.Status == directory.Accepted,
		lockedOut: current.Status == directory.Deactivated && known.Status.HasAccess(),
	}
	switch {
	case decideRemoval(current.Status, removal) == Deactivate:
		if err := w.deactivate(ctx, current); err != nil {
			return Outcome{MaybeDeactivated: errors.Is(err, client.ErrUnclear)}, err
		}
		current.Status = directory.Deactivated
	case current.Suspension != nil && !removal.KeepUser:
		// Workaround(deactivated-listed): a reactivation may not show either, so ask again and expect a refusal.
		if err := w.api.Deactivate(ctx, current.UserID); err != nil && !errors.Is(err, client.ErrRefused) {
			return Outcome{}, err
		}
	}

	if removed.Person = current; current.Status.Joined() {
		locked.noteRemoved(removed)
	} else if current.Status.Lapsed() && !locked.created(known.Product) && (!removal.Suspended || !sameAddressNext) {
		return w.warnOfOtherAccess(ctx, current, lapsedBefore)
	}
	return Outcome{}, nil
}

// leaveToNewResource ends the removal of someone whom a create of this run has
// taken over. The create could not know of this resource, so if it reactivated a
// user who was locked out behind Terraform's back, that is undone here.
func (w writer) leaveToNewResource(ctx context.Context, expectedAccess bool, created creation) (Outcome, error) {
	if !created.outcome.reactivated || !expectedAccess || created.request.reinvites(directory.Deactivated) {
		return Outcome{}, nil
	}
	if err := w.deactivate(ctx, created.outcome.Person); err != nil {
		return Outcome{}, because(ErrLeftActive, err)
	}
	return Outcome{Warning: ErrLockedOut}, nil
}

// warnOfOtherAccess looks for someone who has joined through another invitation,
// as from the dashboard. Terraform did not give that access, so it only reports it.
func (w writer) warnOfOtherAccess(ctx context.Context, ended directory.Person, lapsedBefore bool) (Outcome, error) {
	joined, err := w.dir.JoinedElsewhere(ctx, ended, lapsedBefore)
	if joined {
		return Outcome{Warning: ErrOtherAccess}, nil
	}
	return Outcome{}, err
}
