package provider

import (
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"
)

// The functions in this file decide whether a resource is still for the same person.

// replacements returns the arguments that now mean another person or product.
func (u update) replacements() (paths path.Paths) {
	if u.changesAddress() && !u.followsEmployee() {
		paths.Append(path.Root("email"))
	}
	if u.state.employeeID() != "" && u.planned.request().IsSomeoneElse(u.state.employeeID(), u.state.profile()) {
		paths.Append(path.Root("employee_id"))
	}
	if !u.planned.Product.Equal(u.state.Product) {
		paths.Append(path.Root("product"))
	}
	return paths
}

func (u update) changesAddress() bool {
	return !u.planned.Email.Equal(u.state.Email) && !u.known.HasAddress(u.planned.address())
}

// followsEmployee reports whether the resource has an account to keep, whatever the address.
func (u update) followsEmployee() bool {
	return u.planned.employeeID() != "" && u.known.Status.Joined()
}

// undecidedIdentity names an unknown argument on which a replacement depends, if there is one.
func (u update) undecidedIdentity() string {
	planned, state := u.planned, u.state
	mayBeSomeoneElse := state.employeeID() != "" && !planned.profile().HasNameOf(state.profile())
	switch {
	case planned.EmployeeID.IsUnknown() && (mayBeSomeoneElse || u.changesAddress() && u.known.Status.Joined()):
		return "employee_id"
	case !mayBeSomeoneElse || planned.employeeID() == "" || planned.employeeID() == state.employeeID():
		return ""
	case planned.FirstName.IsUnknown():
		return "first_name"
	case planned.LastName.IsUnknown():
		return "last_name"
	default:
		return ""
	}
}

// keepAccount plans the address that Avara has for an employee, as its API cannot change one.
func (u update) keepAccount() {
	if !u.changesAddress() || u.planned.Email.IsUnknown() {
		return
	}
	u.warn("Avara still has the old address", fmt.Sprintf(
		"Employee %s now has the address %s, and keeps their account, which is at %s. Avara's API cannot change an address.\n\n"+
			"Have it changed in Avara's dashboard, and the next plan follows. To deactivate this account and invite them to an empty one instead, apply with -replace.",
		u.planned.employeeID(), u.planned.address(), u.known.Email))
	u.planned.Email = u.state.Email
}
