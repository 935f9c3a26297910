package invitation

import (
	"cmp"
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Change is an update of someone whom Terraform tracks, as the plan showed it.
type Change struct {
	Profile profile.Profile
	Fields  []string // the fields of Profile that the plan changes

	Suspend    bool // end their access, and make no edit
	Reactivate bool // make sure that a user is active, with the whole profile
	// RequiredEmail, if set, must still be the email address of a user who is reactivated.
	RequiredEmail string
}

func (c Change) patch() client.Patch {
	if c.Reactivate {
		return access.WholeProfile(c.Profile)
	}
	return client.Patch{To: c.Profile, Fields: c.Fields}
}

// Change updates a person, whatever their status is by now. With an error, the
// result is the best that is known.
func (c *Clinic) Change(ctx context.Context, known directory.Person, change Change) (directory.Person, error) {
	_, unlock := c.lock(known.Email)
	defer unlock()

	w := c.writer(known.Product)
	current, err := w.dir.Reread(ctx, known)
	if err != nil {
		return known, err
	}
	switch decideChange(current.Status, change) {
	case Edit:
		return w.Edit(ctx, current, change.patch())
	case Suspend:
		return w.EndAccess(ctx, current)
	case TryReactivate:
		if err := w.EnsureActive(ctx, current); err != nil {
			return current, err
		}
		return w.Edit(ctx, current, change.patch())
	case Reactivate:
		return w.changeDeactivated(ctx, current, change)
	default:
		return current, nil
	}
}

func (w writer) changeDeactivated(ctx context.Context, user directory.Person, change Change) (directory.Person, error) {
	// A reactivation would leave any newer access untracked.
	switch newer, found, err := w.dir.OtherAccessAt(ctx, user.Email, user); {
	case err != nil:
		return user, err
	case found:
		return user, access.Because(ErrNewerAccess, &ExistsError{newer})
	}
	outcome, err := w.Reactivate(ctx, access.Reactivation{User: user, Patch: change.patch(), RequiredEmail: change.RequiredEmail})
	if !outcome.Tracked {
		return user, err
	}
	return outcome.Person, err
}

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

// reader is Directory.Refresh or Directory.Reread.
type reader func(context.Context, directory.Person) (directory.Person, error)

// follow returns the access that a destroy is about. That is the known person's,
// unless they are an employee whose invitation was sent again outside Terraform.
func (w writer) follow(ctx context.Context, read reader, known directory.Person, removal Removal) (directory.Person, error) {
	current, err := read(ctx, known)
	if err != nil || removal.EmployeeID == "" || current.Status.HasAccess() || removal.staysConfigured(known) {
		return current, err
	}
	other, found, err := w.dir.OtherAccessAt(ctx, removal.Email, current)
	if !found || !other.Profile.HasNameOf(known.Profile) {
		return current, err
	}
	return read(ctx, other)
}

// Remove ends a person's access, whatever their status is by now. It succeeds
// only if Avara confirms that, or if another resource is to have them.
func (c *Clinic) Remove(ctx context.Context, known directory.Person, removal Removal) (outcome access.Outcome, err error) {
	if known.Status == directory.Uninvited || removal.Handover != nil && c.handOver(known, removal) {
		return access.Outcome{}, nil
	}
	// The read comes first, as a create for the same person may be at an email address that only Avara knows.
	w := c.writer(known.Product)
	current, readErr := w.follow(ctx, w.dir.Reread, known, removal)
	person := &outgoingPerson{Person: current, known: known, removal: removal, wasActive: current.Status == directory.Accepted}
	locked, unlock := c.lock(removal.Email, known.Email, current.Email, cmp.Or(removal.Handover, &Handover{known.Email}).Email)
	defer unlock()

	var created *creation
	for _, e := range locked {
		// Workaround(same-user-id): another person's invitation may bear this user's ID.
		if other := e.created[known.Product]; other != nil && !person.mustNotInherit(other.Request) {
			created = other
		}
		e.destroyed[known.Product] = person
	}
	switch {
	case created != nil && created.Tracked && current.SharesAccessWith(created.Person):
		outcome, err = w.leaveToNewResource(ctx, *person, created)
	case readErr != nil && !removal.LeavesAlone(known.Status):
		err = readErr
	case created != nil && removal.Handover != nil && (current.Status.HasAccess() || !created.Tracked):
		err = ErrStillWanted
	default:
		outcome, err = w.remove(ctx, person, created != nil && created.Person.Status.HasAccess())
	}
	person.failed = err != nil
	return outcome, err
}

// remove makes the writes, and brings person up to date.
func (w writer) remove(ctx context.Context, person *outgoingPerson, hasNewResource bool) (_ access.Outcome, err error) {
	known, current, removal := person.known, person.Person, person.removal
	sameEmailNext := removal.Successor != nil && known.HasAddress(removal.Successor.Email)
	// Such a create deals with any other access at the email address.
	leftToCreate := hasNewResource || sameEmailNext && (removal.Suspended || removal.EmployeeID != "")
	lapsedBefore := current.Status.Lapsed() && !sameEmailNext
	if decideRemoval(current.Status, removal) == Revoke {
		if current, err = w.Revoke(ctx, current); err != nil {
			return access.Outcome{}, err
		}
	}

	// They may have accepted just before the revoke, so decide again.
	person.Person, person.wasActive = current, current.Status == directory.Accepted
	switch justAccepted := current.Status.Joined() && !known.Status.Joined(); {
	case justAccepted && removal.staysConfigured(known) && !sameEmailNext:
		return access.Outcome{}, ErrAcceptedMeanwhile
	case decideRemoval(current.Status, removal) == Deactivate:
		err = w.Deactivate(ctx, current)
		person.Person = current.AsDeactivated()
		return access.Outcome{Person: current.WithUnconfirmedDeactivation(errors.Is(err, client.ErrUnclear))}, err
	case current.IsDeactivatedByUs() && !removal.KeepUser:
		return access.Outcome{}, w.EnsureDeactivated(ctx, current)
	case current.Status.Lapsed() && !current.Status.Joined() && !leftToCreate:
		// They may have joined through another invitation. Nothing shows that it is the same person, so this only warns.
		if joined, err := w.dir.JoinedElsewhere(ctx, current, lapsedBefore); !joined {
			return access.Outcome{}, err
		}
		return access.Outcome{Warning: ErrOtherAccess}, nil
	}
	return access.Outcome{}, nil
}

// leaveToNewResource ends the removal of someone whom a create of this run has
// taken over. The create could not know of this resource, so if it reactivated a
// user who was locked out in the dashboard, that is undone here.
func (w writer) leaveToNewResource(ctx context.Context, person outgoingPerson, created *creation) (access.Outcome, error) {
	if !created.Reactivated || !person.mustStayLockedOut(created.Request) {
		return access.Outcome{}, nil
	}
	if err := w.Deactivate(ctx, created.Person); err != nil {
		return access.Outcome{}, access.Because(access.ErrLeftActive, err)
	}
	return access.Outcome{Warning: ErrLockedOut}, nil
}
