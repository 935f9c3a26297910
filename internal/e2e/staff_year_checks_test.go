package e2e

import (
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The judge of a year of avara_staff. It goes by what the sandbox really has.

func (y *staffYear) judge(before []sandbox.Record, emails []sandbox.Email, outcome staffOutcome) (faults []string) {
	after := y.avara.Records(sandbox.Viewer)
	for _, r := range after {
		if holder := y.holders[r.UserID]; r.Joined && holder != nil && r.Profile.Text("firstName") != holder.firstName {
			faults = append(faults, fmt.Sprintf("the account of %s has passed to %s", holder.firstName, r.Profile.Text("firstName")))
		}
	}
	for _, c := range y.people {
		isNamed := slices.ContainsFunc(outcome.attention, c.isNamedIn)
		if fault := y.judgeAccess(c, accessOfColleague(c, before), accessOfColleague(c, after), isNamed, outcome.notes); fault != "" {
			faults = append(faults, c.firstName+" "+fault)
		}
	}
	for i, email := range emails {
		isDue := func(c *colleague) bool {
			hadOne := slices.ContainsFunc(accessOfColleague(c, before), func(r sandbox.Record) bool { return r.Joined || r.Email == email.To })
			return c.email == email.To && c.status == "Active" && c.account == "" && !hadOne
		}
		if !slices.ContainsFunc(y.people, isDue) || slices.Contains(emails[:i], email) {
			faults = append(faults, email.To+" got an email too many")
		}
	}
	for _, sentence := range outcome.attention {
		if !slices.ContainsFunc(y.people, func(c *colleague) bool { return c.isNamedIn(sentence) && y.needsAPerson(c, after) }) {
			faults = append(faults, "nobody has anything to do about: "+sentence)
		}
	}
	if outcome.failure != "" {
		faults = append(faults, "the run failed")
	}
	if outcome.unsettled != "" && !outcome.notes {
		faults = append(faults, "the next plan is not empty")
	}
	return faults
}

func (y *staffYear) judgeAccess(c *colleague, before, after []sandbox.Record, isNamed, hasNotes bool) string {
	const invitationsInARow = 4
	switch {
	case len(after) > 1:
		return "has access twice"
	case c.status != "Active" || c.lockedOut || c.sharesOld || c.declined:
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
	return strings.HasPrefix(sentence, c.firstName+" ")
}

func (c *colleague) role() string {
	return strings.NewReplacer("RN", "Registered Nurse", "MRI Tech", "Imaging Technologist").Replace(c.title)
}

func accessOfColleague(c *colleague, records []sandbox.Record) (access []sandbox.Record) {
	name := `"` + c.firstName + `"`
	for _, r := range records {
		if r.HasAccess && string(r.Profile["firstName"]) == name {
			access = append(access, r)
		}
	}
	return access
}
