package invitation

import (
	"cmp"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Request asks for one person's access.
type Request struct {
	Product    profile.Product
	Email      string
	Profile    profile.Profile
	EmployeeID string
	Adopt      bool // take over someone who already has access
	Suspended  bool // active = false: track the person, but without access
	Held       bool // give no access, and make no edit
	// ReinviteWhen holds the statuses in which a person may come back from another resource.
	ReinviteWhen []directory.Status
}

func (r Request) reinvites(status directory.Status) bool {
	return slices.Contains(r.ReinviteWhen, status)
}

// RegainsAccess reports whether someone who passes from another resource without access gets it again.
func (r Request) RegainsAccess(status directory.Status, removal Removal) bool {
	endsSuspension := removal.Suspended && ReturnsWhenActive(status)
	return !r.Suspended && (r.reinvites(status) || endsSuspension)
}

// LooksUp reports whether a create asks whom Avara has. A held one asks only if it could recognize an employee.
func (r Request) LooksUp() bool {
	couldRecognize := r.EmployeeID != "" && r.Email != ""
	return !r.Held || couldRecognize
}

// An email address can pass to another person, and so can an employee ID. So a
// request that has an ID goes by the name as well.

// IsDifferentPerson reports whether a request is for someone other than the person whom
// a resource tracks under formerID. One record that matches is enough to make them the same.
func (r Request) IsDifferentPerson(formerID string, records ...directory.Person) bool {
	if r.EmployeeID == "" {
		return false
	}
	for _, former := range records {
		if r.MayHaveNameOf(former.Profile) {
			return false
		}
		// With the same ID, a new last name and email address may only be a marriage.
		keepsEnough := former.HasAddress(r.Email) || profile.SameName(r.Profile.FirstName, former.Profile.FirstName)
		if r.EmployeeID == formerID && keepsEnough {
			return false
		}
	}
	return true
}

// MayBeRelative reports whether a request shares only the ID and the last name
// with a user. That is as likely Bob, who is now Robert, as his sister.
func (r Request) MayBeRelative(formerID string, user directory.Person) bool {
	keepsLastName := profile.SameName(r.Profile.LastName, user.Profile.LastName)
	return user.Status.Joined() && r.EmployeeID == formerID && keepsLastName && r.IsDifferentPerson(formerID, user)
}

// MayHaveNameOf reports whether the request could have another profile's name.
// A blank name matches any, as it comes from a held row or an unknown value.
func (r Request) MayHaveNameOf(other profile.Profile) bool {
	return other.HasNameOf(profile.Profile{
		FirstName: cmp.Or(r.Profile.FirstName, other.FirstName),
		LastName:  cmp.Or(r.Profile.LastName, other.LastName),
	})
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
