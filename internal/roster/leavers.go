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
func (l *List) findIndicators(known []Indicator) []Indicator {
	var all, useful []Indicator
	for column := range l.Header.Cells {
		all = append(all, Indicator{Column: column, Topic: l.indicatorTopic(column)})
	}
	hasStatus := slices.ContainsFunc(all, func(in Indicator) bool { return in.Topic.IsStatus() })
	for _, in := range all {
		switch in.Topic {
		case vocab.Unrelated, vocab.Started, vocab.Rehired, vocab.Effective:
			continue
		case vocab.OtherStatus, vocab.OtherText:
			// Beside a real status, these are more likely to be about something else.
			if hasStatus {
				continue
			}
		}
		// Reading notes is slow, and suggestions try many options on one sheet.
		if i := slices.IndexFunc(known, func(k Indicator) bool { return k.Column == in.Column && k.Topic == in.Topic }); i >= 0 {
			in = known[i]
		} else {
			in.Meanings = in.Topic.Meanings(l.spellings(in.Column))
		}
		if in.Topic.IsStatus() || in.Topic == vocab.Ended || in.Topic == vocab.Note || l.isLikelyStatus(in) || slices.Contains(slices.Collect(maps.Values(in.Meanings)), vocab.Left) {
			useful = append(useful, in)
		}
	}
	return useful
}

func (l *List) isLikelyStatus(in Indicator) bool {
	return in.Topic == vocab.OtherStatus && vocab.IsAboutEmployment(l.Heading(in.Column))
}

func (l *List) indicatorTopic(column int) vocab.Topic {
	switch l.fields[column] {
	case vocab.FirstName, vocab.LastName, vocab.FullName:
		return vocab.TaggedName
	case "":
		if vocab.Likelihood(vocab.FullName, l.Heading(column)) > 0 {
			return vocab.TaggedName
		}
		return l.topics[column]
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
		return in.Topic.IsStatus() && (in.Meaning(row) == vocab.Current || in.Meaning(row) == vocab.Away) && !vocab.IsAboutAnAccount(l.Heading(in.Column))
	})
}

// checkLeaver reports each sign that someone whom the options keep has left.
func (p *person) checkLeaver() {
	l := p.list
	for _, in := range l.Indicators {
		switch cell, what := p.row.Cell(in.Column), l.unreal(p.row, in.Column); {
		case l.IsDecided(in), what != nil && p.hasProblemIn(in.Column):
		case what != nil && cell != "" && (in.Topic.IsStatus() && !l.Has(Status) || l.suggestsLeaver(in, p.row)):
			p.problems.add(p.row, in.Column, what)
		case !l.suggestsLeaver(in, p.row):
		case l.Has(Status):
			p.problems.add(p.row, in.Column, contradiction, cell, Quote(l.Heading(in.Column)))
		case in.Topic == vocab.Ended:
			p.problems.add(p.row, in.Column, unusedEndDate)
		default:
			p.problems.add(p.row, in.Column, mayHaveLeft, cell)
		}
	}
	for column := range p.row.Cells {
		if isStruck(p.row.Mark(column)) && p.isNamedBy(column) && !p.hasProblemIn(column) {
			p.problems.add(p.row, column, crossedOut)
			return
		}
	}
}

// isNamedBy is false for a cell such as an old phone number, which may be crossed out for its own sake.
func (p *person) isNamedBy(column int) bool {
	return column == p.row.FirstFilled() || vocab.IsAddress(p.row.Cell(column)) || p.list.namesPerson(column)
}

func (l *List) suggestsLeaver(in Indicator, row table.Row) bool {
	meaning := in.Meaning(row)
	switch {
	case meaning == vocab.Unstated, meaning == vocab.Current:
		return false
	case !l.withoutOptions && !l.DealsWithLeavers():
		return true
	case in.Topic == vocab.Ended:
		return !l.statusOverrules(in.Column, row) && l.mayHaveEnded(row.Cell(in.Column)) && !l.IsRehired(row, in.Column)
	case in.Topic == vocab.OtherStatus && l.withoutOptions && !l.isLikelyStatus(in):
		return vocab.NoteMeaning(row.Cell(in.Column)) == vocab.Left
	case meaning == vocab.Unclear:
		// Once an option says who has left, another column's statuses need not be understood.
		return l.withoutOptions || in.Topic == vocab.Note || !l.Has(Status) && vocab.IsFormulaError(row.Cell(in.Column))
	default:
		// HR may enter a termination before the last day, and then the date decides.
		return meaning == vocab.Left && vocab.IsNoDate(row.Cell(l.Column(vocab.EndDate)))
	}
}

// statusOverrules reports whether a row's status counts for more than a column of end dates.
func (l *List) statusOverrules(column int, row table.Row) bool {
	if !l.Has(Status) {
		return l.AnyStatusIs(row, vocab.Current, vocab.Away)
	}
	// Only today can show that a date contradicts the status, and a leave has dates of its own.
	return l.Options.Today == "" || vocab.IsLastWorked(l.Heading(column)) || l.Status(row) != Active || l.AnyStatusIs(row, vocab.Away)
}

// DealsWithLeavers is false for a filter on anything else, such as a department.
func (l *List) DealsWithLeavers() bool {
	return l.Has(Status) || l.Has(vocab.EndDate) || slices.ContainsFunc(l.Indicators, func(in Indicator) bool {
		return (in.Topic.IsStatus() || in.Topic == vocab.OtherStatus || in.Topic == vocab.Ended) &&
			slices.ContainsFunc(l.filters, func(f filter) bool { return f.column == in.Column && len(f.values) > 0 })
	})
}

// IsDecided reports whether the options say what to do with every value of a
// column. An except list does not: next month's export may add "Retired" to it.
// An empty one does, by saying that the column leaves nobody out.
func (l *List) IsDecided(in Indicator) bool {
	return in.Column == l.Column(Status) || in.Topic == vocab.Ended && l.IsNamed(vocab.EndDate) && !l.Has(vocab.EndDate) ||
		slices.ContainsFunc(l.filters, func(f filter) bool { return f.column == in.Column && (f.isOnly || len(f.values) == 0) })
}
