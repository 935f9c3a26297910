package provider

import (
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/plan"
)

const possibleCreates = "The apply invites a new person, reactivates a deactivated user, and fails for someone who has access unless adopt_existing is set."

// describeFindings words the result of a check. planned is nil for a destroy.
func describeFindings(result plan.Result, intent plan.Intent, planned *invitationModel) (diags diag.Diagnostics) {
	for _, f := range result.Findings {
		switch f.Kind {
		case plan.DuplicateAddress:
			diags.AddAttributeError(path.Root("email"), "Two resources for one person", explain(f.Address, lifecycle.ErrDuplicate))
		case plan.LockOut:
			diags.AddError("Two resources for one person", f.Person.Email+
				": this plan destroys or suspends one avara_invitation for them and keeps another, which would lock them out.\n\n"+
				"If the outgoing one is new, remove it: they may have changed their own address. Otherwise forget it with terraform state rm. If it is a deposed object, forget the whole resource and import it again.")
		case plan.UnsafeHandover:
			diags.AddError("A person would change resource", fmt.Sprintf(
				"This plan destroys one resource for %s and creates another, so %s.\n\n"+
					"Nothing was changed. Add a moved block from the old resource to the new one. "+
					"If the people are in a count list, use for_each keyed by address instead, with a moved block for each person.", f.Address, f.Err))
		case plan.PossibleHandover:
			diags.AddError("A person may change resource", fmt.Sprintf(
				"This plan destroys the resource of %s, and creates one whose email or product is unknown until apply. If that is the same person, %s.\n\n"+
					"Nothing was changed. First apply what the value depends on, with -target, and then plan again.", f.Address, f.Err))
		case plan.LimitExceeded:
			diags.Append(limitError(f))

		case plan.Removal:
			warnOfRemoval(f.Person, intent.Has.Removal, &diags)
		case plan.AlreadyKnown:
			warnOfCreate(planned, f.Person, f.Decision, &diags)
		case plan.UnknownAddress:
			diags.AddWarning("An address or product is unknown until apply",
				"So the plan cannot check whom Avara already has. "+possibleCreates+
					" A resource that is replaced loses its access first, even if the value turns out the same. "+
					"To see the real plan, first apply what the value depends on, with -target.")
		case plan.NotChecked:
			diags.AddWarning("Creates not checked against Avara", fmt.Sprintf("The plan cannot check whom Avara already has: %s.\n\n%s", f.Err, possibleCreates))
		case plan.HiddenReactivation:
			diags.AddWarning(about("A user may be reactivated", f.Person), f.Address+
				" is a deactivated user whose resource is destroyed. A new resource for that address reactivates or invites them.")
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

var limitVerbs = map[plan.Limit]string{plan.MaxRemovals: "lose access", plan.MaxAdditions: "be invited or reactivated"}

func limitError(f plan.Finding) diag.Diagnostic {
	var arguments, paragraphs, flags []string
	for _, excess := range f.Excess {
		people := fmt.Sprintf("%d people", len(excess.Addresses))
		if len(excess.Addresses) == 1 {
			people = "1 person"
		}
		arguments = append(arguments, string(excess.Limit))
		paragraphs = append(paragraphs, fmt.Sprintf("%s is %d, and at least %s would %s: %s.",
			excess.Limit, excess.Most, people, limitVerbs[excess.Limit], listAddresses(excess.Addresses)))
		flags = append(flags, fmt.Sprintf("-var %s=%d", excess.Limit, len(excess.Addresses)))
	}
	return diag.NewErrorDiagnostic("The plan exceeds "+strings.Join(arguments, " and "), strings.Join(paragraphs, "\n\n")+
		"\n\nNothing was changed in Avara. Check that the staff list is the right one, and complete. If you renamed resources, add moved blocks. "+
		"If the plan is right, raise the limit in the provider block for this run. With a variable of the same name, that is:\n\n  "+strings.Join(flags, " "))
}

func listAddresses(addresses []string) string {
	const mostNamed = 5
	if len(addresses) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(addresses[:mostNamed], ", "), len(addresses)-mostNamed)
	}
	return strings.Join(addresses, ", ")
}
