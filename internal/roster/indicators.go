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
