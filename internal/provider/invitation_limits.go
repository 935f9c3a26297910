package provider

import (
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/limit"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// limitError names whom each exceeded limit counts, and says how to raise it.
func limitError(f invitation.Finding) diag.Diagnostic {
	const mostNamed = 50
	var paragraphs []string
	for _, excess := range f.Excess {
		paragraphs = append(paragraphs, fmt.Sprintf("At least %s: %s.", excess.Summary(), words.List(excess.People, mostNamed)))
	}
	if f.Err != nil {
		paragraphs = append(paragraphs, "A value that is unknown until apply counts as its worse outcome. If it comes from timestamp(), use plantimestamp().")
	}
	return limitsExceeded(limitNames(f), paragraphs, "If you renamed resources, add moved blocks. "+howToRaiseLimits(f))
}

// howToRaiseLimits gives an environment variable for the default limit, and flags for those that are set.
func howToRaiseLimits(f invitation.Finding) string {
	var paragraphs, flags []string
	isDefault := f.EnoughRemovals > 0
	if isDefault {
		paragraphs = append(paragraphs, fmt.Sprintf("Without max_removals, a plan may deactivate %d users of a product, or a tenth of them. "+
			"If the plan is right, set this environment variable for one run:\n\n  %s=%d", limit.DefaultRemovals, envMaxRemovals, f.EnoughRemovals))
	}
	for _, excess := range f.Excess {
		if !isDefault || excess.Limit != limit.MaxRemovals {
			flags = append(flags, fmt.Sprintf("-var %s=%d", excess.Limit, len(excess.People)))
		}
	}
	if len(flags) > 0 {
		paragraphs = append(paragraphs, "If the plan is right, raise the limit in the provider block for this run. "+
			"With a variable of the same name, that is:\n\n  "+strings.Join(flags, " "))
	}
	return strings.Join(paragraphs, "\n\n")
}

// uncheckedLimitError is for limits that are exceeded only if Avara's missing answers are the worst.
func uncheckedLimitError(f invitation.Finding) diag.Diagnostic {
	return diag.NewErrorDiagnostic("Cannot check "+strings.Join(limitNames(f), " and "), fmt.Sprintf(
		"The plan could not read from Avara: %s\n\nWithout an answer it assumes the worst, which would be over the limit. "+
			"Nothing was changed. Do not raise the limit: fix the cause, or wait for the outage to end, and plan again.", words.Punctuate(f.Err.Error())))
}

func limitNames(f invitation.Finding) (limits []string) {
	for _, excess := range f.Excess {
		limits = append(limits, excess.Limit)
	}
	return slices.Compact(limits) // Each product has its own default.
}
