package roster

import (
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// A deleted or inserted cell, or a comma without quotes, moves the rest of a row by one column.
// A status or a filter would then be applied to its neighbor's value, so avara_staff holds
// such a row before anything else. The signs are the row's length, and a stray or missing value.

// findShifted returns the numbers of the rows whose cells have shifted.
func (l *List) findShifted() map[int]bool {
	shifted := map[int]bool{}
	mark := func(rows []table.Row) {
		for _, row := range rows {
			shifted[row.Number] = true
		}
	}
	records := l.records()

	// If most rows are too long, it is the header that is wrong, which stays an error.
	long := table.Where(l.Rows, func(row table.Row) bool {
		return row.Flaw == table.ExtraCells && len(row.AllCells()) <= len(l.Header.Cells)+1 && slices.ContainsFunc(row.AllCells(), vocab.IsAddress)
	})
	if len(long) <= len(records) {
		mark(long)
	}

	short := l.oddlyShort(records)
	for column := range l.Header.Cells {
		fits := l.expectedValues(records, column)
		if fits != nil {
			mark(l.withStrayValue(records, column, fits))
		}
		if len(short) > 0 && l.decidesAccess(column) {
			mark(table.Where(short, l.hasLostCell(records, column, fits)))
		}
	}
	return shifted
}

// records returns the rows that are shaped like a person's. It leaves out titles and totals, which have any shape.
func (l *List) records() []table.Row {
	return table.Where(l.Rows, func(row table.Row) bool { return row.Flaw == table.NoFlaw && row.Filled() > 2 })
}

// checkShiftedColumns finds a shift in most rows. No row then stands out, so it takes a column whose values are known.
func (l *List) checkShiftedColumns(found *problems) {
	const fewestRows = 2
	records := l.records()
	for column := range l.Header.Cells {
		fits := l.knownValues(column)
		if fits == nil {
			continue
		}
		misfits := table.Where(records, func(row table.Row) bool { return !fits(row.Cell(column)) })
		fitting := len(records) - len(misfits)
		for _, neighbor := range []int{column - 1, column + 1} {
			strays := table.Count(misfits, neighbor, fits)
			isInMostRows := strays >= fewestRows && strays > fitting
			if isInMostRows && !l.areAlike(column, neighbor) && table.Count(records, neighbor, fits) == strays {
				found.add(l.Header, column, shiftedColumn, l.Label(neighbor))
				return
			}
		}
	}
}

// knownValues returns a test for the values that keep someone on the list, if the options know them all. Otherwise it returns nil.
func (l *List) knownValues(column int) func(cell string) bool {
	if column == l.Column(vocab.Email) {
		return vocab.IsAddress
	}
	if column != l.Column(Status) && !l.isSelectedBy(column) {
		return nil
	}
	listed, _ := l.listedValues(column)
	// Opposite flags may stand side by side, and any column may be blank.
	listed = slices.DeleteFunc(listed, func(value string) bool { return value == "" || isFlag(value) })
	isListed := map[string]bool{}
	for _, value := range listed {
		isListed[value] = true
	}
	return func(cell string) bool { return isListed[vocab.Fold(cell)] }
}

// oddlyShort returns the rows of a text file that are shorter than its writer makes the others.
func (l *List) oddlyShort(records []table.Row) []table.Row {
	if l.Name != "" {
		return nil // A workbook's rows have no length.
	}
	width := l.Header.Width()
	short := table.Where(records, func(row table.Row) bool { return len(row.Cells) < width })
	if len(short) == 1 {
		return short
	}
	keepsEmptyCells := slices.ContainsFunc(records, func(row table.Row) bool { return len(row.Cells) >= width && row.Width() < width })
	return table.Where(short, func(row table.Row) bool { return keepsEmptyCells && len(row.Cells) == width-1 })
}

// hasLostCell returns a test of a short row. People who type a row leave out its last
// commas, so it takes a second sign, in a column that decides access.
func (l *List) hasLostCell(records []table.Row, column int, fits func(cell string) bool) func(table.Row) bool {
	counts := map[string]int{}
	for _, row := range records {
		counts[vocab.Fold(row.Cell(column))]++
	}
	mustFit := fits != nil && (column == l.Column(Status) || l.isSelectedBy(column))
	hasSlidLeft := l.hasSlidLeft(records, column)

	return func(row table.Row) bool {
		isUnique := counts[vocab.Fold(row.Cell(column))] == 1
		hasOddValue := mustFit && isUnique && !fits(row.Cell(column))
		// Holding someone who plainly has no access would let them keep it.
		if column < row.Width() || l.Status(row) == Suspended || l.endsEmployment(row) {
			return hasOddValue
		}
		othersFillIt := isUnique && len(records) > 1 && !l.holdsPermission(column)
		return hasOddValue || othersFillIt || hasSlidLeft(row)
	}
}

// hasSlidLeft returns a test of whether a row is the only one with a column's kind of value, a date or a flag, in the column before.
func (l *List) hasSlidLeft(records []table.Row, column int) func(table.Row) bool {
	belongsHere := vocab.IsDate
	if l.holdsPermission(column) {
		belongsHere = isFlag
	}
	hasStray := column > 0 && !l.decidesAccess(column-1) && table.Count(records, column-1, belongsHere) == 1
	return func(row table.Row) bool { return hasStray && belongsHere(row.Cell(column-1)) }
}

func (l *List) holdsPermission(column int) bool {
	return slices.Contains(profile.Privileges, l.Fields[column])
}

// decidesAccess reports whether a column holds a status, a filter's values, a date of employment or a permission.
func (l *List) decidesAccess(column int) bool {
	isAboutLeaving := l.Topics[column].IsStatus() || l.Topics[column] == vocab.Ended
	return l.mayFilterBy(column) || isAboutLeaving || slices.Contains(accessFields, l.Fields[column])
}

var accessFields = append([]string{vocab.StartDate, vocab.EndDate}, profile.Privileges...)

func isFlag(cell string) bool {
	_, ok := vocab.YesOrNo(cell)
	return ok
}

// expectedValues returns a test of whether a cell belongs in a column, or nil if any cell might.
func (l *List) expectedValues(records []table.Row, column int) func(cell string) bool {
	const usualCount = 3
	listed, isCategory := l.listedValues(column)
	switch {
	case column == l.Column(vocab.Email):
		return vocab.IsAddress
	case column == l.Column(vocab.StartDate), l.Topics[column] == vocab.Started:
		return vocab.IsDate
	case !isCategory:
		return nil
	}
	// Yes and no are one kind of value, so that opposite flags can stand side by side.
	kind := func(cell string) string {
		if isFlag(cell) {
			return "yes"
		}
		return vocab.Fold(cell)
	}
	counts := map[string]int{}
	for _, row := range records {
		counts[kind(row.Cell(column))]++
	}
	for _, value := range listed {
		counts[kind(value)] = usualCount
	}
	return func(cell string) bool { return cell != "" && counts[kind(cell)] >= usualCount }
}

// withStrayValue returns the rows whose value for a column is in the next one, which otherwise has no such values.
func (l *List) withStrayValue(records []table.Row, column int, fits func(cell string) bool) (shifted []table.Row) {
	misfits := table.Where(records, func(row table.Row) bool { return !fits(row.Cell(column)) })
	fitting := len(records) - len(misfits)
	if fitting < len(misfits) && !l.isSelectedBy(column) {
		return nil // A value that does not fit is nothing unusual here.
	}
	for _, neighbor := range []int{column - 1, column + 1} {
		strays := table.Where(misfits, func(row table.Row) bool { return fits(row.Cell(neighbor)) })
		areFew := len(strays) > 0 && len(strays) <= fitting
		if areFew && !l.areAlike(column, neighbor) && table.Count(records, neighbor, fits) == len(strays) {
			shifted = append(shifted, strays...)
		}
	}
	return shifted
}

// areAlike reports whether a neighbor's heading says that it holds addresses or dates too.
func (l *List) areAlike(column, neighbor int) bool {
	if column == l.Column(vocab.Email) {
		return vocab.Likelihood(vocab.Email, l.Heading(neighbor)) > 0 || vocab.IsAboutSomeoneElse(l.Heading(neighbor))
	}
	isStart := column == l.Column(vocab.StartDate) || l.Topics[column] == vocab.Started
	_, saysDate := vocab.Subject(l.Heading(neighbor))
	return isStart && (saysDate || neighbor == l.Column(vocab.EndDate) || l.Topics[neighbor] == vocab.Ended)
}

// isSelectedBy reports whether the only option names the column.
func (l *List) isSelectedBy(column int) bool {
	return slices.ContainsFunc(l.filters, func(f filter) bool { return f.column == column && f.isOnly })
}

// shiftedEntry is the entry of a shifted row, which believes no cell. The name only helps a reader to find the row.
func (p *person) shiftedEntry() Entry {
	name := p.list.readPerson(p.row).Profile
	entry := Entry{
		Row: p.row.Number, Profile: profile.Profile{FirstName: name.FirstName, LastName: name.LastName}, Standing: Active,
		Problem: p.list.describeAll(p.problems), InDoubt: append([]string{vocab.Email, EmployeeID, Status}, profile.FieldNames...),
		Mentions: p.mentions(), Extra: p.list.peopleCells(table.Row{}),
	}
	for _, cell := range p.row.AllCells() {
		isPhrase := strings.Contains(cell, " ") && !strings.ContainsAny(cell, "0123456789")
		if address := embeddedAddress.FindString(profile.Email(cell)); address != "" {
			entry.Shifted = append(entry.Shifted, address)
		} else if !isPhrase && !vocab.IsBlank(cell) {
			entry.Shifted = append(entry.Shifted, idWithDecimals.ReplaceAllString(vocab.Unguard(cell), "$1"))
		}
	}
	return entry
}
