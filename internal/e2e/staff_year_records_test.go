package e2e

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The judge of access_csv. Each run must add to it exactly what has happened in the sandbox since the last.

// accessHistory is how things stood after the last run that saved its state.
type accessHistory struct {
	periods []accessPeriod
	last    map[string]sandbox.Record // those with access, by user ID
	endedBy map[string]sandbox.Event  // since then, by email address
	unshown map[string]bool           // the user IDs of whose access Avara has not shown the job the truth
}

func newAccessHistory() accessHistory {
	return accessHistory{endedBy: map[string]sandbox.Event{}, unshown: map[string]bool{}}
}

type accessPeriod struct{ email, level, from, to, reason, endDate string }

// periodEnd is a period that must end, with patterns for its cells.
type periodEnd struct{ email, level, reason, endDate string }

func (y *staffYear) judgeRecords(run staffRun) (faults []string) {
	h := &y.history
	lines, err := csv.NewReader(strings.NewReader(run.accessCSV)).ReadAll()
	y.check(err)
	var periods []accessPeriod
	for _, cells := range lines[1:] {
		periods = append(periods, accessPeriod{cells[2], cells[3], cells[4], cells[5], cells[6], cells[7]})
	}
	if len(periods) < len(h.periods) {
		return []string{"access_csv has lost lines"}
	}
	isUnshown := y.unshownAddresses(run)
	ends, starts, open := y.expectedPeriods(run)

	for i, p := range periods {
		var was accessPeriod
		if i < len(h.periods) {
			was = h.periods[i]
		}
		fault := func(what string) { faults = append(faults, fmt.Sprintf("in access_csv, %+v %s", p, what)) }
		switch {
		case was.to != "":
			if was.endDate = p.endDate; p != was { // HR may give the date later.
				fault("has been rewritten")
			}
			continue
		case isUnshown[p.email]:
			continue
		case was.from != "" && was.from != p.from:
			fault("has another start")
		case was.from == "" && (!run.includes(p.from) || !takeOut(&starts, p.isOf)):
			fault("did not start in this run")
		}
		if p.to == "" && !takeOut(&open, p.isOf) {
			fault("is open, and has no such account")
		}
		if p.to != "" && (!run.includes(p.to) || !takeOut(&ends, p.endsAs)) {
			fault("did not end in this run, or not like that")
		}
	}
	for _, r := range slices.Concat(starts, open) {
		if !isUnshown[r.Email] {
			faults = append(faults, fmt.Sprintf("access_csv lacks a period of %s as %s", r.Email, r.Profile.Text("level")))
		}
	}
	for _, end := range ends {
		if !isUnshown[end.email] {
			faults = append(faults, fmt.Sprintf("access_csv lacks the end of %+v", end))
		}
	}
	h.periods, h.last, h.endedBy = periods, withAccess(run.after), map[string]sandbox.Event{}
	return faults
}

// expectedPeriods takes two steps: from the last run to the start of this one, and from there to its end.
func (y *staffYear) expectedPeriods(run staffRun) (ends []periodEnd, starts, open []sandbox.Record) {
	before, after := withAccess(run.before), withAccess(run.after)
	step := func(from, to map[string]sandbox.Record, isSame func(a, b sandbox.Record) bool, end func(was, now sandbox.Record) periodEnd) {
		for id, was := range from {
			if !isSame(was, to[id]) {
				ends = append(ends, end(was, to[id]))
			}
		}
		for id, now := range to {
			if !isSame(from[id], now) {
				starts = append(starts, now)
			}
		}
	}
	hasSameLevel := func(a, b sandbox.Record) bool { return a.Profile.Text("level") == b.Profile.Text("level") }
	step(y.history.last, before, hasSameLevel, y.endOutside)
	step(before, after, func(a, b sandbox.Record) bool { return hasSameLevel(a, b) && a.InvitationID == b.InvitationID },
		func(was, now sandbox.Record) periodEnd { return y.endByJob(run, was, now) })
	for _, r := range after {
		open = append(open, r)
	}
	return ends, starts, open
}

var reasonsOutside = map[sandbox.Event]string{
	sandbox.Deactivate: "deactivated in the dashboard",
	sandbox.Revoke:     "invitation revoked in the dashboard",
	sandbox.Reject:     "invitation declined",
	sandbox.Expire:     "invitation expired",
}

