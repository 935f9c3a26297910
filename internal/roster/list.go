package roster

import (
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// List is a sheet with one set of options applied to its columns. Reading it does not change it.
type List struct {
	Sheet
	Options    Options
	Indicators []Indicator
	DateOrder  string // the option, else the order that the file's dates prove, else ""

	withoutOptions bool
	columns        map[string]int // by field
	fields         []string       // for each column, its field or ""
	extras         []string       // for each column, its key in Member.Extra or ""
	topics         []vocab.Topic  // for each column
	columnProblems problems
	filters        []filter
	roles          map[string]string // by folded title
	statuses       map[string]string // by folded status
	today          time.Time
}

func newList(sheet Sheet, options Options, known []Indicator) (*List, error) {
	l := &List{Sheet: sheet, Options: options, roles: map[string]string{}, statuses: map[string]string{}}
	for status, meaning := range options.Statuses {
		l.statuses[vocab.Fold(status)] = vocab.Fold(meaning)
	}
	for title, role := range options.Roles {
		if vocab.Fold(role) != "" {
			l.roles[vocab.Fold(title)] = role
		}
	}
	l.today, _ = parseToday(options.Today)
	for column, heading := range l.Header.Cells {
		l.topics = append(l.topics, vocab.TopicOf(heading, func() bool {
			return slices.ContainsFunc(l.Rows, func(row table.Row) bool { return len(datesOrDayCount(row.Cell(column), "")) > 0 })
		}))
	}
	l.assignColumns()
	if status := l.Column(Status); status >= 0 && !l.topics[status].IsStatus() {
		l.topics[status] = vocab.StatusText
	}
	l.extras = l.extraKeys()
	l.Indicators = l.findIndicators(known)
	l.DateOrder = l.findDateOrder()
	var err error
	l.filters, err = l.newFilters()
	return l, err
}

// With returns the same sheet under other options.
func (l *List) With(options Options) (*List, error) {
	return newList(l.Sheet, options, l.Indicators)
}

// Topic returns what a column is about.
func (l *List) Topic(column int) vocab.Topic {
	return l.topics[column]
}

// ColumnsAbout returns the columns on a topic.
func (l *List) ColumnsAbout(topic vocab.Topic) []int {
	var columns []int
	for column, other := range l.topics {
		if other == topic {
			columns = append(columns, column)
		}
	}
	return columns
}
