package suggest

import (
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// These guesses use except. With only, one blank cell would end an employee's access.

// guessGuests leaves out a directory's guests, who are not staff.
func guessGuests(list *roster.List, rows rows) suggestion {
	where := func(column int, test func(string) bool) suggestion {
		return except(list, column, slices.DeleteFunc(roster.Distinct(rows, column), func(cell string) bool { return !test(cell) }))
	}
	var s suggestion
	if userType, err := list.Find("User type"); err == nil && !list.IsFiltered(userType) {
		s = where(userType, func(cell string) bool { return vocab.Fold(cell) == "guest" })
		rows = apply(list, s).KeptRows()
	}
	return s.with(where(list.Column(vocab.Email), vocab.IsGuest))
}

// guessPrimaryPosition handles payroll exports with a row for each position,
// provided that everyone has a primary one.
func guessPrimaryPosition(list *roster.List, rows rows) suggestion {
	flag := slices.IndexFunc(list.Header.Cells, func(heading string) bool { subject, _ := vocab.Subject(heading); return subject == "primary" })
	if flag < 0 || list.IsFiltered(flag) {
		return suggestion{}
	}
	others := slices.DeleteFunc(roster.Distinct(rows, flag), func(cell string) bool { yes, _ := vocab.YesOrNo(cell); return yes })
	s := except(list, flag, others)
	if countPeople(list, apply(list, s).KeptRows()) < countPeople(list, rows) {
		return suggestion{}
	}
	return s
}

// except adds to the entry that the column has, however the user spelled its heading.
func except(list *roster.List, column int, values []string) (s suggestion) {
	if len(values) == 0 || !canName(list, column) {
		return s
	}
	heading := list.Heading(column)
	for _, given := range sortedKeys(list.Options.Except) {
		if found, _ := list.Find(given); found == column {
			heading = given
		}
	}
	s.Except = map[string][]string{heading: slices.Concat(list.Options.Except[heading], values)}
	return s.with(note("except", heading, leavesOut(list, s)))
}

// leavesOut says how many people a suggestion leaves out.
func leavesOut(list *roster.List, s suggestion) string {
	return leftOut(list, list.KeptRows(), apply(list, s).KeptRows())
}

func leftOut(list *roster.List, before, after rows) string {
	switch count := countPeople(list, before) - countPeople(list, after); count {
	case 0:
		return "Leaves out nobody in this file."
	case 1:
		return "Leaves out 1 person."
	default:
		return fmt.Sprintf("Leaves out %d people.", count)
	}
}

// countPeople counts rows that share an address once.
func countPeople(list *roster.List, rows rows) int {
	email := list.Column(vocab.Email)
	addressed := table.Where(rows, func(row table.Row) bool { return !vocab.IsBlank(row.Cell(email)) })
	return len(rows) - len(addressed) + len(roster.Distinct(addressed, email))
}
