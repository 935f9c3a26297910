package e2e

import (
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// What a run of avara_staff must achieve with the right files. It goes by what the sandbox really has.

func (y *staffYear) judgeRightRun(run staffRun) []string {
	if !run.applied || run.failure != "" {
		return []string{"the run failed"}
	}
	run.before = withNamesOf(run.before, run.after)
	faults := slices.Concat(y.judgeEmails(run), y.judgeOneLineEach(run))
	for _, r := range run.after {
		if holder := y.holders[r.UserID]; r.Joined && holder != nil && r.Profile.Text("firstName") != holder.firstName {
			faults = append(faults, fmt.Sprintf("the account of %s has passed to %s", holder.firstName, r.Profile.Text("firstName")))
		}
	}
	for _, c := range y.people {
		isNamed := slices.ContainsFunc(run.attention, c.isNamedIn)
		if fault := y.judgeAccess(c, accessOfColleague(c, run.before), accessOfColleague(c, run.after), isNamed, run.notes); fault != "" {
			faults = append(faults, c.firstName+" "+fault)
		}
	}
	for _, sentence := range run.attention {
		if !slices.ContainsFunc(y.people, func(c *colleague) bool { return c.isNamedIn(sentence) && y.needsAPerson(c, run.after) }) {
			faults = append(faults, "nobody has anything to do about: "+sentence)
		}
	}
	if run.verdict() == "red" && len(run.attention) == 0 {
		faults = append(faults, "the run is red, with nothing in attention")
	}
	if run.unsettled != "" && !run.notes {
		faults = append(faults, "the next plan is not empty")
	}
	return faults
}

// withNamesOf undoes a slipped column of names, which makes an invitation look like a colleague's until it is edited back.
func withNamesOf(before, after []sandbox.Record) []sandbox.Record {
	before, now := slices.Clone(before), withAccess(after)
	for i, r := range before {
		if !r.Joined && now[r.UserID].InvitationID == r.InvitationID {
			before[i].Profile = now[r.UserID].Profile
		}
	}
	return before
}

func (y *staffYear) judgeEmails(run staffRun) (faults []string) {
	for i, email := range run.emails {
		isDue := func(c *colleague) bool {
			hadOne := slices.ContainsFunc(accessOfColleague(c, run.before), func(r sandbox.Record) bool { return r.Joined || r.Email == email.To })
			return c.email == email.To && c.isCurrent() && c.account == "" && !hadOne
		}
		if !slices.ContainsFunc(y.people, isDue) || slices.Contains(run.emails[:i], email) {
			faults = append(faults, email.To+" got an email too many")
		}
	}
	return faults
}

func (y *staffYear) judgeAccess(c *colleague, before, after []sandbox.Record, isNamed, hasNotes bool) string {
	const invitationsInARow = 4
	switch {
	case len(after) > 1:
		return "has access twice"
	case !c.isCurrent() || c.lockedOut || c.sharesOld || c.declined:
		if len(after) > 0 {
			return "should have no access"
		}
		if c.sharesOld && !isNamed || c.lockedOut && !isNamed && (c.account == "" || !y.readings.DeactivatedListed) {
			return "has no access, and nobody is told"
		}
	case c.unlisted || c.flaw != nil:
		if len(after) != len(before) || !isNamed {
			return "should be left alone, with attention"
		}
	case len(after) == 0:
		if c.expiries < invitationsInARow {
			return "has no access"
		}
	case c.account != "" && after[0].UserID != c.account:
		return "has another account"
	case after[0].Email != c.email && (!after[0].Joined || !isNamed):
		return "is at a former address"
	case !hasNotes && (after[0].Profile.Text("lastName") != c.lastName || after[0].Profile.Text("clinicRole") != c.role()):
		return "has an old name or role"
	case !hasNotes && isAdmin(after[0]) != c.isAdmin && after[0].Email == c.email:
		return "has the wrong level"
	}
	return ""
}

func (y *staffYear) needsAPerson(c *colleague, records []sandbox.Record) bool {
	access := accessOfColleague(c, records)
	hasOldAddress := len(access) > 0 && access[0].Joined && access[0].Email != c.email
	isStranger := c.unlisted && len(access) > 0 || y.looksLikeStranger(c) && c.mend != nil
	return c.flaw != nil || c.lockedOut || c.sharesOld || hasOldAddress || isStranger
}

func (c *colleague) isNamedIn(sentence string) bool {
	return strings.HasPrefix(sentence, c.firstName+" ") || strings.HasPrefix(sentence, c.email+" is in admins")
}

func (c *colleague) isCurrent() bool {
	return c.status == "Active" && !c.blocked
}

// accessOfColleague knows a user by who accepted, and an invitation by its first name.
func accessOfColleague(c *colleague, records []sandbox.Record) (access []sandbox.Record) {
	name := `"` + c.firstName + `"`
	for _, r := range records {
		if r.HasAccess && (r.Joined && r.UserID == c.account || !r.Joined && string(r.Profile["firstName"]) == name) {
			access = append(access, r)
		}
	}
	return access
}
