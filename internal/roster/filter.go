package roster

import (
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// filter is one heading of the only or the except option.
type filter struct {
	column int
	values map[string]bool // folded
	isOnly bool

	plain map[string]bool // the values, in their plainSpelling
}

func (l *List) newFilters() ([]filter, error) {
	var filters []filter
	for _, option := range []struct {
		name    string
		entries map[string][]string
	}{{"only", l.Options.Only}, {"except", l.Options.Except}} {
		for _, heading := range sortedKeys(option.entries) {
			column, err := l.Find(heading)
			if err != nil {
				return nil, fmt.Errorf("the %s option names %w", option.name, err)
			}
			f := filter{column: column, values: map[string]bool{}, isOnly: option.name == "only", plain: map[string]bool{}}
			for _, value := range option.entries[heading] {
				f.values[vocab.Fold(value)], f.plain[plainSpelling(value)] = true, true
			}
			if f.isOnly && l.topics[column].IsStatus() {
				f.allowRespellings(Distinct(l.Rows, column))
			}
			filters = append(filters, f)
		}
	}
	return filters, nil
}

// allowRespellings stops only from dropping an employee over "Active." or "Full Time".
func (f filter) allowRespellings(statuses []string) {
	key := func(value string) string { return vocab.Fold(vocab.PlainWords(value)) }
	listed := map[string]bool{}
	for value := range f.values {
		listed[key(value)] = true
	}
	for _, status := range statuses {
		if key(status) != "" && listed[key(status)] {
			f.values[vocab.Fold(status)] = true
		}
	}
}

func (f filter) matches(row table.Row) bool {
	return f.values[""] && vocab.IsBlank(row.Cell(f.column)) ||
		slices.ContainsFunc(optionKeys(row, f.column), func(key string) bool { return f.values[key] })
}

// passesFilters keeps a row whose value in a filter's column is not real, as a problem.
func (l *List) passesFilters(row table.Row, found *problems) bool {
	for _, f := range l.filters {
		if what := l.filterFault(f, row); what != nil {
			found.add(row, f.column, what, row.Cell(f.column))
		} else if f.matches(row) != f.isOnly {
			return false
		}
	}
	return true
}

// filterFault returns why a filter cannot decide a row, or nil.
func (l *List) filterFault(f filter, row table.Row) *fault {
	cell, mark := row.Cell(f.column), row.Mark(f.column)
	switch {
	case !f.isOnly && len(f.values) == 0:
		return nil // It decides nothing.
	case !f.isOnly && isStruck(mark) && l.namesPerson(f.column) && f.matches(row):
		return nil // This is how the user settles a crossed-out person.
	case mark == table.Covered && f.matches(row) == f.isOnly:
		return nil // A blank is enough to stay in.
	case vocab.IsFormulaError(cell) && !f.matches(row):
		return formulaFault(cell)
	case l.isRespelled(f, row):
		return respelledValue
	default:
		return l.unreal(row, f.column)
	}
}

// isRespelled finds "North." where the filter lists "North", or 420 for 0420, as when a spreadsheet
// has saved a CSV file again. They may be two values, so the user settles it by listing the other too.
func (l *List) isRespelled(f filter, row table.Row) bool {
	if slices.ContainsFunc(l.filters, func(other filter) bool { return other.column == f.column && other.matches(row) }) {
		return false
	}
	plain := plainSpelling(row.Cell(f.column))
	return plain != "" && f.plain[plain]
}

func plainSpelling(value string) string {
	if number, ok := vocab.WholeNumber(value); ok {
		return number
	}
	return vocab.PlainWords(value)
}

// IsFiltered reports whether only or except names the column.
func (l *List) IsFiltered(column int) bool {
	return slices.ContainsFunc(l.filters, func(f filter) bool { return f.column == column })
}
