package roster

import (
	"maps"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// Indicator is a column that can show that someone has left: a status, an end date or a note.
type Indicator struct {
	Column   int
	Topic    vocab.Topic
	Meanings map[string]vocab.Meaning // by cell
}

// Meaning returns what the column says about a row.
func (in Indicator) Meaning(row table.Row) vocab.Meaning {
	return in.Meanings[row.Cell(in.Column)]
}

// findIndicators returns the status and end date columns, and any other that says that someone has left.
func (l *List) findIndicators(known []Indicator) (useful []Indicator) {
	topics := make([]vocab.Topic, len(l.Header.Cells))
	for column := range topics {
		topics[column] = l.indicatorTopic(column)
	}
	for column, topic := range topics {
		in := Indicator{Column: column, Topic: topic}
		switch topic {
		case vocab.Unrelated, vocab.Started, vocab.Rehired, vocab.Effective:
			continue
		case vocab.OtherStatus, vocab.OtherText:
			// Beside a real status, these are more likely to be about something else.
			if slices.ContainsFunc(topics, vocab.Topic.IsStatus) {
				continue
			}
		}
		// Reading notes is slow, and suggestions try many options on one sheet.
		if i := slices.IndexFunc(known, func(k Indicator) bool { return k.Column == in.Column && k.Topic == in.Topic }); i >= 0 {
			in = known[i]
		} else {
			in.Meanings = in.Topic.Meanings(l.spellings(in.Column))
		}
		isAboutLeaving := l.IsEmploymentStatus(in) || topic == vocab.Ended || topic == vocab.Note
		if isAboutLeaving || slices.Contains(slices.Collect(maps.Values(in.Meanings)), vocab.Left) {
			useful = append(useful, in)
		}
	}
	return useful
}

// IsEmploymentStatus reports whether a column's heading says that it is the status of a job or an account, unlike "Pager status".
func (l *List) IsEmploymentStatus(in Indicator) bool {
	if in.Topic == vocab.OtherStatus {
		return vocab.IsAboutEmployment(l.Heading(in.Column))
	}
	return in.Topic.IsStatus()
}

// indicatorTopic returns the topic under which a column's cells may show that someone has left.
func (l *List) indicatorTopic(column int) vocab.Topic {
	switch field := l.Fields[column]; {
	case field == vocab.FirstName, field == vocab.LastName, field == vocab.FullName:
		return vocab.TaggedName
	case field == "" && vocab.Likelihood(vocab.FullName, l.Heading(column)) > 0:
		return vocab.TaggedName
	case field == "", field == vocab.EndDate && !l.IsNamed(field):
		return l.Topics[column]
	default:
		return vocab.Unrelated
	}
}

// spellings returns each different cell of a column once.
func (l *List) spellings(column int) []string {
	cells := map[string]bool{}
	for _, row := range l.Rows {
		cells[row.Cell(column)] = true
	}
	return slices.Collect(maps.Keys(cells))
}

// AnyStatusIs reports whether any status column gives the row one of the meanings.
func (l *List) AnyStatusIs(row table.Row, meanings ...vocab.Meaning) bool {
	return slices.ContainsFunc(l.Indicators, func(in Indicator) bool { return in.Topic.IsStatus() && slices.Contains(meanings, in.Meaning(row)) })
}

// SaysEmployed reports whether a status says that the person works here. An
// account's status does not, since accounts outlive their owners' jobs.
func (l *List) SaysEmployed(row table.Row) bool {
	return slices.ContainsFunc(l.Indicators, func(in Indicator) bool {
		isEmployed := in.Meaning(row) == vocab.Current || in.Meaning(row) == vocab.Away
		return in.Topic.IsStatus() && isEmployed && !vocab.IsAboutAnAccount(l.Heading(in.Column))
	})
}

// checkLeaver reports each sign that someone whom the options keep has left.
func (p *person) checkLeaver() {
	for _, in := range p.list.Indicators {
		// The end date's own column has been read as a date.
		isRead := in.Column == p.list.Column(vocab.EndDate) || p.hasProblemIn(in.Column)
		if !isRead && !p.list.IsDecided(in) {
			p.checkIndicator(in)
		}
	}
	for column := range p.row.Cells {
		if isStruck(p.row.Mark(column)) && p.isNamedBy(column) && !p.hasProblemIn(column) {
			p.problems.add(p.row, column, crossedOut)
			return
		}
	}
}

func (p *person) checkIndicator(in Indicator) {
	l := p.list
	cell := p.row.Cell(in.Column)
	suggestsLeaver := l.suggestsLeaver(in, p.row)
	isOnlyStatus := in.Topic.IsStatus() && !l.Has(Status)
	switch what := l.untrusted(p.row, in.Column); {
	case what != nil && cell != "" && (isOnlyStatus || suggestsLeaver):
		p.problems.add(p.row, in.Column, what)
	case !suggestsLeaver:
	case in.Topic == vocab.Ended && l.DealsWithLeavers():
		p.problems.add(p.row, in.Column, passedDate, Quote(l.Heading(in.Column)))
	case in.Topic == vocab.Ended:
		p.problems.add(p.row, in.Column, unusedEndDate)
	case l.Has(Status):
		p.problems.add(p.row, in.Column, contradiction, cell, Quote(l.Heading(in.Column)))
	default:
		p.problems.add(p.row, in.Column, mayHaveLeft, cell)
	}
}

// suggestsLeaver reports whether a column casts doubt on a row that the options keep.
func (l *List) suggestsLeaver(in Indicator, row table.Row) bool {
	meaning := in.Meaning(row)
	switch {
	case meaning == vocab.Unstated, meaning == vocab.Current:
		return false
	case !l.infersStatus && !l.DealsWithLeavers():
		return true
	case in.Topic == vocab.Ended:
		return !l.statusOverrules(in.Column, row) && l.mayHaveEnded(row.Cell(in.Column)) && !l.isRehired(row, in.Column)
	case in.Topic == vocab.OtherStatus && !l.IsToldWhoLeft() && !l.IsEmploymentStatus(in):
		return vocab.NoteMeaning(row.Cell(in.Column)) == vocab.Left
	case meaning == vocab.Unclear:
		// Once an option says who has left, another column's statuses need not be understood.
		isBrokenStatus := !l.Has(Status) && vocab.IsFormulaError(row.Cell(in.Column))
		return !l.IsToldWhoLeft() || in.Topic == vocab.Note || isBrokenStatus
	default:
		// HR may enter a termination before the last day, and then the date decides.
		return meaning == vocab.Left && vocab.IsNoDate(row.Cell(l.Column(vocab.EndDate)))
	}
}

// statusOverrules reports whether a row's status or end date counts for more than another column of end dates.
// A date in that column is then only a notice.
func (l *List) statusOverrules(column int, row table.Row) bool {
	heading := l.Heading(column)
	// In a list of contractors, "Until" is the end of their contract. In HR's, it may be the end of anything.
	isVagueUntil := vocab.IsUntil(heading) && l.Options.ExtraList == ""
	isVague := isVagueUntil || vocab.IsLastWorked(heading)
	if !l.Has(Status) {
		yieldsToEndDate := isVague && l.Has(vocab.EndDate)
		return yieldsToEndDate || l.AnyStatusIs(row, vocab.Current, vocab.Away)
	}
	// A leave has dates of its own.
	return isVague || l.Status(row) != Active || l.AnyStatusIs(row, vocab.Away)
}

// DealsWithLeavers reports whether an option or an end date leaves out those who have left.
func (l *List) DealsWithLeavers() bool {
	return l.Has(vocab.EndDate) || l.IsToldWhoLeft()
}

// IsToldWhoLeft reports whether an option says who has left. A filter on anything else, such as a department, does not.
func (l *List) IsToldWhoLeft() bool {
	if l.Has(Status) || l.Options.Columns[vocab.EndDate] != "" {
		return true
	}
	return slices.ContainsFunc(l.Indicators, func(in Indicator) bool {
		isAboutLeaving := in.Topic.IsStatus() || in.Topic == vocab.OtherStatus || in.Topic == vocab.Ended
		return isAboutLeaving && l.mayFilterBy(in.Column)
	})
}

// IsDecided reports whether the options say what to do with every value of a
// column. An except list does not: next month's export may add "Retired" to it.
// An empty one does, by saying that the column leaves nobody out.
func (l *List) IsDecided(in Indicator) bool {
	ignoresEndDates := l.IsNamed(vocab.EndDate) && !l.Has(vocab.EndDate)
	if in.Topic == vocab.Ended && ignoresEndDates {
		return true
	}
	return in.Column == l.Column(Status) || l.isSelectedBy(in.Column) || l.IsIgnored(in.Column)
}

// isNamedBy reports whether a cell says who the person is. Another, such as an old phone number, may be crossed out for its own sake.
func (p *person) isNamedBy(column int) bool {
	return column == p.row.FirstFilled() || vocab.IsAddress(p.row.Cell(column)) || p.list.namesPerson(column)
}
