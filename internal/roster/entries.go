package roster

import (
	"cmp"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// Excluded is the standing of a row that a filter leaves out, or whose start date is yet to come.
const Excluded = "left out"

// MaxEntries is the most rows that ReadEntries takes.
const MaxEntries = 25_000

// Export is a staff list as avara_staff reads it.
type Export struct {
	Entries []Entry
	// UnnamedPermissions has, by field, the heading of each column of levels or
	// permissions that was recognized by its heading alone, and not named in the options.
	UnnamedPermissions map[string]string
	// MissingPeopleColumns has the headings of Options.PeopleColumns that this list lacks.
	MissingPeopleColumns []string
	// Nobody is set if the statuses, dates and filters leave out every row. The caller decides whether that is an error.
	Nobody error
}

// Entry is what a list says about one person, whether or not they are current staff.
type Entry struct {
	Row            int
	EmployeeID     string
	Email          string
	Profile        profile.Profile // a field in doubt is blank, except for the name
	Given          []string        // the fields of Profile that a cell gives
	Cleared        []string        // the privileges that have a column, and a blank cell in it
	LegalFirstName string          // set if the preferred name has replaced it in Profile
	StartDate      string          // of this employment or period, as 2026-09-30, or ""
	EndDate        string          // HR's, as 2026-09-30, or ""
	Extra          []string        // the cell for each of Options.PeopleColumns

	Standing string // Active, Suspended, Left or Excluded
	Reason   string // why they are not active, as in "status is Terminated"
	Skipped  string // what is wrong with the cells that were skipped, without holding the row

	// Notices are for a person to look at, and hold nobody. Each starts with "row N: ".
	Notices []string

	// Set only for a row that is held.
	Problem  string
	InDoubt  []string // the fields that the problem puts in doubt
	Mentions []string // the email addresses in any of its cells
	Shifted  []string // if its cells have shifted: each that could be an ID or an email address, in place of EmployeeID and Email

	included func() Entry
}

// IsFilteredOut reports whether it is only or except that leaves out the row.
func (e Entry) IsFilteredOut() bool {
	return e.included != nil
}

// Included returns the entry as it would be if only and except did not leave out its row.
// It reads that row again, so changes to e are lost. Any other entry is returned as it is.
func (e Entry) Included() Entry {
	if !e.IsFilteredOut() {
		return e
	}
	return e.included()
}

// ReadEntries reads a list for avara_staff, which needs the leavers too.
func ReadEntries(file []byte, options Options) (Export, error) {
	l, err := open(file, options, Mode{ForStaff: true, infersStatus: options.AreUnset(), mostRows: MaxEntries})
	if err != nil {
		return Export{}, err
	}
	people, leftOut, err := l.read()
	if err != nil {
		return Export{}, err
	}
	export := Export{Entries: l.entries(people, leftOut), UnnamedPermissions: map[string]string{}}
	if len(export.Entries) == 0 && options.ExtraList == "" {
		return Export{}, l.nobodyError()
	}
	if len(people) == 0 {
		export.Nobody = l.nobodyError()
	}
	for _, field := range profile.Privileges {
		if l.Has(field) && !l.IsNamed(field) {
			export.UnnamedPermissions[field] = l.Heading(l.Column(field))
		}
	}
	for i, column := range l.peopleColumns {
		if column < 0 {
			export.MissingPeopleColumns = append(export.MissingPeopleColumns, options.PeopleColumns[i])
		}
	}
	return export, nil
}

// AreUnset reports whether the options say nothing about the file.
func (o Options) AreUnset() bool {
	if o.ExtraList != "" {
		o.Today, o.TimeZone = "", "" // These come from the resource, not from the list's own entry.
	}
	o.HoldProblems = false
	o.ExtraList = ""
	o.IgnoredFields = nil
	o.PeopleColumns = nil
	o.InviteDaysBefore = 0
	return reflect.ValueOf(o).IsZero()
}

func (l *List) entries(people []*person, leftOut []table.Row) []Entry {
	entries := make([]Entry, 0, len(people)+len(leftOut))
	var nameless []*person
	for _, p := range people {
		switch {
		case l.shifted[p.row.Number]:
			entries = append(entries, p.shiftedEntry())
		case l.namesAnyone(p.row):
			entries = append(entries, p.currentEntries()...)
		default:
			nameless = append(nameless, p)
		}
	}
	// A column that is filled down below the list is one thing to correct.
	if len(nameless) > 0 {
		entry := nameless[0].currentEntries()[0]
		if len(nameless) > 1 {
			entry.Problem += fmt.Sprintf(namelessRows, len(nameless), nameless[len(nameless)-1].row.Number)
		}
		entries = append(entries, entry)
	}
	for _, row := range leftOut {
		entries = append(entries, l.leftOutEntry(row))
	}
	return entries
}

// entry has the values of a row, whatever its standing.
func (p *person) entry() Entry {
	entry := Entry{
		Row: p.row.Number, EmployeeID: p.EmployeeID, Email: p.address, Standing: Active,
		Profile: p.Profile.With(p.InDoubt, profile.Profile{}), LegalFirstName: p.legalFirstName,
		EndDate:   p.list.endDate(p.row, p.list.Column(vocab.EndDate)),
		StartDate: p.list.startOf(p.row), Cleared: p.clearedPrivileges(), Extra: p.list.peopleCells(p.row),
	}
	entry.Profile.FirstName, entry.Profile.LastName = p.Profile.FirstName, p.Profile.LastName
	for _, field := range profile.TextFields {
		// A whole name gives its parts, but a default comes from no cell.
		if *field.In(&entry.Profile) != "" && (field.Default == "" || !vocab.IsBlank(p.cell(field.Name))) {
			entry.Given = append(entry.Given, field.Name)
		}
	}
	for _, field := range profile.FlagFields {
		if !vocab.IsBlank(p.cell(field.Name)) && !p.doubts(field.Name) {
			entry.Given = append(entry.Given, field.Name)
		}
	}
	return entry
}

// clearedPrivileges leaves out a blank that may not be one, as under a merged cell.
func (p *person) clearedPrivileges() (fields []string) {
	for _, field := range profile.Privileges {
		isBlank := p.list.Has(field) && vocab.IsBlank(p.cell(field))
		if isBlank && !p.doubts(field) {
			fields = append(fields, field)
		}
	}
	return fields
}

func (l *List) peopleCells(row table.Row) (cells []string) {
	for _, column := range l.peopleColumns {
		cells = append(cells, vocab.Unguard(row.Cell(column)))
	}
	return cells
}

// startOf returns the latest day on which a row says that its person starts, or "".
func (l *List) startOf(row table.Row) string {
	var start time.Time
	for _, column := range l.hireColumns() {
		if date := l.date(row, column, new(problems)); date.After(start) {
			start = date
		}
	}
	if start.IsZero() {
		return ""
	}
	return start.Format(time.DateOnly)
}

// mentions returns the email addresses in the cells of a person's rows.
func (p *person) mentions() (addresses []string) {
	for _, each := range append([]*person{p}, p.merged...) {
		for _, cell := range each.row.AllCells() {
			if strings.Contains(cell, "@") {
				addresses = append(addresses, embeddedAddress.FindAllString(profile.Email(cell), -1)...)
			}
		}
	}
	slices.Sort(addresses)
	return slices.Compact(addresses)
}

// currentEntries returns one entry, or more if different people share an ID or an
// address. They are all held: without an entry, one of them would seem to have left.
func (p *person) currentEntries() []Entry {
	entries := []Entry{p.entry()}
	for _, other := range p.merged {
		if twin := other.entry(); twin.Email != entries[0].Email || !other.Profile.HasNameOf(p.Profile) {
			entries = append(entries, twin)
		}
	}
	inDoubt := p.fieldsInDoubt(len(entries) > 1)
	for i := range entries {
		e := &entries[i]
		e.Problem = p.list.describeAll(p.problems)
		e.Skipped = p.list.describeAll(p.skipped)
		e.InDoubt = inDoubt
		if e.Problem != "" {
			e.Mentions = p.mentions()
		}
		if p.Suspended {
			e.Standing = Suspended
			e.Reason = "status is " + cmp.Or(p.cell(Status), "blank")
		}
	}
	return entries
}

// fieldsInDoubt adds to those whose own cells have a problem.
func (p *person) fieldsInDoubt(sharesKey bool) []string {
	if len(p.problems) == 0 {
		return nil
	}
	fields := slices.DeleteFunc(slices.Clone(p.InDoubt), isSkippable)
	// A problem without a field, such as that of a date, is about whether they work here. Someone who is suspended has no access either way.
	if !p.Suspended && slices.ContainsFunc(p.problems, func(problem Problem) bool { return problem.Field == "" }) {
		fields = append(fields, Status)
	}
	if sharesKey && p.EmployeeID != "" {
		fields = append(fields, EmployeeID)
	} else if sharesKey {
		fields = append(fields, vocab.Email)
	}
	slices.Sort(fields)
	return slices.Compact(fields)
}

// isSkippable reports whether avara_staff does without a field that has a problem, instead of holding the row.
func isSkippable(field string) bool {
	return slices.Contains([]string{vocab.Phone, vocab.MiddleName, vocab.Suffix1, vocab.Suffix2}, field)
}

func (p *person) skipMinorProblems() {
	p.skipped = slices.DeleteFunc(slices.Clone(p.problems), func(problem Problem) bool { return !isSkippable(problem.Field) })
	p.problems = slices.DeleteFunc(p.problems, func(problem Problem) bool { return isSkippable(problem.Field) })
}

// leftOutEntry explains the choice of chooseRows. Its reason repeats no cell but a status or a date.
func (l *List) leftOutEntry(row table.Row) Entry {
	e := l.readPerson(row).entry()
	switch status, end := l.statusThatSaysLeft(row), l.date(row, l.Column(vocab.EndDate), new(problems)); {
	case l.Status(row) == Left:
		e.Standing, e.Reason = Left, "status is "+cmp.Or(row.Cell(l.Column(Status)), "blank")
	case status >= 0 && !l.Has(Status):
		e.Standing, e.Reason = Left, l.Heading(status)+" is "+row.Cell(status)
	case !l.passesFilters(row, new(problems)):
		e.Standing, e.Reason = Excluded, "only or except leaves out their row"
		e.included = func() Entry { return l.withoutFilters(row) }
	case !end.IsZero() && end.Before(l.today):
		e.Standing, e.Reason = Left, "last day was "+end.Format(time.DateOnly)
	default:
		e.Standing, e.Reason = Excluded, "they start on "+cmp.Or(e.StartDate, "a day that is yet to come")
	}
	if e.Standing == Left && !l.Has(vocab.EndDate) && !l.IsNamed(vocab.EndDate) {
		e.EndDate = l.endDate(row, l.evidentEndColumn())
	}
	return e
}

// withoutFilters reads a row again, with the others that have its ID or address, since they may contradict it.
func (l *List) withoutFilters(row table.Row) Entry {
	unfiltered := *l
	// An empty except list leaves nobody out, and says to ignore its column.
	unfiltered.filters = slices.DeleteFunc(slices.Clone(l.filters), func(f filter) bool { return f.isOnly || len(f.values) > 0 })
	var related []int
	for _, cell := range l.keyCells(row) {
		related = append(related, l.rowsByKey()[strings.ToLower(cell)]...)
	}
	slices.Sort(related)
	unfiltered.Table = new(*l.Table)
	unfiltered.Rows = []table.Row{row}
	for _, i := range slices.Compact(related) {
		if l.Rows[i].Number != row.Number {
			unfiltered.Rows = append(unfiltered.Rows, l.Rows[i])
		}
	}
	people, leftOut, _ := unfiltered.chooseRows()
	entries := unfiltered.entries(unfiltered.readPeople(people, leftOut), leftOut)
	return entries[slices.IndexFunc(entries, func(e Entry) bool { return e.Row == row.Number })]
}

// indexRows returns the positions of the rows that have each ID or address, in lower case.
func (l *List) indexRows() map[string][]int {
	byKey := make(map[string][]int, 2*len(l.Rows))
	for i, row := range l.Rows {
		for _, cell := range l.keyCells(row) {
			key := strings.ToLower(cell)
			byKey[key] = append(byKey[key], i)
		}
	}
	return byKey
}

func (l *List) keyCells(row table.Row) []string {
	return slices.DeleteFunc([]string{row.Cell(l.Column(EmployeeID)), row.Cell(l.Column(vocab.Email))}, vocab.IsBlank)
}

// endDate is "" unless the cell is surely a date that ends the person's latest employment.
func (l *List) endDate(row table.Row, column int) string {
	end := l.date(row, column, new(problems))
	if end.IsZero() || vocab.HasUnclearCentury(row.Cell(column), end) || l.IsRehired(row, column) {
		return ""
	}
	return end.Format(time.DateOnly)
}

// evidentEndColumn returns the file's one column of end dates, or -1. "Last Day Worked" yields to "Termination Date".
func (l *List) evidentEndColumn() int {
	columns := l.ColumnsAbout(vocab.Ended)
	if len(columns) > 1 {
		columns = slices.DeleteFunc(columns, func(column int) bool { return vocab.IsLastWorked(l.Heading(column)) })
	}
	if len(columns) != 1 {
		return -1
	}
	return columns[0]
}
