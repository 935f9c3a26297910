package provider

import (
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/avara-community/terraform-provider-avara/internal/invitation"
)

// This file decides whether an updated resource is still for the same person.

// replacements returns the arguments that now mean another person or product.
func (u updatePlanner) replacements() (paths path.Paths) {
	keepsAccount := u.planned.employeeID() != "" && u.known.Status.Joined() // whatever the address
	if u.changesEmail() && !keepsAccount {
		paths.Append(path.Root("email"))
	}
	// Terraform ignores an argument that has not changed, so name both that can have.
	if u.isDifferentPerson() {
		paths.Append(path.Root("employee_id"), path.Root("email"))
	}
	if !u.planned.Product.Equal(u.state.Product) {
		paths.Append(path.Root("product"))
	}
	return paths
}

func (u updatePlanner) isDifferentPerson() bool {
	return u.state.employeeID() != "" && u.planned.request().IsDifferentPerson(u.state.employeeID(), u.known)
}

func (u updatePlanner) refuseRelative() invitation.Operation {
	u.resp.Diagnostics.AddAttributeError(path.Root("employee_id"), "An employee ID may have passed to someone else", fmt.Sprintf(
		"Employee %s is %s (%s) in Avara, and %s (%s) in the configuration. The plan cannot tell whether that is one person or two.\n\n"+
			"Nothing was changed. If it is one person, change their first name or email address in Avara's dashboard. "+
			"If it is someone new, give them an ID of their own.",
		u.state.employeeID(), u.known.Profile.Name(), u.known.Email, u.planned.profile().Name(), u.planned.email()))
	return invitation.OpKeep
}

func (u updatePlanner) changesEmail() bool {
	return !u.planned.Email.Equal(u.state.Email) && !u.known.HasAddress(u.planned.email())
}

// undecidedIdentity names an unknown argument on which a replacement depends, if there is one.
func (u updatePlanner) undecidedIdentity() string {
	isRenamed := u.state.employeeID() != "" && !u.planned.profile().HasNameOf(u.state.profile())
	userChangesEmail := u.changesEmail() && u.known.Status.Joined()
	keepsID := u.planned.employeeID() == u.state.employeeID()
	keepsIDAndEmail := keepsID && !u.changesEmail()
	switch {
	case u.planned.EmployeeID.IsUnknown() && (isRenamed || userChangesEmail):
		return "employee_id"
	case !isRenamed || u.planned.employeeID() == "" || keepsIDAndEmail:
		return ""
	case u.planned.Email.IsUnknown() && keepsID && u.isDifferentPerson():
		return "email"
	case u.planned.FirstName.IsUnknown():
		return "first_name"
	case u.planned.LastName.IsUnknown():
		return "last_name"
	default:
		return ""
	}
}

// keepAccount plans the address that Avara has for an employee, as its API cannot change one.
func (u updatePlanner) keepAccount() {
	if !u.changesEmail() || u.planned.Email.IsUnknown() {
		return
	}
	u.warn("Avara still has the old address", fmt.Sprintf(
		"Employee %s now has the email address %s, and keeps their account, which is at %s. Avara's API cannot change an email address.\n\n"+
			"Have it changed in Avara's dashboard, and the next plan follows. "+
			"To deactivate this account and invite them to an empty one instead, apply with -replace.",
		u.planned.employeeID(), u.planned.email(), u.known.Email))
	u.planned.Email = u.state.Email
}
