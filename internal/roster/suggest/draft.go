package suggest

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// draft is a list under the options that are suggested so far. Each guess edits them, and sees what the ones before it did.
type draft struct {
	*roster.List
	kept     []table.Row // the rows that the options do not leave out
	comments map[place][]string
}

// place is an option or one of its entries. Without an option, it is the top of the block.
type place struct{ option, key string }

func newDraft(failed *roster.List) *draft {
	d := &draft{List: failed.With(editable(failed.Options)), comments: map[place][]string{}}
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
	o.Columns, o.Statuses, o.Except, o.Roles = copied(o.Columns), copied(o.Statuses), copied(o.Except), copied(o.Roles)
	return o
}

// copied never returns nil, unlike maps.Clone.
func copied[V any](m map[string]V) map[string]V {
	return maps.Collect(maps.All(m))
}

// reread must follow any edit of the options that a later guess depends on.
func (d *draft) reread() {
	d.List = d.With(d.Options)
	d.kept = d.KeptRows()
}

func (d *draft) note(option, key string, comments ...string) {
	at := place{option, key}
	d.comments[at] = append(d.comments[at], comments...)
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

// instructions prints the options as HCL, and says where they go. Every line of
// HCL is indented, because Terraform wraps only the lines of an error that are not.
func (d *draft) instructions() string {
	var lines []string
	comments := func(indent, option, key string) {
		for _, text := range d.comments[place{option, key}] {
			lines = append(lines, indent+"# "+text)
		}
	}
	// A blank is printed only below a comment that says how to fill it in.
	text := func(option, value string) {
		if value != `""` || d.comments[place{option, ""}] != nil {
			comments("  ", option, "")
			lines = append(lines, "  "+option+" = "+value)
		}
	}
	object := func(option string, keys []string, entry func(key string) string) {
		if len(keys) > 0 {
			lines = append(lines, "  "+option+" = {")
			for _, key := range keys {
				comments("    ", option, key)
				lines = append(lines, "    "+entry(key))
			}
			lines = append(lines, "  }")
		}
	}
	o, quote, quoteList := d.Options, roster.Quote, roster.QuoteList

	comments("  ", "", "")
	text("sheet", quote(o.Sheet))
	object("columns", sortedKeys(o.Columns), func(field string) string {
		if o.Columns[field] == "" && !d.lacks(field) {
			return field + " = null"
		}
		return field + " = " + quote(o.Columns[field])
	})
	object("statuses", sortedKeys(o.Statuses), func(status string) string { return quote(status) + " = " + quote(o.Statuses[status]) })
	object("only", sortedKeys(o.Only), func(heading string) string { return quote(heading) + " = " + quoteList(o.Only[heading]) })
	object("except", sortedKeys(o.Except), func(heading string) string { return quote(heading) + " = " + quoteList(o.Except[heading]) })
	object("roles", sortedKeys(o.Roles), func(title string) string { return quote(title) + " = " + quote(o.Roles[title]) })
	text("default_role", quote(o.DefaultRole))
	switch {
	case d.ForStaff && o.ExtraList == "":
		text("time_zone", quote(o.TimeZone))
	case d.ForStaff: // An entry of extra_lists takes no time_zone.
	// Printing a timestamp's value would freeze the date, and keep future leavers in.
	case strings.Contains(o.Today, "T"):
		text("today", "plantimestamp()")
	default:
		text("today", quote(o.Today))
	}
	text("date_order", quote(o.DateOrder))
	if d.ForStaff {
		return whereToPaste(o, strings.Join(lines, "\n"))
	}
	if o.HoldProblems {
		text("hold_problems", "true")
	}
	return " needs options. Check these, fill in any blanks, and pass them as the second argument of roster:\n\n" +
		"  {\n  " + strings.Join(append(lines, "}"), "\n  ")
}

// whereToPaste introduces the arguments of avara_staff.
func whereToPaste(o roster.Options, block string) string {
	const paste = " needs these options. Check them, fill in any blanks, and paste them into %s, in place of any of the same name:\n\n%s"
	if o.ExtraList == "" {
		return fmt.Sprintf(paste, "the avara_staff resource", block)
	}
	text := fmt.Sprintf(paste, "the entry "+roster.Quote(o.ExtraList)+" of extra_lists", block)
	if o.Today != "" && o.TimeZone == "" {
		text += "\n\nIts dates also need time_zone, which goes in the avara_staff resource itself, such as time_zone = \"America/Los_Angeles\"."
	}
	return text
}
