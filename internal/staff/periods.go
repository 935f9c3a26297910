package staff

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
)

const (
	accessHeader = "employee_id,name,email,level,from,to,reason,end_date\n"
	unconfirmed  = " (unconfirmed)"
)

// Period is a time in which one person had access through one account, at one level. Its JSON is part of the state format.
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

func timestamp(unix int64) string {
	if unix == 0 {
		return ""
	}
	return time.Unix(unix, 0).UTC().Format(time.RFC3339)
}

// periodKey stays the same when an invitation is accepted.
func periodKey(p directory.Person) string {
	return cmp.Or(p.UserID, p.InvitationID, p.Email)
}

// observation is what is known of one account at one time.
type observation struct {
	account *reconcile.Account // nil if Avara no longer has it
	removal *Attempt           // by this apply, or nil
	write   *Attempt           // any other by this apply, or nil
}

// updatePeriods ends and starts periods, so that the open ones are those of the accounts.
// Where one of the attempts made the difference, it gives the time and the reason.
func updatePeriods(periods []Period, accounts []reconcile.Account, attempts []Attempt, now time.Time) []Period {
	observed := observe(accounts, attempts)
	periods = slices.Clone(periods)
	isLast := lastOfEachPerson(periods)
	isOpen := reconcile.Set{}
	for i := range periods {
		period := &periods[i]
		switch {
		case period.To == 0:
			period.update(observed[period.Account], now)
		case isLast[i]:
			period.addEndDate(observed[period.Account].account)
		}
		if period.To == 0 {
			isOpen[period.Account] = true
		}
	}

	var started []Period
	for key, o := range observed {
		if !isOpen[key] && o.hasAccess() {
			started = append(started, o.newPeriod(key, now))
		}
	}
	slices.SortFunc(started, func(a, b Period) int {
		return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.Email, b.Email), cmp.Compare(a.Account, b.Account))
	})
	return withoutOldest(append(periods, started...))
}

// observe returns the best account and the writes under each periodKey.
func observe(accounts []reconcile.Account, attempts []Attempt) map[string]observation {
	observed := make(map[string]observation, len(accounts))
	for i, account := range accounts {
		key := periodKey(account.Person)
		other := observed[key].account
		if other == nil || directory.Compare(account.Person, other.Person) < 0 {
			observed[key] = observation{account: &accounts[i]}
		}
	}
	for i, r := range attempts {
		if r.Wrote == "" && !r.IsBelieved() {
			continue
		}
		key := periodKey(r.Account.Person)
		if r.Action.SendsEmail() {
			key = periodKey(r.Now[0])
		}
		o := observed[key]
		if r.Action.IsRemoval() {
			o.removal = &attempts[i]
		} else {
			o.write = &attempts[i]
		}
		observed[key] = o
	}
	return observed
}

// hasAccess also counts a reactivation that Avara confirmed, and that could be neither completed nor undone.
func (o observation) hasAccess() bool {
	wasReactivated := o.write != nil && o.write.Wrote == reconcile.Reactivate
	return o.account != nil && (o.account.Status.HasAccess() || wasReactivated)
}

func (o observation) newPeriod(key string, now time.Time) Period {
	period := Period{Account: key, Level: levelOf(o.account.Person), From: now.Unix()}
	if o.write != nil {
		period.From = o.write.At.Unix()
	}
	period.identify(o.account.Person, o.account.Listed)
	return period
}

// lastOfEachPerson marks the periods that no later one follows. A person's periods
// share an account or, if they were invited again, an ID and an email address.
func lastOfEachPerson(periods []Period) []bool {
	isLast := make([]bool, len(periods))
	seen := reconcile.Set{}
	for i, period := range slices.Backward(periods) {
		person := period.EmployeeID + " " + period.Email
		isLast[i] = !seen[period.Account] && !seen[person]
		seen[period.Account] = true
		seen[person] = true
	}
	return isLast
}

