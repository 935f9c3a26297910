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
	members, keys := make([]Member, len(people)), l.extraKeys()
	for i, p := range people {
		if len(p.problems) > 0 {
			p.hold()
		}
		members[i] = p.Member
		members[i].Extra = p.extra(keys)
	}
	return members, nil
}

// read returns the current staff, and the rows that are left out.
func (l *List) read() (people []*person, leftOut []table.Row, err error) {
	// If the file is cut short, the other problems of its last row would only mislead.
	if cut := l.checkEnding(); len(cut) > 0 {
		return nil, nil, &Error{l, cut}
	}
	// errs has the problems of the whole list. Those of one row are kept with its person.
	var errs problems
	if !l.checkColumns(&errs) {
		return nil, nil, &Error{l, errs}
	}
	people, leftOut, count := l.chooseRows()
	if count > len(people) {
		errs.addForList(tooManyPeople, strconv.Itoa(count), strconv.Itoa(len(people)))
		return nil, nil, &Error{l, errs}
	}
	l.checkStructure(&errs)
	people = l.readPeople(people, leftOut)
	if !l.Options.HoldProblems {
		for _, p := range people {
			errs = append(errs, p.problems...)
		}
	}
	if len(errs) > 0 {
		slices.SortStableFunc(errs, func(a, b Problem) int { return a.Row - b.Row })
		return nil, nil, &Error{l, errs}
	}
	return people, leftOut, nil
}

// readPeople reads the rows of the current staff, and returns one person for each key.
func (l *List) readPeople(rows []*person, leftOut []table.Row) []*person {
	var people, shifted []*person
	for _, p := range rows {
		if l.shifted[p.row.Number] {
			p.problems.add(p.row, -1, shiftedCells)
			shifted = append(shifted, p)
			continue
		}
		p.readStatus()
		p.checkLeaver()
		p.readValues()
		people = append(people, p)
	}
	shareIDs(people)
	l.checkHistory(people, leftOut)
	checkSharedAddresses(people)
	people = mergeByKey(people)
	if l.ForStaff {
		for _, p := range people {
			p.skipMinorProblems()
		}
	}
	return append(people, shifted...)
}

// chooseRows returns the current staff, and the rows that are left out. No other step
// leaves anyone out. Past mostPeople, the staff are only counted.
func (l *List) chooseRows() (people []*person, leftOut []table.Row, count int) {
	// This keeps the function's result within about 2 GB, once the plugin protocol has copied each of its values.
	const mostValues, valuesBesideCells = 3_000_000, 20
	mostPeople := cmp.Or(l.mostRows, mostValues/(len(l.Header.Cells)+valuesBesideCells))
	for _, row := range l.Rows {
		var found problems
		// The statuses option says who has left, or without any options the words in vocab/lists.go.
		hasLeft := l.Status(row) == Left || l.infersStatus && l.statusThatSaysLeft(row) >= 0 && !l.SaysEmployed(row)
		switch {
		case l.shifted[row.Number]:
			people, count = append(people, &person{list: l, row: row}), count+1
		case row.Flaw != table.NoFlaw:
			// checkStructure makes this an error.
		case !l.infersStatus && isFooter(row):
			// A report's total is nobody, so it is no problem either.
		case hasLeft, !l.passesFilters(row, &found), !l.isEmployedToday(row, &found):
			if l.namesAnyone(row) {
				leftOut = append(leftOut, row)
			}
		default:
			if count++; count <= mostPeople {
				people = append(people, &person{list: l, row: row, problems: found})
			}
		}
	}
	return people, leftOut, count
}

// KeptRows returns the rows that the options do not leave out, unless their cells have shifted.
func (l *List) KeptRows() (rows []table.Row) {
	people, _, _ := l.chooseRows()
	for _, p := range people {
		if !l.shifted[p.row.Number] {
			rows = append(rows, p.row)
		}
	}
	return rows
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
	switch status, cell := p.list.Status(p.row), p.cell(Status); {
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
