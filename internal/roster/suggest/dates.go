package suggest

import (
	"slices"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// guessEndDate names the likeliest column of end dates, beside a status too.
func (d *draft) guessEndDate() {
	ends := slices.DeleteFunc(slices.Clone(d.Indicators), func(end roster.Indicator) bool {
		return end.Topic != vocab.Ended || d.IsDecided(end) || !d.canName(end.Column)
	})
	if len(ends) == 0 || d.IsNamed(vocab.EndDate) {
		return
	}
	rank := func(end roster.Indicator) []int {
		isUsual := end.Column == d.Column(vocab.EndDate)
		return []int{score(isUsual), score(!d.mayBeLatestShift(end.Column)), score(d.countDates(end.Column) > 0)}
	}
	end := likeliest(ends, rank).Column
	if d.mayBeLatestShift(end) {
		// Any error stays until the user decides.
		d.note("", "", roster.Quote(d.Heading(end))+" may be each person's latest shift. If only leavers have one, set end_date to it; if not, to null.")
		return
	}
	if end == d.Column(vocab.EndDate) && d.namingOverrulesStatus(end) {
		return // Under its usual heading, the column holds those rows instead.
	}
	d.nameDate(vocab.EndDate, d.Heading(end))
}

// namingOverrulesStatus reports whether naming the column of end dates that is in use would leave out someone whose status is current.
func (d *draft) namingOverrulesStatus(end int) bool {
	d.guessToday()
	named := editable(d.Options)
	named.Columns[vocab.EndDate] = d.Heading(end)
	kept := slices.Concat(d.With(named).KeptRows())
	return len(kept) < len(d.kept)
}

func (d *draft) countDates(column int) int {
	return len(d.kept) - table.Count(d.kept, column, vocab.IsNoDate)
}

func (d *draft) mayBeLatestShift(column int) bool {
	heading := d.Heading(column)
	// In an extra list, such as one of locums, it is usual for everyone to have a last day.
	isTooFull := 2*d.countDates(column) > len(d.kept) && d.Options.ExtraList == ""
	isEveryonesLastDay := vocab.IsLastWorked(heading) && isTooFull
	return vocab.SaysWorked(heading) || isEveryonesLastDay
}

// guessStartDate names a column of start dates, so that a future hire is not invited now.
func (d *draft) guessStartDate() {
	if d.IsNamed(vocab.StartDate) {
		return
	}
	effective := slices.DeleteFunc(d.ColumnsAbout(vocab.Effective), func(column int) bool { return !vocab.IsEffectiveDate(d.Heading(column)) })
	starts := slices.Concat([]int{d.Column(vocab.StartDate)}, d.ColumnsAbout(vocab.Started), effective)
	i := slices.IndexFunc(starts, func(column int) bool { return column >= 0 && d.canName(column) && !d.IsIgnored(column) })
	if i < 0 {
		return
	}
	d.note("columns", vocab.StartDate, "Nobody has access before this day.")
	if slices.Contains(effective, starts[i]) {
		d.note("columns", vocab.StartDate, "If a current person's only row can be dated in the future, as for a promotion, use null.")
	}
	d.nameDate(vocab.StartDate, d.Heading(starts[i]))
}

func (d *draft) nameDate(field, heading string) {
	d.name(field, heading)
	d.guessToday()
	before, _ := d.without(field).KeptRows()
	after, _ := d.KeptRows()
	d.note("columns", field, d.leftOut(before, after))
}

// without returns the list as it would be if a field had no column.
func (d *draft) without(field string) *roster.List {
	options := editable(d.Options)
	options.Columns[field] = ""
	return d.With(options)
}

// keptWithout is like kept, if a field had no column.
func (d *draft) keptWithout(field string) []table.Row {
	return slices.Concat(d.without(field).KeptRows())
}

func (d *draft) usesDates() bool {
	return d.Has(vocab.StartDate) || d.Has(vocab.EndDate)
}

// guessToday gives the function its today option. It uses the clock for the trial, and plantimestamp() is printed in its place.
func (d *draft) guessToday() {
	if d.Options.Today == "" && d.usesDates() {
		d.note("today", "", `This is UTC. For Pacific time, use timeadd(plantimestamp(), "-8h").`)
		d.Options.Today = time.Now().UTC().Format(time.RFC3339)
		d.reread()
	}
}
