package roster

import (
	"cmp"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const (
	maxRowsAboveHeader = 50
	maxColumns         = 256
)

// separatorLine is Excel's way to name the delimiter.
var separatorLine = regexp.MustCompile(`^(?i)"?sep=([[:punct:]\t])"?[,;\t ]*\n`)

// findHeader returns the first row with two known headings, and a scanner behind it.
func findHeader(text string, found *problems) (*scanner, []string, error) {
	if strings.TrimSpace(text) == "" {
		return nil, nil, errors.New("the staff list is empty, which would remove everyone; check that the export is complete")
	}
	delimiters := ",;\t"
	if match := separatorLine.FindStringSubmatch(text); match != nil {
		delimiters, text = match[1], text[len(match[0]):]
	}
	for _, delimiter := range []byte(delimiters) {
		rows := &scanner{rest: text, delimiter: delimiter}
		var above problems
		for rows.more() && rows.number <= maxRowsAboveHeader {
			cells, problem := rows.next()
			if problem == "" && knownHeadings(cells) >= 2 {
				*found = append(*found, above...)
				return rows, cells, nil
			}
			if looksLikePerson(cells) {
				above.add(rows.number, "", "This looks like a person, above the header. Move the header up.")
			}
		}
	}
	return nil, nil, errors.New("the staff list has no header near its top; it needs a row with the headings Email, First name, Last name and Role, set apart by commas, semicolons or tabs")
}

func knownHeadings(cells []string) int {
	count := 0
	for _, cell := range cells {
		if fieldsByKey[headingKey(cell)] != "" {
			count++
		}
	}
	return count
}

// looksLikePerson lets a title line such as "Contact,hr@clinic.example" pass.
func looksLikePerson(cells []string) bool {
	values := strings.FieldsFunc(strings.Join(cells, ","), func(r rune) bool { return r == ',' || r == ';' })
	return len(values) > 2 && slices.ContainsFunc(values, isAddress)
}

func isAddress(cell string) bool {
	return profile.CheckEmail(cell) == nil
}

// column holds either a field or one of the extras.
type column struct {
	heading string
	field   string
	extra   string
}

type columns []column

func readHeader(row int, headings []string, found *problems) columns {
	if len(headings) > maxColumns {
		found.add(row, "", fmt.Sprintf("There are more columns than the limit of %d. Leave out the unused ones.", maxColumns))
		return nil
	}

	var cols columns
	for i, heading := range headings {
		col := column{heading: heading, field: fieldsByKey[headingKey(heading)]}
		if col.field == "" {
			col.extra = cmp.Or(strings.Join(words(heading), "_"), heading, "column_"+strings.ToLower(letters(i)))
		}
		twin := slices.IndexFunc(cols, func(other column) bool { return other.field == col.field && other.extra == col.extra })
		cols = append(cols, col)

		if twin >= 0 {
			found.add(row, cols.label(i), fmt.Sprintf("This and %s both give %.80s. Remove or rename one.", cols.label(twin), col.field+col.extra))
		} else if meant := nearMiss(heading); col.field == "" && meant != "" {
			found.add(row, cols.label(i), fmt.Sprintf("This heading is close to %s. Spell it so, or give it a clearly different name.", meant))
		}
	}
	for _, field := range requiredFields {
		if cols.index(field) < 0 {
			found.add(row, "", fmt.Sprintf("There is no column for %s. Add one with that heading.", field))
		}
	}
	return cols
}

func (cols columns) index(field string) int {
	return slices.IndexFunc(cols, func(col column) bool { return col.field == field })
}

// named counts the columns up to the last one with a heading.
func (cols columns) named() int {
	count := len(cols)
	for cols[count-1].heading == "" {
		count--
	}
	return count
}

func (cols columns) complete() bool {
	return !slices.ContainsFunc(requiredFields, func(field string) bool { return cols.index(field) < 0 })
}

// label names a column as a spreadsheet shows it.
func (cols columns) label(i int) string {
	if i >= len(cols) || cols[i].heading == "" {
		return "column " + letters(i)
	}
	return fmt.Sprintf("column %s (%.40q)", letters(i), cols[i].heading)
}

func (cols columns) labelOf(field string) string {
	if i := cols.index(field); i >= 0 {
		return cols.label(i)
	}
	return "missing column " + field
}

func letters(i int) string {
	const alphabet = "ABCDEFGHIJKLMNOPQRSTUVWXYZ"
	if i < len(alphabet) {
		return alphabet[i : i+1]
	}
	return letters(i/len(alphabet)-1) + letters(i%len(alphabet))
}
