package provider

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

const possibleCreates = "The apply invites a new person, reactivates a deactivated user, " +
	"and fails for someone who has access unless adopt_existing is set, or employee_id is set and the name matches."

// describeFindings words the result of a check. planned is nil for a destroy.
func describeFindings(result invitation.Answer, intent invitation.Intent, planned *invitationModel) (diags diag.Diagnostics) {
	for _, f := range result.Findings {
		switch f.Kind {
		case invitation.DuplicateEmail:
			diags.AddAttributeError(path.Root("email"), "Two resources for one person", explain(f.Email, invitation.ErrDuplicate))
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
			diags.AddError("Cannot check "+strings.Join(limitNames(f), " and "), fmt.Sprintf(
				"The plan could not read from Avara: %s\n\nWithout an answer it assumes the worst, which would be over the limit. "+
					"Nothing was changed. Do not raise the limit: fix the cause, or wait for the outage to end, and plan again.", punctuate(f.Err.Error())))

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

var limitVerbs = map[invitation.Limit]string{invitation.MaxRemovals: "lose access", invitation.MaxAdditions: "be invited or reactivated"}

func limitError(f invitation.Finding) diag.Diagnostic {
	const mostNamed = 50
	var paragraphs, flags []string
	for _, excess := range f.Excess {
		paragraphs = append(paragraphs, fmt.Sprintf("%s is %d, and at least %s would %s: %s.",
			excess.Limit, excess.Most, words.People(len(excess.Emails)), limitVerbs[excess.Limit], words.List(excess.Emails, mostNamed)))
		flags = append(flags, fmt.Sprintf("-var %s=%d", excess.Limit, len(excess.Emails)))
	}
	if f.Err != nil {
		paragraphs = append(paragraphs, "A value that is unknown until apply counts as its worse outcome. If it comes from timestamp(), use plantimestamp().")
	}
	return limitsExceeded(limitNames(f), paragraphs, "If you renamed resources, add moved blocks. "+
		"If the plan is right, raise the limit in the provider block for this run. With a variable of the same name, that is:\n\n  "+strings.Join(flags, " "))
}

func limitNames(f invitation.Finding) (limits []string) {
	for _, excess := range f.Excess {
		limits = append(limits, string(excess.Limit))
	}
	return limits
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
			commands = append(commands, fmt.Sprintf("  terraform state rm '%s' # %s", instanceAddress(oldKey(move)), describeMoved(move)))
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

var templateEscapes = strings.NewReplacer("${", "$${", "%{", "%%{")

func instanceAddress(key string) string {
	return fmt.Sprintf("avara_invitation.staff[%q]", templateEscapes.Replace(key))
}
