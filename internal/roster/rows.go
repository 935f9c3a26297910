package roster

import (
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// mostPeople keeps a result within about 2 GB, once the plugin protocol has copied each of its values.
func (l *List) mostPeople() int {
	const mostValues, valuesBesideCells = 3_000_000, 20
	if l.Options.ForStaff {
		return MaxEntries
	}
	return mostValues / (len(l.Header.Cells) + valuesBesideCells)
}

// chooseRows returns the current staff, and the rows that are left out. No other step
// leaves anyone out. Past mostPeople, the staff are only counted.
func (l *List) chooseRows() (people []*person, leftOut []table.Row, count int) {
	for _, row := range l.Rows {
		var found problems
		switch {
		case row.Flaw != table.NoFlaw:
			// checkStructure makes this an error.
		case !l.withoutOptions && isFooter(row):
			// A report's total is nobody, and could never be mended.
		case l.hasLeft(row), !l.passesFilters(row, &found), !l.isEmployedToday(row, &found):
			if l.namesAnyone(row) {
				leftOut = append(leftOut, row)
			}
		default:
			if count++; count <= l.mostPeople() {
				people = append(people, &person{list: l, row: row, problems: found})
			}
		}
	}
	return people, leftOut, count
}

// KeptRows returns the rows that the options do not leave out.
func (l *List) KeptRows() []table.Row {
	people, _, _ := l.chooseRows()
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
		return l.statusThatSaysLeft(row) >= 0 && !l.SaysEmployed(row)
	}
	return l.Status(row) == Left
}

// statusThatSaysLeft returns a status column whose words say that the person has left, or -1.
func (l *List) statusThatSaysLeft(row table.Row) int {
	for _, in := range l.Indicators {
		if in.Topic.IsStatus() && in.Meaning(row) == vocab.Left && l.unreal(row, in.Column) == nil {
			return in.Column
		}
	}
	return -1
}

// Status returns Active, Suspended or Left, or "" if the options do not say or the cell is not real.
func (l *List) Status(row table.Row) string {
	if !l.Has(Status) || l.unreal(row, l.Column(Status)) != nil {
		return ""
	}
	return lookUp(l.statuses, row, l.Column(Status))
}

func (p *person) readStatus() {
	if !p.list.Has(Status) || !p.checkReal(Status) {
		return
	}
	switch status, cell := p.list.Status(p.row), p.cell(Status); {
	case status != "":
		p.Suspended = status == Suspended
	case cell == "":
		p.report(Status, noStatus)
	case vocab.IsFormulaError(cell):
		p.report(Status, formulaError, cell)
	default:
		p.report(Status, unknownStatus, cell)
	}
}
