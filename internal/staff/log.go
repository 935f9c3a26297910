package staff

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/safecsv"
)

// MaxLogLines is how many changes the log keeps.
const MaxLogLines = 50_000

const logHeader = "time,employee_id,name,email,action,detail\n"

// AppendLog adds the writes that Avara has confirmed to the log_csv attribute.
func AppendLog(log string, results []Result) string {
	var rows [][]string
	for _, r := range slices.SortedStableFunc(slices.Values(results), func(a, b Result) int { return a.At.Compare(b.At) }) {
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
	lines := strings.TrimPrefix(log, logHeader) + safecsv.Format(rows)
	for excess := strings.Count(lines, "\n") - MaxLogLines; excess > 0; excess-- {
		_, lines, _ = strings.Cut(lines, "\n")
	}
	return logHeader + lines
}
