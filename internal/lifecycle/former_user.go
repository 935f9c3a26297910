package lifecycle

import (
	"context"
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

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

// createForFormerUser takes back a user whose resource this run destroys, as under -replace.
func (w Writer) createForFormerUser(ctx context.Context, former formerUser, req Request) (Outcome, error) {
	if former.isClosedTo(req) {
		if req.Suspended {
			return uninvited(req), nil
		}
		return Outcome{}, &NameError{User: former.Person, Wanted: req.Profile}
	}
	if former.removal.Successor == nil && !former.isNotFor(req) {
		req.Profile = req.ProfileOver(former.Profile)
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
		outcome, err = w.reactivate(ctx, reactivation{user: current, patch: wholeProfile(req.Profile), hadAccess: former.hadAccess, requiresName: unverified})
	}
	if _, isOthers := errors.AsType[*NameError](err); outcome.Tracked || isOthers {
		return outcome, err
	}
	// If Avara hides deactivated users, only state can remember their ID.
	return Outcome{Person: current, Tracked: current.Status == directory.Deactivated}, because(ErrLeftDeactivated, err)
}
