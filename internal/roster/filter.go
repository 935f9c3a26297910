package roster

import (
	"fmt"
	"slices"
	"strings"
)

// filter is one heading of the only or the except option.
type filter struct {
	column int
	values map[string]bool // folded
	isOnly bool
}

func newFilters(t *table, options Options) ([]filter, error) {
	var filters []filter
	for _, option := range []struct {
		name    string
		entries map[string][]string
	}{{"only", options.Only}, {"except", options.Except}} {
		for _, heading := range sortedKeys(option.entries) {
			column, err := t.find(heading)
			if err != nil {
				return nil, fmt.Errorf("the %s option names %w", option.name, err)
			}
			f := filter{column, map[string]bool{}, option.name == "only"}
			for _, value := range option.entries[heading] {
				f.values[fold(value)] = true
			}
			filters = append(filters, f)
		}
	}
	return filters, nil
}

func (f filter) keeps(r row) bool {
	cell := r.cell(f.column)
	matches := f.values[fold(cell)] || f.values[fold(unguard(cell))] || f.values[""] && isBlank(cell)
	return matches == f.isOnly
}

// allowRespelledStatuses stops only from dropping an employee over "Active." or "Full Time".
func (r *reader) allowRespelledStatuses() {
	key := func(value string) string { return fold(plainWords(value)) }
	for _, f := range r.filters {
		if !f.isOnly || !slices.ContainsFunc(r.signs, func(s sign) bool { return s.isStatus() && s.column == f.column }) {
			continue
		}
		listed := map[string]bool{}
		for value := range f.values {
			listed[key(value)] = true
		}
		for _, value := range distinct(r.rows, f.column) {
			if key(value) != "" && listed[key(value)] {
				f.values[fold(value)] = true
			}
		}
	}
}

// passesFilters refuses a formula error in a filter's column, since it hides
// the value that decides the row.
func (r *reader) passesFilters(row row) bool {
	broken := -1
	for _, f := range r.filters {
		cell := row.cell(f.column)
		if isFormulaError(cell) && !f.values[fold(cell)] {
			broken = f.column
		} else if !f.keeps(row) {
			return false
		}
	}
	if broken >= 0 {
		r.found.add(r.place(row, broken), "%s", formulaProblem(row.cell(broken)))
	}
	return broken < 0
}

// describeFilters shows the statuses that the filters saw.
func (r *reader) describeFilters() string {
	var description strings.Builder
	for _, s := range r.signs {
		if s.isStatus() {
			fmt.Fprintf(&description, " The values in %s are %s.", r.label(s.column), quoteAll(distinct(r.rows, s.column)))
		}
	}
	return description.String()
}

// distinct returns a column's values in their first spelling and order.
func distinct(rows []row, column int) []string {
	var values []string
	seen := map[string]bool{}
	for _, r := range rows {
		if key := fold(r.cell(column)); !seen[key] && r.problem == "" {
			seen[key] = true
			values = append(values, r.cell(column))
		}
	}
	return values
}

func (r *reader) hasFilter(test func(filter) bool) bool {
	return slices.ContainsFunc(r.filters, test)
}

func (r *reader) isFiltered(column int) bool {
	return r.hasFilter(func(f filter) bool { return f.column == column })
}
