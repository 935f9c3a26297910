package e2e

import (
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// What happens in a year of avara_staff.

type staffEvent struct {
	name   string
	fits   func(*staffYear, *colleague) bool
	happen func(*staffYear, *colleague)
}

var titles = []string{"Nurse Manager", "Scribe", "MRI Tech"}

var staffEvents = []staffEvent{
	// In HR.
	{"hire", (*staffYear).isAtWork, func(y *staffYear, _ *colleague) { y.hire() }},
	{"another hire", (*staffYear).isAtWork, func(y *staffYear, _ *colleague) { y.hire() }},
	{"locum", (*staffYear).isAtWork, func(y *staffYear, _ *colleague) { y.changeList(y.hire()) }},
	{"move to the other list", (*staffYear).isKnown, (*staffYear).move},
	{"leaver", (*staffYear).mayLeave, (*staffYear).dismiss},
	{"row deleted", (*staffYear).isKnown, (*staffYear).deleteRow},
	{"leave", (*staffYear).isAtWork, func(y *staffYear, c *colleague) {
		c.status = "Leave"
		y.later(c, func() { y.bringBack(c) })
	}},
	{"rehire", (*staffYear).mayReturn, (*staffYear).bringBack},
	{"rehire under a new name", (*staffYear).mayReturn, func(y *staffYear, c *colleague) { y.bringBack(c); c.lastName = y.unique("Novak") }},
	{"marriage", (*staffYear).isKnown, (*staffYear).marry},
	{"promotion", (*staffYear).isAtWork, func(y *staffYear, c *colleague) { c.title = titles[y.IntN(len(titles))] }},
	{"cell ticked", (*staffYear).isKnown, (*staffYear).tickCell},
	{"renumbering", (*staffYear).mayRenumber, (*staffYear).renumber},
	{"row typed over", (*staffYear).isKnown, (*staffYear).typeOver},
	{"address reused", (*staffYear).isKnown, (*staffYear).reuseAddress},
	holdRow("new title", func(row *hrRow) { row.title = "Chief Vibe Officer" }),
	holdRow("blank address", func(row *hrRow) { row.email = "" }),
	holdRow("damaged ID", func(row *hrRow) { row.id = "1.23E+11" }),

	// In the dashboard.
	{"invited before HR lists them", (*staffYear).isAtWork, func(y *staffYear, _ *colleague) {
		c := y.hire()
		c.unlisted = true
		y.inviteByHand(c)
		y.later(c, func() { c.unlisted = false })
	}},
	{"invitation sent again by hand", (*staffYear).isInvited, func(y *staffYear, c *colleague) {
		y.happen(c.email, sandbox.Revoke)
		if y.inviteByHand(c); y.IntN(2) == 0 {
			y.accept(c)
		}
	}},
	{"lock-out", (*staffYear).isKnown, (*staffYear).lockOut},

	{"made an admin by hand", (*staffYear).isKnown, func(y *staffYear, c *colleague) {
		email := accessOfColleague(c, y.avara.Records(sandbox.Viewer))[0].Email
		y.check(y.avara.Edit(sandbox.Viewer, email, `{"level": "admin", "hasDashboardAccess": true}`))
	}},

	{"made a study manager by hand", (*staffYear).isKnown, func(y *staffYear, c *colleague) {
		c.isStudyManagerByHand = true
		y.check(y.avara.Edit(sandbox.Viewer, accessOfColleague(c, y.avara.Records(sandbox.Viewer))[0].Email, `{"canManageStudies": true}`))
	}},

	// In the configuration, and to the job.
	{"override", (*staffYear).isKnown, (*staffYear).addOverride},
	{"new admin", (*staffYear).isKnown, (*staffYear).makeAdmin},
	{"block", (*staffYear).isKnown, (*staffYear).block},
	{"lost state", (*staffYear).mayLoseState, (*staffYear).loseState},
}

func holdRow(name string, flaw func(*hrRow)) staffEvent {
	return staffEvent{name, (*staffYear).isKnown, func(y *staffYear, c *colleague) {
		c.flaw = flaw
		y.later(c, func() { c.flaw = nil })
	}}
}

// trigger reports false if the event has to wait for someone who fits.
func (y *staffYear) trigger(event staffEvent) bool {
	fitting := slices.DeleteFunc(slices.Clone(y.people), func(c *colleague) bool { return c.busyOn == y.day || !event.fits(y, c) })
	if len(fitting) > 0 {
		c := fitting[y.IntN(len(fitting))]
		c.busyOn = y.day
		y.note(event.name, c)
		event.happen(y, c)
	}
	return len(fitting) > 0
}

func (y *staffYear) note(what string, c *colleague) {
	y.happened[what]++
	y.diary = append(y.diary, fmt.Sprintf("day %d: %s (%s)", y.day, what, c.firstName))
}

func (y *staffYear) later(c *colleague, mend func()) {
	c.mend, c.mendOn = mend, y.day+1+y.IntN(3)
}

func (y *staffYear) isAtWork(c *colleague) bool {
	return c.status == "Active" && !c.unlisted && c.mend == nil
}

func (y *staffYear) isKnown(c *colleague) bool {
	return y.isAtWork(c) && len(accessOfColleague(c, y.avara.Records(sandbox.Viewer))) == 1
}

func (y *staffYear) isInvited(c *colleague) bool {
	return y.isKnown(c) && c.account == ""
}

func (y *staffYear) mayLeave(c *colleague) bool {
	return c.status != "Terminated" && !c.unlisted && !c.sharesOld && (c.mend == nil || c.lockedOut || c.flaw != nil)
}

func (y *staffYear) mayReturn(c *colleague) bool {
	return c.status == "Terminated" && !c.forgotten
}

// mayRenumber is false on a day when someone's ID is all that they can be followed by.
func (y *staffYear) mayRenumber(*colleague) bool {
	return !slices.ContainsFunc(y.people, func(c *colleague) bool { return c.busyOn == y.day || c.flaw != nil })
}

// mayLoseState is false while someone is half way through something that only the memory explains.
func (y *staffYear) mayLoseState(c *colleague) bool {
	return y.mayRenumber(c) && !y.seemsToHideInvitees() &&
		y.count(func(c *colleague) bool { return c.lockedOut || c.status == "Leave" || c.blocked || c.sharesOld }) == 0
}

// seemsToHideInvitees is a limit of a first run. Under these readings, a former user who once let an invitation lapse looks like an
// invitee whom Avara hides. If they outnumber the invitees two to one, the job takes a listed one whose invitation has lapsed for a user.
func (y *staffYear) seemsToHideInvitees() bool {
	r, records := y.readings, y.avara.Records(sandbox.Viewer)
	if !r.InviteesListed || !r.AcceptedGone || r.DeactivatedListed || !r.SameUserID && !r.SharedUser {
		return false
	}
	formerUsers := y.count(func(c *colleague) bool { return c.account != "" && len(accessOfColleague(c, records)) == 0 })
	invitees := y.count(func(c *colleague) bool {
		return c.account == "" && (c.declined || len(accessOfColleague(c, records)) > 0)
	})
	return formerUsers > 2*invitees
}

func (y *staffYear) unique(prefix string) string {
	y.serial++
	return fmt.Sprint(prefix, y.serial)
}

func (y *staffYear) hire() *colleague {
	c := &colleague{hrRow: hrRow{id: y.unique("005"), firstName: y.unique("Kim"), lastName: y.unique("Reyes"), title: "RN", status: "Active"}, busyOn: y.day}
	c.email = y.unique("p") + "@clinic.example"
	y.people = append(y.people, c)
	return c
}

func (y *staffYear) dismiss(c *colleague) {
	c.status, c.flaw, c.mend, c.isAdmin = "Terminated", nil, nil, false
	c.startAfresh()
}

func (y *staffYear) deleteRow(c *colleague) {
	y.dismiss(c)
	c.unlisted = true
}

func (y *staffYear) typeOver(leaver *colleague) {
	y.deleteRow(leaver)
	c := y.hire()
	c.id, c.isLocum, leaver.forgotten = leaver.id, leaver.isLocum, true
}

// changeList gives someone an ID on the other list. Those of the locums overlap with HR's.
func (y *staffYear) changeList(c *colleague) {
	if c.isLocum = !c.isLocum; c.isLocum {
		y.locums++
		c.id = fmt.Sprint(50 + y.locums)
	} else {
		c.id = y.unique("005")
	}
}

// move may leave a row behind, which says that they have left.
func (y *staffYear) move(c *colleague) {
	y.moved = append(y.moved, c)
	former := c.hrRow
	former.status, c.formerRow = "Terminated", nil
	if y.changeList(c); y.IntN(2) == 0 {
		c.formerRow = &former
	}
}

// makeAdmin keeps the clinic at two or three admins beside the owner.
func (y *staffYear) makeAdmin(c *colleague) {
	if admins := slices.DeleteFunc(slices.Clone(y.people), func(c *colleague) bool { return !c.isAdmin }); len(admins) > 2 {
		admins[0].isAdmin = false
	}
	c.isAdmin = true
}

// block lasts until the person is cleared, or HR has them as a leaver.
func (y *staffYear) block(c *colleague) {
	c.blocked = true
	y.later(c, func() {
		if c.blocked, c.dismissed = false, false; y.IntN(3) == 0 {
			y.dismiss(c)
		} else {
			y.bringBack(c)
		}
	})
}

// tickCell gives a permission in the export, where it is cleared again some days later.
func (y *staffYear) tickCell(c *colleague) {
	for _, other := range y.people {
		other.managesStudies = other.managesStudies && y.IntN(2) == 0
	}
	if c.managesStudies = true; y.IntN(2) == 0 {
		y.later(c, func() { c.managesStudies = false })
	}
}

// addOverride gives or takes a permission for some days. The entry is then removed, either at once or after it has ended.
func (y *staffYear) addOverride(c *colleague) {
	c.override = &studiesOverride{key: c.email, gives: y.IntN(4) > 0, until: "2999-12-31"}
	remove := func() { c.override = nil }
	y.later(c, func() {
		if y.IntN(2) == 0 {
			remove()
			return
		}
		c.override.until = y.today.endDate
		y.later(c, remove)
	})
}

func (y *staffYear) bringBack(c *colleague) {
	c.status, c.unlisted, c.expiries = "Active", false, 0
	if c.cutOff {
		c.cutOff = false
		y.keepOut(c)
	}
}

func (y *staffYear) marry(c *colleague) {
	old := c.email
	y.hasWedding = true
	c.lastName, c.email, c.expiries = y.unique("Berg"), y.unique("p")+"@clinic.example", 0
	if c.account != "" {
		y.later(c, func() { y.check(y.avara.Edit(sandbox.Viewer, old, fmt.Sprintf(`{"email": %q}`, c.email))) })
	}
}

// renumber is a new HR system, which drops the zeros or gives everyone a colleague's ID.
func (y *staffYear) renumber(*colleague) {
	dropsZeros := y.IntN(2) == 0
	listed := slices.DeleteFunc(slices.Clone(y.people), func(c *colleague) bool { return c.unlisted || c.isLocum })
	first := listed[0].id
	for i, c := range listed {
		switch {
		case dropsZeros:
			c.id = strings.TrimLeft(c.id, "0")
		case i+1 < len(listed):
			c.id = listed[i+1].id
		default:
			c.id = first
		}
	}
	y.endDay()
}

func (y *staffYear) endDay() {
	for _, c := range y.people {
		c.busyOn = y.day
	}
}

func (y *staffYear) reuseAddress(leaver *colleague) {
	y.dismiss(leaver)
	leaver.unlisted, leaver.forgotten = y.IntN(2) == 0, true
	c := y.hire()
	if c.email, c.sharesOld = leaver.email, leaver.account != ""; c.sharesOld {
		y.later(c, func() { c.email, c.sharesOld = y.unique("p")+"@clinic.example", false })
	}
}

func (y *staffYear) lockOut(c *colleague) {
	if y.keepOut(c); c.account == "" {
		y.happen(c.email, sandbox.Revoke)
	} else {
		y.happen(c.email, sandbox.Deactivate)
	}
}

// keepOut leaves someone without access until a manager gives it back.
func (y *staffYear) keepOut(c *colleague) {
	c.lockedOut = true
	y.later(c, func() {
		if c.lockedOut = false; c.account == "" {
			y.inviteByHand(c)
		} else {
			y.happen(c.email, sandbox.Reactivate, sandbox.SignIn)
		}
	})
}

func (y *staffYear) loseState(*colleague) {
	y.job.loseState()
	y.lostState, y.history = true, newAccessHistory()
	for _, c := range y.people {
		c.isStudyManagerByHand = true // Nothing tells any more who gave it.
		if c.status == "Terminated" {
			hasNewName := !strings.HasPrefix(c.lastName, "Reyes")
			hasLeftBothLists := c.formerRow != nil // Only the memory said which came last, and so what their ID is.
			c.forgotten = c.forgotten || c.unlisted || hasNewName || hasLeftBothLists || c.account != "" && y.leavesNoTrace()
		}
		// And one who has no row looks like a stranger, until IT has looked in the dashboard.
		if y.looksLikeStranger(c) && !slices.Contains(y.exempt, c.email) {
			y.later(c, func() { y.exempt = append(y.exempt, c.email) })
		}
	}
	y.endDay()
}

func (y *staffYear) leavesNoTrace() bool {
	return y.readings.AcceptedGone && !y.readings.DeactivatedListed
}

func (y *staffYear) looksLikeStranger(c *colleague) bool {
	hasRow := !c.unlisted || c.formerRow != nil && c.formerRow.email == c.email
	return y.readings.DeactivatedListed && !hasRow && c.status == "Terminated" && c.account != ""
}

func (y *staffYear) inviteByHand(c *colleague) {
	y.check(y.avara.Add(sandbox.Viewer, c.email, fmt.Sprintf(`{"firstName": %q, "lastName": %q}`, c.firstName, c.lastName)))
}

func (y *staffYear) answerInvitations() {
	records := y.avara.Records(sandbox.Viewer)
	for _, c := range y.people {
		if access := accessOfColleague(c, records); len(access) != 1 || access[0].Joined || access[0].Email != c.email {
			continue
		}
		switch n := y.IntN(20); {
		case n < 4:
			y.accept(c)
		case n < 7 && !c.unlisted:
			y.note("expiry", c)
			y.happen(c.email, sandbox.Expire)
			c.expiries++
		case n == 7 && !c.unlisted:
			y.note("decline", c)
			y.happen(c.email, sandbox.Reject)
			c.declined = true
		}
	}
}

func (y *staffYear) accept(c *colleague) {
	y.note("acceptance", c)
	c.account = accessOfColleague(c, y.avara.Records(sandbox.Viewer))[0].UserID
	y.happen(c.email, sandbox.Accept, sandbox.SignIn)
	if holder := y.holders[c.account]; holder != nil && holder != c {
		y.check(fmt.Errorf("the invitation of %s leads to the account of %s", c.firstName, holder.firstName))
	}
	y.holders[c.account] = c
}

func (y *staffYear) happen(email string, events ...sandbox.Event) {
	for _, event := range events {
		y.check(y.avara.Trigger(sandbox.Viewer, email, event))
		if reasonsOutside[event] != "" {
			y.history.endedBy[email] = event
		}
	}
}
