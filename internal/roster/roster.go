// Package roster reads a staff list: an export from an HR system or a
// directory, or a spreadsheet kept by hand.
//
// A missing row takes away someone's access, and an extra row grants it. So the
// reader never guesses: whatever is in doubt is an error. The error does guess,
// and prints options for the user to check and paste.
//
// A file becomes a table (table.go), a reader turns the table into members
// (reader.go), and if that fails, suggest.go works out the options to print.
package roster

import (
	"encoding/base64"
	"errors"
	"fmt"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// MaxBytes is the size of the largest file that is read.
const MaxBytes = 16 << 20

// Member is one row, in canonical spelling and with defaults filled in.
type Member struct {
	Email   string
	Profile profile.Profile
	Extra   map[string]string // the other columns, by their headings in snake case
}

var errTooLarge = fmt.Errorf("the staff list is larger than the limit of %d MiB; leave out unused columns, or split it", MaxBytes>>20)

// ReadBase64 reads a staff list as filebase64() returns it.
func ReadBase64(encoded string, options *Options) ([]Member, error) {
	if len(encoded) > base64.StdEncoding.EncodedLen(MaxBytes) {
		return nil, errTooLarge
	}
	file, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		return nil, errors.New(`the argument is not base64; pass filebase64("staff.csv"), or base64encode(text), instead of a path or the file's text`)
	}
	return Read(file, options)
}

// Read returns the current staff in the list's order, or an error with all that
// is wrong. Nil options are not the same as empty ones: see leavers.go.
func Read(file []byte, options *Options) ([]Member, error) {
	if len(file) > MaxBytes {
		return nil, errTooLarge
	}
	var given Options
	if options != nil {
		given = *options
	}
	if err := given.Check(); err != nil {
		return nil, err
	}
	t, err := readTable(file, given)
	if err != nil {
		return nil, err
	}
	r, err := newReader(t, given)
	if err != nil {
		return nil, err
	}
	r.withoutOptions = options == nil
	members := r.read()
	if len(r.found) > 0 {
		return nil, r.explain()
	}
	return members, nil
}
