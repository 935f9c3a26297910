package staff

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// The job keeps three records: log_csv of what it did, access_csv (periods.go) of
// who had access, whoever gave it, and people_csv (people.go) of who has it now, and why.

// MaxRecords is how many changes the log keeps, and how many ended periods the record of access keeps.
const MaxRecords = 50_000

const logHeader = "time,employee_id,name,email,action,detail\n"

// appendLog adds the writes that Avara has confirmed to the log_csv attribute.
func appendLog(log string, attempts []Attempt) string {
	var rows [][]string
	for _, r := range slices.SortedStableFunc(slices.Values(attempts), func(a, b Attempt) int { return a.At.Compare(b.At) }) {
		rows = append(rows, r.logRows()...)
	}
	lines := strings.TrimPrefix(log, logHeader) + formatLines(rows)
	for excess := strings.Count(lines, "\n") - MaxRecords; excess > 0; excess-- {
		_, lines, _ = strings.Cut(lines, "\n")
	}
	return logHeader + lines
}

func (r Attempt) logRows() [][]string {
	row := func(action reconcile.Action, detail string) []string {
		email := cmp.Or(r.Account.Email, r.Person.Address)
		return []string{r.At.UTC().Format(time.RFC3339), r.Person.EmployeeID, r.Person.Name(), email, string(action), detail}
	}
	switch {
	case r.Wrote == "":
		return nil
	case r.Wrote == reconcile.Invite && r.Err != nil && !r.Now[0].Status.HasAccess():
		return [][]string{row(r.Wrote, r.Detail), row(reconcile.Revoke, errUsedAccount.Error())}
	case errors.Is(r.Err, access.ErrLeftActive):
		return [][]string{row(r.Wrote, "with their old profile, as the edit and the undo both failed"+unconfirmed)}
	default:
		return [][]string{row(r.Wrote, r.Detail)}
	}
}

// formatLines returns CSV with exactly one line for each row.
func formatLines(rows [][]string) string {
	for _, row := range rows {
		for i, cell := range row {
			row[i] = words.Printable(cell)
		}
	}
	return words.CSV(rows)
}
