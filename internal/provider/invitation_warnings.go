package provider

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const ownershipWarning = "Ownership cannot change here: the apply will fail"

// warnOfCreate says what a create will do about someone whom Avara already has.
func warnOfCreate(planned *invitationModel, found directory.Person, decision invitation.Decision, diags *diag.Diagnostics) {
	const (
		ifChanged = "If their status changes first, the apply decides again, and may invite or reactivate them."
		ifMoved   = "That does not apply if this plan also destroys or replaces the resource that has this email address now."
	)
	warn := func(summary string, paragraphs ...string) {
		diags.AddWarning(about(summary, found), strings.Join(paragraphs, "\n\n"))
	}
	req := planned.request()
	address, adopts := req.Email, req.Adopt || req.Recognizes(found) || planned.wanted().Unknown.Identity
	changes := describeChanges(found.Profile, &planned.profileModel)
	if req.Recognizes(found) {
		changes = "The name and the email address match. " + describeChanges(found.Profile, planned.keeping(req.ProfileOver(found)))
	}
	ends := address + " already has access. If active is false, the apply deactivates the user or revokes the invitation."
	if planned.Active.IsUnknown() && adopts && found.Status.HasAccess() {
		warn("Access will be ended", ends)
	}

	levelErr := access.CheckLevel(found.Profile, planned.profile())
	_, isSomeoneElses := errors.AsType[*access.NameError](decision.Reason)
	switch step := decision.Step; {
	case step == invitation.Adopt && levelErr != nil && !planned.Level.IsUnknown():
		warn(ownershipWarning, explain(address, levelErr))
	case isSomeoneElses:
		warn("An email address passes to someone else", "The apply will fail for "+explain(address, decision.Reason))
	case step == invitation.Track && found.Status == directory.Rejected:
		warn("A declined invitation will be adopted",
			address+` has declined an invitation under this name, so the apply sends no email. To invite them again, add "rejected" to reinvite_when.`)
	case step == invitation.Track && found.Status.HasAccess():
		warn("An account will be adopted", address+" already has access under this name. The apply tracks it, and changes nothing while they are on hold.")
	case step == invitation.Invite || step == invitation.Nothing || step == invitation.Track:
	case step == invitation.Suspend:
		warn("Access will be ended", ends)
	case step == invitation.Reactivate && req.EmployeeID != "" && !req.Adopt:
		warn("A user will be reactivated", fmt.Sprintf("%s is a deactivated user, who was invited as %q. The apply reactivates them, with no email. "+
			"If Avara then shows another name than %q, it deactivates them again, unchanged, and fails for this person.",
			address, found.Name, planned.profile().Name()))
	case step == invitation.Reactivate:
		warn("A user will be reactivated", address+" is a deactivated user. The apply gives them access again, with the configured profile and no email."+
			describeRenaming(found, planned.profile()))
	case step == invitation.TryReactivate && adopts:
		warn("A user will be adopted", address+" is already a user. If they are active, the apply adopts them. "+
			"If they are deactivated, which Avara may not show, it reactivates them. No email is sent. "+changes)
	case step == invitation.TryReactivate:
		warn("Avara already has this user",
			address+" is already a user. If they are deactivated, which Avara may not show, the apply reactivates them, with no email. "+changes,
			"If they are active, the apply fails for them, or adopts them if Avara's answer does not show which they were. "+importAdvice(found), ifMoved)
	case step == invitation.Adopt && found.Status == directory.Accepted:
		warn("A user will be adopted", address+" is already a user, whom the apply adopts, with no email. "+changes)
	case step == invitation.Adopt:
		warn("An invitation will be adopted", address+" already has a pending invitation, which the apply adopts, with no email. "+changes, ifChanged)
	default:
		warn("Avara already has this person", "The apply will fail for "+explain(address, decision.Reason), ifChanged+" "+ifMoved)
	}
}

