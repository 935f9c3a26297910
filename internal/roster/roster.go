// Package roster reads a staff list, as people and spreadsheets really save it.
//
// A row that goes missing takes away someone's access, so it never skips one
// and never guesses: whatever is in doubt is an error.
package roster

import (
	"encoding/base64"
	"errors"
	"fmt"
	"strings"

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
func ReadBase64(encoded string) ([]Member, error) {
	if len(encoded) > base64.StdEncoding.EncodedLen(MaxBytes) {
		return nil, errTooLarge
	}
	file, err := base64.StdEncoding.DecodeString(encoded)
	if err != nil {
		return nil, errors.New(`the argument is not base64; pass filebase64("staff.csv"), or base64encode(text), instead of a path or the file's text`)
	}
	return Read(file)
}

// Read returns the people of a staff list in its order, or all that is wrong with it.
func Read(file []byte) ([]Member, error) {
	if len(file) > MaxBytes {
		return nil, errTooLarge
	}
	text, err := decode(file)
	if err != nil {
		return nil, err
	}
	var found problems
	rows, headings, err := findHeader(text, &found)
	if err != nil {
		return nil, err
	}
	columns := readHeader(rows.number, headings, &found)
	if !columns.complete() {
		return nil, found.err()
	}

	var members []Member
	firstRow := map[string]int{}
	for rows.more() && !found.full() {
		cells, problem := rows.next()
		if problem != "" {
			found.add(rows.number, columns.label(len(cells)), problem)
			continue
		}
		if filled(cells) == 0 {
			continue
		}
		member := columns.readRow(rows.number, cells, &found)
		if first, repeated := firstRow[member.Email]; repeated && member.Email != "" {
			found.add(rows.number, columns.labelOf(emailField), fmt.Sprintf("%.80q is also in row %d. Keep one row for each person.", member.Email, first))
			continue
		}
		firstRow[member.Email] = rows.number
		members = append(members, member)
	}

	switch {
	case len(found) > 0:
		return nil, found.err()
	case len(members) == 0:
		return nil, errors.New("the staff list has a header but no people, which would remove everyone; check that the export is complete")
	default:
		return members, nil
	}
}

// problems collects what is wrong, so that one look at the file can mend it all.
type problems []string

const maxProblems = 50

func (p *problems) add(row int, column, message string) {
	place := fmt.Sprintf("row %d", row)
	if column != "" {
		place += ", " + column
	}
	*p = append(*p, place+": "+message)
}

func (p *problems) full() bool {
	return len(*p) > maxProblems
}

func (p *problems) err() error {
	if p.full() {
		return fmt.Errorf("the staff list has more than %d problems. The first are:\n\n- %s", maxProblems, strings.Join((*p)[:maxProblems], "\n- "))
	}
	return fmt.Errorf("the staff list needs mending:\n\n- %s", strings.Join(*p, "\n- "))
}
