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
	// Layout is how the list was read, to pass as Options.Known the next time.
	Layout Layout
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
	options.Today = formatDate(options.day())
	l, err := open(file, options, Mode{ForStaff: true, infersStatus: options.AreUnset(), mostRows: MaxEntries})
	if err != nil {
		return Export{}, err
	}
	people, leftOut, err := l.read()
	if err != nil {
		return Export{}, err
	}
	export := Export{Entries: l.entries(people, leftOut), UnnamedPermissions: map[string]string{}}
	export.Layout = Layout{Sheet: l.Name, DateOrder: cmp.Or(l.order, options.knownLayout().DateOrder)}
	l.noticeHires(export.Entries, leftOut)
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
		o.TimeZone = "" // It comes from the resource, not from the list's own entry.
	}
	o.Today = ""
	o.Known = nil
	o.HoldProblems = false
	o.ExtraList = ""
	o.IgnoredFields = nil
	o.PeopleColumns = nil
	o.InviteDaysBefore = 0
	return reflect.ValueOf(o).IsZero()
}

func (l *List) entries(people []*person, leftOut []*period) []Entry {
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
	for _, p := range leftOut {
		if p.place != replaced {
			entries = append(entries, l.leftOutEntry(p))
		}
	}
	return entries
}

// entry has the values of a row, whatever its standing.
func (p *person) entry() Entry {
	entry := Entry{
		Row: p.row.Number, EmployeeID: p.EmployeeID, Email: p.address, Standing: Active,
		Profile: p.Profile.With(p.InDoubt, profile.Profile{}), LegalFirstName: p.legalFirstName,
		StartDate: p.list.startOf(p.period), EndDate: formatDate(p.period.end),
		Cleared: p.clearedPrivileges(), Extra: p.list.peopleCells(p.row),
	}
	entry.Profile.FirstName = p.Profile.FirstName
	entry.Profile.LastName = p.Profile.LastName
	for _, field := range profile.TextFields {
		// A whole name gives its parts, but a default comes from no cell.
		isDefault := field.Default != "" && vocab.IsBlank(p.cell(field.Name))
		if *field.In(&entry.Profile) != "" && !isDefault {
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

// clearedPrivileges returns those whose cells are blank. It leaves out a blank that may not be one, as under a merged cell.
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

// startOf returns the day on which a period starts, or "". A hire date that decides nothing is better than none.
func (l *List) startOf(p *period) string {
	if !p.start.IsZero() {
		return formatDate(p.start)
	}
	var start time.Time
	for _, column := range l.dateColumns.hires {
		start = later(start, l.date(p.row, column, new(problems)))
	}
	return formatDate(start)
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
		e.Notices = p.describeNotices()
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

// fieldsInDoubt returns the fields whose own cells have a problem, and those that the row's other problems put in doubt.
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
func (l *List) leftOutEntry(p *period) Entry {
	row := p.row
	who := l.readPerson(row)
	who.period = p
	e := who.entry()
	e.Standing = Left
	switch status := l.statusThatSaysLeft(row); {
	case l.Status(row) == Left:
		e.Reason = "status is " + cmp.Or(row.Cell(l.Column(Status)), "blank")
	case status >= 0 && !l.Has(Status):
		e.Reason = l.Heading(status) + " is " + row.Cell(status)
	case p.place == filteredOut:
		e.Standing = Excluded
		e.Reason = "only or except leaves out their row"
		e.included = func() Entry { return l.withoutFilters(row) }
	case l.hasPassed(p.writtenEnd): // A rehire may be yet to start.
		e.Reason = "last day was " + formatDate(p.writtenEnd)
	default:
		e.Standing = Excluded
		e.Reason = "they start on " + formatDate(p.start)
	}
	if e.Standing == Left {
		e.EndDate = l.lastDay(row)
	}
	return e
}

// withoutFilters reads a row again as if only and except left nobody out.
func (l *List) withoutFilters(row table.Row) Entry {
	unfiltered := *l
	unfiltered.filters = slices.DeleteFunc(slices.Clone(l.filters), func(f filter) bool { return !f.ignoresColumn() })
	return unfiltered.reread([]table.Row{row})[row.Number]
}

// reread returns the entries of some rows, by their numbers. It reads them with the others
// that have their IDs or email addresses, since those may contradict or replace them.
func (l *List) reread(rows []table.Row) map[int]Entry {
	part := *l
	part.Table = new(*l.Table)
	part.Rows = l.withRelatedRows(rows)
	chosen := part.chooseRows()
	entries := part.entries(part.readPeople(chosen), chosen.leftOut)

	byRow := map[int]Entry{}
	byAddress := map[string]Entry{}
	for _, e := range slices.Backward(entries) {
		byRow[e.Row] = e
		byAddress[e.Email] = e
	}
	for _, row := range rows {
		if _, hasOwnEntry := byRow[row.Number]; !hasOwnEntry {
			e := byAddress[l.readPerson(row).address]
			e.Row = row.Number
			byRow[row.Number] = e
		}
	}
	return byRow
}

// withRelatedRows returns the rows, and then the others that have one of their IDs or email addresses.
func (l *List) withRelatedRows(rows []table.Row) []table.Row {
	isGiven := map[int]bool{}
	keys := map[string]bool{}
	for _, row := range rows {
		isGiven[row.Number] = true
		for _, cell := range l.keyCells(row) {
			keys[strings.ToLower(cell)] = true
		}
	}
	var positions []int
	for key := range keys {
		positions = append(positions, l.rowsByKey()[key]...)
	}
	slices.Sort(positions)
	related := slices.Clone(rows)
	for _, i := range slices.Compact(positions) {
		if !isGiven[l.Rows[i].Number] {
			related = append(related, l.Rows[i])
		}
	}
	return related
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

// lastDay returns the date that ends a leaver's latest employment, or "" unless their row surely has it.
func (l *List) lastDay(row table.Row) string {
	column := l.Column(vocab.EndDate)
	if column < 0 && !l.IsNamed(vocab.EndDate) {
		column = l.evidentEndColumn()
	}
	if l.isRehired(row, column) {
		return ""
	}
	return formatDate(l.endDate(row, column, new(problems)))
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
