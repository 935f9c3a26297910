package roster

import (
	"fmt"
	"maps"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// suggestion is the user's options with guesses added, for an error to print.
type suggestion struct {
	Options
	table        *table
	blankColumns []string               // required fields that have no likely column
	comments     map[[2]string][]string // by option and key
}

// suggest works in steps, and each step sees the rows that the earlier ones keep.
func suggest(failed *reader) *suggestion {
	s := &suggestion{Options: failed.options, table: failed.table, comments: map[[2]string][]string{}}
	s.Columns, s.Roles, s.Only, s.Except = editable(s.Columns), editable(s.Roles), editable(s.Only), editable(s.Except)
	if len(s.table.otherSheets) > 0 {
		s.Sheet = s.table.sheet
		s.comment("sheet", "", "Or: %s", quoteAll(s.table.otherSheets))
	}
	s.suggestColumns()
	s.suggestToday()
	s.suggestStatusFilters()
	s.suggestGuestFilter()
	s.suggestEndDate()
	s.suggestStartDate()
	s.suggestToday()
	s.suggestDateOrder()
	s.suggestOtherFilters()
	s.suggestPrimaryPosition()
	s.suggestPermissions()
	s.suggestRoles()
	// A comment alone is not a reason to print the user's own options again.
	if s.Today != failed.options.Today {
		s.comment("today", "", `This is UTC. For Pacific time, use timeadd(plantimestamp(), "-8h").`)
	} else if s.Today != "" && s.block() != (&suggestion{Options: failed.options}).block() {
		s.comment("today", "", "Keep your own expression for this.")
	}
	return s
}

func editable[V any](m map[string]V) map[string]V {
	copied := map[string]V{}
	maps.Copy(copied, m)
	return copied
}

func (s *suggestion) comment(option, key, format string, args ...any) {
	at := [2]string{option, key}
	s.comments[at] = append(s.comments[at], fmt.Sprintf(format, args...))
}

// reader tries the options as they are so far.
func (s *suggestion) reader() *reader {
	r, _ := newReader(s.table, s.Options) // Every filter's heading was found before it was added.
	r.isTrial = true
	return r
}

// kept returns the rows that pass the filters, and that no date plainly leaves out.
func (s *suggestion) kept() (*reader, []row) {
	r := s.reader()
	return r, slices.DeleteFunc(slices.Clone(r.rows), func(row row) bool {
		before := len(r.found)
		return row.problem != "" || !r.passesFilters(row) || !r.isEmployedToday(row) && len(r.found) == before
	})
}

// canName reports whether an option can refer to the column by its heading.
func (s *suggestion) canName(column int) bool {
	found, err := s.table.find(s.table.heading(column))
	return err == nil && found == column
}

func (s *suggestion) suggestRoles() {
	const mostTitles = 1000
	r, rows := s.kept()
	if s.DefaultRole != "" {
		return
	}
	if !r.has(roleField) {
		s.comment("default_role", "", `No column looks like a job title. Give everyone a role, such as "Other".`)
		return
	}
	listed := map[string]bool{}
	for title := range s.Roles {
		listed[fold(title)] = true
	}
	for _, title := range distinct(rows, r.column(roleField)) {
		if !isBlank(title) && !isFormulaError(title) && !listed[fold(title)] && !profile.IsListedRole(title) && len(s.Roles) < mostTitles {
			s.Roles[title] = profile.LikelyRole(title)
		}
	}
}
