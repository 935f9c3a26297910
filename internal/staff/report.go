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

// Sentences returns all that a plan will do, for its changes attribute.
func Sentences(plan reconcile.Plan, isFirstApply bool) (sentences []string) {
	switch {
	case plan.Relearned > 0 && isFirstApply:
		sentences = append(sentences, fmt.Sprintf("Remember %s on the list whom Avara already has. That changes nothing in Avara, and neither does replacing this resource", words.People(plan.Relearned)))
	case plan.Relearned > 0 && len(plan.Changes) == 0:
		sentences = append(sentences, fmt.Sprintf("Update what the job remembers of %s. This changes nothing in Avara", words.People(plan.Relearned)))
	}
	for _, change := range plan.Changes {
		sentences = append(sentences, change.Sentence())
	}
	return slices.Compact(sentences) // Someone with two accounts gets one sentence.
}

// Report is the text of the report attribute. Scripts look for its headings "Failed" and "Needs attention".
func (m Memory) Report(failures, attention []string, zone *time.Location) string {
	var report strings.Builder
	section := func(heading string, lines []string) {
		if len(lines) > 0 {
			fmt.Fprintf(&report, "%s:\n%s\n\n", heading, words.Bullets(lines))
		}
	}
	section("Failed, and left for the next run", words.Abridge(failures, mostReported))
	section("Needs attention", abridge(attention, "attention"))
	if len(failures)+len(attention) == 0 {
		report.WriteString("Nothing needs attention.\n\n")
	}
	section("The job last changed Avara at "+m.LastChangeAt.In(zone).Format(timeLayout), m.LastChanges)
	if len(m.LastChanges) == 0 {
		report.WriteString("The job has not changed anything in Avara yet.\n\n")
	}
	section("Notes on the last run that had changes", m.Notes)
	return strings.TrimSuffix(report.String(), "\n")
}

// abridge cuts a long section short, and says where the rest is.
func abridge(lines []string, attribute string) []string {
	if lines = words.Abridge(lines, mostReported); len(lines) > mostReported {
		lines[mostReported] += ", in " + attribute
	}
	return lines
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
			failures = append(failures, fmt.Sprintf("%s. This failed: %s. %s", r.Sentence(), strings.Join(strings.Fields(r.Err.Error()), " "), r.advice()))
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
		return "No email was sent. Check the row against Avara's answer. If they were once a user, Avara may be hiding their account: reactivate it in the dashboard."
	case is(access.ErrNotDeactivated):
		return "They may still have access. If Avara's dashboard shows them as deactivated, reactivate them there, so that the next run can confirm the deactivation."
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

// MaxLogLines is how many changes the log keeps.
const MaxLogLines = 50_000

const logHeader = "time,employee_id,name,email,action,detail\n"

// AppendLog adds the writes that Avara has confirmed to the log_csv attribute.
func AppendLog(log string, results []Attempt) string {
	var rows [][]string
	for _, r := range slices.SortedStableFunc(slices.Values(results), func(a, b Attempt) int { return a.At.Compare(b.At) }) {
		add := func(action reconcile.Action, detail string) {
			row := []string{r.At.UTC().Format(time.RFC3339), r.Person.EmployeeID, r.Person.Name(), cmp.Or(r.Account.Email, r.Person.Address), string(action), detail}
			for i, cell := range row {
				row[i] = strings.Join(strings.Fields(cell), " ") // so that a change is one line
			}
			rows = append(rows, row)
		}
		if r.Wrote != "" {
			add(r.Wrote, r.Detail)
		}
		if r.Wrote == reconcile.Invite && r.Err != nil && !r.Now[0].Status.HasAccess() {
			add(reconcile.Revoke, errUsedAccount.Error())
		}
	}
	lines := strings.TrimPrefix(log, logHeader) + words.CSV(rows)
	for excess := strings.Count(lines, "\n") - MaxLogLines; excess > 0; excess-- {
		_, lines, _ = strings.Cut(lines, "\n")
	}
	return logHeader + lines
}
