package e2e

import (
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// What happens in TestAccYear.

// event happens to someone who fits, if anyone does.
type event struct {
	name   string
	fits   func(*year, *employee) bool
	happen func(*year, *employee)
}

// flaw is something wrong with a row.
type flaw struct {
	apply func(row *employee)
	holds bool
}

var events = []event{
	{"hire", isSettled, func(y *year, _ *employee) { y.hire() }},
	{"contractor", isSettled, func(y *year, _ *employee) { e := y.hire(); e.id = []string{"", "C" + e.id}[y.IntN(2)] }},
	{"contractor hired", isContractor, func(y *year, e *employee) { e.id = fmt.Sprint(1000 + slices.Index(y.people, e)) }},
	{"leaver", mayLeave, (*year).dismiss},
	{"another leaver", mayLeave, (*year).dismiss},
	{"leave", isSettled, func(_ *year, e *employee) { e.status = "Leave" }},
	{"return", func(_ *year, e *employee) bool { return e.status == "Leave" }, func(_ *year, e *employee) { e.status = "Active" }},
	{"rehire", hasLeftAnAddress, (*year).rehire},
	{"marriage", hasID, (*year).marry},
	{"address reused later", hasLeftAnAddress, (*year).reuseAddress},
	{"address reused at once", func(y *year, e *employee) bool { return mayLeave(y, e) && isSettled(y, e) }, func(y *year, e *employee) { y.dismiss(e); y.reuseAddress(e) }},
	{"promotion", isSettled, func(_ *year, e *employee) { e.title, e.secondTitle = "Nurse Manager", "" }},
	{"second position", isSettled, func(_ *year, e *employee) { e.secondTitle = e.title }},
	spoil("second position with another title", isSettled, flaw{func(row *employee) { row.secondTitle = "Scribe" }, true}),
	spoil("new title", hasID, flaw{func(row *employee) { row.title = "Chief Vibe Officer" }, true}),
	spoil("new status", hasID, flaw{func(row *employee) { row.status = "Per Diem" }, true}),
	spoil("blank address", hasID, flaw{func(row *employee) { row.email = "" }, true}),
	spoil("blank name", hasID, flaw{func(row *employee) { row.lastName = "" }, true}),
	spoil("blank status", hasID, flaw{func(row *employee) { row.status = "" }, true}),
	spoil("blank ID", isKnownByAddress, flaw{func(row *employee) { row.id = "" }, false}),
	spoil("unreadable ID", isKnownByAddress, flaw{func(row *employee) { row.id = "#N/A" }, true}),
}

func spoil(name string, fits func(*year, *employee) bool, f flaw) event {
	return event{name, fits, func(y *year, e *employee) { e.flaw, e.flawUntil = f, y.day+1+y.IntN(4) }}
}

func hasID(_ *year, e *employee) bool {
	return e.id != "" && !e.hasLeft() && e.flaw.apply == nil && !e.addressTaken
}

func isSettled(y *year, e *employee) bool {
	return hasID(y, e) && e.status == "Active"
}

// isKnownByAddress is false while Avara lacks a user's new address. Until then, only their ID says who they are.
func isKnownByAddress(y *year, e *employee) bool {
	r, found := y.record(e)
	return isSettled(y, e) && found && r.HasAccess && r.Email == e.email && r.Profile.Text("lastName") == e.lastName
}

func isContractor(y *year, e *employee) bool {
	return e.id == "" && !e.hasLeft() || strings.HasPrefix(e.id, "C") && isKnownByAddress(y, e)
}

func mayLeave(y *year, e *employee) bool {
	return !e.hasLeft() && len(y.current()) > 8
}

func hasLeftAnAddress(y *year, e *employee) bool {
	return e.hasLeft() && e.id != "" && !slices.ContainsFunc(y.people, func(other *employee) bool { return other != e && other.email == e.email })
}

func (y *year) current() []*employee {
	return slices.DeleteFunc(slices.Clone(y.people), (*employee).hasLeft)
}

// trigger reports false if the event has to wait for someone who fits.
func (y *year) trigger(ev event) bool {
	fitting := slices.DeleteFunc(slices.Clone(y.people), func(e *employee) bool { return e.changedOn == y.day || !ev.fits(y, e) })
	if len(fitting) > 0 {
		e := fitting[y.IntN(len(fitting))]
		e.changedOn = y.day
		y.note(ev.name, e.firstName)
		ev.happen(y, e)
	}
	return len(fitting) > 0
}

func (y *year) note(what, whom string) {
	y.happened[what]++
	y.diary = append(y.diary, fmt.Sprintf("day %d: %s (%s)", y.day, what, whom))
}

func (y *year) hire() *employee {
	n := len(y.people)
	e := &employee{id: fmt.Sprint(200 + n), firstName: fmt.Sprint("Kim", n), lastName: "Reyes", title: "RN", status: "Active", changedOn: y.day}
	e.email = y.newAddress(e)
	y.people = append(y.people, e)
	return e
}

func (y *year) newAddress(e *employee) string {
	return strings.ToLower(fmt.Sprintf("%s.%s.%d@%s", e.firstName, e.lastName, y.day, y.domain))
}

func (y *year) dismiss(e *employee) {
	e.status, e.flaw, e.syncOn, e.newAddressOn = "Terminated", flaw{}, 0, 0
}

func (y *year) rehire(e *employee) {
	e.status = "Active"
	r, found := y.record(e)
	if !found {
		// While they were away, someone else may have opened an account at their address.
		if slices.ContainsFunc(y.people, func(other *employee) bool { return other != e && other.invitedAt == e.email }) {
			e.addressTaken, e.newAddressOn = true, y.day+3
		}
		return
	}
	// A hidden user can be found only through their invitation. The assumptions guide says so.
	if e.email = r.Email; !y.readings.DeactivatedListed && (y.readings.AcceptedGone || e.invitedAt != r.Email) {
		e.account, e.addressTaken, e.newAddressOn = "", true, y.day+3
	}
}

func (y *year) reuseAddress(leaver *employee) {
	e := y.hire()
	e.email, e.addressTaken, e.newAddressOn = leaver.email, true, y.day+2+y.IntN(3)
}

func (y *year) marry(e *employee) {
	e.lastName = fmt.Sprint("Novak", y.day)
	e.email, e.syncOn = y.newAddress(e), []int{y.day, y.day + 3, 0}[y.IntN(3)]
	y.syncAddress(e)
}

func (y *year) changeDomain() {
	y.note("domain change", "everyone")
	y.domain = "health.example"
	moved := 0
	for _, e := range y.current() {
		// Each invitation that moves counts against max_removals.
		if r, found := y.record(e); found && !r.Joined {
			if moved++; moved > 3 {
				y.accept(e, r)
			}
		}
		e.email, e.syncOn = y.newAddress(e), y.day+y.IntN(4)
		if !hasID(y, e) {
			e.syncOn = y.day // Their address may be their key.
		}
		y.syncAddress(e)
	}
}

// syncAddress is an administrator who changes an address in Avara's dashboard.
func (y *year) syncAddress(e *employee) {
	if r, found := y.record(e); found && r.Joined && e.syncOn == y.day {
		y.check(y.Sandbox.Edit(sandbox.Viewer, r.Email, fmt.Sprintf(`{"email": %q}`, e.email)))
	}
}

// catchUp does what HR and the dashboard's administrator get to days later.
func (y *year) catchUp() {
	for _, e := range y.current() {
		if e.flaw.apply != nil && e.flawUntil <= y.day {
			e.flaw, e.changedOn = flaw{}, y.day
		}
		if e.addressTaken && e.newAddressOn == y.day {
			if _, invited := y.record(e); !invited {
				e.email = y.newAddress(e)
			}
			e.addressTaken, e.changedOn = false, y.day
		}
		y.syncAddress(e)
	}
}

func (y *year) answerInvitations() {
	for _, e := range y.current() {
		switch r, found := y.record(e); {
		case !found || r.Joined:
		case y.IntN(3) == 0:
			y.accept(e, r)
		case y.IntN(12) == 0 && e.flaw.apply == nil:
			y.note("expiry", e.firstName)
			y.happen(r.Email, sandbox.Expire)
		}
	}
}

func (y *year) accept(e *employee, invitation sandbox.Record) {
	y.note("acceptance", e.firstName)
	y.happen(invitation.Email, sandbox.Accept, sandbox.SignIn)
	if holder := y.holders[invitation.UserID]; holder != nil && holder != e {
		y.t.Fatalf("day %d: the invitation of %s leads to the account of %s", y.day, e.firstName, holder.firstName)
	}
	e.account, e.invitedAt, y.holders[invitation.UserID] = invitation.UserID, invitation.Email, e
}
