package staff

import (
	"cmp"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// The job keeps two records: log_csv of what it did, and access_csv of who had access, whoever gave it.

// MaxRecords is how many changes the log keeps, and how many ended periods the record of access keeps.
const MaxRecords = 50_000

const (
	logHeader    = "time,employee_id,name,email,action,detail\n"
	accessHeader = "employee_id,name,email,level,from,to,reason,end_date\n"
)

// AppendLog adds the writes that Avara has confirmed to the log_csv attribute.
func AppendLog(log string, attempts []Attempt) string {
	var rows [][]string
	for _, r := range slices.SortedStableFunc(slices.Values(attempts), func(a, b Attempt) int { return a.At.Compare(b.At) }) {
		add := func(action reconcile.Action, detail string) {
			email := cmp.Or(r.Account.Email, r.Person.Address)
			rows = append(rows, []string{r.At.UTC().Format(time.RFC3339), r.Person.EmployeeID, r.Person.Name(), email, string(action), detail})
		}
		if r.Wrote != "" {
			add(r.Wrote, r.Detail)
		}
		if r.Wrote == reconcile.Invite && r.Err != nil && !r.Now[0].Status.HasAccess() {
			add(reconcile.Revoke, errUsedAccount.Error())
		}
	}
	lines := strings.TrimPrefix(log, logHeader) + formatLines(rows)
	for excess := strings.Count(lines, "\n") - MaxRecords; excess > 0; excess-- {
		_, lines, _ = strings.Cut(lines, "\n")
	}
	return logHeader + lines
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

func timestamp(unix int64) string {
	if unix == 0 {
		return ""
	}
	return time.Unix(unix, 0).UTC().Format(time.RFC3339)
}

// Period is a time in which one account had access, at one level. Its JSON is part of the state format.
type Period struct {
	Account    string `json:"account"` // see periodKey
	EmployeeID string `json:"id,omitempty"`
	Name       string `json:"name,omitempty"`
	Email      string `json:"email,omitempty"`
	Level      string `json:"level,omitempty"`
	From       int64  `json:"from"`         // in Unix time
	To         int64  `json:"to,omitempty"` // 0 while it lasts
	Reason     string `json:"reason,omitempty"`
	EndDate    string `json:"end_date,omitempty"`
}

// AccessCSV is the text of the access_csv attribute.
func (m Memory) AccessCSV() string {
	rows := make([][]string, len(m.Periods))
	for i, p := range m.Periods {
		rows[i] = []string{p.EmployeeID, p.Name, p.Email, p.Level, timestamp(p.From), timestamp(p.To), p.Reason, p.EndDate}
	}
	return accessHeader + formatLines(rows)
}

// periodKey stays the same when an invitation is accepted.
func periodKey(p directory.Person) string {
	return cmp.Or(p.UserID, p.InvitationID, p.Email)
}

// updatePeriods ends and starts periods, so that the open ones are those of the accounts.
// Where one of the attempts made the difference, it gives the time and the reason.
func updatePeriods(periods []Period, accounts []reconcile.Account, attempts []Attempt, now time.Time) []Period {
	best := map[string]*reconcile.Account{}
	for i, account := range accounts {
		if other := best[periodKey(account.Person)]; other == nil || directory.Compare(account.Person, other.Person) < 0 {
			best[periodKey(account.Person)] = &accounts[i]
		}
	}
	removals, others := writesByAccount(attempts)

	periods = slices.Clone(periods)
	// A person's periods share an account or, if they were invited again, an ID and an email address.
	unrecorded, lastOf := maps.Clone(best), map[string]int{}
	for i, period := range periods {
		lastOf[period.Account], lastOf[period.EmployeeID+" "+period.Email] = i, i
	}
	for i := range periods {
		period := &periods[i]
		account, removal := best[period.Account], removals[period.Account]
		switch {
		case period.To != 0 && lastOf[period.Account] == i && lastOf[period.EmployeeID+" "+period.Email] == i:
			period.addEndDate(account)
		case period.To != 0:
		case removal != nil:
			period.identify(removal.Account.Person, removal.Person)
			period.To, period.Reason = removal.At.Unix(), removal.endReason()
		case account == nil:
			period.To, period.Reason = now.Unix(), "invitation deleted"
		case !account.Status.HasAccess():
			period.To, period.Reason = now.Unix(), endedOutside[account.Status]
		case levelOf(account.Person) != period.Level:
			period.To, period.Reason = now.Unix(), "level changed to "+levelOf(account.Person)+" in the dashboard"
			if edit := others[period.Account]; edit != nil {
				period.To, period.Reason = edit.At.Unix(), edit.Detail
			}
		default:
			period.identify(account.Person, account.Listed)
			delete(unrecorded, period.Account)
		}
	}

	var started []Period
	for key, account := range unrecorded {
		if account.Status.HasAccess() {
			period := Period{Account: key, Level: levelOf(account.Person), From: now.Unix()}
			if write := others[key]; write != nil {
				period.From = write.At.Unix()
			}
			period.identify(account.Person, account.Listed)
			started = append(started, period)
		}
	}
	slices.SortFunc(started, func(a, b Period) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.Email, b.Email), cmp.Compare(a.Account, b.Account))
	})
	return withoutOldest(append(periods, started...))
}

// endedOutside says why a period has ended, if the job did not end it.
var endedOutside = map[directory.Status]string{
	directory.Deactivated: "deactivated in the dashboard",
	directory.Revoked:     "invitation revoked in the dashboard",
	directory.Rejected:    "invitation declined",
	directory.Expired:     "invitation expired",
}

func writesByAccount(attempts []Attempt) (removals, others map[string]*Attempt) {
	removals, others = map[string]*Attempt{}, map[string]*Attempt{}
	for i, r := range attempts {
		switch {
		case r.Wrote == "" && !r.IsBelieved():
		case r.Action.IsRemoval():
			removals[periodKey(r.Account.Person)] = &attempts[i]
		default:
			others[periodKey(r.Now[0])] = &attempts[i]
		}
	}
	return removals, others
}

func (r Attempt) endReason() string {
	if r.IsBelieved() {
		return r.Detail + " (unconfirmed)"
	}
	return r.Detail
}

func levelOf(p directory.Person) string {
	return profile.Level(p.Profile.Level)
}

// identify says whose period it is: as Avara has them, and with what the list adds.
func (p *Period) identify(person directory.Person, listed reconcile.Listed) {
	p.Name, p.Email = cmp.Or(person.Profile.Name(), p.Name), cmp.Or(profile.Email(person.Email), p.Email)
	p.EmployeeID, p.EndDate = cmp.Or(listed.EmployeeID, p.EmployeeID), listed.EndDate
}

// addEndDate is for the last period of someone whose access ended before HR said so.
func (p *Period) addEndDate(account *reconcile.Account) {
	if account != nil && account.Listed.State == reconcile.Departed {
		p.EndDate = cmp.Or(account.Listed.EndDate, p.EndDate)
	}
}

// withoutOldest keeps every open period, and the MaxRecords that ended last.
func withoutOldest(periods []Period) []Period {
	var ended []int
	for i, p := range periods {
		if p.To != 0 {
			ended = append(ended, i)
		}
	}
	if len(ended) <= MaxRecords {
		return periods
	}
	slices.SortStableFunc(ended, func(a, b int) int { return cmp.Compare(periods[a].To, periods[b].To) })
	for _, i := range ended[:len(ended)-MaxRecords] {
		periods[i] = Period{}
	}
	return slices.DeleteFunc(periods, func(p Period) bool { return p == Period{} })
}
