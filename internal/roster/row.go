package roster

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

var (
	flagValues = map[string]bool{
		"yes": true, "y": true, "true": true, "1": true, "x": true,
		"no": false, "n": false, "false": false, "0": false, "": false,
	}

	// The ways in which a spreadsheet keeps digits as text.
	guardedNumber = regexp.MustCompile(`^(?:="([^"]*)"|'([0-9+(].*))$`)
	// Without its dot, 5550100123.0 would pass for a longer number.
	mangledNumber = regexp.MustCompile(`^[+-]?(?:[0-9]+(?:[.,][0-9]+)?[eE][+-]?[0-9]+|[0-9]{9,}[.,]0+)$`)
	formulaErrors = []string{"#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#ERROR!"}
)

// A list does not name its product, so the fields of both are allowed.
var rules = profile.Rules{Product: profile.AutoScribe}

func (cols columns) readRow(row int, cells []string, found *problems) Member {
	// A rule that reads a cell which has already failed would only add noise.
	var failed []string
	report := func(field, message string) {
		failed = append(failed, field)
		found.add(row, cols.labelOf(field), message)
	}
	cell := func(field string) string {
		value := unguard(cellAt(cells, cols.index(field)))
		switch {
		case mangledNumber.MatchString(value):
			report(field, fmt.Sprintf("A spreadsheet has turned this into the number %.40s. Format the column as text and type the value again.", value))
		case slices.Contains(formulaErrors, value):
			report(field, fmt.Sprintf("This holds the formula error %s. Put the value there.", value))
		}
		return value
	}

	// Even an empty cell too many may mean that the others have shifted.
	if len(cells) > len(cols) || filled(cells[min(cols.named(), len(cells)):]) > 0 {
		found.add(row, cols.label(cols.named()), "The row has more cells than the header. Put quotes around any cell that holds the delimiter.")
		return Member{}
	}
	member := Member{Email: profile.Email(cellAt(cells, cols.index(emailField))), Extra: cols.extras(cells)}
	if member.Email == "" {
		report(emailField, "The row has no address. Add one, or delete the row if it is not a person.")
		return member
	}
	if err := profile.CheckEmail(member.Email); err != nil {
		report(emailField, err.Error()+".")
	}

	for _, field := range profile.TextFields {
		*field.In(&member.Profile) = cmp.Or(cell(field.Name), field.Default)
	}
	for _, field := range profile.FlagFields {
		value := cellAt(cells, cols.index(field.Name))
		flag, readable := flagValues[strings.ToLower(value)]
		if !readable {
			report(field.Name, fmt.Sprintf("%.40q is neither yes nor no. Write yes or no, y or n, true or false, 1 or 0, or x or nothing.", value))
		}
		*field.In(&member.Profile) = flag
	}
	for _, problem := range rules.Check(member.Profile) {
		if !problem.Warning && !slices.Contains(failed, problem.Field) && !slices.Contains(failed, problem.Because) {
			report(problem.Field, problem.Message)
		}
	}
	member.Profile = member.Profile.Canonical()
	return member
}

func (cols columns) extras(cells []string) map[string]string {
	extras := map[string]string{}
	for i, col := range cols {
		// A spacer column is nobody's data.
		if value := unguard(cellAt(cells, i)); col.field == "" && (col.heading != "" || value != "") {
			extras[col.extra] = value
		}
	}
	return extras
}

// cellAt allows for rows that leave out their empty cells at the end.
func cellAt(cells []string, i int) string {
	if i < 0 || i >= len(cells) {
		return ""
	}
	return cells[i]
}

func unguard(value string) string {
	if match := guardedNumber.FindStringSubmatch(value); match != nil {
		return profile.Text(match[1] + match[2])
	}
	return value
}
