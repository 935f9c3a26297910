package provider

import (
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/plan"
)

const possibleCreates = "The apply invites a new person, reactivates a deactivated user, and fails for someone who has access unless adopt_existing is set, or employee_id is set and the name matches."

// describeFindings words the result of a check. planned is nil for a destroy.
func describeFindings(result plan.Result, intent plan.Intent, planned *invitationModel) (diags diag.Diagnostics) {
	for _, f := range result.Findings {
		switch f.Kind {
		case plan.DuplicateEmail:
			diags.AddAttributeError(path.Root("email"), "Two resources for one person", explain(f.Email, lifecycle.ErrDuplicate))
		case plan.NotOwner:
			diags.AddAttributeError(path.Root("level"), "Not an owner", explain(f.Email, lifecycle.ErrNotOwner))
		case plan.HeldReplacement:
			diags.AddAttributeError(path.Root("hold"), "A person on hold cannot be replaced",
				planned.Hold.ValueString()+"\n\nThe replacement would end their access and give them none. Clear hold first, or leave out -replace.")
		case plan.AlreadyKept:
			diags.AddError("Two resources for one person", f.Email+": a new avara_invitation would take over this account, which another one keeps.\n\n"+
				"Nothing was changed. If the new resource is for someone else, give them another email address. Otherwise remove one of the two.")
		case plan.LockOut:
			diags.AddError("Two resources for one person", f.Person.Email+
				": this plan destroys or suspends one avara_invitation for them and keeps another, which would lock them out.\n\n"+
				"If the outgoing one is new, remove it: they may have changed their own email address. Otherwise forget it with terraform state rm. If it is a deposed object, forget the whole resource and import it again.")
		case plan.PossibleLockOut:
			diags.AddError("Cannot check whose access would end", fmt.Sprintf(
				"A new resource with active = false, and with adopt_existing or employee_id, ends the access of whoever has its email address, and that could be someone whom another resource keeps. "+
					"The plan cannot check, because %s.\n\nNothing was changed. Plan again once that is resolved.", f.Err))
		case plan.KeyChanged:
			diags.Append(keyChangedError(f.Moves))
		case plan.PossibleResend:
			diags.AddError("An invitation may be sent again", fmt.Sprintf(
				"This plan replaces the resource of %s, whose email or product is unknown until apply. If the value turns out the same, they would be invited or reactivated for no reason.\n\n"+
					"Nothing was changed. First apply what the value depends on, with -target, and then plan again.", f.Email))
		case plan.LimitExceeded:
			diags.Append(limitError(f))
		case plan.LimitUnchecked:
			diags.AddError("Cannot check "+limitNames(f), fmt.Sprintf(
				"The plan could not read from Avara: %s.\n\nWithout an answer it assumes the worst, which would be over the limit. "+
					"Nothing was changed. Do not raise the limit: fix the cause, or wait for the outage to end, and plan again.", f.Err))

		case plan.Removal:
			warnOfRemoval(f.Person, intent.Has.Removal, &diags)
		case plan.AlreadyKnown:
			warnOfCreate(planned, f.Person, f.Decision, &diags)
		case plan.Handover:
			warnOfHandover(f.Person, f.Removal, f.Request, &diags)
		case plan.HiddenUser:
			warnOfHiddenUser(f.Person, f.Request, &diags)
		case plan.UnknownEmail:
			diags.AddWarning("An email address or product is unknown until apply",
				"So the plan cannot check whom Avara already has. "+possibleCreates+
					" A resource that is replaced loses its access first, even if the value turns out the same. "+
					"To see the real plan, first apply what the value depends on, with -target.")
		case plan.NotChecked:
			diags.AddWarning("Creates not checked against Avara", fmt.Sprintf("The plan cannot check whom Avara already has: %s.\n\n%s", f.Err, possibleCreates))
		case plan.SharedDeactivation:
			diags.AddWarning(about("One user in both products", f.Person), fmt.Sprintf(
				"%s has the same user ID in both products, so deactivating them in %s may lock them out of %s too. "+
					"Check Avara's dashboard after the apply. For a destroy, first applying revoke_access_on_destroy = false rules it out.", f.Person.Email, f.Person.Product, f.OtherProduct))
		case plan.SharedReactivation:
			diags.AddWarning(about("One user in both products", f.Person), fmt.Sprintf(
				"%s has the same user ID in both products, so reactivating them in %s may undo their suspension in %s. Give both resources the same value of active.",
				f.Person.Email, f.Person.Product, f.OtherProduct))
		}
	}
	return diags
}
