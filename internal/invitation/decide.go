package invitation

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Nothing in this file does I/O. Each decide function is a table of the life cycle guide.

// Step is what is done for one person.
type Step string

// The steps.
const (
	Nothing    Step = "nothing"
	Refuse     Step = "refuse"
	Invite     Step = "invite"
	Edit       Step = "edit"
	Adopt      Step = "adopt"      // start tracking someone who has access, and edit them
	Reactivate Step = "reactivate" // give a deactivated user their access back, and edit them
	Revoke     Step = "revoke"
	Deactivate Step = "deactivate"
	Suspend    Step = "suspend" // revoke or deactivate, and go on tracking them
	Track      Step = "track"   // start tracking someone, with no write

	// TryReactivate is for a user who looks active. If Avara refuses to reactivate
	// them, they are active.
	//
	// Workaround(deactivated-listed): a deactivated user may look the same.
	TryReactivate Step = "try to reactivate"
)

// TakesOver reports whether a create that carries the step out tracks the account that it found.
func (s Step) TakesOver() bool {
	return slices.Contains([]Step{Adopt, Track, Suspend, Reactivate, TryReactivate}, s)
}

// passesOver reports whether a create that carries the step out leaves alone the account that it found.
func (s Step) passesOver() bool {
	return s == Invite || s == Nothing
}

// Decision is a step and, for Refuse, the reason.
type Decision struct {
	Step   Step
	Reason error
}

func refuse(reason error) Decision {
	return Decision{Step: Refuse, Reason: reason}
}

// decideCreate says what a create does about someone whom Avara has at its email address.
// With deactivatedHidden, Avara is known to show active users only.
func decideCreate(found directory.Person, req Request, deactivatedHidden bool) Decision {
	status := found.Status
	hasDeclined := status == directory.Rejected && req.Recognizes(found) && !req.reinvites(status)
	// Such a user's former email address may belong to someone new now.
	hasMovedOn := status.HasAccess() && profile.Email(found.Email) != req.Email && !req.Recognizes(found)
	switch {
	case hasDeclined:
		return Decision{Step: Track}
	case req.Held:
		return decideHeldCreate(found, req)
	case len(found.Unreadable) > 0 && status.HoldsAddress():
		return refuse(found.CheckReadable())
	case req.isOthersAccount(found) && req.Suspended:
		return Decision{Step: Nothing}
	case req.isOthersAccount(found):
		return refuse(&access.NameError{User: found, Wanted: req.Profile, AsInvited: status == directory.Deactivated})
	case hasMovedOn:
		return refuse(access.Because(access.ErrEmailChanged, &ExistsError{found}))
	case req.Suspended:
		return decideSuspendedCreate(found, req)
	default:
		return decideActiveCreate(found, req, deactivatedHidden)
	}
}

// decideActiveCreate is decideCreate for active = true.
func decideActiveCreate(found directory.Person, req Request, deactivatedHidden bool) Decision {
	isOwner := found.Profile.IsOwner() || req.Profile.IsOwner()
	// With adopt_existing the create always asks Avara, as adopting a deactivated user would leave them locked out.
	mayBeDeactivated := found.Status == directory.Accepted && (req.Adopt || !deactivatedHidden)
	switch {
	case found.Status == directory.Deactivated:
		return Decision{Step: Reactivate}
	case !found.Status.HasAccess():
		return Decision{Step: Invite}
	case mayBeDeactivated && !isOwner:
		return Decision{Step: TryReactivate}
	case req.mayTakeOver(found):
		return Decision{Step: Adopt}
	default:
		return refuse(&ExistsError{found})
	}
}

// decideSuspendedCreate is decideCreate for active = false.
func decideSuspendedCreate(found directory.Person, req Request) Decision {
	switch {
	// A hidden user's name cannot be checked until a create reactivates them.
	case found.Status == directory.Deactivated && !req.checksName():
		return Decision{Step: Track}
	case !found.Status.HasAccess():
		return Decision{Step: Nothing}
	case found.Profile.IsOwner():
		return refuse(access.Because(access.ErrNotSuspended, access.ErrOwner))
	case req.mayTakeOver(found):
		return Decision{Step: Suspend}
	default:
		return refuse(&ExistsError{found})
	}
}

// decideHeldCreate is decideCreate under a hold, which never delays the end of access.
func decideHeldCreate(found directory.Person, req Request) Decision {
	switch {
	case !found.Status.HasAccess() || !req.Recognizes(found):
		return Decision{Step: Nothing}
	case req.Suspended:
		return Decision{Step: Suspend}
	default:
		return Decision{Step: Track}
	}
}

// decideChange says what an update does in a status.
func decideChange(status directory.Status, change Change) Step {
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
func decideRemoval(status directory.Status, removal Removal) Step {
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
