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
	Email      string // as configured; the user may have changed theirs since
	EmployeeID string
	KeepUser   bool // leave someone who has accepted active
	Suspended  bool // the resource has active = false
	// Handover is set if the plan found a new resource for the same person.
	Handover *Handover
	// Successor is set if the resource is being replaced, and not only destroyed.
	Successor *Successor
}

// Handover is the plan's promise of a create. Its JSON is part of saved plans.
type Handover struct {
	Held bool `json:"held,omitempty"`
}

// Successor is whom a replaced resource is configured for now. Its JSON is part of saved plans.
type Successor struct {
	Product    profile.Product `json:"product"`
	Email      string          `json:"email"`
	EmployeeID string          `json:"employee_id,omitempty"`
}

// movesInvitation reports whether the resource is replaced to invite the same employee at another address.
func (r Removal) movesInvitation() bool {
	next := r.Successor
	return next != nil && r.EmployeeID != "" && next.EmployeeID == r.EmployeeID && next.Email != r.Email
}

// Remove ends a person's access, whatever their status is by now. It succeeds
// only if Avara confirms that.
func (c *Clinic) Remove(ctx context.Context, known directory.Person, removal Removal) (Outcome, error) {
	if known.Status == directory.Uninvited {
		return Outcome{}, nil
	}
	// The read comes first, as a create for the same person may be at an address that only Avara knows.
	w := c.writers[known.Product]
	current, readErr := w.dir.Reread(ctx, known)
	addresses := []string{removal.Email, known.Email, current.Email}
	former := newFormerUser(known, current, removal)
	if readErr == nil && current.Status != directory.Uninvited {
		c.offer(ctx, addresses, former)
	}

	var outcome Outcome
	locked, err := c.ledger.lock(ctx, addresses...)
	if err == nil {
		switch created, takenOver := locked.takeoverOf(former); {
		case takenOver:
			outcome, err = w.leaveToNewResource(ctx, expectsAccess(known, removal) && !removal.Suspended, created)
		case readErr != nil && (!removal.KeepUser || !known.Status.Joined()):
			err = readErr
		default:
			outcome, err = w.remove(ctx, known, current, removal, locked)
		}
		locked.noteRemovalEnded(known.Product, err)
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

func (w Writer) remove(ctx context.Context, known, current directory.Person, removal Removal, locked entries) (_ Outcome, err error) {
	if isStillWanted(newFormerUser(known, current, removal), locked) {
		return Outcome{}, ErrStillWanted
	}

	// Someone may have been invited again since their invitation lapsed, unless this replacement is that invitation.
	sameAddressNext := removal.Successor != nil && known.HasAddress(removal.Successor.Email)
	lapsedBefore := current.Status.Lapsed() && !sameAddressNext
	if decideRemoval(current.Status, removal) == Revoke {
		if current, err = w.Revoke(ctx, current); err != nil {
			return Outcome{}, err
		}
	}
	// They may have accepted just before the revoke, so decide again.
	former := newFormerUser(known, current, removal)
	switch {
	case current.Status.Joined() && !known.Status.Joined() && removal.movesInvitation():
		return Outcome{}, ErrAcceptedMeanwhile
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

	if former.Person = current; current.Status.Joined() {
		locked.noteRemoved(former)
	} else if current.Status.Lapsed() && !locked.created(known.Product) && (!removal.Suspended || !sameAddressNext) {
		return w.warnOfOtherAccess(ctx, current, lapsedBefore)
	}
	return Outcome{}, nil
}

// leaveToNewResource ends the removal of someone whom a create of this run has
// taken over. The create could not know of this resource, so if it reactivated a
// user who was locked out behind Terraform's back, that is undone here.
func (w Writer) leaveToNewResource(ctx context.Context, expectedAccess bool, created creation) (Outcome, error) {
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
func (w Writer) warnOfOtherAccess(ctx context.Context, ended directory.Person, lapsedBefore bool) (Outcome, error) {
	joined, err := w.dir.JoinedElsewhere(ctx, ended, lapsedBefore)
	if joined {
		return Outcome{Warning: ErrOtherAccess}, nil
	}
	return Outcome{}, err
}
