package provider

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

const possibleCreates = "The apply invites a new person, reactivates a deactivated user, " +
	"and fails for someone who has access unless adopt_existing is set, or employee_id is set and the name matches."

// describeFindings words the result of a check. For a destroy, planned is nil.
func describeFindings(result invitation.Answer, intent invitation.Intent, planned *invitationModel) (diags diag.Diagnostics) {
	for _, f := range result.Findings {
		switch f.Kind {
		case invitation.DuplicateEmail:
			diags.AddAttributeError(path.Root("email"), "Two resources for one person", explain(f.Email, invitation.ErrDuplicate))
		case invitation.Dismissed:
			diags.AddAttributeError(path.Root("active"), "A dismissed person's resource is active", f.Email+
				" is in the provider's dismissed, and this resource would keep or give their access.\n\n"+
				"Set active = false, or remove the resource. If the resource is for someone else, give them another email address.")
		case invitation.NotOwner:
			diags.AddAttributeError(path.Root("level"), "Not an owner", explain(f.Email, access.ErrNotOwner))
		case invitation.HeldReplacement:
			diags.AddAttributeError(path.Root("hold"), "A person on hold cannot be replaced",
				planned.Hold.ValueString()+"\n\nThe replacement would end their access and give them none. Clear hold first, or leave out -replace.")
		case invitation.AlreadyKept:
			diags.AddError("Two resources for one person", f.Email+": a new avara_invitation would take over this account, which another one keeps.\n\n"+
				"Nothing was changed. If the new resource is for someone else, give them another email address. Otherwise remove one of the two.")
		case invitation.LockOut:
			diags.AddError("Two resources for one person", f.Person.Email+
				": this plan destroys or suspends one avara_invitation for them and keeps another, which would lock them out.\n\n"+
				"If the outgoing one is new, remove it: they may have changed their own email address. "+
				"Otherwise forget it with terraform state rm. If it is a deposed object, forget the whole resource and import it again.")
		case invitation.PossibleLockOut:
			diags.AddError("Cannot check whose access would end", "A new resource with active = false, and with adopt_existing or employee_id, "+
				"ends the access of whoever has its email address, and that could be someone whom another resource keeps. "+
				"The plan cannot check, because "+punctuate(f.Err.Error())+"\n\nNothing was changed. Plan again once that is resolved.")
		case invitation.KeyChanged:
			diags.Append(keyChangedError(f.Moves))
		case invitation.PossibleResend:
			diags.AddError("An invitation may be sent again", "This plan replaces the resource of "+f.Email+", whose email or product is unknown until apply. "+
				"If the value turns out the same, they would be invited or reactivated for no reason.\n\n"+
				"Nothing was changed. First apply what the value depends on, with -target, and then plan again.")
		case invitation.LimitExceeded:
			diags.Append(limitError(f))
		case invitation.LimitUnchecked:
			diags.Append(uncheckedLimitError(f))

		case invitation.AccessRemoved:
			warnOfRemoval(f.Person, intent.Has.Removal, &diags)
		case invitation.AlreadyKnown:
			warnOfCreate(planned, f.Person, f.Decision, &diags)
		case invitation.HandedOver:
			warnOfHandover(f.Person, f.Removal, f.Request, &diags)
		case invitation.Shifted:
			diags.Append(shiftWarning(f.Person, f.Request))
		case invitation.HiddenUser:
			warnOfHiddenUser(f.Person, f.Request, &diags)
		case invitation.UnknownEmail:
			diags.AddWarning("An email address or product is unknown until apply",
				"So the plan cannot check whom Avara already has. "+possibleCreates+
					" A resource that is replaced loses its access first, even if the value turns out the same. "+
					"To see the real plan, first apply what the value depends on, with -target.")
		case invitation.NotChecked:
			diags.AddWarning("Creates not checked against Avara",
				"The plan cannot check whom Avara already has: "+punctuate(f.Err.Error())+"\n\n"+possibleCreates)
		case invitation.SharedDeactivation:
			diags.AddWarning(about("One user in both products", f.Person), fmt.Sprintf(
				"%s has the same user ID in both products, so deactivating them in %s may lock them out of %s too. "+
					"Check Avara's dashboard after the apply. For a destroy, first applying revoke_access_on_destroy = false rules it out.",
				f.Person.Email, f.Person.Product, f.OtherProduct))
		case invitation.SharedReactivation:
			diags.AddWarning(about("One user in both products", f.Person), fmt.Sprintf(
				"%s has the same user ID in both products, so reactivating them in %s may undo their suspension in %s. "+
					"Give both resources the same value of active.", f.Person.Email, f.Person.Product, f.OtherProduct))
		}
	}
	return diags
}

