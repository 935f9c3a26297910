package roster

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// mergeByKey returns one person for each key, with the problems of all their rows.
func mergeByKey(rows []*person) (people []*person) {
	byKey := map[string]*person{}
	for _, p := range rows {
		p.Key = p.key()
		if first, ok := byKey[p.Key]; ok {
			first.merge(p)
		} else {
			byKey[p.Key], people = p, append(people, p)
		}
	}
	return people
}

// shareIDs gives a row without an ID that of another with the same address and name.
func shareIDs(rows []*person) {
	of := func(p *person) string {
		return p.address + "\n" + strings.ToLower(p.Profile.FirstName+" "+p.Profile.LastName)
	}
	ids := map[string]string{}
	for _, p := range rows {
		if p.EmployeeID != "" && p.address != "" {
			ids[of(p)] = p.EmployeeID
		}
	}
	for _, p := range rows {
		p.EmployeeID = cmp.Or(p.EmployeeID, ids[of(p)])
	}
}

// checkHistory finds people whose employment is ended by a later row. Without
// dates that show this, an ended row is taken for an old position.
func (l *List) checkHistory(rows []*person, leftOut []table.Row) {
	effective, starts := l.ColumnsAbout(vocab.Effective), l.hireColumns()
	ends := slices.DeleteFunc(l.ColumnsAbout(vocab.Ended), func(column int) bool {
		return len(starts) == 0 || l.IsDecided(Indicator{Column: column, Topic: vocab.Ended})
	})
	if len(leftOut) == 0 || len(effective)+len(ends) == 0 {
		return
	}
	// There may be a million of these, so only their keys are kept.
	endings := table.Where(leftOut, l.endsEmployment)
	keys := make([]string, len(endings))
	for i, row := range endings {
		keys[i] = l.readPerson(row).historyKey()
	}
	for _, column := range slices.Concat(effective, ends) {
		compared, isEnd := []int{column}, slices.Contains(ends, column)
		if isEnd {
			compared = slices.Concat(effective, starts)
		}
		latestRows, latestDates := map[string]*person{}, map[string]time.Time{}
		for _, p := range rows {
			if key, date := p.historyKey(), l.lastDate(p.row, compared); date.After(latestDates[key]) {
				latestRows[key], latestDates[key] = p, date
			}
		}
		for i, ending := range endings {
			current, ok := latestRows[keys[i]]
			// With another hire date, what ended is another position or an earlier employment.
			if !ok || isEnd && !l.lastDate(ending, starts).Equal(l.lastDate(current.row, starts)) {
				continue
			}
			dates := datesOrDayCount(ending.Cell(column), l.DateOrder)
			if len(dates) > 0 && latest(dates).After(latestDates[keys[i]]) && (l.Options.Today == "" || !earliest(dates).After(l.today)) {
				current.problems.add(current.row, column, laterEnding, strconv.Itoa(ending.Number))
			}
		}
	}
}

// lastDate returns the latest date that a row surely has in the columns, or the zero time.
func (l *List) lastDate(row table.Row, columns []int) (last time.Time) {
	for _, column := range columns {
		if dates := datesOrDayCount(row.Cell(column), l.DateOrder); len(dates) > 0 && earliest(dates).After(last) {
			last = earliest(dates)
		}
	}
	return last
}

// historyKey tells a leaver from a newcomer who was given their address.
func (p *person) historyKey() string {
	return cmp.Or(p.EmployeeID, p.key()+" "+vocab.Fold(cmp.Or(p.legalFirstName, p.Profile.FirstName)))
}

// endsEmployment is false for a row that is left out for another reason, such as its department.
func (l *List) endsEmployment(row table.Row) bool {
	if l.Has(Status) {
		return l.Status(row) == Left
	}
	return l.AnyStatusIs(row, vocab.Left) || l.mayHaveEnded(row.Cell(l.Column(vocab.EndDate)))
}

func checkSharedAddresses(rows []*person) {
	holders := map[string]*person{}
	for _, p := range rows {
		if p.address != "" && holders[p.address] == nil {
			holders[p.address] = p
		} else if first := holders[p.address]; first != nil && first.key() != p.key() {
			first.report(vocab.Email, sharedAddress, p.address, strconv.Itoa(p.row.Number))
			p.report(vocab.Email, sharedAddress, p.address, strconv.Itoa(first.row.Number))
		}
	}
}

// merge adds another row for the same person. Extra stays that of the first row.
func (p *person) merge(other *person) {
	p.merged = append(p.merged, other)
	p.problems = append(p.problems, other.problems...)
	p.doubt(other.InDoubt...)

	differences := p.Profile.Differences(other.Profile)
	if p.Email != other.Email {
		differences = append(differences, vocab.Email)
	}
	if p.Suspended != other.Suspended {
		// In doubt, a status must not end anyone's access.
		differences, p.Suspended = append(differences, Status), false
	}
	if differences = slices.DeleteFunc(differences, p.doubts); len(differences) == 0 {
		return
	}
	p.doubt(differences...)
	first, fields := strconv.Itoa(p.row.Number), strings.Join(differences, ", ")
	if p.EmployeeID != "" {
		p.problems.add(other.row, p.list.Column(EmployeeID), repeatedID, first, fields)
	} else {
		p.problems.add(other.row, p.list.Column(vocab.Email), repeatedAddress, p.address, first, fields)
	}
	if p.list.ForStaff {
		// The problem is skipped only if every difference may be.
		major := slices.IndexFunc(differences, func(field string) bool { return !isSkippable(field) })
		p.problems[len(p.problems)-1].Field = differences[max(major, 0)]
	}
}
