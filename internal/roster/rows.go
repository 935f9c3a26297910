package roster

import (
	"cmp"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// chooseRows returns the current staff, and the rows that are left out. No other step leaves anyone out.
func (l *List) chooseRows() (people []*person, leftOut []table.Row) {
	for _, row := range l.Rows {
		p := &person{list: l, row: row}
		switch {
		case row.Flaw != table.NoFlaw:
			// checkStructure has made this an error.
		case !l.withoutOptions && isFooter(row):
			// A report's total is nobody, and could never be mended.
		case l.hasLeft(row), !l.passesFilters(row, &p.problems), !l.isEmployedToday(row, &p.problems):
			leftOut = append(leftOut, row)
		default:
			p.readStatus()
			people = append(people, p)
		}
	}
	return people, leftOut
}

// KeptRows returns the rows that the options do not leave out.
func (l *List) KeptRows() []table.Row {
	people, _ := l.chooseRows()
	rows := make([]table.Row, len(people))
	for i, p := range people {
		rows[i] = p.row
	}
	return rows
}

// hasLeft reports whether a row's status, such as "Terminated", leaves it out.
// The statuses option says so, or without any options the words in vocab/lists.go.
func (l *List) hasLeft(row table.Row) bool {
	if l.withoutOptions {
		return l.AnyStatusIs(row, vocab.Left) && !l.SaysEmployed(row)
	}
	return l.Status(row) == Left
}

// Status returns Active, Suspended or Left, or "" if the options do not say.
func (l *List) Status(row table.Row) string {
	if !l.Has(Status) {
		return ""
	}
	cell := row.Cell(l.Column(Status))
	return cmp.Or(l.statuses[vocab.Fold(cell)], l.statuses[vocab.Fold(vocab.Unguard(cell))])
}

func (p *person) readStatus() {
	if !p.list.Has(Status) {
		return
	}
	switch status, cell := p.list.Status(p.row), p.cell(Status); {
	case status != "":
		p.Suspended = status == Suspended
	case cell == "":
		p.report(Status, noStatus)
	case vocab.IsFormulaError(cell):
		p.report(Status, formulaFault(cell), cell)
	default:
		p.report(Status, unknownStatus, cell)
	}
}
