package invitation

import (
	"cmp"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// An email address can pass to another person, and so can an employee ID. So a
// request that has an ID goes by the name as well.

// IsDifferentPerson reports whether a request is for another person than the one
// whom a resource tracks under an employee ID, by each record of them.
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
	return other.HasNameOf(profile.Profile{FirstName: cmp.Or(r.Profile.FirstName, other.FirstName), LastName: cmp.Or(r.Profile.LastName, other.LastName)})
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

// isOthersAccount reports whether a create must leave a user alone without a closer look.
//
// Workaround(deactivated-listed): of a hidden user, Avara shows only the name on
// their invitation. A last name may have changed since, so a reactivation has to show it.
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
