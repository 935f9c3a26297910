package provider

import (
	"fmt"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/plan"
)

var limitVerbs = map[plan.Limit]string{plan.MaxRemovals: "lose access", plan.MaxAdditions: "be invited or reactivated"}

func limitError(f plan.Finding) diag.Diagnostic {
	var paragraphs, flags []string
	for _, excess := range f.Excess {
		people := fmt.Sprintf("%d people", len(excess.Emails))
		if len(excess.Emails) == 1 {
			people = "1 person"
		}
		paragraphs = append(paragraphs, fmt.Sprintf("%s is %d, and at least %s would %s: %s.",
			excess.Limit, excess.Most, people, limitVerbs[excess.Limit], listAddresses(excess.Emails)))
		flags = append(flags, fmt.Sprintf("-var %s=%d", excess.Limit, len(excess.Emails)))
	}
	if f.Err != nil {
		paragraphs = append(paragraphs, "A value that is unknown until apply counts as its worse outcome. If it comes from timestamp(), use plantimestamp().")
	}
	return diag.NewErrorDiagnostic("The plan exceeds "+limitNames(f), strings.Join(paragraphs, "\n\n")+
		"\n\nNothing was changed in Avara. Check that the staff list is the right one, and complete. If you renamed resources, add moved blocks. "+
		"If the plan is right, raise the limit in the provider block for this run. With a variable of the same name, that is:\n\n  "+strings.Join(flags, " "))
}

func limitNames(f plan.Finding) string {
	var limits []string
	for _, excess := range f.Excess {
		limits = append(limits, string(excess.Limit))
	}
	return strings.Join(limits, " and ")
}

func listAddresses(addresses []string) string {
	const mostNamed = 50
	if len(addresses) > mostNamed {
		return fmt.Sprintf("%s and %d more", strings.Join(addresses[:mostNamed], ", "), len(addresses)-mostNamed)
	}
	return strings.Join(addresses, ", ")
}
