package roster

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// What a status can mean.
const (
	Active    = "active"
	Suspended = "suspended"
	Left      = "left"
)

// The entries of Options.Columns that no heading means by itself. Their columns stay in Member.Extra.
const (
	EmployeeID = "employee_id"
	Status     = "status"
)

// Options say how to read an export. Empty text is unset.
type Options struct {
	Columns     map[string]string   // field to heading; "" means that the field has no column
	Statuses    map[string]string   // value of the status column to Active, Suspended or Left
	Only        map[string][]string // heading to values; a row must match every heading
	Except      map[string][]string // heading to values; one match leaves a row out
	Roles       map[string]string   // job title to role
	DefaultRole string
	Today       string // a date or an RFC 3339 timestamp
	TimeZone    string // the clinic's, in which avara_staff has worked out Today
	DateOrder   string // "mdy" or "dmy"
	Sheet       string
	ExtraList   string // only to print: the entry of extra_lists that these options come from

	PeopleColumns    []string // for avara_staff: headings whose cells go into Entry.Extra
	InviteDaysBefore int      // for avara_staff: how many days before their start date a hire is current
	Known            *Layout  // for avara_staff: how the list was read before, or nil the first time

	IgnoredFields []string // for avara_staff: fields whose columns to pass over, as if Columns had them as ""
	HoldProblems  bool     // whether a problem with one row holds that person, instead of being an error
}

// Layout is what the reader works out about a file where the options do not say. Empty text is unknown.
type Layout struct {
	Sheet     string
	DateOrder string
}

func (o Options) knownLayout() Layout {
	if o.Known == nil {
		return Layout{}
	}
	return *o.Known
}

// Check returns all the errors that do not depend on the file.
func (o Options) Check(mode Mode) error {
	found := slices.Concat(o.checkColumns(mode), o.checkStatuses(), o.checkDates())
	wrongRoles := o.checkRoles()
	found = append(found, wrongRoles...)
	if a, b, ok := findConflict(o.Roles); ok {
		found = append(found, fmt.Sprintf("roles has %.80q and %.80q, which are one title, with different roles; remove one", a, b))
	}
	if len(found) == 0 {
		return nil
	}
	message := found[0]
	if len(found) > 1 {
		message = fmt.Sprintf("the options have %d errors:\n\n%s", len(found), words.Bullets(found))
	}
	if len(wrongRoles) > 0 {
		message += "\n\n" + ListOfRoles()
	}
	return errors.New(message)
}

func (o Options) checkColumns(mode Mode) (found []string) {
	fields := append([]string{EmployeeID, Status}, vocab.Fields...)
	if mode.ForStaff {
		fields = append(fields, vocab.PreferredName)
	}
	for _, field := range sortedKeys(o.Columns) {
		if !slices.Contains(fields, field) {
			found = append(found, fmt.Sprintf("columns has the unknown field %.80q; the fields are %s", field, strings.Join(fields, ", ")))
		}
	}
	return found
}

func (o Options) checkStatuses() (found []string) {
	for _, status := range sortedKeys(o.Statuses) {
		if meaning := o.Statuses[status]; !slices.Contains([]string{"", Active, Suspended, Left}, vocab.Fold(meaning)) {
			found = append(found, fmt.Sprintf("statuses gives %.80q the meaning %.80q; use %q, %q or %q", status, meaning, Active, Suspended, Left))
		}
	}
	if a, b, ok := findConflict(o.Statuses); ok {
		found = append(found, fmt.Sprintf("statuses has %.80q and %.80q, which are one status, with different meanings; remove one", a, b))
	}
	return found
}

func (o Options) checkDates() (found []string) {
	if _, ok := parseToday(o.Today); o.Today != "" && !ok {
		found = append(found, fmt.Sprintf(`today is %.80q; use a date such as "2026-12-31", or a timestamp such as plantimestamp()`, o.Today))
	}
	if !slices.Contains([]string{"", vocab.MonthFirst, vocab.DayFirst}, vocab.Fold(o.DateOrder)) {
		found = append(found, fmt.Sprintf("date_order is %.80q; use %q for month first, or %q for day first", o.DateOrder, vocab.MonthFirst, vocab.DayFirst))
	}
	return found
}

// checkRoles finds the values that are not Avara's roles. It allows a blank, which the printed options use for "not decided yet".
func (o Options) checkRoles() (found []string) {
	check := func(option, role string) {
		if vocab.Fold(role) != "" && !profile.IsListedRole(role) {
			found = append(found, "in "+option+": "+notARole(role))
		}
	}
	for _, title := range sortedKeys(o.Roles) {
		check(fmt.Sprintf("roles, for %.80q", title), o.Roles[title])
	}
	check("default_role", o.DefaultRole)
	return found
}

