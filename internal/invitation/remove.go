package invitation

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// Removal asks for the end of one person's access.
type Removal struct {
	Email      string // as configured; the user may have changed theirs since
	EmployeeID string
	KeepUser   bool // leave someone who has accepted active
	Suspended  bool // the resource has active = false, or an unconfirmed deactivation

	Handover  *Handover // set if the plan found a new resource for the same person
	Successor *Request  // set if the resource is replaced, and not only destroyed
}

// LeavesAlone reports whether the removal has nothing to do, whatever has become of the person since.
func (r Removal) LeavesAlone(status directory.Status) bool {
	return r.KeepUser && status.Joined()
}

// staysConfigured reports whether the resource is replaced by one for the same person and product.
func (r Removal) staysConfigured(known directory.Person) bool {
	next := r.Successor
	if next == nil || next.Product != known.Product || next.IsDifferentPerson(r.EmployeeID, known) {
		return false
	}
	return known.HasAddress(next.Email) || next.EmployeeID != ""
}

// leadsToSameEmail reports whether the resource is replaced by one at an email address of its person.
func (r Removal) leadsToSameEmail(known directory.Person) bool {
	return r.Successor != nil && known.HasAddress(r.Successor.Email)
}

// leavesOtherAccessToSuccessor reports whether the create of a replacement deals with any other access at the email address.
func (r Removal) leavesOtherAccessToSuccessor(known directory.Person) bool {
	return r.leadsToSameEmail(known) && (r.Suspended || r.EmployeeID != "")
}

// reader is Directory.Refresh or Directory.Reread.
type reader func(context.Context, directory.Person) (directory.Person, error)

// readForRemoval returns the access that a destroy is about. That is the known person's,
// unless they are an employee whose invitation was sent again outside Terraform.
func (w writer) readForRemoval(ctx context.Context, read reader, known directory.Person, removal Removal) (directory.Person, error) {
	current, err := read(ctx, known)
	if err != nil {
		return current, err
	}
	if removal.EmployeeID == "" || current.Status.HasAccess() || removal.staysConfigured(known) {
		return current, nil
	}
	other, found, err := w.dir.OtherAccessAt(ctx, removal.Email, current)
	if !found || !other.Profile.HasNameOf(known.Profile) {
		return current, err
	}
	return read(ctx, other)
}

// Remove ends a person's access, whatever their status is by now. It succeeds
// only if Avara confirms that, or if another resource is to have them.
func (c *Clinic) Remove(ctx context.Context, known directory.Person, removal Removal) (access.Outcome, error) {
	if known.Status == directory.Uninvited {
		return access.Outcome{}, nil
	}
	if removal.Handover != nil {
		createIsToCome := c.handOver(known, removal)
		if createIsToCome {
			return access.Outcome{}, nil
		}
	}

	// The read comes first, as a create for the same person may be at an email address that only Avara knows.
	w := c.writer(known.Product)
	current, readErr := w.readForRemoval(ctx, w.dir.Reread, known, removal)
	d := &destruction{known: known, removal: removal}
	d.observe(current)

	entries, unlock := c.ledger.lockAll(d.emails())
	defer unlock()
	for _, e := range entries {
		e.destroyed[known.Product] = d
	}
	outcome, err := w.remove(ctx, d, d.earlierCreate(entries), readErr)
	d.failed = err != nil
	return outcome, err
}

// observe records the person as a read has just shown them.
func (d *destruction) observe(current directory.Person) {
	d.current = current
	d.wasActive = current.Status == directory.Accepted
}

// emails returns the email addresses at which a create may be for the same person.
func (d *destruction) emails() []string {
	emails := []string{d.removal.Email, d.known.Email, d.current.Email}
	if d.removal.Handover != nil {
		emails = append(emails, d.removal.Handover.Email)
	}
	return emails
}

