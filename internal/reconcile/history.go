package reconcile

import (
	"cmp"
	"maps"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// History is what earlier lists said, by email address and first name. It tells a return to work from an
// old export, which also brings back people who have no account. Its JSON is part of the state format.
type History map[string]Past

// Past is what earlier lists said of one person.
type Past struct {
	HasLeft   bool   `json:"left,omitempty"`
	LatestEnd string `json:"end,omitempty"` // the latest end date that any of their rows has had
}

// Recall marks each row with its past, and returns the history with today's rows added.
func (h History) Recall(rows []Row) History {
	next := History{}
	maps.Copy(next, h)
	for i := range rows {
		row := &rows[i]
		key := row.Email + " " + profile.NameKey(row.Profile.FirstName)
		row.past = h[key]
		// A held row gives no access, so its end date must still be new once the hold is over.
		if row.isHeld() {
			continue
		}
		past := next[key]
		past.HasLeft = past.HasLeft || row.isMarkedAsLeft()
		for _, each := range row.all() {
			past.LatestEnd = max(past.LatestEnd, each.EndDate)
		}
		if past != (Past{}) {
			next[key] = past
		}
	}
	return next
}

// mayBeFromOldExport reports whether a current row is that of a leaver, and no date shows that it is new.
func (p *person) mayBeFromOldExport() bool {
	hasLeft := p.lastListed().State == Left
	if len(p.accounts) == 0 {
		hasLeft = p.past.HasLeft
	}
	if !hasLeft {
		return false
	}

	latestEnd := p.past.LatestEnd
	var accessEnded string
	for _, c := range p.accounts {
		latestEnd = max(latestEnd, c.stored.Listed.EndDate)
		accessEnded = max(accessEnded, c.AccessEnded)
	}
	isNew := isAfter(p.StartDate, cmp.Or(accessEnded, latestEnd)) || isAfter(p.EndDate, latestEnd)
	return !isNew
}

// isAfter compares two days. It is false if either is not known.
func isAfter(day, other string) bool {
	return other != "" && day > other
}
