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
			f := filter{column, map[string]bool{}, option.name == "only"}
			for _, value := range option.entries[heading] {
				f.values[vocab.Fold(value)] = true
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

func (f filter) matches(cell string) bool {
	return f.values[vocab.Fold(cell)] || f.values[vocab.Fold(vocab.Unguard(cell))] || f.values[""] && vocab.IsBlank(cell)
}

// passesFilters keeps a row with a formula error in a filter's column, as a
// problem, since the error hides the value that decides the row.
func (l *List) passesFilters(row table.Row, found *problems) bool {
	for _, f := range l.filters {
		cell := row.Cell(f.column)
		if vocab.IsFormulaError(cell) && !f.matches(cell) {
			found.add(row, f.column, formulaFault(cell), cell)
		} else if f.matches(cell) != f.isOnly {
			return false
		}
	}
	return true
}

// IsFiltered reports whether only or except names the column.
func (l *List) IsFiltered(column int) bool {
	return slices.ContainsFunc(l.filters, func(f filter) bool { return f.column == column })
}
