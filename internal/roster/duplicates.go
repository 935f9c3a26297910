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
			byKey[p.Key] = p
			people = append(people, p)
		}
	}
	return people
}

// shareIDs gives a row without an ID that of another with the same address and name.
func shareIDs(rows []*person) {
	addressAndName := func(p *person) string {
		return p.address + "\n" + strings.ToLower(p.Profile.FirstName+" "+p.Profile.LastName)
	}
	ids := map[string]string{}
	for _, p := range rows {
		if p.EmployeeID != "" && p.address != "" {
			ids[addressAndName(p)] = p.EmployeeID
		}
	}
	for _, p := range rows {
		p.EmployeeID = cmp.Or(p.EmployeeID, ids[addressAndName(p)])
	}
}

// checkHistory finds people whose employment is ended by a later row. Without
// dates that show this, an ended row is taken for an old position.
func (l *List) checkHistory(people []*person, leftOut []*period) {
	changes := l.ColumnsAbout(vocab.Effective)
	var ends []int
	if len(l.dateColumns.hires) > 0 {
		ends = slices.DeleteFunc(l.ColumnsAbout(vocab.Ended), func(column int) bool {
			return l.IsDecided(Indicator{Column: column, Topic: vocab.Ended})
		})
	}
	if len(changes)+len(ends) == 0 {
		return
	}
	endings := l.findEndings(leftOut)
	if len(endings) == 0 {
		return
	}
	for _, column := range changes {
		l.checkEndings(people, endings, column, []int{column})
	}
	for _, column := range ends {
		l.checkEndings(people, endings, column, slices.Concat(changes, l.dateColumns.hires))
	}
}

// ending is a row that may end a person's employment.
type ending struct {
	*period
	key string // there may be a million endings, so no person is kept
}

func (l *List) findEndings(leftOut []*period) (endings []ending) {
	for _, p := range leftOut {
		// With no status that says more, such a row is a period that is over.
		isOnlyOver := p.hasLength() && !l.hasLeftStatus(p.row)
		if !isOnlyOver && l.endsEmployment(p.row) {
			endings = append(endings, ending{p, l.readPerson(p.row).historyKey()})
		}
	}
	return endings
}

// hasLength reports whether a row covers a time that has an end. One that ends on its first day records an event.
func (p *period) hasLength() bool {
	return p.end.After(p.since)
}

// checkEndings holds each person who has an ending whose date in the column is later than their own rows' in the compared ones.
func (l *List) checkEndings(people []*person, endings []ending, column int, compared []int) {
	latestRows := map[string]*person{}
	latestDates := map[string]time.Time{}
	for _, p := range people {
		key := p.historyKey()
		if date := l.lastDate(p.row, compared); date.After(latestDates[key]) {
			latestRows[key] = p
			latestDates[key] = date
		}
	}
	for _, e := range endings {
		current, isCurrent := latestRows[e.key]
		dates := l.datesOrDayCount(e.row.Cell(column))
		if !isCurrent || len(dates) == 0 || l.isAnotherJob(e.period, current.period, column) {
			continue
		}
		isYetToCome := l.hasToday() && earliest(dates).After(l.today)
		if latest(dates).After(latestDates[e.key]) && !isYetToCome {
			current.problems.add(current.row, column, laterEnding, strconv.Itoa(e.row.Number))
		}
	}
}

// isAnotherJob reports whether what has ended has its own start, as another position or an earlier employment does.
func (l *List) isAnotherJob(over, current *period, column int) bool {
	if over.hasLength() && !over.since.Equal(current.since) {
		return true
	}
	hires := l.dateColumns.hires
	return l.Topics[column] == vocab.Ended && !l.lastDate(over.row, hires).Equal(l.lastDate(current.row, hires))
}

// historyKey is the same for all the rows of one person. It tells a leaver from a newcomer who was given their address.
func (p *person) historyKey() string {
	return cmp.Or(p.EmployeeID, p.key()+" "+vocab.Fold(cmp.Or(p.legalFirstName, p.Profile.FirstName)))
}

// endsEmployment reports whether a row's status or end date says that its person has left.
func (l *List) endsEmployment(row table.Row) bool {
	if l.hasLeftStatus(row) {
		return true
	}
	return !l.Has(Status) && l.mayHaveEnded(row.Cell(l.Column(vocab.EndDate)))
}

// hasLeftStatus reports whether a row's status says "left", by the statuses option or else by its words.
func (l *List) hasLeftStatus(row table.Row) bool {
	if l.Has(Status) {
		return l.Status(row) == Left
	}
	return l.AnyStatusIs(row, vocab.Left)
}

// checkSharedAddresses holds the current people who have one email address.
func checkSharedAddresses(rows []*person) {
	holders := map[string]*person{}
	for _, p := range rows {
		switch first := holders[p.address]; {
		case p.address == "":
		case first == nil:
			holders[p.address] = p
		case first.key() != p.key():
			first.report(vocab.Email, sharedAddress, p.address, strconv.Itoa(p.row.Number))
			p.report(vocab.Email, sharedAddress, p.address, strconv.Itoa(first.row.Number))
		}
	}
}

// merge adds another row for the same person. Extra stays that of the first row.
func (p *person) merge(other *person) {
	p.merged = append(p.merged, other)
	p.problems = append(p.problems, other.problems...)
	p.notices = append(p.notices, other.notices...)
	p.doubt(other.InDoubt...)

	differences := p.Profile.Differences(other.Profile)
	if p.Email != other.Email {
		differences = append(differences, vocab.Email)
	}
	if p.Suspended != other.Suspended {
		// In doubt, a status must not end anyone's access.
		p.Suspended = false
		differences = append(differences, Status)
	}
	differences = slices.DeleteFunc(differences, p.doubts)
	if len(differences) == 0 {
		return
	}
	p.doubt(differences...)
	first := strconv.Itoa(p.row.Number)
	fields := strings.Join(differences, ", ")
	if p.EmployeeID != "" {
		p.problems.add(other.row, p.list.Column(EmployeeID), repeatedID, first, fields)
	} else {
		p.problems.add(other.row, p.list.Column(vocab.Email), repeatedAddress, p.address, first, fields)
	}
	// The problem is skipped only if every difference may be.
	major := slices.IndexFunc(differences, func(field string) bool { return !isSkippable(field) })
	p.problems[len(p.problems)-1].Field = differences[max(major, 0)]
}
