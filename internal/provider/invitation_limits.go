package provider

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// limitError names whom each exceeded limit counts, and says how to raise it.
func limitError(f invitation.Finding) diag.Diagnostic {
	var paragraphs, flags []string
	var advice string
	for _, excess := range f.Excess {
		paragraphs = append(paragraphs, describeExcess(excess))
		if excess.DefaultIn != "" {
			advice = fmt.Sprintf("If the plan is right, set this environment variable for one run:\n\n  %s=%d\n\n", envMaxRemovals, excess.Enough)
		} else {
			flags = append(flags, fmt.Sprintf("-var %s=%d", excess.Limit, excess.Enough))
		}
	}
	if len(flags) > 0 {
		advice += "If the plan is right, raise the limit in the provider block for this run. " +
			"With a variable of the same name, that is:\n\n  " + strings.Join(flags, " ")
	}
	if f.Err != nil {
		paragraphs = append(paragraphs, "A value that is unknown until apply counts as its worse outcome. If it comes from timestamp(), use plantimestamp().")
	}
	return limitsExceeded(limitNames(f), paragraphs, "If you renamed resources, add moved blocks. "+strings.TrimSpace(advice))
}

func describeExcess(excess invitation.Excess) string {
	const mostNamed = 50
	limit := fmt.Sprintf("%s is %d", excess.Limit, excess.Most)
	effect := "lose access"
	switch {
	case excess.DefaultIn != "":
		limit = fmt.Sprintf("Without %s, a plan may deactivate %d users of %s", excess.Limit, excess.Most, excess.DefaultIn)
	case excess.Limit == invitation.MaxAdditions:
		effect = "be invited or reactivated"
	}
	return fmt.Sprintf("%s, and at least %s would %s: %s.", limit, words.People(len(excess.Emails)), effect, words.List(excess.Emails, mostNamed))
}

// uncheckedLimitError is for limits that are exceeded only if Avara's missing answers are the worst.
func uncheckedLimitError(f invitation.Finding) diag.Diagnostic {
	return diag.NewErrorDiagnostic("Cannot check "+strings.Join(limitNames(f), " and "), fmt.Sprintf(
		"The plan could not read from Avara: %s\n\nWithout an answer it assumes the worst, which would be over the limit. "+
			"Nothing was changed. Do not raise the limit: fix the cause, or wait for the outage to end, and plan again.", punctuate(f.Err.Error())))
}

func limitNames(f invitation.Finding) (limits []string) {
	for _, excess := range f.Excess {
		limits = append(limits, string(excess.Limit))
	}
	return slices.Compact(limits) // Each product has its own default.
}
