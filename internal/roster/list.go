package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"sync"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// List is a sheet with one set of options applied to its columns. Reading it does not change it.
type List struct {
	Sheet
	Mode
	Options    Options
	Fields     []string      // for each column, its field or ""
	Topics     []vocab.Topic // for each column
	Indicators []Indicator

	calendar
	dateColumns    dateColumns
	columns        map[string]int // by field
	columnProblems problems
	filters        []filter
	roles          map[string]string // by folded title
	statuses       map[string]string // by folded status

	// Only for avara_staff.
	peopleColumns []int                   // for each of Options.PeopleColumns, its column or -1
	shifted       map[int]bool            // by row number
	rowsByKey     func() map[string][]int // indexRows, which few reads need
}

func newList(sheet Sheet, options Options, mode Mode, known []Indicator) (*List, error) {
	l := &List{Sheet: sheet, Mode: mode, Options: options, roles: map[string]string{}, statuses: map[string]string{}}
	for status, meaning := range options.Statuses {
		l.statuses[vocab.Fold(status)] = vocab.Fold(meaning)
	}
	for title, role := range options.Roles {
		if vocab.Fold(role) != "" {
			l.roles[vocab.Fold(title)] = role
		}
	}
	for _, heading := range options.PeopleColumns {
		column, _ := l.Find(heading)
		l.peopleColumns = append(l.peopleColumns, column)
	}
	l.assignColumns()
	l.Topics = l.findTopics()
	err := cmp.Or(l.addFilters("only", options.Only), l.addFilters("except", options.Except))
	l.assignUsualDates()
	l.Indicators = l.findIndicators(known)
	l.calendar = l.newCalendar()
	l.dateColumns = l.findDateColumns()
	l.rowsByKey = sync.OnceValue(l.indexRows)
	if mode.ForStaff {
		l.shifted = l.findShifted()
	}
	return l, err
}

func (l *List) findTopics() []vocab.Topic {
	topics := make([]vocab.Topic, len(l.Header.Cells))
	for column, heading := range l.Header.Cells {
		hasDate := func(row table.Row) bool { return len(calendar{}.datesOrDayCount(row.Cell(column))) > 0 }
		topics[column] = vocab.TopicOf(heading, func() bool { return slices.ContainsFunc(l.Rows, hasDate) })
	}
	if status := l.Column(Status); status >= 0 && !topics[status].IsStatus() {
		topics[status] = vocab.StatusText
	}
	return topics
}

// With returns the same sheet under other options, whose filters must name headings that it has.
func (l *List) With(options Options) *List {
	mode := l.Mode
	mode.infersStatus = false
	list, _ := newList(l.Sheet, options, mode, l.Indicators)
	return list
}

// ColumnsAbout returns the columns on a topic.
func (l *List) ColumnsAbout(topic vocab.Topic) []int {
	var columns []int
	for column, other := range l.Topics {
		if other == topic {
			columns = append(columns, column)
		}
	}
	return columns
}

// Column returns a field's column, or -1.
func (l *List) Column(field string) int {
	if column, ok := l.columns[field]; ok {
		return column
	}
	return -1
}

// Has reports whether the field has a column.
func (l *List) Has(field string) bool {
	return l.Column(field) >= 0
}

// IsNamed reports whether the columns option has the field, with a heading or null.
func (l *List) IsNamed(field string) bool {
	_, named := l.Options.Columns[field]
	return named || slices.Contains(l.Options.IgnoredFields, field)
}

// assignColumns gives each field its column: from the options, else by a known heading.
func (l *List) assignColumns() {
	l.columns = map[string]int{}
	l.Fields = make([]string, len(l.Header.Cells))
	l.assignNamedColumns()
	l.assignKnownHeadings()
}

func (l *List) assignNamedColumns() {
	for _, field := range sortedKeys(l.Options.Columns) {
		heading := l.Options.Columns[field]
		if heading == "" {
			continue
		}
		switch column, err := l.Find(heading); {
		case err != nil:
			l.columnProblems.addForList(unknownHeading, field, err.Error())
		case field == EmployeeID, field == Status, field == vocab.PreferredName:
			l.columns[field] = column
		case l.Fields[column] != "":
			l.columnProblems.addForList(oneColumnTwice, l.Label(column), l.Fields[column], field)
		default:
			l.assign(field, column)
		}
	}
}

func (l *List) assignKnownHeadings() {
	for column, heading := range l.Header.Cells {
		field := vocab.KnownField(heading)
		switch {
		case field == "" || l.Fields[column] != "" || !l.usesKnownHeading(field):
		case l.Has(field):
			l.columnProblems.add(l.Header, column, twoColumns, l.Label(l.Column(field)), field)
		default:
			l.assign(field, column)
		}
	}
}

