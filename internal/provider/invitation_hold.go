package provider

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// deferredFields names the profile fields that are sent to Avara when a hold ends.
//
// A held resource plans its prior values, so that nothing changes. Terraform does not allow that if the prior
// or the configured value is null. Such a field takes the configured value in state only, and is deferred.
type deferredFields []string

// unconfirmedDeactivation is among them to store a directory.Belief: a held create took over a user who only looks active.
const unconfirmedDeactivation = "active"

// awaitsReactivation reports whether active = true has to ask Avara for the person's access.
func (s *invitationState) awaitsReactivation() bool {
	return s.suspended() || s.status() == directory.Accepted && slices.Contains(s.deferred, unconfirmedDeactivation)
}

func (m *invitationModel) held() bool {
	return m.Hold.ValueString() != ""
}

// hold plans a held resource. The only change that it allows is the end of access.
func (u update) hold() invitation.Operation {
	planned, state := u.planned, u.state
	warnOfHold(planned, u.known, &u.resp.Diagnostics)
	// A resource that tracks nobody yet is replaced when its row names someone new, as only a create can take a person over from a destroy.
	namesSomeoneNew := planned.address() != "" && (planned.address() != state.address() || !planned.profile().HasNameOf(state.profile()))
	if u.known.Status == directory.Uninvited && namesSomeoneNew {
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
	diags.AddWarning(about("A person is on hold", known), fmt.Sprintf(
		"%s\n\nUntil hold is cleared, %s is not invited, edited or reactivated. "+
			"They keep any access that they have, unless active is false or the resource is destroyed.",
		planned.Hold.ValueString(), cmp.Or(planned.address(), "this person")))
}

// warnOfDeferred names the deferred edits. Terraform's plan does not show them, because state has their values already.
func (u update) warnOfDeferred() {
	var lines []string
	for _, field := range profile.TextFields {
		if slices.Contains(u.state.deferred, field.Name) {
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
