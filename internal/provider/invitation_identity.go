package provider

import (
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/avara-community/terraform-provider-avara/internal/plan"
)

// The functions in this file decide whether a resource is still for the same person.

// replacements returns the arguments that now mean another person or product.
func (u update) replacements() (paths path.Paths) {
	if u.changesAddress() && !u.followsEmployee() {
		paths.Append(path.Root("email"))
	}
	// Terraform replaces a resource only for an argument that changes.
	if u.isDifferentPerson() {
		paths.Append(path.Root("employee_id"), path.Root("email"))
	}
	if !u.planned.Product.Equal(u.state.Product) {
		paths.Append(path.Root("product"))
	}
	return paths
}

func (u update) isDifferentPerson() bool {
	return u.state.employeeID() != "" && u.planned.request().IsDifferentPerson(u.state.employeeID(), u.known)
}

func (u update) refuseRelative() plan.Action {
	u.resp.Diagnostics.AddAttributeError(path.Root("employee_id"), "An employee ID may have passed to someone else", fmt.Sprintf(
		"Employee %s is %s (%s) in Avara, and %s (%s) in the configuration. The plan cannot tell whether that is one person or two.\n\n"+
			"Nothing was changed. If it is one person, change their first name or email address in Avara's dashboard. If it is someone new, give them an ID of their own.",
		u.state.employeeID(), u.known.Profile.Name(), u.known.Email, u.planned.profile().Name(), u.planned.address()))
	return plan.Keep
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
	case !mayBeSomeoneElse || planned.employeeID() == "" || planned.employeeID() == state.employeeID() && !u.changesAddress():
		return ""
	case planned.Email.IsUnknown() && planned.employeeID() == state.employeeID() && u.isDifferentPerson():
		return "email"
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
		"Employee %s now has the email address %s, and keeps their account, which is at %s. Avara's API cannot change an email address.\n\n"+
			"Have it changed in Avara's dashboard, and the next plan follows. To deactivate this account and invite them to an empty one instead, apply with -replace.",
		u.planned.employeeID(), u.planned.address(), u.known.Email))
	u.planned.Email = u.state.Email
}
