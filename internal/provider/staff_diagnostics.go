package provider

import (
	"errors"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

const (
	nothingChanged  = "Nothing was changed in Avara. "
	toStartAfresh   = "To start afresh, save the records, and forget the resource with terraform state rm."
	staffMovedBlock = "  moved {\n    from = avara_staff.OLD_NAME\n    to   = avara_staff.NEW_NAME\n  }"
)

var (
	staffDestroyWarning = diag.NewWarningDiagnostic("Destroying avara_staff changes nothing in Avara",
		"Everyone keeps the access that they have. The job forgets its records, and whom it has seen on the list.")

	staffUnknownError = diag.NewErrorDiagnostic("Arguments not known yet",
		"The plan of avara_staff shows every change, so no argument can depend on a value that is unknown until apply. "+
			"Apply what gives that value first, with -target.")
)

// inProduct keeps Terraform from merging the warnings of two resources.
func inProduct(summary string, product profile.Product) string {
	return summary + " in " + product.Title()
}

func planErrors(err error) (diags diag.Diagnostics) {
	stop, isStop := errors.AsType[*staff.Stop](err)
	lists, isInLists := errors.AsType[staff.ListErrors](err)
	switch {
	case isStop:
		diags.AddError(stop.Summary(), stop.Error())
	case isInLists:
		for _, list := range lists {
			diags.Append(listError(list))
		}
	case errors.Is(err, staff.ErrOutOfDate):
		diags.AddError("The plan is out of date", nothingChanged+sentence(err))
	default:
		diags.Append(unreadAvara(err))
	}
	return diags
}

func listError(list staff.ListError) diag.Diagnostic {
	detail := nothingChanged + sentence(list.Err)
	if list.Name != "" {
		return diag.NewErrorDiagnostic(list.Summary(), detail) // With a path, Terraform would print every extra list.
	}
	return diag.NewAttributeErrorDiagnostic(path.Root("file"), list.Summary(), detail)
}

func staffDuplicateError(product profile.Product) diag.Diagnostic {
	return diag.NewErrorDiagnostic(inProduct("Two avara_staff resources", product),
		"Each would take the other's people for strangers, and both could invite the same person. "+
			"Use one resource for each product, and give it any other files in extra_lists.")
}

func staffRenameError(product profile.Product) diag.Diagnostic {
	return diag.NewErrorDiagnostic(inProduct("The plan would lose the records of avara_staff", product),
		"It destroys one avara_staff and creates another, which would have neither log_csv and access_csv nor the job's memory. "+
			"To keep them, add this block, with the two addresses:\n\n"+staffMovedBlock+"\n\n"+toStartAfresh)
}

func staffReplaceError(product profile.Product) diag.Diagnostic {
	return diag.NewErrorDiagnostic(inProduct("The plan would lose the records of avara_staff", product),
		"A replacement would have neither log_csv and access_csv nor the job's memory, and every run checks everyone anyway. "+
			"Plan again without -replace or replace_triggered_by. To rename the resource, use a moved block:\n\n"+staffMovedBlock+"\n\n"+toStartAfresh)
}

func attentionWarning(model staffModel, plan staff.Plan) diag.Diagnostic {
	product := productOf(model.Product)
	detail := staff.Bullets(plan.Attention)
	if plan.Remedy != "" {
		detail += "\n\nSome of that can be settled in the resource. Check each line, and add those that are right to any entries that it has. " +
			"They are for " + product.Title() + " alone, so keep them out of a map that both products share:\n\n" + plan.Remedy
	}
	return diag.NewWarningDiagnostic(inProduct("Something needs a person's attention", product), detail)
}

func sharedLockOutWarning(people []string) diag.Diagnostic {
	return diag.NewWarningDiagnostic("One user in both products",
		"These people have the same user ID in both products, so deactivating them in one may lock them out of the other:\n\n"+
			staff.Bullets(people)+"\n\nIf they are dismissed, use the provider's dismissed, which covers both. "+
			"To keep their access, set include for them in the overrides of the product that they are leaving.")
}

func unreadAvara(err error) diag.Diagnostic {
	advice := textsByError{
		{directory.ErrOtherClinic, "Use this clinic's key. " + whereTheKeyGoes},
		{staff.ErrUnprovenClinic, "Check that both are this clinic's. If they are, forget the resource with terraform state rm, and plan again."},
		{client.ErrUnauthorized, "Check that the API key is valid, and that it has this product. " + whereTheKeyGoes},
	}.lookUp(err, adviceForOutage)
	return diag.NewErrorDiagnostic("Cannot read the clinic's people", sentence(err)+"\n\n"+nothingChanged+advice)
}

func memoryError(err error) diag.Diagnostic {
	advice := "Restore an earlier state, or forget the resource with terraform state rm. The next run then finds everyone again."
	if errors.Is(err, staff.ErrNewerMemory) {
		advice = "Upgrade the provider."
	}
	return diag.NewErrorDiagnostic("Cannot read the job's memory in state", sentence(err)+" "+advice)
}
