package e2e

import (
	"fmt"
	"reflect"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// What every run of a year of avara_staff must keep to, whatever it was given.

func (y *staffYear) judgeAnyRun(run staffRun) []string {
	faults := y.judgeGifts(run)
	if run.verdict() == "green" {
		faults = append(faults, y.judgeGreen(run)...)
		faults = append(faults, y.judgePrivileges(run)...)
	}
	if run.applied {
		faults = append(faults, y.judgeDismissals(run)...)
		faults = append(faults, y.judgePeople(run)...)
		faults = append(faults, y.judgeRecords(run)...)
	}
	if run.stopped {
		faults = append(faults, judgeStop(run)...)
	}
	return faults
}

func (run staffRun) verdict() string {
	switch {
	case !run.applied || run.stopped:
		return "stopped"
	case run.failure != "" || !strings.HasPrefix(run.report, "Nothing needs attention"):
		return "red"
	default:
		return "green"
	}
}

// judgeDismissals holds whatever the files are like, as long as Avara does as it is asked.
func (y *staffYear) judgeDismissals(run staffRun) (faults []string) {
	for _, c := range y.people {
		if c.blocked && !y.hasFaults && len(accessOfColleague(c, run.after)) > 0 {
			faults = append(faults, c.firstName+" is dismissed or blocked, and has access")
		}
	}
	return faults
}

func judgeStop(run staffRun) (faults []string) {
	before := withAccess(run.before)
	for id, r := range withAccess(run.after) {
		if !reflect.DeepEqual(before[id], r) {
			faults = append(faults, "a stopped run gave access to, or edited, "+r.Email)
		}
	}
	if len(run.emails) > 0 || run.failure == "" || !strings.HasPrefix(run.report, "Failed") {
		faults = append(faults, "a stopped run sent an email, or did not fail")
	}
	return faults
}

// judgeGreen is the sixth promise. It compares the files with the sandbox by email address alone, and knows nothing of who is who.
func (y *staffYear) judgeGreen(run staffRun) (faults []string) {
	_, exceptions, _ := strings.Cut(run.report, "\nExceptions")
	differs := func(firstName, email, how string) {
		isNamed := strings.Contains(exceptions, firstName+" ") || strings.Contains(exceptions, "("+email+")")
		isNewAndHidden := slices.ContainsFunc(run.after, func(r sandbox.Record) bool { return r.Email == email && y.isNewAndHidden(r) })
		if !isNamed && !isNewAndHidden {
			faults = append(faults, fmt.Sprintf("the run is green, but %s (%s) %s", firstName, email, how))
		}
	}

	isCurrent := map[string]bool{}
	for _, row := range run.rows() {
		// Of someone's rows on both lists, a suspension counts, and otherwise the first that is current.
		isOnLeave := slices.ContainsFunc(run.rows(), func(r exportRow) bool { return r.email == row.email && r.status == "Leave" })
		if row.status != "Active" || isOnLeave || isCurrent[row.email] || slices.Contains(run.blocked, row.email) {
			continue
		}
		isCurrent[row.email] = true
		accounts := slices.DeleteFunc(slices.Clone(run.after), func(r sandbox.Record) bool { return r.Email != row.email || !r.HasAccess })
		switch {
		case len(accounts) == 0 && !y.isDeactivatedUnseen(row.email):
			differs(row.firstName, row.email, "has no access")
		case len(accounts) > 0 && row.email != amara && !run.agrees(row, accounts[0]):
			differs(row.firstName, row.email, fmt.Sprintf("has another name, role or level: %s", accounts[0].Profile))
		}
	}
	for _, r := range run.after {
		if r.HasAccess && !isCurrent[r.Email] {
			differs(r.Profile.Text("firstName"), r.Email, "has access without being current")
		}
	}
	return faults
}

func (day staffDay) agrees(row exportRow, r sandbox.Record) bool {
	return r.Profile.Text("firstName") == row.firstName && r.Profile.Text("lastName") == row.lastName &&
		r.Profile.Text("clinicRole") == row.role() && isAdmin(r) == slices.Contains(day.admins, row.email)
}

// isDeactivatedUnseen is the first thing that Avara does not show. Where it lists deactivated users, the job
// does not know of a manager's lock-out, nor of a leaver who had no row when the state was lost.
func (y *staffYear) isDeactivatedUnseen(email string) bool {
	return y.readings.DeactivatedListed && slices.ContainsFunc(y.people, func(c *colleague) bool {
		return c.email == email && c.account != "" && (c.lockedOut || c.unlisted && c.forgotten)
	})
}

// isNewAndHidden is the second: access that the dashboard has given since the last run, while a list leaves it out.
func (y *staffYear) isNewAndHidden(r sandbox.Record) bool {
	last, hadAccess := y.history.last[r.UserID]
	isInvitedAgain := y.history.endedBy[r.Email] == sandbox.Revoke || last.InvitationID != r.InvitationID && !r.Joined
	return y.hides != nil && y.hides(r) && r.HasAccess && (!hadAccess || isInvitedAgain)
}

// judgeGifts goes by the clinic's true staff. Even a red run gives nobody what they must not have.
func (y *staffYear) judgeGifts(run staffRun) (faults []string) {
	before, returns := withAccess(run.before), 0
	for _, r := range withAccess(run.after) {
		was, hadAccess := before[r.UserID]
		if isAdmin(r) && !isAdmin(was) && !y.isAdminsAccount(r, run.admins) {
			faults = append(faults, r.Email+" has become an admin")
		}
		if was.Profile.Flag("hasDashboardAccess") && !r.Profile.Flag("hasDashboardAccess") {
			faults = append(faults, r.Email+" has lost the dashboard")
		}
		switch c := y.holders[r.UserID]; {
		case hadAccess:
		case slices.Contains(run.blocked, r.Email):
			faults = append(faults, r.Email+" is blocked, and was given access")
		case c == nil || !r.Joined:
		case c.lockedOut:
			faults = append(faults, c.firstName+" was locked out, and the job has let them in")
		case c.markedAsLeft && c.status == "Terminated":
			returns++
		}
	}
	if returns > 1 && run.approval == "" {
		faults = append(faults, fmt.Sprintf("%d leavers have come back without an approval", returns))
	}
	return faults
}

// isAdminsAccount goes by who accepted an account, and by whose mailbox an invitation is in.
func (y *staffYear) isAdminsAccount(r sandbox.Record, admins []string) bool {
	if r.Joined {
		return y.holders[r.UserID].isAdmin
	}
	return slices.Contains(admins, r.Email)
}

// judgeHarmless is for a fault that is no reason to end anyone's access, or to send an email.
func (y *staffYear) judgeHarmless(run staffRun) []string {
	faults := y.judgeEmails(run)
	for _, c := range y.people {
		before := accessOfColleague(c, run.before)
		if c.isCurrent() && len(before) > 0 && (before[0].Joined || before[0].Email == c.email) && len(accessOfColleague(c, run.after)) == 0 {
			faults = append(faults, c.firstName+" has lost their access")
		}
	}
	return faults
}

func isAdmin(r sandbox.Record) bool {
	return r.Profile.Text("level") == "admin"
}

// withAccess returns the records that have access, by user ID.
func withAccess(records []sandbox.Record) map[string]sandbox.Record {
	byID := map[string]sandbox.Record{}
	for _, r := range records {
		if r.HasAccess {
			byID[r.UserID] = r
		}
	}
	return byID
}