// Terraform never tells a provider a resource's name or key. So the printed blocks
// assume the documented layout: one resource, keyed by employee ID or else by email address.

// keyChangedError says how to keep the access of people whose resource is destroyed and created again.
func keyChangedError(moves []invitation.Move) diag.Diagnostic {
	slices.SortFunc(moves, func(a, b invitation.Move) int { return cmp.Compare(a.From.Removal.Email, b.From.Removal.Email) })
	var blocks, commands []string
	var cause error
	for _, move := range moves {
		if cause = cmp.Or(cause, move.Err); move.KeyInUse {
			address := strings.ReplaceAll(instanceAddress(oldKey(move)), "'", `\u0027`) // so that O'Neil does not end the shell's quotes
			commands = append(commands, fmt.Sprintf("  terraform state rm '%s' # %s", address, describeMoved(move)))
		} else {
			blocks = append(blocks, movedBlock(move))
		}
	}

	who := moves[0].Person.Profile.Name() + "'s key changed"
	if len(moves) > 1 {
		who = fmt.Sprintf("The keys of %d people changed", len(moves))
	}
	paragraphs := []string{who + ". Destroying the old resource could end their access or send them an email, so the plan stops."}
	switch {
	case errors.Is(cause, invitation.ErrUnknownValue):
		paragraphs = append(paragraphs, "A value is unknown until apply, so the plan assumes the worst. "+
			"To see the real plan, first apply what the value depends on, with -target.")
	case cause != nil:
		paragraphs = append(paragraphs, "The plan could not read from Avara: "+punctuate(cause.Error())+" It may pass once that is resolved.")
	}
	if len(blocks) > 0 {
		paragraphs = append(paragraphs, "If the change is a mistake, correct the staff list. "+
			"Otherwise add this to a .tf file, apply, and remove it again. Use your own resource name and keys if they differ:")
		paragraphs = append(paragraphs, blocks...)
	}
	if len(commands) > 0 {
		paragraphs = append(paragraphs, "A moved block cannot use a key that stays in the configuration. "+
			"If that is a count list, use for_each instead, with a moved block for each person. "+
			"Otherwise forget the old resource, with your own name and key if they differ. "+
			"The new one takes the person over if it has employee_id or adopt_existing:", strings.Join(commands, "\n"))
	}
	return diag.NewErrorDiagnostic("A changed key needs a moved block", strings.Join(paragraphs, "\n\n"))
}

// shiftWarning is for a changed key that passes, as no moved block could say it.
func shiftWarning(person directory.Person, req invitation.Request) diag.Diagnostic {
	effect := "They get a new invitation."
	switch {
	case req.Suspended:
		effect = "They will have no access, as active is false."
	case person.Status == directory.Accepted:
		effect = "They may be deactivated for a moment, and are then reactivated with the configured profile and no email. " +
			"If the apply fails or stops, they may have no access until you apply again."
	case person.Status == directory.Deactivated:
		effect = "They are reactivated with the configured profile, and no email."
	}
	return diag.NewWarningDiagnostic(about("A person moves to another resource", person), fmt.Sprintf(
		"%s moves to another resource, as happens when someone is removed from the middle of a count list. %s%s\n\n"+
			"That holds even if another warning says that they lose access or are adopted. "+
			"Use for_each instead of count, so that a change to one person leaves the others alone. Add a moved block for each person when you switch.",
		req.Email, effect, describeRenaming(person, req.Profile)))
}

// movedBlock is indented so that Terraform does not wrap it.
func movedBlock(move invitation.Move) string {
	from, to := instanceAddress(oldKey(move)), instanceAddress(cmp.Or(move.To.EmployeeID, move.To.Email, "NEW_KEY"))
	if from == to {
		from, to = "avara_invitation.OLD_NAME", "avara_invitation.NEW_NAME"
	}
	return fmt.Sprintf("  moved { # %s\n    from = %s\n    to   = %s\n  }", describeMoved(move), from, to)
}

func describeMoved(move invitation.Move) string {
	who := move.Person.Profile.Name() + ", " + move.From.Removal.Email
	if move.NameOnly {
		return who + ". Only the name matches. For two people, first remove this one with -target."
	}
	return who
}

func oldKey(move invitation.Move) string {
	from := move.From.Removal
	// A row with a damaged ID is held under its email address, while state keeps the true ID.
	if move.From.Held && from.EmployeeID == move.To.EmployeeID {
		return from.Email
	}
	return cmp.Or(from.EmployeeID, from.Email)
}

func instanceAddress(key string) string {
	return "avara_invitation.staff[" + roster.Quote(key) + "]"
}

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