// earlierCreate returns the create that has already run for the same person, or nil.
func (d *destruction) earlierCreate(entries []*entry) *creation {
	var found *creation
	for _, e := range entries {
		created := e.created[d.known.Product]
		// Workaround(same-user-id): another person's invitation may bear this user's ID.
		if created != nil && !d.isSomeoneElse(created.Request) {
			found = created
		}
	}
	return found
}

// remove ends the access, unless a create that has already run stands in the way.
func (w writer) remove(ctx context.Context, d *destruction, created *creation, readErr error) (access.Outcome, error) {
	isTakenOver := created != nil && created.Tracked && d.current.SharesAccessWith(created.Person)
	if isTakenOver {
		return w.leaveToNewResource(ctx, d, created)
	}
	if readErr != nil && !d.removal.LeavesAlone(d.known.Status) {
		return access.Outcome{}, readErr
	}
	if created == nil {
		return w.endAccessForGood(ctx, d, false)
	}
	handoverFailed := d.removal.Handover != nil && (d.current.Status.HasAccess() || !created.Tracked)
	if handoverFailed {
		return access.Outcome{}, ErrStillWanted
	}
	return w.endAccessForGood(ctx, d, created.Person.Status.HasAccess())
}

// endAccessForGood makes the writes of a destroy, and records in d how they leave the person.
func (w writer) endAccessForGood(ctx context.Context, d *destruction, hasNewResource bool) (access.Outcome, error) {
	removal := d.removal
	sameEmailNext := removal.leadsToSameEmail(d.known)
	lapsedBefore := d.current.Status.Lapsed() && !sameEmailNext
	if decideRemoval(d.current.Status, removal) == Revoke {
		revoked, err := w.Revoke(ctx, d.current)
		if err != nil {
			return access.Outcome{}, err
		}
		d.observe(revoked)
	}

	// They may have accepted just before the revoke, so decide again.
	current := d.current
	justAccepted := current.Status.Joined() && !d.known.Status.Joined()
	movesToNewEmail := removal.staysConfigured(d.known) && !sameEmailNext
	switch {
	case justAccepted && movesToNewEmail:
		return access.Outcome{}, ErrAcceptedMeanwhile
	case decideRemoval(current.Status, removal) == Deactivate:
		err := w.Deactivate(ctx, current)
		d.current = current.AsDeactivated()
		return access.Outcome{Person: current.WithUnconfirmedDeactivation(errors.Is(err, client.ErrUnclear))}, err
	case current.IsDeactivatedByUs() && !removal.KeepUser:
		return access.Outcome{}, w.EnsureDeactivated(ctx, current)
	case hasNewResource || removal.leavesOtherAccessToSuccessor(d.known):
		return access.Outcome{}, nil
	default:
		return w.warnOfOtherAccess(ctx, current, lapsedBefore)
	}
}

// warnOfOtherAccess warns if someone whose invitation has lapsed may have joined through another.
// Nothing shows that it is the same person, so that access is left alone.
func (w writer) warnOfOtherAccess(ctx context.Context, person directory.Person, suspectOwnUser bool) (access.Outcome, error) {
	if !person.Status.Lapsed() || person.Status.Joined() {
		return access.Outcome{}, nil
	}
	joined, err := w.dir.JoinedElsewhere(ctx, person, suspectOwnUser)
	if !joined {
		return access.Outcome{}, err
	}
	return access.Outcome{Warning: ErrOtherAccess}, nil
}

// leaveToNewResource ends the removal of someone whom a create of this run has
// taken over. The create could not know of this resource, so if it reactivated a
// user who was locked out in the dashboard, that is undone here.
func (w writer) leaveToNewResource(ctx context.Context, d *destruction, created *creation) (access.Outcome, error) {
	if !created.Reactivated || !d.mustStayLockedOut(created.Request) {
		return access.Outcome{}, nil
	}
	if err := w.Deactivate(ctx, created.Person); err != nil {
		return access.Outcome{}, access.Because(access.ErrLeftActive, err)
	}
	return access.Outcome{Warning: ErrLockedOut}, nil
}