// endedOutside says why a period has ended, if the job did not end it.
var endedOutside = map[directory.Status]string{
	directory.Deactivated: "deactivated in the dashboard",
	directory.Revoked:     "invitation revoked in the dashboard",
	directory.Rejected:    "invitation declined",
	directory.Expired:     "invitation expired",
}

// update ends an open period, or brings it up to date.
func (p *Period) update(o observation, now time.Time) {
	switch {
	case o.removal != nil:
		endDate := p.EndDate
		p.identify(o.removal.Account.Person, o.removal.Person)
		p.EndDate = cmp.Or(p.EndDate, endDate)
		p.end(o.removal.At, o.removal.endReason(*p))
	case o.account == nil:
		p.end(now, "invitation deleted")
	case !o.hasAccess() && !o.account.MayBeReactivated():
		p.end(now, endedOutside[o.account.Status])
	case levelOf(o.account.Person) != p.Level:
		p.endByEdit(o, now, "level changed to "+levelOf(o.account.Person))
	case !p.isHeldBy(o.account):
		p.endByEdit(o, now, "name changed to "+o.account.Profile.Name())
	default:
		endDate := p.EndDate
		p.identify(o.account.Person, o.account.Listed)
		if o.account.Listed.State != reconcile.Current {
			p.EndDate = cmp.Or(p.EndDate, endDate)
		}
	}
}

func (p *Period) end(at time.Time, reason string) {
	p.To = at.Unix()
	p.Reason = reason
}

func (p *Period) endByEdit(o observation, now time.Time, edit string) {
	if o.write != nil {
		p.end(o.write.At, o.write.Detail)
	} else {
		p.end(now, edit+" in the dashboard")
	}
}

// isHeldBy reports whether an account is still that of the period's person. One that is shared may be renamed for the next.
func (p *Period) isHeldBy(account *reconcile.Account) bool {
	name := account.Profile.Name()
	if name == p.Name || name == "" || p.Name == "" || profile.NameKey(name) == profile.NameKey(p.Name) {
		return true
	}
	keepsID := p.EmployeeID != "" && p.EmployeeID == account.Listed.EmployeeID
	keepsOneName := strings.HasPrefix(p.Name, account.Profile.FirstName+" ") || strings.HasSuffix(p.Name, " "+account.Profile.LastName)
	return keepsID && keepsOneName
}

// endReason is marked where Avara has not shown that the job ended the access, or that there was any.
func (r Attempt) endReason(period Period) string {
	// Workaround(deactivated-listed): a leaver whom the job sees for the first time may have been deactivated long ago.
	isStillListed := len(r.Now) > 0 && r.Now[0].IsDeactivatedByUs()
	mayBeLongGone := isStillListed && !r.Account.IsRemembered() && r.Now[0].LastLoginAt.Unix() < period.From
	if r.IsBelieved() || mayBeLongGone {
		return r.Detail + unconfirmed
	}
	return r.Detail
}

func levelOf(p directory.Person) string {
	return profile.Level(p.Profile.Level)
}

// identify says whose period it is: as Avara has them, and with what the list adds.
func (p *Period) identify(person directory.Person, listed reconcile.Listed) {
	p.Name = cmp.Or(person.Profile.Name(), p.Name)
	p.Email = cmp.Or(profile.Email(person.Email), p.Email)
	p.EmployeeID = cmp.Or(listed.EmployeeID, p.EmployeeID)
	p.EndDate = listed.EndDate
}

// addEndDate is for the last period of someone whose access ended before HR said so. The date of a later job is not that period's.
func (p *Period) addEndDate(account *reconcile.Account) {
	if account == nil || p.EndDate != "" {
		return
	}
	listed := account.Listed
	hasLeft := listed.State == reconcile.Left && len(account.CurrentOn) == 0
	startedInTime := listed.StartDate <= time.Unix(p.To, 0).UTC().Format(time.DateOnly)
	if hasLeft && startedInTime {
		p.EndDate = listed.EndDate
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
