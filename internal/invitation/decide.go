package invitation

import (
	"cmp"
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
	status, isOwner := found.Status, found.Profile.IsOwner() || req.Profile.IsOwner()
	// With adopt_existing the create always asks Avara, as adopting a deactivated user would leave them locked out.
	mayBeDeactivated := status == directory.Accepted && (req.Adopt || !deactivatedHidden)
	hasDeclined := status == directory.Rejected && req.Recognizes(found) && !req.reinvites(status)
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
	// The user has moved on from the email address, which may belong to someone new now.
	case status.HasAccess() && profile.Email(found.Email) != req.Email && !req.Recognizes(found):
		return refuse(access.Because(access.ErrEmailChanged, &ExistsError{found}))
	case req.Suspended:
		return decideSuspendedCreate(found, req)
	case status == directory.Deactivated:
		return Decision{Step: Reactivate}
	case !status.HasAccess():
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

// An email address can pass to another person, and so can an employee ID. So a
// request that has an ID goes by the name as well.

// IsDifferentPerson reports whether a request is for someone other than the person whom
// a resource tracks under formerID. One record that matches is enough to make them the same.
func (r Request) IsDifferentPerson(formerID string, records ...directory.Person) bool {
	return r.EmployeeID != "" && !slices.ContainsFunc(records, func(former directory.Person) bool {
		// With the same ID, a new last name and email address may only be a marriage.
		keepsEnough := former.HasAddress(r.Email) || profile.SameName(r.Profile.FirstName, former.Profile.FirstName)
		return r.MayHaveNameOf(former.Profile) || r.EmployeeID == formerID && keepsEnough
	})
}

// MayBeRelative reports whether a request shares only the ID and the last name
// with a user. That is as likely Bob, who is now Robert, as his sister.
func (r Request) MayBeRelative(formerID string, user directory.Person) bool {
	keepsLastName := profile.SameName(r.Profile.LastName, user.Profile.LastName)
	return user.Status.Joined() && r.EmployeeID == formerID && keepsLastName && r.IsDifferentPerson(formerID, user)
}

// MayHaveNameOf lets a blank name match any, as it comes from a held row or an unknown value.
func (r Request) MayHaveNameOf(other profile.Profile) bool {
	first, last := cmp.Or(r.Profile.FirstName, other.FirstName), cmp.Or(r.Profile.LastName, other.LastName)
	return other.HasNameOf(profile.Profile{FirstName: first, LastName: last})
}

// Recognizes reports whether an account at the request's email address is the employee's own.
func (r Request) Recognizes(found directory.Person) bool {
	switch {
	case r.EmployeeID == "" || found.Status == directory.Uninvited:
		return false
	case r.EmployeeID == r.Email: // A row that has lost its ID may have lost part of the name too.
		return r.MayHaveNameOf(found.Profile)
	default:
		return r.Profile.HasNameOf(found.Profile)
	}
}

// mayTakeOver reports whether a create may track an account that already has access.
func (r Request) mayTakeOver(found directory.Person) bool {
	return r.Adopt || r.Recognizes(found)
}

// ProfileOver returns the profile for an account that is taken over. A create cannot
// see ignore_changes, so an employee keeps the fields that the request leaves out.
func (r Request) ProfileOver(found directory.Person) profile.Profile {
	if r.Recognizes(found) {
		for _, field := range profile.TextFields {
			*field.In(&r.Profile) = cmp.Or(*field.In(&r.Profile), *field.In(&found.Profile))
		}
	}
	return r.Profile
}

// checksName reports whether a create may take over only a user of its own name.
func (r Request) checksName() bool {
	return r.EmployeeID != "" && !r.Adopt
}

// isOthersAccount reports whether the name that Avara shows already proves that a user is someone else.
//
// Workaround(deactivated-listed): of a hidden user, Avara shows only the name on
// their invitation. A last name may have changed since, so it is checked after the reactivation.
func (r Request) isOthersAccount(found directory.Person) bool {
	switch {
	case !r.checksName() || !found.Status.Joined():
		return false
	case found.Status == directory.Deactivated:
		return !profile.SameName(found.Profile.FirstName, r.Profile.FirstName)
	default:
		return !r.Profile.HasNameOf(found.Profile)
	}
}
