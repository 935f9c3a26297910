package suggest

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// guessStatusColumn picks the most telling one, even if nobody has left yet, so
// that the options also fit later exports.
func guessStatusColumn(list *roster.List, rows rows) suggestion {
	if list.Has(roster.Status) || list.DealsWithLeavers() && len(list.Options.Statuses) == 0 {
		return suggestion{}
	}
	candidates := slices.DeleteFunc(slices.Clone(list.Indicators), func(in roster.Indicator) bool {
		isEmpty := table.Count(rows, in.Column, vocab.IsBlank) == len(rows) && in.Topic != vocab.LeaverFlag
		return !in.Topic.IsStatus() && in.Topic != vocab.OtherStatus || isEmpty || !canName(list, in.Column) || list.IsDecided(in)
	})
	if len(candidates) == 0 {
		return suggestion{}
	}
	rank := func(in roster.Indicator) []int {
		counts, disputed := map[vocab.Meaning]int{}, 0
		for _, row := range rows {
			counts[in.Meaning(row)]++
			disputed += score(in.Meaning(row) == vocab.Left && list.SaysEmployed(row))
		}
		return []int{
			score(!vocab.IsAboutAContract(list.Heading(in.Column))), -disputed,
			counts[vocab.Left], counts[vocab.Current], counts[vocab.Unclear] + counts[vocab.Away], score(in.Topic == vocab.LeaverFlag),
		}
	}
	best := slices.MaxFunc(candidates, func(a, b roster.Indicator) int { return slices.Compare(rank(a), rank(b)) })
	return column(roster.Status, list.Heading(best.Column))
}

// guessStatuses lists the values that have no meaning yet, and the first time also those that the system may use later.
func guessStatuses(list *roster.List, rows rows) (s suggestion) {
	const mostStatuses = 100
	status := list.Column(roster.Status)
	if status < 0 {
		return s
	}
	// The blank beside a heading or a footnote is nobody's status.
	rows = table.Where(rows, func(row table.Row) bool { return row.Filled() > 2 || row.Has(vocab.IsAddress) })
	undecided := table.Where(rows, func(row table.Row) bool { return list.Status(row) == "" })
	values := slices.DeleteFunc(roster.Distinct(undecided, status), vocab.IsFormulaError)
	values = values[:min(len(values), mostStatuses)]
	if len(list.Options.Statuses) == 0 {
		values = append(values, vocab.OtherStatuses(list.Header.Cells, values)...)
	}
	topic := list.Topic(status)
	meanings := topic.Meanings(append(values, sortedKeys(list.Options.Statuses)...))

	s.Statuses = map[string]string{}
	for _, value := range unlisted(values, list.Options.Statuses) {
		comment := ""
		switch meaning := meanings[value]; {
		case meaning == vocab.Left, value == "" && vocab.IsBlankForLeavers(list.Heading(status)):
			s.Statuses[value] = roster.Left
			comment = leftOut(list, rows, table.Where(rows, func(row table.Row) bool { return vocab.Fold(row.Cell(status)) != vocab.Fold(value) }))
		case meaning == vocab.Unclear, vocab.IsBlank(value) && topic != vocab.LeaverFlag:
			s.Statuses[value] = ""
			comment = `Fill in "active", "suspended" or "left". Until then, a row with this status is a problem.`
		default:
			s.Statuses[value] = roster.Active
			if vocab.IsLeave(value) && list.Options.ForStaff {
				comment = `To end access during a leave, use "suspended".`
			} else if vocab.IsLeave(value) {
				comment = `To end access during a leave, use "suspended", and set active on the resource.`
			}
		}
		s = s.with(note("statuses", value, comment))
	}
	return s
}

// guessOtherLeavers leaves out the plain leavers that only a second column shows, unless their status is current.
func guessOtherLeavers(list *roster.List, rows rows) (s suggestion) {
	for _, in := range list.Indicators {
		if list.IsDecided(in) {
			continue
		}
		hasLeft := func(row table.Row) bool {
			return in.Meaning(row) == vocab.Left && vocab.IsNoDate(row.Cell(list.Column(vocab.EndDate)))
		}
		leavers := table.Where(rows, hasLeft)
		if !slices.ContainsFunc(leavers, func(row table.Row) bool {
			return list.Status(row) != "" || list.AnyStatusIs(row, vocab.Current, vocab.Away)
		}) {
			s = s.with(except(list, in.Column, roster.Distinct(leavers, in.Column)))
			rows = slices.DeleteFunc(slices.Clone(rows), hasLeft)
		}
	}
	return s
}

func warnOfNoStatus(list *roster.List, _ rows) suggestion {
	if list.DealsWithLeavers() {
		return suggestion{}
	}
	return note("", "", "No status and no end date were found, so everyone in the file is taken as current.").
		with(note("", "", "If a column says who has left, name it in columns.status or columns.end_date."))
}

// offerHolding is only a comment, because the resource has to change with it.
func offerHolding(list *roster.List, _ rows) suggestion {
	if list.Options.HoldProblems || list.Options.ForStaff {
		return suggestion{}
	}
	return note("", "", "For unattended runs, add hold_problems = true, and pass each person's problem to hold on the resource.")
}
