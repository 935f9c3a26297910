package staff

import (
	"encoding/csv"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// The states that only version 1 of the memory has.
const (
	lockedOutInVersion1 reconcile.State = "locked out"
	awayInVersion1      reconcile.State = "gone" // on leave, missing or left
)

// olderMemory has what version 2 of the memory kept in another form.
type olderMemory struct {
	PermissionColumns map[string][]string `json:"permission_columns,omitempty"`
	Leavers           []string            `json:"leavers,omitempty"`
}

// upgrade brings the memory of an earlier version up to this one. State.upgraded does the rest.
func (s *storedMemory) upgrade() {
	s.Lists = map[string]ListMemory{}
	for name, headings := range s.PermissionColumns {
		s.Lists[name] = ListMemory{PermissionColumns: headings}
	}
	s.History = reconcile.History{}
	for _, key := range s.Leavers {
		s.History[key] = reconcile.Past{HasLeft: true}
	}
	for _, lines := range [][]string{s.LastChanges, s.Notes} {
		for i, line := range lines {
			lines[i] = words.Printable(line)
		}
	}
	for i := range s.Accounts {
		s.Accounts[i].upgrade()
	}
}

func (s *storedAccount) upgrade() {
	if s.Listed.State == lockedOutInVersion1 {
		s.Listed.State = reconcile.Current
		s.Listed.KeptOut = true
	}
	if s.Listed.Override != "" {
		s.Keys = []reconcile.Key{{Address: s.Listed.Override, IsProven: true}}
	}
}

// upgraded tells the memory of version 1 who is only on leave, or only missing since the job's
// last change. That version had them together with the leavers, but its log has the reasons.
func (s State) upgraded() State {
	isAway := func(a reconcile.Account) bool { return a.Listed.State == awayInVersion1 }
	if !slices.ContainsFunc(s.Memory.Accounts, isAway) {
		return s
	}
	reasons := lastReasons(s.LogCSV)
	onLeave := reconcile.Set{}
	for status, meaning := range s.Config.Lists[0].Options.Statuses {
		onLeave[vocab.Fold("status is "+status)] = vocab.Fold(meaning) == roster.Suspended
	}

	s.Memory.Accounts = slices.Clone(s.Memory.Accounts)
	for i, account := range s.Memory.Accounts {
		listed := &s.Memory.Accounts[i].Listed
		switch {
		case !isAway(account):
		case onLeave[vocab.Fold(reasons[profile.Email(account.Email)])]:
			listed.State = reconcile.Paused
		case slices.Contains(s.Memory.LastChanges, "Deactivate "+listed.Label()+": "+reconcile.ReasonMissing):
			listed.State = reconcile.Missing
		default:
			listed.State = reconcile.Left
		}
	}
	return s
}

// lastReasons returns the detail of each email address's last line in the log.
func lastReasons(log string) map[string]string {
	const (
		emailColumn  = 3
		detailColumn = 5
		columns      = 6
	)
	reader := csv.NewReader(strings.NewReader(log))
	reader.FieldsPerRecord = columns
	lines, _ := reader.ReadAll() // Without them, everyone who is away counts as a leaver.
	reasons := map[string]string{}
	for _, line := range lines {
		reasons[profile.Email(line[emailColumn])] = line[detailColumn]
	}
	return reasons
}
