package suggest

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// offerEmployeeID changes the result's keys, so for options that are already in use it is only a comment.
func offerEmployeeID(list *roster.List, rows rows, isInUse bool) suggestion {
	best, bestRank := -1, 0
	for column, heading := range list.Header.Cells {
		if rank := vocab.IDLikelihood(heading); rank > bestRank && canName(list, column) && holdsIDs(list, rows, column) {
			best, bestRank = column, rank
		}
	}
	switch {
	case best < 0 || list.IsNamed(roster.EmployeeID):
		return suggestion{}
	case list.Options.ForStaff:
		return column(roster.EmployeeID, list.Heading(best), "This follows each person through a change of name or email address.")
	case isInUse:
		return note("", "", "To key the result by ID and not by address, add employee_id = "+roster.Quote(list.Heading(best))+" to columns.")
	default:
		return column(roster.EmployeeID, list.Heading(best), "This keys the result by ID. Remove it if your resources are already keyed by address.")
	}
}

// holdsIDs reports whether most people have a value of their own, which is neither a tax ID nor a row number.
func holdsIDs(list *roster.List, rows rows, column int) bool {
	ids := slices.DeleteFunc(roster.Distinct(rows, column), vocab.IsBlank)
	missing := table.Count(rows, column, vocab.IsBlank)
	isShared := 10*(len(ids)+missing) < 9*countPeople(list, rows)
	mayNumberRows := vocab.HeadingKey(list.Heading(column)) == "id" && len(ids) > 0 && list.Rows[0].Cell(column) == "1"
	return 2*missing < len(rows) && !isShared && !mayNumberRows &&
		table.Count(list.Rows, column, vocab.MayBeTaxID) == 0 && !slices.ContainsFunc(ids, vocab.IsAddress)
}
