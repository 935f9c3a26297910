// Package roster reads a staff list: an export from an HR system or a
// directory, or a spreadsheet kept by hand.
//
// A missing row takes away someone's access, and an extra row grants it. So the
// reader never guesses: whatever is in doubt is a problem. Package suggest does
// the guessing, for the user to check. List.read shows the steps of a read.
package roster

import (
	"cmp"
	"encoding/base64"
	"errors"
	"slices"
	"strconv"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// Member is one person, in canonical spelling and with defaults filled in.
type Member struct {
	Key        string // their employee ID, else their address, else "row 7"
	EmployeeID string
	Email      string
	Profile    profile.Profile
	Suspended  bool
	Extra      map[string]string // the other columns, by their headings in snake case

	// Set only for someone who is held.
	Problem string
	InDoubt []string // the fields that are blank because of the problem
}

// Mode is how a list is read. Read and ReadEntries each resolve it once, from their options.
type Mode struct {
	ForStaff bool // whether the caller is avara_staff, and not the roster function

	infersStatus bool // there are no options, so words such as "Terminated" leave a row out
	mostRows     int  // 0 if only the size of the result is limited
}

// ReadBase64 reads a staff list as filebase64() returns it.
func ReadBase64(encoded string, options *Options) ([]Member, error) {
	if len(encoded) > base64.StdEncoding.EncodedLen(table.MaxBytes) {
		return nil, table.ErrTooLarge
	}
	file, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		return nil, errors.New(`the argument is not base64; pass filebase64("staff.csv"), or base64encode(text), instead of a path or the file's text`)
	}
	return Read(file, options)
}

// Read returns the current staff in the list's order. Nil options are not the
// same as empty ones: only then does the reader act on a status by itself.
func Read(file []byte, options *Options) ([]Member, error) {
	list, err := open(file, *cmp.Or(options, &Options{}), Mode{infersStatus: options == nil})
	if err != nil {
		return nil, err
	}
	return list.Members()
}

func open(file []byte, options Options, mode Mode) (*List, error) {
	if err := options.Check(mode); err != nil {
		return nil, err
	}
	sheet, err := openSheet(file, options, mode)
	if err != nil {
		return nil, err
	}
	if mode.mostRows > 0 && len(sheet.Rows) > mode.mostRows {
		return nil, errTooManyEntries
	}
	return newList(sheet, options, mode, nil)
}

// Members returns the current staff, or an *Error with all that is wrong.
func (l *List) Members() ([]Member, error) {
	people, _, err := l.read()
	if err != nil {
		return nil, err
	}
	if len(people) == 0 {
		return nil, l.nobodyError()
	}
	members := make([]Member, len(people))
	keys := l.extraKeys()
	for i, p := range people {
		p.problems = append(p.problems, p.notices...) // A function cannot warn.
		if len(p.problems) > 0 {
			p.hold()
		}
		members[i] = p.Member
		members[i].Extra = p.extra(keys)
	}
	return members, nil
}

// Check returns what is wrong with the list, or nil. An extra list, such as one of locums, may well have nobody.
func (l *List) Check() *Error {
	people, _, err := l.read()
	if err == nil && len(people) == 0 && l.Options.ExtraList == "" {
		err = l.nobodyError()
	}
	failed, _ := errors.AsType[*Error](err)
	return failed
}

// read returns the current staff, and the rows that are left out.
func (l *List) read() (people []*person, leftOut []*period, err error) {
	// If the file is cut short, the other problems of its last row would only mislead.
	if cut := l.checkEnding(); len(cut) > 0 {
		return nil, nil, &Error{l, cut}
	}
	// errs has the problems of the whole list. Those of one row are kept with its person.
	var errs problems
	if !l.checkColumns(&errs) {
		return nil, nil, &Error{l, errs}
	}
	chosen := l.chooseRows()
	if chosen.count > len(chosen.people) {
		errs.addForList(tooManyPeople, strconv.Itoa(chosen.count), strconv.Itoa(l.mostPeople()))
		return nil, nil, &Error{l, errs}
	}
	l.checkStructure(&errs)
	l.checkShiftedColumns(&errs)
	people = l.readPeople(chosen)
	for _, p := range people {
		for _, problem := range slices.Concat(p.problems, p.notices) {
			if !l.canHoldFor(problem) {
				errs = append(errs, problem)
			}
		}
	}
	if len(errs) > 0 {
		slices.SortStableFunc(errs, func(a, b Problem) int { return a.Row - b.Row })
		return nil, nil, &Error{l, errs}
	}
	return people, chosen.leftOut, nil
}

// canHoldFor reports whether a row's problem holds its person. If not, it is an error.
// Only an error may depend on the clock, because a result must be the same in the plan and the apply.
func (l *List) canHoldFor(problem Problem) bool {
	dependsOnClock := problem.what.dependsOnDay && !l.hasToday()
	return l.Options.HoldProblems && !dependsOnClock
}

// readPeople reads the rows of the current staff, and returns one person for each key.
func (l *List) readPeople(chosen choice) []*person {
	var people, shifted []*person
	for _, p := range chosen.people {
		if l.shifted[p.row.Number] {
			p.problems.add(p.row, -1, shiftedCells)
			shifted = append(shifted, p)
			continue
		}
		p.readStatus()
		p.checkLeaver()
		p.checkOtherDates()
		p.readValues()
		people = append(people, p)
	}
	shareIDs(people)
	l.checkHistory(people, chosen.leftOut)
	checkSharedAddresses(people)
	people = mergeByKey(people)
	if l.ForStaff {
		for _, p := range people {
			p.skipMinorProblems()
		}
	}
	return append(people, shifted...)
}

// KeptRows returns the rows of the current staff, and those of the hires who are yet to start. It leaves out shifted rows.
func (l *List) KeptRows() (current, coming []table.Row) {
	chosen := l.chooseRows()
	for _, p := range chosen.people {
		if !l.shifted[p.row.Number] {
			current = append(current, p.row)
		}
	}
	for _, p := range chosen.leftOut {
		if p.place == notStarted {
			coming = append(coming, p.row)
		}
	}
	return current, coming
}

// isMarkedAsLeft goes by the statuses option, or without any options by the words in vocab/lists.go.
func (l *List) isMarkedAsLeft(row table.Row) bool {
	if l.infersStatus {
		return l.statusThatSaysLeft(row) >= 0 && !l.SaysEmployed(row)
	}
	return l.Status(row) == Left
}

// statusThatSaysLeft returns a status column whose words say that the person has left, or -1.
func (l *List) statusThatSaysLeft(row table.Row) int {
	for _, in := range l.Indicators {
		if in.Topic.IsStatus() && in.Meaning(row) == vocab.Left && l.untrusted(row, in.Column) == nil {
			return in.Column
		}
	}
	return -1
}

// Status returns Active, Suspended or Left, or "" if the options do not say or the cell is not trusted.
func (l *List) Status(row table.Row) string {
	if !l.Has(Status) || l.untrusted(row, l.Column(Status)) != nil {
		return ""
	}
	return lookUp(l.statuses, row, l.Column(Status))
}

func (p *person) readStatus() {
	if !p.list.Has(Status) || !p.checkTrusted(Status) {
		return
	}
	cell := p.cell(Status)
	switch status := p.list.Status(p.row); {
	case status != "":
		p.Suspended = status == Suspended
	case cell == "":
		p.report(Status, noStatus)
	case vocab.IsFormulaError(cell):
		p.report(Status, formulaError, cell)
	default:
		p.report(Status, unknownStatus, cell)
	}
}
