package roster

import (
	"maps"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// checkStructure finds the rows that put others in doubt. It comes before the
// filters, which shifted cells or a heading could match by accident.
func (l *List) checkStructure(found *problems) {
	// A filter that asks each row for its own status does not depend on headings.
	ignoresHeadings := slices.ContainsFunc(l.filters, func(f filter) bool { return f.isOnly && !f.values[""] && l.Topics[f.column].IsStatus() })
	var headings problems
	if !ignoresHeadings {
		headings = l.headingsAboveHeader()
	}
	for i, row := range l.Rows {
		switch {
		case row.Flaw != table.NoFlaw && !l.shifted[row.Number]:
			found.add(row, row.FlawedColumn(), flaws[row.Flaw])
		case l.mayBeAnyone(row):
			found.add(row, l.Column(vocab.Email), uncalculatedPerson)
		case hasAddress(row), l.shifted[row.Number]:
			// A person follows, so those rows were headings and not footnotes.
			*found = append(*found, headings...)
			headings = nil
		case i == 0 && isSecondHeader(row):
			found.add(row, -1, secondHeader)
		case !ignoresHeadings:
			if text := l.nonStaffHeading(row); text != "" {
				headings.add(row, -1, groupHeading, text)
			}
		}
	}
}

// headingsAboveHeader returns the rows above the header that head people who do not work here.
func (l *List) headingsAboveHeader() (headings problems) {
	for _, row := range l.Above {
		texts := headingTexts(row)
		if len(texts) != 1 || !vocab.PlainlyHeadsNonStaff(texts[0]) {
			continue
		}
		// Unless the header repeats for each group, such a row is more likely a title or a summary.
		if l.RepeatsHeader || vocab.IsStatusLine(texts[0]) {
			headings.add(row, -1, groupHeading, texts[0])
		}
	}
	return headings
}

// mayBeAnyone reports whether a row's email address is a formula without a result, and it has no ID.
func (l *List) mayBeAnyone(row table.Row) bool {
	if row.Cell(l.Column(vocab.Email)) != table.Uncalculated {
		return false
	}
	id := row.Cell(l.Column(EmployeeID))
	return vocab.IsBlank(id) || vocab.IsFormulaError(id)
}

func isSecondHeader(row table.Row) bool {
	return row.Has(vocab.IsSubheading) && !slices.ContainsFunc(headingTexts(row), vocab.IsStatusLine)
}

// nonStaffHeading returns the text that makes a row a heading over people who do not work here, or "".
func (l *List) nonStaffHeading(row table.Row) string {
	texts := headingTexts(row)
	if len(texts) == 0 || l.hasStatusAndID(row) {
		return ""
	}
	if len(texts) == 1 && vocab.HeadsNonStaff(texts[0]) {
		return texts[0]
	}
	// Beside other text, it may be a cell of someone who has no address.
	isOwnStatus := l.Topics[min(row.FirstFilled(), len(l.Topics)-1)].IsStatus() && len(vocab.Words(texts[0])) == 1
	for i, text := range texts {
		leadsRow := i == 0 && !isOwnStatus
		mayBeHeading := leadsRow || vocab.IsStatusLine(text)
		if mayBeHeading && vocab.PlainlyHeadsNonStaff(text) {
			return text
		}
	}
	return ""
}

// hasStatusAndID reports whether a row has both, which tells a person from a heading with a count.
func (l *List) hasStatusAndID(row table.Row) bool {
	status := row.Cell(l.Column(Status))
	if status == "" || vocab.IsStatusLine(status) {
		return false
	}
	for column, cell := range row.Cells {
		if cell == "" || cell == status || strings.ContainsAny(cell, " :(") {
			continue
		}
		mayHoldIDs := !l.Has(EmployeeID) && vocab.IDLikelihood(l.Heading(column)) > 0
		if column == l.Column(EmployeeID) || mayHoldIDs {
			return true
		}
	}
	return false
}

// headingTexts returns a row's different texts without any counts, or nothing if it has too many for a heading.
func headingTexts(row table.Row) (texts []string) {
	const mostUnlabeled = 2
	if isFooter(row) {
		return nil
	}
	unlabeled := 0
	for _, cell := range row.Cells {
		switch last := len(texts) - 1; {
		case vocab.IsBlank(cell), slices.Contains(texts, cell), last >= 0 && vocab.IsCount(cell):
		case last >= 0 && (strings.HasSuffix(texts[last], ":") || vocab.Fold(texts[last]) == "status"):
			texts[last] = strings.TrimSuffix(texts[last], ":") + ": " + cell
		default:
			texts = append(texts, cell)
			if !strings.Contains(cell, ":") {
				unlabeled++
			}
		}
		if unlabeled > mostUnlabeled {
			return nil
		}
	}
	return texts
}

func isFooter(row table.Row) bool {
	return row.Filled() <= 2 && vocab.IsFooter(row.Cell(row.FirstFilled())) && !hasAddress(row)
}

// checkEnding finds a list that stops at its header or in the middle of a row, since everyone after that would seem to have left.
func (l *List) checkEnding() (found problems) {
	// An extra list, such as one of locums, may well have nobody.
	if len(l.Rows) == 0 && l.Options.ExtraList == "" && !slices.ContainsFunc(l.Above, looksLikePerson) {
		found.addForList(noRows)
		return found
	}
	if l.Ending == table.Closed || len(l.Rows) == 0 {
		return nil
	}
	last := l.Rows[len(l.Rows)-1]
	column := len(last.Cells) - 1
	switch {
	case isFooter(last):
		// Nobody comes after a report's total.
	case l.Ending == table.OpenRow, l.lacksNeededCell(last):
		found.add(last, -1, cutRow)
	case l.isUnfinished(last, column):
		found.add(last, column, cutCell)
	}
	return found
}

// lacksNeededCell finds a cut where other rows are short too, since some writers leave out a row's last empty cells.
func (l *List) lacksNeededCell(last table.Row) bool {
	isMissing := func(column int) bool { return column >= len(last.Cells) }
	p := &person{list: l, row: last}
	p.readStatus()
	p.readValues()
	return slices.ContainsFunc(p.problems, func(problem Problem) bool { return isMissing(problem.Column) })
}

// isUnfinished reports whether the file's last cell looks like only the start of its value.
func (l *List) isUnfinished(last table.Row, column int) bool {
	listed, isCategory := l.listedValues(column)
	cell := last.Cell(column)
	field := l.Fields[column]
	isKnown, startsKnown := matchValues(cell, slices.Concat(listed, Distinct(l.Rows[:len(l.Rows)-1], column)))
	switch {
	case isKnown:
		return false
	case field == vocab.Email:
		return startsKnown || !vocab.IsAddress(cell)
	case isCategory:
		return startsKnown
	case field == vocab.StartDate, field == vocab.EndDate:
		// 12/31/20 is a date too, but may be the start of 12/31/2026.
		isHalfAYear := strings.HasSuffix(cell, "20") && vocab.IsDate(cell+"26")
		isWhole := vocab.IsDate(cell) || vocab.IsNoDate(cell)
		return isHalfAYear || !isWhole
	case slices.Contains(nameFields, field) && cell != "":
		return false // The start of a name is a name.
	default:
		return l.readPerson(last).hasProblemIn(column)
	}
}

// matchValues reports whether a cell is one of the values, or the start of one. Of an address, only the domain counts.
func matchValues(cell string, values []string) (isOne, startsOne bool) {
	key := func(text string) string { return vocab.Fold(text[strings.LastIndex(text, "@")+1:]) }
	start := key(cell)
	for _, value := range values {
		whole := key(value)
		isOne = isOne || whole == start
		startsOne = startsOne || strings.HasPrefix(whole, start)
	}
	return isOne, startsOne
}

// listedValues returns the values that the options expect in a column. In a column of categories,
// such as statuses, a new value may turn up any day, so a problem alone is no sign of a cut.
func (l *List) listedValues(column int) (values []string, isCategory bool) {
	for _, f := range l.filters {
		if f.column == column && len(f.values) > 0 {
			values = slices.AppendSeq(values, maps.Keys(f.values))
			isCategory = true
		}
	}
	switch {
	case l.Topics[column].IsStatus():
		return slices.AppendSeq(values, maps.Keys(l.statuses)), true
	case column == l.Column(vocab.Role):
		return slices.Concat(values, sortedKeys(l.roles), profile.Roles), true
	default:
		return values, isCategory
	}
}