// warnOfRemoval says what a destroy will do. The usual warnings have no user ID in their summary,
// so that Terraform merges them: its plan lists each removal anyway.
func warnOfRemoval(person directory.Person, removal invitation.Removal, diags *diag.Diagnostics) {
	switch {
	case person.Status != directory.Accepted:
		otherwise := "they are deactivated instead"
		if removal.KeepUser {
			otherwise = "they stay active, as revoke_access_on_destroy is false"
		}
		diags.AddWarning("Access will be removed",
			fmt.Sprintf("The invitation to %s will be revoked. If they have accepted it by then, %s.", removal.Email, otherwise))
	case removal.KeepUser:
		diags.AddWarning(about("A user will keep their access", person),
			removal.Email+" has accepted and revoke_access_on_destroy is false, so they stay active and Terraform stops tracking them.")
	case person.Profile.IsOwner():
		diags.AddWarning(about("An owner cannot be deactivated: the apply will fail", person), explain(removal.Email, access.ErrOwner))
	default:
		diags.AddWarning("A user will be deactivated",
			removal.Email+" has accepted, and loses access when this is applied. Their data is kept. "+
				"To leave them active, first apply revoke_access_on_destroy = false. If you only renamed the resource, add a moved block.")
	}
}

// warnOfHandover says what becomes of someone whose resource is destroyed and created again.
func warnOfHandover(person directory.Person, removal invitation.Removal, req invitation.Request, diags *diag.Diagnostics) {
	summary, effect := "A person's key changed", "They have no access, and stay that way."
	switch status := person.Status; {
	case req.Suspended && status.HasAccess():
		summary, effect = "Access will be ended", "Their access ends, as active is false."
	case req.Held && status.HasAccess():
		effect = "They keep their access, and nothing changes while they are on hold."
	case req.Held:
	case person.NeedsReactivation() && req.RegainsAccess(directory.Deactivated, removal):
		summary, effect = "A user may be reactivated", "They are reactivated with the configured profile, and no email."+describeRenaming(person, req.Profile)
	case status.HasAccess():
		effect = "They keep their access, and get no email. " + describeChanges(person.Profile, new(newProfileModel(req.ProfileOver(person))))
	case req.RegainsAccess(status, removal):
		effect = "They get a new invitation."
	}
	diags.AddWarning(about(summary, person), req.Email+" passes from a resource that is destroyed to a new one. "+effect)
}

// warnOfHiddenUser is warnOfCreate for a user whom Avara does not list, and whom the plan knows only from a destroyed resource.
func warnOfHiddenUser(user directory.Person, req invitation.Request, diags *diag.Diagnostics) {
	if req.Adopt {
		diags.AddWarning(about("A user may be reactivated", user), req.Email+
			" is a user whose resource is destroyed. The new resource for that email address reactivates or invites them."+describeRenaming(user, req.Profile))
		return
	}
	diags.AddWarning(about("An email address passes to someone else", user),
		"The apply will fail for "+explain(req.Email, &access.NameError{User: user, Wanted: req.Profile}))
}

// describeRenaming lets the reader of a plan see that an account may be someone else's.
func describeRenaming(user directory.Person, want profile.Profile) string {
	if user.Name == want.Name() {
		return ""
	}
	return fmt.Sprintf("\n\nThe account's name changes from %q to %q. Check that this is the same person, as they get its history.", user.Name, want.Name())
}

// keeping returns the planned profile, with each unset field filled in from kept.
func (m profileModel) keeping(kept profile.Profile) *profileModel {
	for _, field := range profile.TextFields {
		if value := m.text(field.Name); !value.IsUnknown() && value.ValueString() == "" {
			*value = textOrNull(*field.In(&kept))
		}
	}
	return &m
}

// describeChanges lists old and new values, indented so that Terraform does not wrap them.
func describeChanges(have profile.Profile, planned *profileModel) string {
	var lines []string
	for _, edit := range have.Edits(planned.profile(), planned.unknown()...) {
		if planned.text(edit.Field) != nil {
			edit.From = asInPlan(textOrNull(edit.From))
		}
		lines = append(lines, fmt.Sprintf("  %s: %s -> %s", edit.Field, edit.From, asInPlan(planned.attribute(edit.Field))))
	}
	if len(lines) == 0 {
		return "Their profile already matches."
	}
	return "Their profile changes:\n\n" + strings.Join(lines, "\n")
}

func asInPlan(value attr.Value) string {
	switch {
	case value.IsNull():
		return "null"
	case value.IsUnknown():
		return "(known after apply)"
	default:
		return value.String()
	}
}
