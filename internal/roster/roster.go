// Package roster reads a staff list: an export from an HR system or a
// directory, or a spreadsheet kept by hand.
//
// A missing row takes away someone's access, and an extra row grants it. So the
// reader never guesses: whatever is in doubt is a problem. Package suggest does
// the guessing, for the user to check. List.Members shows the steps of a read.
package roster

import (
	"encoding/base64"
	"errors"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// Member is one person, in canonical spelling and with defaults filled in.
type Member struct {
	Email   string
	Profile profile.Profile
	Extra   map[string]string // the other columns, by their headings in snake case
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
	if err := given.Check(); err != nil {
		return nil, err
	}
	sheet, err := openSheet(file, given)
	if err != nil {
		return nil, err
	}
	list, err := newList(sheet, given)
	if err != nil {
		return nil, err
	}
	list.withoutOptions = options == nil
	return list.Members()
}

// Members returns the current staff, or an *Error with all that is wrong.
func (l *List) Members() ([]Member, error) {
	var found problems
	if !l.checkColumns(&found) {
		return nil, &Error{l, found}
	}
	rows := l.chooseRows(&found)
	l.checkLeavers(rows, &found)

	first := len(found)
	people := make([]person, len(rows))
	for i, row := range rows {
		people[i] = l.readPerson(row, &found)
	}
	members := l.checkAcrossRows(people, &found)
	slices.SortStableFunc(found[first:], func(a, b Problem) int { return a.Row - b.Row })

	if len(members) == 0 && len(found) == 0 {
		l.explainNobody(&found)
	}
	if len(found) > 0 {
		return nil, &Error{l, found}
	}
	return members, nil
}
