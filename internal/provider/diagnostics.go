package provider

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Terraform logs summaries, so only a diagnostic's detail may name a person.

const editInStateOnly = "Edit saved in state only"

// failure reports what failed, for whom, in the API's words, and what to do.
func failure(summary, who string, err error) diag.Diagnostic {
	return diag.NewErrorDiagnostic(summary, explain(who, err))
}

// about adds a user ID to a summary. Terraform shows only the first of several
// warnings that share a summary, so this gets each person named on the screen.
func about(summary string, person directory.Person) string {
	if person.UserID == "" {
		return summary
	}
	return fmt.Sprintf("%s (%s)", summary, importID(person.Product, person.UserID))
}

// outcomeWarning reports a problem that did not stop a create or a destroy.
func outcomeWarning(person directory.Person, address string, warning error) diag.Diagnostic {
	summary := "The person may still have access"
	switch _, ignored := errors.AsType[*lifecycle.IgnoredError](warning); {
	case ignored:
		summary = "Profile not stored as sent"
	case errors.Is(warning, lifecycle.ErrProfilePending):
		summary = "Profile not checked"
	case errors.Is(warning, lifecycle.ErrUnlisted):
		summary = "Invitation ID not known yet"
	case errors.Is(warning, lifecycle.ErrAdoptedInDoubt):
		summary = "A user was adopted or reactivated"
	case errors.Is(warning, lifecycle.ErrAccountReused):
		summary = "An invitation leads to an existing account"
	case errors.Is(warning, lifecycle.ErrLockedOut):
		summary = "A user stays deactivated"
	}
	return diag.NewWarningDiagnostic(about(summary, person), explain(address, warning))
}

// warnIfUnreadable names a record whose values are partly missing or out of date.
func warnIfUnreadable(person directory.Person, diags *diag.Diagnostics) {
	if err := person.CheckReadable(); err != nil {
		diags.AddWarning(about("A record cannot be read in full", person), explain(cmp.Or(person.Email, "Someone"), err))
	}
}

func explain(who string, err error) string {
	return fmt.Sprintf("%s: %s.\n\n%s", who, strings.TrimSuffix(err.Error(), "."), adviceFor(err))
}

// describeLapse says how someone's access has ended.
func describeLapse(address string, status directory.Status) string {
	switch status {
	case directory.Deactivated:
		return "The user " + address + " has been deactivated"
	case directory.Uninvited:
		return address + " has not been invited"
	case directory.Expired:
		return "The invitation to " + address + " has expired"
	default:
		return "The invitation to " + address + " was " + string(status)
	}
}

// lookupFailure says what was looked for.
func lookupFailure(kind string, product profile.Product, ref directory.Ref, err error) diag.Diagnostic {
	wanted := cmp.Or(ref.InvitationID, ref.UserID, profile.Email(ref.Email))
	if !errors.Is(err, directory.ErrNotFound) {
		return failure("Cannot look up "+kind, wanted, err)
	}
	return diag.NewErrorDiagnostic("No such "+kind, fmt.Sprintf(
		"Avara has no %s for %q in the product %q. Check the spelling, the product and the API key's clinic. Avara may hide deactivated users and accepted invitations.",
		kind, wanted, product))
}

func sentence(err error) string {
	text := err.Error()
	first, size := utf8.DecodeRuneInString(text)
	return string(unicode.ToUpper(first)) + text[size:] + "."
}
