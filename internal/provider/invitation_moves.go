package provider

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// Terraform never tells a provider a resource's name or key. So the printed blocks
// assume the documented layout: one resource, keyed by employee ID or else by email address.

// keyChangedError says how to keep the access of people whose resource is destroyed and created again.
func keyChangedError(moves []invitation.Move) diag.Diagnostic {
	slices.SortFunc(moves, func(a, b invitation.Move) int { return cmp.Compare(a.From.Removal.Email, b.From.Removal.Email) })
	var blocks, commands []string
	var cause error
	for _, move := range moves {
		cause = cmp.Or(cause, move.Err)
		if move.KeyInUse {
			address := strings.ReplaceAll(instanceAddress(oldKey(move)), "'", `\u0027`) // so that O'Neil does not end the shell's quotes
			commands = append(commands, fmt.Sprintf("  terraform state rm '%s' # %s", address, describeMoved(move)))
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
		paragraphs = append(paragraphs, "The plan could not read from Avara: "+words.Punctuate(cause.Error())+" It may pass once that is resolved.")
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
	from := instanceAddress(oldKey(move))
	to := instanceAddress(cmp.Or(move.To.EmployeeID, move.To.Email, "NEW_KEY"))
	if from == to {
		from = "avara_invitation.OLD_NAME"
		to = "avara_invitation.NEW_NAME"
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

func instanceAddress(key string) string {
	return "avara_invitation.staff[" + roster.Quote(key) + "]"
}
