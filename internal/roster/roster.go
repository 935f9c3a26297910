// Package roster reads a staff list: an export from an HR system or a
// directory, or a spreadsheet kept by hand.
//
// A missing row takes away someone's access, and an extra row grants it. So the
// reader never guesses: whatever is in doubt is a problem. Package suggest does
// the guessing, for the user to check. List.read shows the steps of a read.
package roster

import (
	"encoding/base64"
	"errors"
	"slices"
	"strconv"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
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
	var given Options
	if options != nil {
		given = *options
	}
	list, err := open(file, given)
	if err != nil {
		return nil, err
	}
	list.withoutOptions = options == nil
	return list.Members()
}

func open(file []byte, options Options) (*List, error) {
	if err := options.Check(); err != nil {
		return nil, err
	}
	sheet, err := openSheet(file, options)
	if err != nil {
		return nil, err
	}
	if options.ForStaff && len(sheet.Rows) > MaxEntries {
		return nil, errTooManyEntries
	}
	return newList(sheet, options, nil)
}

// Members returns the current staff, or an *Error with all that is wrong.
func (l *List) Members() ([]Member, error) {
	people, _, err := l.read()
	if err != nil {
		return nil, err
	}
	members := make([]Member, len(people))
	for i, p := range people {
		if len(p.problems) > 0 {
			p.hold()
		}
		members[i] = p.Member
		members[i].Extra = p.extra()
	}
	return members, nil
}

// read returns the current staff, and the rows that are left out.
func (l *List) read() (people []*person, leftOut []table.Row, err error) {
	// What else is wrong with half a row is noise, and no reason to change the options.
	if cut := l.checkEnding(); len(cut) > 0 {
		return nil, nil, &Error{l, cut}
	}
	// These are the problems that put other rows in doubt. A row's own stay with its person.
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

	for _, p := range people {
		p.readStatus()
		p.checkLeaver()
		p.readValues()
	}
	people = l.checkAcrossRows(people, leftOut)

	if !l.Options.HoldProblems {
		for _, p := range people {
			errs = append(errs, p.problems...)
		}
	}
	if len(people) == 0 && len(errs) == 0 {
		l.explainNobody(&errs)
	}
	if len(errs) > 0 {
		slices.SortStableFunc(errs, func(a, b Problem) int { return a.Row - b.Row })
		return nil, nil, &Error{l, errs}
	}
	return people, leftOut, nil
}
