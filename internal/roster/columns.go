package roster

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/xuri/excelize/v2"
)

// column returns a field's column, or -1.
func (r *reader) column(field string) int {
	return slices.Index(r.fields, field)
}

func (r *reader) has(field string) bool {
	return r.column(field) >= 0
}

// isNamed reports whether the columns option has the field, with a heading or null.
func (r *reader) isNamed(field string) bool {
	_, named := r.options.Columns[field]
	return named
}

// assignColumns gives each field its column: from the options, else by a known heading.
func (r *reader) assignColumns() {
	r.fields = make([]string, len(r.header.cells))
	for _, field := range sortedKeys(r.options.Columns) {
		heading := r.options.Columns[field]
		if heading == "" {
			continue
		}
		switch column, err := r.find(heading); {
		case err != nil:
			r.found.addForOptions("", "columns.%s names %v.", field, err)
		case r.fields[column] != "":
			r.found.add("", "columns names %s for both %s and %s. For a whole name, use full_name.", r.label(column), r.fields[column], field)
		default:
			r.fields[column] = field
		}
	}
	for column, heading := range r.header.cells {
		field := fieldsByKey[headingKey(heading)]
		switch {
		case field == "" || r.fields[column] != "" || !r.usesKnownHeading(field):
		case r.has(field):
			r.found.addForOptions(r.place(r.header, column), "This and %s both give %s. Choose one in columns.", r.label(r.column(field)), field)
		default:
			r.fields[column] = field
		}
	}
}

// usesKnownHeading keeps a date or a whole name in extra until it is needed.
func (r *reader) usesKnownHeading(field string) bool {
	switch {
	case r.isNamed(field):
		return false
	case field == startField, field == endField:
		return r.options.Today != ""
	case field == firstNameField, field == lastNameField:
		return r.options.Columns[fullNameField] == ""
	case field == fullNameField:
		return !r.isNamed(firstNameField) && !r.isNamed(lastNameField) && !slices.ContainsFunc(r.header.cells, func(heading string) bool {
			return slices.Contains([]string{firstNameField, lastNameField}, fieldsByKey[headingKey(heading)])
		})
	default:
		return true
	}
}

// checkColumns reports whether there are enough columns to read the rows.
func (r *reader) checkColumns() bool {
	for _, field := range allFields {
		if column := r.nearMiss(field); column >= 0 {
			r.found.addForOptions(r.place(r.header, column), "This heading is close to %s. In columns, set %[1]s to this heading, or to null.", field)
		}
	}
	missing := r.missingFields()
	if len(missing) > 0 {
		r.found.addForOptions(r.place(r.header, -1), "There is no column for %s. The headings found are %s.", strings.Join(missing, ", "), listHeadings(r.header))
	}
	needsToday := (r.has(startField) || r.has(endField)) && r.options.Today == ""
	if needsToday {
		r.found.addForOptions("", "A date column needs the today option, such as today = plantimestamp().")
	}
	return len(missing) == 0 && !needsToday
}

// nearMiss returns an unused column that may be meant for the field, or -1. A
// possible permission counts even beside the field's own column.
func (r *reader) nearMiss(field string) int {
	if r.isNamed(field) || slices.Contains([]string{fullNameField, startField, endField}, field) {
		return -1
	}
	for column, heading := range r.header.cells {
		if r.fields[column] == "" && (suggestsPermission(field, heading) || !r.has(field) && isMisspelled(field, heading)) {
			return column
		}
	}
	return -1
}

func (r *reader) missingFields() []string {
	required := []string{emailField}
	if !r.has(fullNameField) {
		required = append(required, firstNameField, lastNameField)
	}
	if r.options.DefaultRole == "" && !r.isTrial {
		required = append(required, roleField)
	}
	return slices.DeleteFunc(required, r.has)
}

// extraKeys returns each column's key in Member.Extra, or "" if it is a field.
// A repeated heading gets a number, as in notes_2.
func (r *reader) extraKeys() []string {
	keys := make([]string, len(r.fields))
	for column, heading := range r.header.cells {
		if r.fields[column] != "" {
			continue
		}
		letters, _ := excelize.ColumnNumberToName(column + 1)
		base := cmp.Or(strings.Join(words(heading), "_"), heading, "column_"+strings.ToLower(letters))
		key := base
		for n := 2; slices.Contains(keys, key); n++ {
			key = fmt.Sprintf("%s_%d", base, n)
		}
		keys[column] = key
	}
	return keys
}
