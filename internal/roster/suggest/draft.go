package suggest

import (
	"maps"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// draft is a list under the options that are suggested so far. Each guess edits them, and sees what the ones before it did.
type draft struct {
	*roster.List
	caller   caller
	kept     []table.Row       // the rows of the current staff, and then of future hires
	offers   map[string]string // by field, the headings that are printed only as comments
	comments map[place][]string
}

// place is an option or one of its entries. Without an option, it is the top of the block.
type place struct{ option, key string }

func newDraft(failed *roster.List) *draft {
	d := &draft{List: failed.With(editable(failed.Options)), comments: map[place][]string{}, offers: map[string]string{}}
	d.caller = functionCaller
	if failed.ForStaff {
		d.caller = resourceCaller
	}
	// A heading that the file no longer has makes way for a new guess.
	maps.DeleteFunc(d.Options.Columns, func(_, heading string) bool {
		_, err := d.Find(heading)
		return heading != "" && err != nil
	})
	d.reread()
	return d
}

// editable returns options with maps of their own.
func editable(o roster.Options) roster.Options {
	o.Columns = copied(o.Columns)
	o.Statuses = copied(o.Statuses)
	o.Except = copied(o.Except)
	o.Roles = copied(o.Roles)
	return o
}

// copied returns a copy that is never nil, unlike that of maps.Clone.
func copied[V any](m map[string]V) map[string]V {
	return maps.Collect(maps.All(m))
}

// reread applies the options again. It must follow any edit that a later guess depends on.
func (d *draft) reread() {
	d.List = d.With(d.Options)
	d.kept = slices.Concat(d.KeptRows())
}

func (d *draft) note(option, key string, comments ...string) {
	at := place{option, key}
	for _, comment := range comments {
		if !slices.Contains(d.comments[at], comment) {
			d.comments[at] = append(d.comments[at], comment)
		}
	}
}

// name gives a field its column, or none if the heading is "".
func (d *draft) name(field, heading string, comments ...string) {
	d.Options.Columns[field] = heading
	d.note("columns", field, comments...)
	d.reread()
}

// canName reports whether an option can refer to the column by its heading.
func (d *draft) canName(column int) bool {
	found, err := d.Find(d.Heading(column))
	return err == nil && found == column
}

// leftOut is the comment on an option that narrows the rows.
func (d *draft) leftOut(before, after []table.Row) string {
	if count := d.countPeople(before) - d.countPeople(after); count != 0 {
		return "Leaves out " + words.People(count) + "."
	}
	return "Leaves out nobody in this file."
}

// countPeople counts rows that share an address once.
func (d *draft) countPeople(rows []table.Row) int {
	email := d.Column(vocab.Email)
	addressed := table.Where(rows, func(row table.Row) bool { return !vocab.IsBlank(row.Cell(email)) })
	return len(rows) - len(addressed) + len(roster.Distinct(addressed, email))
}

// unlisted returns the values that are no key of an option, in any spelling.
func unlisted(values []string, option map[string]string) []string {
	listed := map[string]bool{}
	for key := range option {
		listed[vocab.Fold(key)] = true
	}
	return slices.DeleteFunc(slices.Clone(values), func(value string) bool { return listed[vocab.Fold(value)] })
}

func sortedKeys[V any](m map[string]V) []string {
	return slices.Sorted(maps.Keys(m))
}
