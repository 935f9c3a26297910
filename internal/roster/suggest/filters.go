package suggest

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// guessStatus puts the most telling status column into only, even if
// nobody has left yet, so that the options also fit later exports.
func guessStatus(list *roster.List, rows rows) suggestion {
	rows = table.Where(rows, func(row table.Row) bool { return !isFooter(list, row) })
	candidates := slices.DeleteFunc(slices.Clone(list.Indicators), func(in roster.Indicator) bool {
		return !in.Topic.IsStatus() && in.Topic != vocab.OtherStatus || !canName(list, in.Column) || list.IsDecided(in)
	})
	if len(candidates) == 0 || list.DealsWithLeavers() {
		return suggestion{}
	}
	count := func(in roster.Indicator, meanings ...vocab.Meaning) int {
		return table.Count(rows, in.Column, func(cell string) bool { return slices.Contains(meanings, in.Meanings[cell]) })
	}
	rank := func(in roster.Indicator) []int {
		return []int{count(in, vocab.Left), count(in, vocab.Current), count(in, vocab.Unclear, vocab.Away), score(in.Topic == vocab.LeaverFlag)}
	}
	best := slices.MaxFunc(candidates, func(a, b roster.Indicator) int { return slices.Compare(rank(a), rank(b)) })
	// A list of Full-Time and Part-Time would drop the first per diem hire, so except handles that.
	if best.Topic != vocab.LeaverFlag && count(best, vocab.Unstated, vocab.Left) == len(rows) {
		return suggestion{}
	}

	values := map[vocab.Meaning][]string{}
	var keep []string
	for _, value := range roster.Distinct(rows, best.Column) {
		meaning := best.Meanings[value]
		values[meaning] = append(values[meaning], value)
		if !meaning.MayHaveLeft() {
			keep = append(keep, value)
		}
	}
	heading := list.Heading(best.Column)
	s := only(heading, keep)
	if len(values[vocab.Left]) > 0 {
		s = s.with(note("only", heading, "Left out: "+roster.QuoteAll(values[vocab.Left])+"."))
	}
	if best.Topic == vocab.StatusText && len(values[vocab.Away]) == 0 {
		s = s.with(note("only", heading, "If your system has a status for people on leave, add it."))
	}
	if len(values[vocab.Unclear]) > 0 {
		s = s.with(note("only", heading, "Unclear, and left out unless you add them: "+roster.QuoteAll(values[vocab.Unclear])+"."))
	}
	return s
}

// isFooter matches a total or a note below the people.
func isFooter(list *roster.List, row table.Row) bool {
	return !row.Has(vocab.IsAddress) && row.Filled() <= 2 && row.Cell(list.Column(vocab.Role)) == "" && row.Cell(list.Column(vocab.LastName)) == ""
}

// guessOtherLeavers leaves out the leavers that only a second column shows.
func guessOtherLeavers(list *roster.List, rows rows) (s suggestion) {
	for _, in := range list.Indicators {
		if in.Topic == vocab.Ended || list.IsDecided(in) || !canName(list, in.Column) {
			continue
		}
		hasLeft := func(row table.Row) bool {
			return in.Meaning(row) == vocab.Left && vocab.IsNoDate(row.Cell(list.Column(vocab.EndDate)))
		}
		s = s.with(except(list, in.Column, roster.Distinct(table.Where(rows, hasLeft), in.Column)))
		rows = slices.DeleteFunc(slices.Clone(rows), hasLeft)
	}
	return s
}

// guessGuests leaves out a directory's guests, who are not staff.
func guessGuests(list *roster.List, rows rows) (s suggestion) {
	isGuest := func(cell string) bool { return vocab.Fold(cell) == "guest" }
	if userType, err := list.Find("User type"); err == nil && table.Count(rows, userType, isGuest) > 0 && !list.IsFiltered(userType) {
		rows = table.Where(rows, func(row table.Row) bool { return !isGuest(row.Cell(userType)) })
		heading := list.Heading(userType)
		s = only(heading, roster.Distinct(rows, userType)).with(note("only", heading, `Left out: "Guest".`))
	}
	email := list.Column(vocab.Email)
	return s.with(except(list, email, slices.DeleteFunc(roster.Distinct(rows, email), func(address string) bool { return !vocab.IsGuest(address) })))
}

// guessPrimaryPosition handles payroll exports with a row for each position,
// provided that everyone has a primary one.
func guessPrimaryPosition(list *roster.List, rows rows) suggestion {
	flag := slices.IndexFunc(list.Header.Cells, func(heading string) bool { subject, _ := vocab.Subject(heading); return subject == "primary" })
	if flag < 0 || !canName(list, flag) || list.IsFiltered(flag) {
		return suggestion{}
	}
	primary := table.Where(rows, func(row table.Row) bool { yes, _ := vocab.YesOrNo(row.Cell(flag)); return yes })
	email := list.Column(vocab.Email)
	if len(primary) == len(rows) || len(roster.Distinct(primary, email)) < len(roster.Distinct(rows, email)) {
		return suggestion{}
	}
	return only(list.Heading(flag), roster.Distinct(primary, flag))
}