// endOutside includes what a killed run did, which nothing tells from a manager's doing.
func (y *staffYear) endOutside(was, now sandbox.Record) periodEnd {
	byKilledRun := sandbox.Revoke
	if y.holders[was.UserID] != nil {
		byKilledRun = sandbox.Deactivate
	}
	reason := reasonsOutside[cmp.Or(y.history.endedBy[was.Email], byKilledRun)]
	if now.HasAccess {
		reason = "level changed to " + now.Profile.Text("level") + " in the dashboard"
	}
	return periodEnd{email: was.Email, level: was.Profile.Text("level"), reason: reason}
}

func (y *staffYear) endByJob(run staffRun, was, now sandbox.Record) periodEnd {
	const missing, moved, dated, blocked = "no longer on the list", "their email address is now", "last day was", "(blocked in overrides|dismissed)"
	end := periodEnd{email: was.Email, level: was.Profile.Text("level")}
	var row *exportRow
	if i := slices.IndexFunc(y.people, func(c *colleague) bool { return c.firstName == was.Profile.Text("firstName") }); i >= 0 {
		row = cmp.Or(run.rowOf(y.people[i]), y.rowJustLeftBehind(run, y.people[i]))
	}
	switch {
	case now.HasAccess && now.InvitationID == was.InvitationID:
		end.reason = "level " + end.level + " -> " + now.Profile.Text("level")
	case y.wasMisled: // A wrong export may have given anyone's cells to anyone.
		end.reason = strings.Join([]string{missing, moved, dated, blocked, "status is"}, "|")
	case slices.Contains(run.blocked, was.Email):
		end.reason = blocked + ".*" + blockReason
	case row == nil:
		end.reason = missing
	case row.status == "Active":
		end.reason = moved + " " + row.email
	case !row.isLocum:
		end.reason = "status is " + row.status
	case row.status == "Leave":
		end.reason = "status is Paused"
	default:
		end.reason, end.endDate = dated, run.endDate
	}
	return end
}

// rowJustLeftBehind is all that the job sees of someone who has moved since the last run, if their new row is cut off.
func (y *staffYear) rowJustLeftBehind(run staffRun, c *colleague) *exportRow {
	hasJustMoved := slices.Contains(y.moved, c) && c.formerRow != nil
	for _, row := range run.rows() {
		if hasJustMoved && row.hrRow == *c.formerRow {
			return &row
		}
	}
	return nil
}

// unshownAddresses returns those whose periods cannot be right in this run, as Avara keeps the truth from the job or has just stopped doing so.
func (y *staffYear) unshownAddresses(run staffRun) map[string]bool {
	h, addresses := &y.history, map[string]bool{}
	stillUnshown, after := map[string]bool{}, withAccess(run.after)
	for _, r := range run.before {
		_, hadAccess := h.last[r.UserID]
		// Where deactivated users are listed, the job knows only of its own deactivations, and only while it has its state.
		endedUnseen := y.readings.DeactivatedListed && !r.HasAccess && (hadAccess || h.last == nil || h.unshown[r.UserID])
		if endedUnseen || y.isNewAndHidden(r) || h.unshown[r.UserID] {
			addresses[r.Email] = true
		}
		if endedUnseen && !after[r.UserID].HasAccess || y.isNewAndHidden(r) {
			stillUnshown[r.UserID] = true
		}
	}
	h.unshown = stillUnshown
	return addresses
}

func (p accessPeriod) isOf(r sandbox.Record) bool {
	return p.email == r.Email && p.level == r.Profile.Text("level")
}

func (p accessPeriod) endsAs(end periodEnd) bool {
	return p.email == end.email && p.level == end.level && regexp.MustCompile(end.reason).MatchString(p.reason) && strings.HasPrefix(p.endDate, end.endDate)
}

func (run staffRun) includes(timestamp string) bool {
	at, err := time.Parse(time.RFC3339, timestamp)
	return err == nil && !at.Before(run.start.Truncate(time.Second)) && !at.After(run.end)
}

// takeOut removes the first value that fits, and reports whether there was one.
func takeOut[T any](values *[]T, fits func(T) bool) bool {
	i := slices.IndexFunc(*values, fits)
	if i >= 0 {
		*values = slices.Delete(*values, i, i+1)
	}
	return i >= 0
}