// findConflict returns two spellings of one key that have different values.
func findConflict(entries map[string]string) (a, b string, ok bool) {
	spellings := map[string]string{}
	for _, key := range sortedKeys(entries) {
		if twin, seen := spellings[vocab.Fold(key)]; seen && vocab.Fold(entries[twin]) != vocab.Fold(entries[key]) {
			return twin, key, true
		}
		spellings[vocab.Fold(key)] = key
	}
	return "", "", false
}

// parseToday takes a timestamp's date in its own time zone.
func parseToday(text string) (time.Time, bool) {
	for _, layout := range []string{time.DateOnly, time.RFC3339} {
		if t, err := time.Parse(layout, text); err == nil {
			return vocab.DayOf(t), true
		}
	}
	return time.Time{}, false
}

func sortedKeys[V any](m map[string]V) []string {
	return slices.Sorted(maps.Keys(m))
}

// filter is one heading of the only or the except option.
type filter struct {
	column int
	isOnly bool
	values map[string]bool // folded
	plain  map[string]bool // the values, in their plainSpelling
}

func (l *List) addFilters(option string, entries map[string][]string) error {
	for _, heading := range sortedKeys(entries) {
		column, err := l.Find(heading)
		if err != nil {
			return fmt.Errorf("the %s option names %w", option, err)
		}
		f := filter{column: column, isOnly: option == "only", values: map[string]bool{}, plain: map[string]bool{}}
		for _, value := range entries[heading] {
			f.values[vocab.Fold(value)] = true
			f.plain[plainSpelling(value)] = true
		}
		if f.isOnly && l.Topics[column].IsStatus() {
			f.allowRespellings(Distinct(l.Rows, column))
		}
		l.filters = append(l.filters, f)
	}
	return nil
}

// allowRespellings makes "Active." match Active, and "Full Time" match Full-time, so that punctuation drops nobody.
func (f filter) allowRespellings(statuses []string) {
	key := func(value string) string { return vocab.Fold(vocab.PlainWords(value)) }
	listed := map[string]bool{}
	for value := range f.values {
		listed[key(value)] = true
	}
	for _, status := range statuses {
		if key(status) != "" && listed[key(status)] {
			f.values[vocab.Fold(status)] = true
		}
	}
}

func (f filter) matches(row table.Row) bool {
	if f.values[""] && vocab.IsBlank(row.Cell(f.column)) {
		return true
	}
	return slices.ContainsFunc(optionKeys(row, f.column), func(key string) bool { return f.values[key] })
}

// passesFilters reports whether only and except keep a row. A value that is not trusted keeps it, as a problem.
func (l *List) passesFilters(row table.Row, found *problems) bool {
	for _, f := range l.filters {
		if what := l.filterFault(f, row); what != nil {
			found.add(row, f.column, what, row.Cell(f.column))
		} else if f.matches(row) != f.isOnly {
			return false
		}
	}
	return true
}

// filterFault returns why a filter cannot decide a row, or nil.
func (l *List) filterFault(f filter, row table.Row) *fault {
	cell := row.Cell(f.column)
	mark := row.Mark(f.column)
	switch {
	case f.ignoresColumn():
		return nil
	case !f.isOnly && isStruck(mark) && l.namesPerson(f.column) && f.matches(row):
		return nil // This is how the user settles a crossed-out person.
	case mark == table.Covered && f.matches(row) == f.isOnly:
		return nil // A blank is enough to stay in.
	case vocab.IsFormulaError(cell) && !f.matches(row):
		return formulaFault(cell)
	case l.isRespelled(f, row):
		return respelledValue
	default:
		return l.untrusted(row, f.column)
	}
}

// isRespelled finds "North." where the filter lists "North", or 420 for 0420, as when a spreadsheet
// has saved a CSV file again. They may be two values, so the user settles it by listing the other too.
func (l *List) isRespelled(f filter, row table.Row) bool {
	if slices.ContainsFunc(l.filters, func(other filter) bool { return other.column == f.column && other.matches(row) }) {
		return false
	}
	plain := plainSpelling(row.Cell(f.column))
	return plain != "" && f.plain[plain]
}

func plainSpelling(value string) string {
	if number, ok := vocab.WholeNumber(value); ok {
		return number
	}
	return vocab.PlainWords(value)
}

// mayFilterBy reports whether only or except lists values for the column.
func (l *List) mayFilterBy(column int) bool {
	return slices.ContainsFunc(l.filters, func(f filter) bool { return f.column == column && len(f.values) > 0 })
}

// IsFiltered reports whether only or except names the column.
func (l *List) IsFiltered(column int) bool {
	return slices.ContainsFunc(l.filters, func(f filter) bool { return f.column == column })
}

// IsIgnored reports whether except names the column with no values, which says that it decides nothing.
func (l *List) IsIgnored(column int) bool {
	return slices.ContainsFunc(l.filters, func(f filter) bool { return f.column == column && f.ignoresColumn() })
}

func (f filter) ignoresColumn() bool {
	return !f.isOnly && len(f.values) == 0
}