func (l *List) assign(field string, column int) {
	l.columns[field] = column
	l.Fields[column] = field
}

// usesKnownHeading reports whether a known heading is enough to give the field its column. If not, the column stays in Member.Extra.
func (l *List) usesKnownHeading(field string) bool {
	switch {
	case l.IsNamed(field):
		return false
	case field == vocab.StartDate, field == vocab.EndDate:
		return false // assignUsualDates chooses among several.
	case field == vocab.FirstName, field == vocab.LastName:
		return l.Options.Columns[vocab.FullName] == ""
	case field == vocab.FullName:
		return !l.mayHaveColumn(vocab.FirstName) && !l.mayHaveColumn(vocab.LastName)
	default:
		return true
	}
}

// mayHaveColumn reports whether the options name a field, or a heading means it.
func (l *List) mayHaveColumn(field string) bool {
	return l.IsNamed(field) || l.Header.Has(func(heading string) bool { return vocab.KnownField(heading) == field })
}

// checkColumns checks the sheet and its header. It reports whether the rows can be read.
func (l *List) checkColumns(found *problems) bool {
	*found = append(*found, l.columnProblems...)
	if len(l.rivals) > 0 && l.Options.Sheet == "" {
		found.addForList(severalSheets, QuoteAll(append([]string{l.Name}, l.rivals...)))
	}
	for _, row := range table.Where(l.Above, looksLikePerson) {
		found.add(row, -1, personAboveHeader)
	}
	for _, field := range vocab.Fields {
		if column := l.NearMiss(field); column >= 0 {
			found.add(l.Header, column, nearMiss, field)
		}
	}
	missing := l.MissingFields()
	if len(missing) > 0 {
		found.add(l.Header, -1, missingColumns, strings.Join(missing, ", "), listHeadings(l.Header))
	}
	namesADate := l.Options.Columns[vocab.StartDate] != "" || l.Options.Columns[vocab.EndDate] != ""
	needsToday := namesADate && !l.hasToday()
	if needsToday {
		found.addForList(missingToday)
	}
	lacksHalfOfStatuses := (l.Options.Columns[Status] != "") != (len(l.statuses) > 0)
	if lacksHalfOfStatuses {
		found.addForList(halfOfStatuses)
	}
	// Without a column that the options name, every row would be misread.
	lacksNamed := slices.ContainsFunc([]string{EmployeeID, Status}, func(field string) bool { return l.Options.Columns[field] != "" && !l.Has(field) })
	return len(missing) == 0 && !needsToday && !lacksHalfOfStatuses && !lacksNamed
}

// looksLikePerson reports whether a row has an email address among other values, unlike a title line such as "Contact,hr@clinic.example".
func looksLikePerson(row table.Row) bool {
	values := strings.FieldsFunc(strings.Join(row.Cells, ","), func(c rune) bool { return c == ',' || c == ';' })
	return len(values) > 2 && slices.ContainsFunc(values, vocab.IsAddress) && !vocab.IsByline(values[0])
}

// NearMiss returns an unused column that may be meant for the field, or -1. A
// possible permission counts even beside the field's own column.
func (l *List) NearMiss(field string) int {
	if l.IsNamed(field) || slices.Contains([]string{vocab.FullName, vocab.StartDate, vocab.EndDate}, field) {
		return -1
	}
	for column, heading := range l.Header.Cells {
		if l.Fields[column] != "" {
			continue
		}
		isTypo := !l.Has(field) && vocab.IsMisspelled(field, heading)
		if isTypo || vocab.SuggestsPermission(field, heading) {
			return column
		}
	}
	return -1
}

// MissingFields returns the required fields that have no column.
func (l *List) MissingFields() []string {
	required := []string{vocab.Email}
	if !l.Has(vocab.FullName) {
		required = append(required, vocab.FirstName, vocab.LastName)
	}
	if l.Options.DefaultRole == "" {
		required = append(required, vocab.Role)
	}
	return slices.DeleteFunc(required, l.Has)
}

// extraKeys returns each column's key in Member.Extra, or "" if it is a field that Member has.
// A repeated heading gets a number, as in notes_2.
func (l *List) extraKeys() []string {
	keys := make([]string, len(l.Fields))
	for column, heading := range l.Header.Cells {
		if !slices.Contains([]string{"", vocab.StartDate, vocab.EndDate}, l.Fields[column]) {
			continue
		}
		base := cmp.Or(strings.Join(vocab.Words(heading), "_"), heading, "column_"+strings.ToLower(table.Letters(column)))
		key := base
		for n := 2; slices.Contains(keys, key); n++ {
			key = fmt.Sprintf("%s_%d", base, n)
		}
		keys[column] = key
	}
	return keys
}
