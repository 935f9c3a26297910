package staff

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

const (
	timeLayout   = "2006-01-02 15:04 MST"
	mostReported = 1000
)

// Report is the text of the report attribute, given the memory and the attempts of the plan's apply.
// Scripts look for its first words: "Failed", "Needs attention" or "Nothing needs attention".
func (p Plan) Report(memory Memory, attempts []Attempt) string {
	outcome := p.Plan
	if len(attempts) > 0 {
		outcome = p.reconcile(memory.Accounts) // Avara may not have done what was planned.
	}
	failures, attention := Failures(attempts), slices.Clone(outcome.Attention)
	for _, r := range attempts {
		if r.needsAttention() {
			attention = append(attention, r.DescribeNote())
		}
	}
	if len(attempts) > 0 && len(failures)+len(attention) == 0 {
		for _, change := range outcome.Changes {
			if !change.Account.HasUnconfirmedDeactivation() {
				attention = append(attention, change.Sentence()+". This is left for the next run.")
			}
		}
	}

	var report strings.Builder
	section := func(heading string, lines []string) {
		if len(lines) > 0 {
			fmt.Fprintf(&report, "%s:\n%s\n\n", heading, words.Bullets(lines))
		}
	}
	section("Failed, and left for the next run", words.Abridge(failures, mostReported))
	section("Needs attention", words.Abridge(attention, mostReported))
	if len(failures)+len(attention) == 0 {
		report.WriteString("Nothing needs attention.\n\n")
	}
	section("The job last changed Avara at "+memory.LastChangeAt.In(p.config.Zone).Format(timeLayout), memory.LastChanges)
	if len(memory.LastChanges) == 0 {
		report.WriteString("The job has not changed anything in Avara yet.\n\n")
	}
	section("Notes on the last run that had changes", memory.Notes)
	section("Exceptions, where Avara differs from the list and nobody has to act", outcome.Exceptions)
	return report.String() + "This report is for " + p.config.Policy.Product.Title() + ".\n"
}

// IsReportedBy reports whether an earlier report still holds for a plan without changes.
// One from an older release lacks the exceptions, which is no reason for a run.
func (p Plan) IsReportedBy(earlier string) bool {
	report := p.Report(p.Memory, nil)
	verdict, _, _ := strings.Cut(report, "\n")
	return earlier == report || p.Memory.JustUpgraded && strings.HasPrefix(earlier, verdict)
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
func Failures(results []Attempt) (failures []string) {
	interrupted := 0
	for _, r := range results {
		if errors.Is(r.Err, ErrInterrupted) {
			interrupted++
		} else if r.Err != nil {
			failures = append(failures, fmt.Sprintf("%s. This failed: %s. %s", r.Sentence(), words.Printable(r.Err.Error()), r.advice()))
		}
	}
	if interrupted > 0 {
		failures = append(failures, fmt.Sprintf("The run was interrupted, with %d of its %d changes not begun.", interrupted, len(results)))
	}
	return failures
}

// DescribeNote words a result's note.
func (r Attempt) DescribeNote() string {
	return r.Sentence() + ". " + r.Note
}

func (r Attempt) advice() string {
	switch is := func(target error) bool { return errors.Is(r.Err, target) }; {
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
