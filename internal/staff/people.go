package staff

import (
	"encoding/csv"
	"slices"
	"strconv"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// PeopleHeadings are the columns that people_csv always has.
var PeopleHeadings = []string{
	"employee_id", "name", "email", "list", "access", "why",
	"level", "clinic_role", "can_manage_studies", "can_create_reports", "has_dashboard_access", "until",
}

// The values of the access column.
const (
	activeAccess  = "active"
	invitedAccess = "invited"
	noAccess      = "none"
)

// peopleCSV returns the text of the people_csv attribute, and the number of each invitee's line by periodKey.
func (p Plan) peopleCSV(outcome reconcile.Plan) (text string, invitedLines map[string]int) {
	header := slices.Concat(PeopleHeadings, p.config.PeopleColumns)
	rows := [][]string{header}
	invitedLines = map[string]int{}
	for _, line := range outcome.Lines() {
		if p.lacksRowFor(line) {
			line.Why = "A list cannot be used, so the job leaves their access as it was."
		}
		if accessOf(line) == invitedAccess {
			invitedLines[periodKey(line.Account.Person)] = len(rows)
		}
		row := make([]string, len(header))
		copy(row, peopleCells(line))
		rows = append(rows, row)
	}
	return formatLines(rows), invitedLines
}

// lacksRowFor reports whether someone may be on a list that is in trouble.
func (p Plan) lacksRowFor(line reconcile.Line) bool {
	trouble := p.lists.inTrouble
	if len(trouble) == 0 || line.IsBlocked {
		return false
	}
	isUnknown := !line.HasRow && len(line.LastLists) == 0
	return isUnknown || slices.ContainsFunc(line.LastLists, trouble.has)
}

func peopleCells(line reconcile.Line) []string {
	cells := []string{line.EmployeeID, line.Name, line.Email, line.List, accessOf(line), line.Why}
	if line.Account == nil {
		return cells
	}
	has := line.Account.Profile
	cells = append(cells,
		levelOf(line.Account.Person),
		has.ClinicRole,
		strconv.FormatBool(has.CanManageStudies),
		strconv.FormatBool(has.CanCreateReports),
		strconv.FormatBool(has.HasDashboardAccess),
		line.Until,
	)
	return append(cells, line.Extra...)
}

func accessOf(line reconcile.Line) string {
	switch {
	case line.Account == nil:
		return noAccess
	case line.Account.Status.Joined():
		return activeAccess
	default:
		return invitedAccess
	}
}

// withAcceptances brings people_csv up to date in a refresh, so that an acceptance is no change for the plan.
func withAcceptances(people string, memory Memory) string {
	if len(memory.InvitedLines) == 0 {
		return people
	}
	lines := strings.SplitAfter(people, "\n")
	for _, account := range memory.Accounts {
		number, wasInvited := memory.InvitedLines[periodKey(account.Person)]
		if wasInvited && account.Status == directory.Accepted && number < len(lines) {
			lines[number] = asActive(lines[number])
		}
	}
	return strings.Join(lines, "")
}

func asActive(line string) string {
	column := slices.Index(PeopleHeadings, "access")
	cells, err := csv.NewReader(strings.NewReader(line)).Read()
	if err != nil || len(cells) <= column {
		return line // The next plan writes it again.
	}
	cells[column] = activeAccess
	return words.CSV([][]string{cells})
}
