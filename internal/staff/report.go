package staff

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

const (
	timeLayout   = "2006-01-02 15:04 MST"
	mostReported = 1000
)

// report is the text of the report attribute, given what is left to do after an apply's attempts.
// Scripts look for its first words: "Failed", "Needs attention" or "Nothing needs attention".
func (p Plan) report(outcome reconcile.Plan, memory Memory, attempts []Attempt) string {
	failures := Failures(attempts)
	attention := slices.Concat(outcome.Attention, notesThatNeedAttention(attempts))
	isGreen := p.Stop == nil && len(failures)+len(attention) == 0
	if isGreen && len(attempts) > 0 {
		attention = leftForNextRun(outcome.Changes)
		isGreen = len(attention) == 0
	}

	var text report
	product := p.config.Policy.Product.Title()
	if p.Stop != nil {
		text.paragraph("Failed, as the run was stopped. " + p.Stop.Summary() + ".")
		text.paragraph(p.Stop.Error())
	}
	text.section("Failed, and left for the next run in "+product, failures)
	text.section("Needs attention in "+product, attention)
	if isGreen {
		text.paragraph("Nothing needs attention in " + product + ".")
	}

	lastChange := memory.LastChangeAt.In(cmp.Or(p.config.Zone, time.UTC))
	text.wholeSection("The job last changed Avara at "+lastChange.Format(timeLayout), memory.LastChanges)
	if len(memory.LastChanges) == 0 {
		text.paragraph("The job has not changed anything in Avara yet.")
	}
	text.wholeSection("Notes on the last run that had changes", memory.Notes)
	if p.Stop == nil {
		text.wholeSection("Exceptions, where Avara differs from the list and nobody has to act", outcome.Exceptions)
	}
	text.wholeSection("Overrides that have ended, and can be removed", outcome.EndedOverrides)
	return strings.Join(text, "\n\n") + "\n"
}

// report is a text in paragraphs.
type report []string

func (r *report) paragraph(text string) {
	*r = append(*r, text)
}

func (r *report) section(heading string, lines []string) {
	r.wholeSection(heading, words.Abridge(lines, mostReported))
}

func (r *report) wholeSection(heading string, lines []string) {
	if len(lines) > 0 {
		r.paragraph(heading + ":\n" + words.Bullets(lines))
	}
}

func notesThatNeedAttention(attempts []Attempt) (notes []string) {
	for _, r := range attempts {
		if r.needsAttention() {
			notes = append(notes, r.describeNote())
		}
	}
	return notes
}

func leftForNextRun(changes []reconcile.Change) (sentences []string) {
	for _, change := range changes {
		if !change.Account.HasUnconfirmedDeactivation() {
			sentences = append(sentences, change.Sentence()+". This is left for the next run.")
		}
	}
	return sentences
}

// needsAttention is false for a refused deactivation, which is among the exceptions, and for a refusal that is believed.
func (r Attempt) needsAttention() bool {
	isRefusedDeactivation := r.Outcome == reconcile.Refused && r.Action == reconcile.Deactivate
	return r.Note != "" && !isRefusedDeactivation && !r.IsBelieved()
}

// Bullets lists sentences for a diagnostic.
func Bullets(sentences []string) string {
	const most = 100
	return words.Bullets(words.Abridge(sentences, most))
}

// Failures words the changes that failed. Those that an interruption kept from starting come as one.
func Failures(attempts []Attempt) (failures []string) {
	interrupted := 0
	for _, r := range attempts {
		if errors.Is(r.Err, ErrInterrupted) {
			interrupted++
		} else if r.Err != nil {
			failures = append(failures, fmt.Sprintf("%s. This failed: %s. %s", r.Sentence(), words.Printable(r.Err.Error()), r.advice()))
		}
	}
	if interrupted > 0 {
		failures = append(failures, fmt.Sprintf("The run was interrupted, with %d of its %d changes not begun.", interrupted, len(attempts)))
	}
	return failures
}

func (r Attempt) describeNote() string {
	return r.Sentence() + ". " + r.Note
}

func (r Attempt) advice() string {
	is := func(target error) bool { return errors.Is(r.Err, target) }
	switch {
	case is(errUsedAccount) && r.Now[0].Status.HasAccess():
		return "Revoke the invitation in Avara's dashboard now, unless that account is their own."
	case is(errUsedAccount):
		return "The job has revoked it. If the account is their own, add the email address to adopt. If not, give them another."
	case is(access.ErrLeftActive):
		return "They may be active with their old permissions."
	case is(client.ErrUnauthorized):
		return "Check that the API key may change this product's users."
	case is(access.ErrInviteUnconfirmed):
		return "The next run sends it only if Avara confirms that there is no invitation."
	case is(access.ErrInviteRefused):
		return "No email was sent. Check the row against Avara's answer. " +
			"If they were once a user, Avara may be hiding their account: reactivate it in the dashboard."
	case is(access.ErrNotReactivated):
		return "Check their status in Avara's dashboard. If it has no such user, invite them there."
	case r.Action.IsRemoval():
		return "They may still have access. If that cannot wait, end it in Avara's dashboard."
	case is(client.ErrRefused):
		return "Check the row against Avara's answer, and the person's status in its dashboard."
	default:
		return "If it keeps failing, check the network and Avara's status."
	}
}
