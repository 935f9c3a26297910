package provider

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/plan"
)

// Terraform never tells a provider a resource's name or key. So the printed blocks
// assume the documented layout: one resource, keyed by employee ID or else by email address.

// keyChangedError says how to keep the access of people whose resource is destroyed and created again.
func keyChangedError(moves []plan.Move) diag.Diagnostic {
	slices.SortFunc(moves, func(a, b plan.Move) int { return cmp.Compare(a.From.Removal.Email, b.From.Removal.Email) })
	var blocks, commands []string
	var cause error
	for _, move := range moves {
		if cause = cmp.Or(cause, move.Err); move.KeyInUse {
			commands = append(commands, fmt.Sprintf("  terraform state rm '%s' # %s", instanceAddress(oldKey(move)), describeMoved(move)))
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
	case errors.Is(cause, plan.ErrUnknownValue):
		paragraphs = append(paragraphs, "A value is unknown until apply, so the plan assumes the worst. To see the real plan, first apply what the value depends on, with -target.")
	case cause != nil:
		paragraphs = append(paragraphs, fmt.Sprintf("The plan could not read from Avara: %s. It may pass once that is resolved.", cause))
	}
	if len(blocks) > 0 {
		paragraphs = append(paragraphs, "If the change is a mistake, correct the staff list. Otherwise add this to a .tf file, apply, and remove it again. Use your own resource name and keys if they differ:")
		paragraphs = append(paragraphs, blocks...)
	}
	if len(commands) > 0 {
		paragraphs = append(paragraphs, "A moved block cannot use a key that stays in the configuration. If that is a count list, use for_each instead, with a moved block for each person. "+
			"Otherwise forget the old resource, with your own name and key if they differ. The new one takes the person over if it has employee_id or adopt_existing:", strings.Join(commands, "\n"))
	}
	return diag.NewErrorDiagnostic("A changed key needs a moved block", strings.Join(paragraphs, "\n\n"))
}

// movedBlock is indented so that Terraform does not wrap it.
func movedBlock(move plan.Move) string {
	from, to := instanceAddress(oldKey(move)), instanceAddress(cmp.Or(move.To.EmployeeID, move.To.Email, "NEW_KEY"))
	if from == to {
		from, to = "avara_invitation.OLD_NAME", "avara_invitation.NEW_NAME"
	}
	return fmt.Sprintf("  moved { # %s\n    from = %s\n    to   = %s\n  }", describeMoved(move), from, to)
}

func describeMoved(move plan.Move) string {
	who := move.Person.Profile.Name() + ", " + move.From.Removal.Email
	if move.NameOnly {
		return who + ". Only the name matches. For two people, first remove this one with -target."
	}
	return who
}

func oldKey(move plan.Move) string {
	from := move.From.Removal
	// A row with a damaged ID is held under its email address, while state keeps the true ID.
	if move.From.Held && from.EmployeeID == move.To.EmployeeID {
		return from.Email
	}
	return cmp.Or(from.EmployeeID, from.Email)
}

var templateEscapes = strings.NewReplacer("${", "$${", "%{", "%%{")

func instanceAddress(key string) string {
	return fmt.Sprintf("avara_invitation.staff[%q]", templateEscapes.Replace(key))
}
