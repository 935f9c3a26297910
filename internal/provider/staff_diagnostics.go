package provider

import (
	"errors"
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

var (
	errFileChanged = errors.New("the file has changed since the plan was made, or since the last refresh; plan again, without -refresh=false")

	staffDestroyWarning = diag.NewWarningDiagnostic("Destroying avara_staff changes nothing in Avara",
		"Everyone keeps the access that they have. The job forgets its log, and whom it has seen on the list. To rename the resource and keep both, use a moved block.")

	staffUnknownError = diag.NewErrorDiagnostic("Arguments not known yet",
		"The plan of avara_staff shows every change, so no argument can depend on a value that is unknown until apply. Apply what gives that value first, with -target.")
)

// inProduct keeps Terraform from merging the warnings of two resources.
func inProduct(summary string, model staffModel) string {
	if productOf(model.Product) == profile.AutoScribe {
		return summary + " in AutoScribe"
	}
	return summary + " in Viewer"
}

func staffDuplicateError(model staffModel) diag.Diagnostic {
	return diag.NewErrorDiagnostic(inProduct("Two avara_staff resources", model),
		"Each would take the other's people for strangers, and both could invite the same person. Use one resource, and one file, for each product.")
}

func sharedLockOutWarning(people []string) diag.Diagnostic {
	return diag.NewWarningDiagnostic("One user in both products", "These people have the same user ID in both products, so deactivating them in one may lock them out of the other:\n\n"+
		staff.Bullets(people)+"\n\nTo keep their access, add them to exempt in the product that they are leaving.")
}

func unreadAvara(err error) diag.Diagnostic {
	advice := "It is safe to try again. If it keeps failing, check base_url, the network, and any proxy or company CA."
	switch {
	case errors.Is(err, directory.ErrOtherClinic):
		advice = "Use this clinic's key. " + whereTheKeyGoes
	case errors.Is(err, staff.ErrUnprovenClinic):
		advice = "Check that both are this clinic's. If they are, forget the resource with terraform state rm, and plan again."
	case errors.Is(err, client.ErrUnauthorized):
		advice = "Check that the API key is valid, and that it has this product. " + whereTheKeyGoes
	}
	return diag.NewErrorDiagnostic("Cannot read the clinic's people", withPeriod(sentence(err))+"\n\nNothing was changed in Avara. "+advice)
}

func memoryError(err error) diag.Diagnostic {
	advice := "Restore an earlier state, or forget the resource with terraform state rm. The next run then finds everyone again."
	if errors.Is(err, staff.ErrNewerMemory) {
		advice = "Upgrade the provider."
	}
	return diag.NewErrorDiagnostic("Cannot read the job's memory in state", sentence(err)+" "+advice)
}

func staffLimitError(removals, additions staff.Count) diag.Diagnostic {
	var names, paragraphs, settings []string
	add := func(count staff.Count, name, variable, verb string) {
		if count.IsOver() {
			names, settings = append(names, name), append(settings, fmt.Sprintf("%s=%d", variable, len(count.People)))
			paragraphs = append(paragraphs, fmt.Sprintf("%s would %s, and the limit is %d:\n\n%s", staff.People(len(count.People)), verb, count.Most, staff.Bullets(count.People)))
		}
	}
	add(removals, "max_removals", envMaxRemovals, "lose access or an invitation")
	add(additions, "max_additions", envMaxAdditions, "be invited or reactivated")
	return diag.NewErrorDiagnostic("The plan exceeds "+strings.Join(names, " and "), strings.Join(paragraphs, "\n\n")+
		"\n\nNothing was changed in Avara. Check that the staff list is the right one, and complete. If it is, set this in the environment for one run, of both plan and apply:\n\n  "+strings.Join(settings, " "))
}

// withPeriod ends a text with exactly one period.
func withPeriod(text string) string {
	return strings.TrimRight(text, ".") + "."
}
