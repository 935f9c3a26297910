package provider

import (
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

const possibleCreates = "The apply invites a new person, reactivates a deactivated user, " +
	"and fails for someone who has access unless adopt_existing is set, or employee_id is set and the name matches."

// describeFindings words the result of a check. For a destroy, planned is nil.
func describeFindings(answer invitation.Answer, intent invitation.Intent, planned *invitationModel) (diags diag.Diagnostics) {
	for _, f := range answer.Findings {
		addIfError(f, planned, &diags)
		addIfWarning(f, intent, planned, &diags)
	}
	return diags
}

// addIfError words the kinds of finding that fail the plan.
func addIfError(f invitation.Finding, planned *invitationModel, diags *diag.Diagnostics) {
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
			"The plan cannot check, because "+words.Punctuate(f.Err.Error())+"\n\nNothing was changed. Plan again once that is resolved.")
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
	}
}

// addIfWarning words the other kinds.
func addIfWarning(f invitation.Finding, intent invitation.Intent, planned *invitationModel, diags *diag.Diagnostics) {
	switch f.Kind {
	case invitation.AccessRemoved:
		warnOfRemoval(f.Person, intent.Has.Removal, diags)
	case invitation.AlreadyKnown:
		warnOfCreate(planned, f.Person, f.Decision, diags)
	case invitation.HandedOver:
		warnOfHandover(f.Person, f.Removal, f.Request, diags)
	case invitation.Shifted:
		diags.Append(shiftWarning(f.Person, f.Request))
	case invitation.HiddenUser:
		warnOfHiddenUser(f.Person, f.Request, diags)
	case invitation.UnknownEmail:
		diags.AddWarning("An email address or product is unknown until apply",
			"So the plan cannot check whom Avara already has. "+possibleCreates+
				" A resource that is replaced loses its access first, even if the value turns out the same. "+
				"To see the real plan, first apply what the value depends on, with -target.")
	case invitation.NotChecked:
		diags.AddWarning("Creates not checked against Avara",
			"The plan cannot check whom Avara already has: "+words.Punctuate(f.Err.Error())+"\n\n"+possibleCreates)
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
