package e2e

import (
	"encoding/csv"
	"fmt"
	"slices"
	"strings"
)

// Whether each privilege in a year of avara_staff has a reason, and people_csv says who has access.

var studyManagers = []string{"Radiologist", "Imaging Technologist"}

// studiesOverride is an entry of overrides that sets can_manage_studies.
type studiesOverride struct {
	key, until string
	gives      bool
}

func (day staffDay) blockedInOverrides() []string {
	return slices.DeleteFunc(slices.Clone(day.blocked), func(address string) bool { return slices.Contains(day.dismissed, address) })
}

// judgePrivileges is for a green run. It goes by the files as the job got them.
func (y *staffYear) judgePrivileges(run staffRun) (faults []string) {
	for _, c := range y.people {
		access := accessOfColleague(c, run.after)
		i := slices.IndexFunc(run.rows(), func(row exportRow) bool {
			return len(access) == 1 && row.email == access[0].Email && row.status == "Active"
		})
		if i < 0 {
			continue
		}
		row, has := run.rows()[i], access[0].Profile.Flag("canManageStudies")
		gives, decides := row.managesStudies && !row.isLocum, false
		if run.hasStudyManagers {
			gives, decides = slices.Contains(studyManagers, row.role()), true
		}
		isOverridden := c.override != nil && c.override.until > run.endDate
		if isOverridden {
			gives, decides = c.override.gives, true
		}
		switch {
		case gives && !has:
			faults = append(faults, c.firstName+" may not manage studies, although they should")
		case has && !gives && (decides || !c.isStudyManagerByHand):
			faults = append(faults, c.firstName+" may manage studies, for no reason")
		case !has && !isOverridden:
			c.isStudyManagerByHand = false
		}
	}
	return faults
}

type personLine struct{ name, email, access, why string }

func (y *staffYear) peopleIn(run staffRun) (people []personLine) {
	lines, err := csv.NewReader(strings.NewReader(run.peopleCSV)).ReadAll()
	y.check(err)
	for _, cells := range lines[1:] {
		people = append(people, personLine{cells[1], cells[2], cells[4], cells[5]})
	}
	return people
}

// judgePeople compares people_csv with the sandbox, by email address.
func (y *staffYear) judgePeople(run staffRun) (faults []string) {
	truth, said := map[string]string{}, map[string]string{}
	for _, r := range withAccess(run.after) {
		if truth[r.Email] != "active" {
			truth[r.Email] = map[bool]string{true: "active", false: "invited"}[r.Joined]
		}
	}
	for _, line := range y.peopleIn(run) {
		if len(line.why) < 2 {
			faults = append(faults, fmt.Sprintf("in people_csv, %+v has no reason", line))
		}
		if line.access != "none" && said[line.email] != "active" {
			said[line.email] = line.access
		}
	}
	for _, r := range run.after {
		// Where deactivated users are listed, one whom the job has not deactivated itself looks active.
		looksActive := y.readings.DeactivatedListed && r.Joined && !r.HasAccess && said[r.Email] == "active"
		if said[r.Email] != truth[r.Email] && !looksActive && !y.isNewAndHidden(r) {
			faults = append(faults, fmt.Sprintf("people_csv has %s as %q, and the sandbox as %q", r.Email, said[r.Email], truth[r.Email]))
		}
	}
	return faults
}

// judgeOneLineEach is for a run with the right files.
func (y *staffYear) judgeOneLineEach(run staffRun) (faults []string) {
	people := y.peopleIn(run)
	for _, c := range y.people {
		hasAccess := len(accessOfColleague(c, run.after)) > 0
		lines := slices.DeleteFunc(slices.Clone(people), func(line personLine) bool {
			// Nothing links a row on a list that they have left to a new name, or to a blank email address.
			isFormerRow := c.formerRow != nil && line.access == "none" && line.name == c.firstName+" "+c.formerRow.lastName &&
				line.email == c.formerRow.email && !c.isKnownBy(*c.formerRow)
			// A row and an account that the job cannot link have a line each.
			sharesOnlyName := line.email == "" && c.hadWrongID
			isRowInDoubt := line.access == "none" && hasAccess && (sharesOnlyName || strings.Contains(line.why, "may or may not be"))
			return !strings.HasPrefix(line.name, c.firstName+" ") || isFormerRow || isRowInDoubt
		})
		if len(lines) > 1 || len(lines) == 0 && (hasAccess || !c.unlisted) {
			faults = append(faults, fmt.Sprintf("people_csv has %d lines for %s: %+v", len(lines), c.firstName, lines))
		}
	}
	return faults
}

func (c *colleague) isKnownBy(other hrRow) bool {
	row := c.hrRow
	if c.flaw != nil {
		c.flaw(&row)
	}
	return !c.unlisted && row.email == other.email && row.lastName == other.lastName
}
