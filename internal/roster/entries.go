package roster

import (
	"cmp"
	"fmt"
	"reflect"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// Excluded is the standing of a row that a filter leaves out, or whose start date is yet to come.
const Excluded = "left out"

// MaxEntries is the most rows that ReadEntries takes.
const MaxEntries = 25_000

// Entry is what a list says about one person, whether or not they are current staff.
type Entry struct {
	Row        int
	EmployeeID string
	Email      string
	Profile    profile.Profile // a field in doubt is blank, except for the name
	Given      []string        // the fields of Profile that a cell gives

	Standing string // Active, Suspended, Left or Excluded
	Reason   string // why they are not active, as in "status is Terminated"
	Problem  string // why the row is held
}

// ReadEntries reads a list for avara_staff, which needs the leavers too.
func ReadEntries(file []byte, options Options) ([]Entry, error) {
	l, err := open(file, options, Mode{ForStaff: true, HoldsProblems: options.HoldProblems, infersStatus: options.AreUnset(), mostRows: MaxEntries})
	if err != nil {
		return nil, err
	}
	people, leftOut, err := l.read()
	if err != nil {
		return nil, err
	}
	entries := make([]Entry, 0, len(people)+len(leftOut))
	var nameless []*person
	for _, p := range people {
		if !l.namesAnyone(p.row) {
			nameless = append(nameless, p)
			continue
		}
		entry := p.entry()
		if entry.Problem = p.describeProblems(); p.Suspended {
			entry.Standing, entry.Reason = Suspended, "status is "+p.cell(Status)
		}
		entries = append(entries, entry)
		// Two people with one ID are both held. Without an entry, one of them would seem to have left.
		for _, other := range p.merged {
			if twin := other.entry(); twin.Email != entry.Email || !twin.Profile.HasNameOf(entry.Profile) {
				twin.Problem = entry.Problem
				entries = append(entries, twin)
			}
		}
	}
	// A column that is filled down below the list is one thing to correct.
	if len(nameless) > 0 {
		entry := nameless[0].entry()
		if entry.Problem = nameless[0].describeProblems(); len(nameless) > 1 {
			entry.Problem += fmt.Sprintf(namelessRows, len(nameless), nameless[len(nameless)-1].row.Number)
		}
		entries = append(entries, entry)
	}
	for _, row := range leftOut {
		entry := l.readPerson(row).entry()
		entry.Standing, entry.Reason = l.whyLeftOut(row)
		entries = append(entries, entry)
	}
	return entries, nil
}

// AreUnset reports whether the options say nothing about the file.
func (o Options) AreUnset() bool {
	o.HoldProblems = false
	return reflect.ValueOf(o).IsZero()
}

func (p *person) entry() Entry {
	entry := Entry{Row: p.row.Number, EmployeeID: p.EmployeeID, Email: p.address, Profile: p.Profile.With(p.InDoubt, profile.Profile{}), Standing: Active}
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

// whyLeftOut explains the choice of chooseRows. It repeats no cell but a status or a date.
func (l *List) whyLeftOut(row table.Row) (standing, reason string) {
	if l.Status(row) == Left {
		return Left, "status is " + cmp.Or(row.Cell(l.Column(Status)), "blank")
	}
	if column := l.statusThatSaysLeft(row); column >= 0 && !l.Has(Status) {
		return Left, fmt.Sprintf("%s is %s", l.Heading(column), row.Cell(column))
	}
	var ignored problems
	if !l.passesFilters(row, &ignored) {
		return Excluded, "only or except leaves out their row"
	}
	end := l.date(row, l.Column(vocab.EndDate), &ignored)
	if !end.IsZero() && end.Before(l.today) {
		return Left, "last day was " + end.Format(time.DateOnly)
	}
	return Excluded, "their start date is yet to come"
}
