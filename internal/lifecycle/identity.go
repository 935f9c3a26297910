package lifecycle

import (
	"cmp"
	"fmt"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// An address is not a person. With an employee ID, the ID and the name say who someone is.

// IsSomeoneElse reports whether a request is for another person than the one
// whom a resource has: the employee ID and the name both differ.
func (r Request) IsSomeoneElse(formerID string, former profile.Profile) bool {
	return r.EmployeeID != "" && r.EmployeeID != formerID && !r.Profile.HasNameOf(former)
}

// KeepsWhileHeld reports whether a held create takes the place of a resource that is destroyed at its address.
func (r Request) KeepsWhileHeld(status directory.Status, former profile.Profile) bool {
	name := r.Profile
	// A row that has lost its ID may have lost part of the name too. With an ID of its own, it could be a newcomer's.
	if r.EmployeeID == "" || r.EmployeeID == r.Email {
		name.FirstName, name.LastName = cmp.Or(name.FirstName, former.FirstName), cmp.Or(name.LastName, former.LastName)
	}
	return status.HasAccess() && !r.Suspended && name.HasNameOf(former)
}

// ProfileOver returns the profile for someone who passes from another resource. A
// create cannot see ignore_changes, and a blank ID in one export must not erase
// anything, so an employee keeps the fields that the request leaves out.
func (r Request) ProfileOver(former profile.Profile) profile.Profile {
	for _, field := range profile.TextFields {
		if value := field.In(&r.Profile); *value == "" && r.EmployeeID != "" {
			*value = *field.In(&former)
		}
	}
	return r.Profile
}

// checksName reports whether a create may take over only a user of its own name.
func (r Request) checksName() bool {
	return r.EmployeeID != "" && !r.Adopt
}

// NameError says that an address leads to an account in another person's name.
// The address may be one that the user had before.
type NameError struct {
	User      directory.Person
	Wanted    profile.Profile
	AsInvited bool // only the name on the user's invitation is known
}

func (e *NameError) Error() string {
	holder := "belongs to"
	if e.AsInvited {
		holder = "was opened for"
	}
	return fmt.Sprintf("this address leads to an account (%s) that %s %q, and this resource is for %q", e.User.UserID, holder, e.User.Profile.Name(), e.Wanted.Name())
}

// isOthersAccount reports whether a create must leave a user alone without a closer look.
//
// Workaround(deactivated-listed): of a hidden user, Avara shows only the name on
// their invitation. A last name may have changed since, so a reactivation has to show it.
func isOthersAccount(found directory.Person, req Request) bool {
	switch {
	case !req.checksName() || !found.Status.Joined():
		return false
	case found.Status == directory.Deactivated:
		return !profile.SameName(found.Profile.FirstName, req.Profile.FirstName)
	default:
		return !req.Profile.HasNameOf(found.Profile)
	}
}
