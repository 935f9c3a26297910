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
	c := createWarning{planned: planned, req: planned.request(), found: found, diags: diags}
	if planned.Active.IsUnknown() && c.mayAdopt() && found.Status.HasAccess() {
		c.ofSuspension()
	}
	switch decision.Step {
	case invitation.Invite, invitation.Nothing:
	case invitation.Track:
		c.ofTracking()
	case invitation.Suspend:
		c.ofSuspension()
	case invitation.Reactivate:
		c.ofReactivation()
	case invitation.TryReactivate:
		c.ofPossibleReactivation()
	case invitation.Adopt:
		c.ofAdoption()
	default:
		c.ofRefusal(decision.Reason)
	}
}

// createWarning words each step that a create can take with someone whom Avara already has.
type createWarning struct {
	planned *invitationModel
	req     invitation.Request
	found   directory.Person
	diags   *diag.Diagnostics
}

const (
	ifStatusChanges = "If their status changes first, the apply decides again, and may invite or reactivate them."
	unlessDestroyed = "That does not apply if this plan also destroys or replaces the resource that has this email address now."
)

func (c createWarning) warn(summary string, paragraphs ...string) {
	c.diags.AddWarning(about(summary, c.found), strings.Join(paragraphs, "\n\n"))
}

func (c createWarning) mayAdopt() bool {
	return c.req.Adopt || c.req.Recognizes(c.found) || c.planned.wanted().Unknown.Identity
}

// changes lists what the create does to the person's profile.
func (c createWarning) changes() string {
	if c.req.Recognizes(c.found) {
		return "The name and the email address match. " + describeChanges(c.found.Profile, c.planned.keeping(c.req.ProfileOver(c.found)))
	}
	return describeChanges(c.found.Profile, &c.planned.profileModel)
}

func (c createWarning) ofTracking() {
	switch {
	case c.found.Status == directory.Rejected:
		c.warn("A declined invitation will be adopted",
			c.req.Email+` has declined an invitation under this name, so the apply sends no email. To invite them again, add "rejected" to reinvite_when.`)
	case c.found.Status.HasAccess():
		c.warn("An account will be adopted",
			c.req.Email+" already has access under this name. The apply tracks it, and changes nothing while they are on hold.")
	}
}

func (c createWarning) ofSuspension() {
	c.warn("Access will be ended", c.req.Email+" already has access. If active is false, the apply deactivates the user or revokes the invitation.")
}

func (c createWarning) ofReactivation() {
	const summary = "A user will be reactivated"
	if c.req.EmployeeID != "" && !c.req.Adopt {
		c.warn(summary, fmt.Sprintf("%s is a deactivated user, who was invited as %q. The apply reactivates them, with no email. "+
			"If Avara then shows another name than %q, it deactivates them again, unchanged, and fails for this person.",
			c.req.Email, c.found.Name, c.req.Profile.Name()))
		return
	}
	c.warn(summary, c.req.Email+" is a deactivated user. The apply gives them access again, with the configured profile and no email."+
		describeRenaming(c.found, c.req.Profile))
}

func (c createWarning) ofPossibleReactivation() {
	if c.mayAdopt() {
		c.warn("A user will be adopted", c.req.Email+" is already a user. If they are active, the apply adopts them. "+
			"If they are deactivated, which Avara may not show, it reactivates them. No email is sent. "+c.changes())
		return
	}
	c.warn("Avara already has this user",
		c.req.Email+" is already a user. If they are deactivated, which Avara may not show, the apply reactivates them, with no email. "+c.changes(),
		"If they are active, the apply fails for them, or adopts them if Avara's answer does not show which they were. "+importAdvice(c.found),
		unlessDestroyed)
}

func (c createWarning) ofAdoption() {
	levelErr := access.CheckLevel(c.found.Profile, c.req.Profile)
	switch {
	case levelErr != nil && !c.planned.Level.IsUnknown():
		c.warn(ownershipWarning, explain(c.req.Email, levelErr))
	case c.found.Status == directory.Accepted:
		c.warn("A user will be adopted", c.req.Email+" is already a user, whom the apply adopts, with no email. "+c.changes())
	default:
		c.warn("An invitation will be adopted",
			c.req.Email+" already has a pending invitation, which the apply adopts, with no email. "+c.changes(), ifStatusChanges)
	}
}

func (c createWarning) ofRefusal(reason error) {
	willFail := "The apply will fail for " + explain(c.req.Email, reason)
	if _, isSomeoneElses := errors.AsType[*access.NameError](reason); isSomeoneElses {
		c.warn("An email address passes to someone else", willFail)
		return
	}
	c.warn("Avara already has this person", willFail, ifStatusChanges+" "+unlessDestroyed)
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
	summary := "A person's key changed"
	effect := "They have no access, and stay that way."
	switch status := person.Status; {
	case req.Suspended && status.HasAccess():
		summary = "Access will be ended"
		effect = "Their access ends, as active is false."
	case req.Held && status.HasAccess():
		effect = "They keep their access, and nothing changes while they are on hold."
	case req.Held:
	case person.NeedsReactivation() && req.RegainsAccess(directory.Deactivated, removal):
		summary = "A user may be reactivated"
		effect = "They are reactivated with the configured profile, and no email." + describeRenaming(person, req.Profile)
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
