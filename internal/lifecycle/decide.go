package lifecycle

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// The functions in this file do no I/O. Each is a table of the life cycle guide.

// Action is what is done for one person.
type Action string

// The actions.
const (
	Nothing    Action = "nothing"
	Refuse     Action = "refuse"
	Invite     Action = "invite"
	Edit       Action = "edit"
	Adopt      Action = "adopt"      // start tracking someone who has access, and edit them
	Reactivate Action = "reactivate" // give a deactivated user their access back, and edit them
	Revoke     Action = "revoke"
	Deactivate Action = "deactivate"
	Suspend    Action = "suspend" // revoke or deactivate, and go on tracking them
	Track      Action = "track"   // start tracking someone, with no write

	// TryReactivate is for a user who looks active. If Avara refuses to reactivate
	// them, they are active.
	//
	// Workaround(deactivated-listed): a deactivated user may look the same.
	TryReactivate Action = "try to reactivate"
)

// TakesOver reports whether a create that carries the action out tracks the account that it found.
func (a Action) TakesOver() bool {
	return slices.Contains([]Action{Adopt, Track, Suspend, Reactivate, TryReactivate}, a)
}

// Decision is an action and, for Refuse, the reason.
type Decision struct {
	Action Action
	Reason error
}

func refuse(reason error) Decision {
	return Decision{Action: Refuse, Reason: reason}
}

// decideCreate says what a create does about someone whom Avara has at its email address.
// With deactivatedHidden, Avara is known to show active users only.
func decideCreate(found directory.Person, req Request, deactivatedHidden bool) Decision {
	status, isOwner := found.Status, found.Profile.IsOwner() || req.Profile.IsOwner()
	// adopt_existing always asks, as a wrong conclusion there would leave someone locked out.
	mayBeDeactivated := status == directory.Accepted && (req.Adopt || !deactivatedHidden)
	hasDeclined := status == directory.Rejected && req.Recognizes(found) && !req.reinvites(status)
	switch {
	case hasDeclined:
		return Decision{Action: Track}
	case req.Held:
		return decideHeldCreate(found, req)
	case len(found.Unreadable) > 0 && (status.HasAccess() || status.Joined()):
		return refuse(found.CheckReadable())
	case req.isOthersAccount(found) && req.Suspended:
		return Decision{Action: Nothing}
	case req.isOthersAccount(found):
		return refuse(&NameError{User: found, Wanted: req.Profile, AsInvited: status == directory.Deactivated})
	// The user has moved on from the email address, which may belong to someone new now.
	case status.HasAccess() && profile.Email(found.Email) != req.Email && !req.Recognizes(found):
		return refuse(because(ErrEmailChanged, &ExistsError{found}))
	case req.Suspended:
		return decideSuspendedCreate(found, req)
	case status == directory.Deactivated:
		return Decision{Action: Reactivate}
	case !status.HasAccess():
		return Decision{Action: Invite}
	case mayBeDeactivated && !isOwner:
		return Decision{Action: TryReactivate}
	case req.mayTakeOver(found):
		return Decision{Action: Adopt}
	default:
		return refuse(&ExistsError{found})
	}
}

// decideSuspendedCreate is decideCreate for active = false.
func decideSuspendedCreate(found directory.Person, req Request) Decision {
	switch {
	// A hidden user's name cannot be checked until a create reactivates them.
	case found.Status == directory.Deactivated && !req.checksName():
		return Decision{Action: Track}
	case !found.Status.HasAccess():
		return Decision{Action: Nothing}
	case found.Profile.IsOwner():
		return refuse(because(ErrNotSuspended, ErrOwner))
	case req.mayTakeOver(found):
		return Decision{Action: Suspend}
	default:
		return refuse(&ExistsError{found})
	}
}

// decideHeldCreate is decideCreate under a hold, which never delays the end of access.
func decideHeldCreate(found directory.Person, req Request) Decision {
	switch {
	case !found.Status.HasAccess() || !req.Recognizes(found):
		return Decision{Action: Nothing}
	case req.Suspended:
		return Decision{Action: Suspend}
	default:
		return Decision{Action: Track}
	}
}

// decideChange says what an update does in a status.
func decideChange(status directory.Status, change Change) Action {
	switch {
	case status.HasAccess() && change.Suspend:
		return Suspend
	case status == directory.Accepted && change.Reactivate:
		return TryReactivate
	case status.HasAccess():
		return Edit
	case status == directory.Deactivated && change.Reactivate:
		return Reactivate
	default:
		return Nothing
	}
}

// decideRemoval says what a destroy does in a status.
func decideRemoval(status directory.Status, removal Removal) Action {
	switch {
	case status == directory.Accepted && removal.KeepUser:
		return Nothing
	case status == directory.Accepted:
		return Deactivate
	// Workaround(second-invitation): an expired invitation may block the next one.
	case status.HasAccess() || status == directory.Expired:
		return Revoke
	default:
		return Nothing
	}
}

// ReturnsWhenActive reports whether setting active back to true gives access in
// a status. Someone who declined is left to reinvite_when.
func ReturnsWhenActive(status directory.Status) bool {
	return !status.HasAccess() && status != directory.Rejected
}

// EndsAccess reports whether a destroy takes away access that the person has.
func EndsAccess(status directory.Status, removal Removal) bool {
	return status.HasAccess() && decideRemoval(status, removal) != Nothing
}

// CheckLevel refuses a change that would make or unmake an owner.
func CheckLevel(have, want profile.Profile) error {
	switch {
	case have.IsOwner() && !want.IsOwner():
		return ErrOwner
	case want.IsOwner() && !have.IsOwner():
		return ErrNotOwner
	default:
		return nil
	}
}
