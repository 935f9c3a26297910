package provider

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// A held resource plans its prior values, so nothing is due. Terraform does not
// allow that where the prior or the configured value is null. Such a field takes
// the configured value in state only, and private state lists it as deferred.

// deferredFields names the profile fields that wait in state for the end of a hold.
type deferredFields []string

// unconfirmedDeactivation is among them to store a directory.Belief: a held create took over a user who only looks active.
const unconfirmedDeactivation = "active"

// awaitsReactivation reports whether active = true has to ask Avara for the person's access.
func (d deferredFields) awaitsReactivation(state *invitationModel) bool {
	return state.suspended() || state.status() == directory.Accepted && slices.Contains(d, unconfirmedDeactivation)
}

func (m *invitationModel) held() bool {
	return m.Hold.ValueString() != ""
}

// hold plans nothing but the end of access.
func (u update) hold() invitation.Operation {
	planned, state := u.planned, u.state
	warnOfHold(planned, u.known, &u.resp.Diagnostics)
	// A resource that has nobody yet starts again when its row names someone, so that it can keep the access of one that is destroyed.
	if u.known.Status == directory.Uninvited && planned.address() != "" && (planned.address() != state.address() || !planned.profile().HasNameOf(state.profile())) {
		return u.renew()
	}

	planned.keepPrior(&state.profileModel, func(profile.TextField, types.String, types.String) bool { return true })
	for _, field := range profile.FlagFields {
		*planned.flag(field.Name) = *state.flag(field.Name)
	}
	planned.Email, planned.Product = state.Email, state.Product
	if state.employeeID() != "" && !planned.EmployeeID.IsNull() {
		planned.EmployeeID = state.EmployeeID
	}
	if u.known.Status.HasAccess() && planned.mayBeSuspended() {
		return u.suspend()
	}
	if state.suspended() {
		planned.Active = state.Active // The return waits for the end of the hold.
	}
	return invitation.OpKeep
}

func warnOfHold(planned *invitationModel, known directory.Person, diags *diag.Diagnostics) {
	who := "this person"
	if planned.address() != "" {
		who = planned.address()
	}
	diags.AddWarning(about("A person is on hold", known), fmt.Sprintf(
		"%s\n\nUntil hold is cleared, %s is not invited, edited or reactivated. They keep any access that they have, unless active is false or the resource is destroyed.",
		planned.Hold.ValueString(), who))
}

// warnOfDeferred shows the edits that a plan cannot, as state has them already.
func (u update) warnOfDeferred() {
	var lines []string
	for _, field := range profile.TextFields {
		if slices.Contains(u.deferred, field.Name) {
			lines = append(lines, fmt.Sprintf("  %s = %s", field.Name, asInPlan(*u.planned.text(field.Name))))
		}
	}
	if len(lines) > 0 {
		u.warn("Edits that waited for a hold will be sent", u.planned.address()+" also gets these values:\n\n"+strings.Join(lines, "\n"))
	}
}

// after returns the fields that wait once an update has been applied.
func (d deferredFields) after(planned, state *invitationModel) deferredFields {
	if !planned.held() {
		return nil
	}
	return slices.Compact(slices.Sorted(slices.Values(slices.Concat(d, planned.profile().Differences(state.profile())))))
}

// keep undoes a refresh of the deferred fields, which would show them as changed in every plan.
func (d deferredFields) keep(refreshed, before *profileModel) {
	for _, field := range profile.TextFields {
		if slices.Contains(d, field.Name) {
			*refreshed.text(field.Name) = *before.text(field.Name)
		}
	}
}
