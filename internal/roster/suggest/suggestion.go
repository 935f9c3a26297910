package suggest

import (
	"cmp"
	"fmt"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

type rows = []table.Row

// suggestion is options to print, with comments.
type suggestion struct {
	roster.Options
	comments []comment
}

// comment is printed above an option or one of its entries, or at the top if it has no option.
// A blank option is printed only if it has a comment, whose text may be empty.
type comment struct{ option, key, text string }

func (s suggestion) isEmpty() bool {
	return reflect.ValueOf(suggestion{}.with(s)).IsZero()
}

// with returns a new suggestion, in which the additions win.
func (s suggestion) with(more suggestion) suggestion {
	s.Columns = merged(s.Columns, more.Columns)
	s.Statuses = merged(s.Statuses, more.Statuses)
	s.Except = merged(s.Except, more.Except)
	s.Roles = merged(s.Roles, more.Roles)
	s.DefaultRole = cmp.Or(more.DefaultRole, s.DefaultRole)
	s.Today = cmp.Or(more.Today, s.Today)
	s.Sheet = cmp.Or(more.Sheet, s.Sheet)
	s.comments = slices.Concat(s.comments, more.comments)
	return s
}

func merged[V any](base, more map[string]V) map[string]V {
	if len(more) == 0 {
		return base
	}
	all := map[string]V{}
	maps.Copy(all, base)
	maps.Copy(all, more)
	return all
}

func note(option, key, text string) suggestion {
	return suggestion{comments: []comment{{option, key, text}}}
}

// column names a field's column. An empty heading is printed as null.
func column(field, heading string, comments ...string) suggestion {
	s := suggestion{Options: roster.Options{Columns: map[string]string{field: heading}}}
	for _, text := range comments {
		s = s.with(note("columns", field, text))
	}
	return s
}

// apply returns the list as it would be with a suggestion added to its options.
func apply(list *roster.List, s suggestion) *roster.List {
	applied, _ := list.With(suggestion{Options: list.Options}.with(s).Options) // Every filter's heading is the file's own.
	return applied
}

// unlisted returns the values that are no key of an option, in any spelling.
func unlisted(values []string, option map[string]string) []string {
	listed := map[string]bool{}
	for key := range option {
		listed[vocab.Fold(key)] = true
	}
	return slices.DeleteFunc(slices.Clone(values), func(value string) bool { return listed[vocab.Fold(value)] })
}

// canName reports whether an option can refer to the column by its heading.
func canName(list *roster.List, column int) bool {
	found, err := list.Find(list.Heading(column))
	return err == nil && found == column
}

func sortedKeys[V any](m map[string]V) []string {
	return slices.Sorted(maps.Keys(m))
}

// instructions prints the options as HCL, and says where they go. Every line of
// HCL is indented, because Terraform wraps only the lines of an error that are not.
func (s suggestion) instructions(mode roster.Mode) string {
	var lines []string
	comments := func(indent, option, key string) {
		for _, c := range s.comments {
			if c.option == option && c.key == key && c.text != "" {
				lines = append(lines, indent+"# "+c.text)
			}
		}
	}
	text := func(option, value string) {
		if value != `""` || slices.ContainsFunc(s.comments, func(c comment) bool { return c.option == option }) {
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
	quote, quoteList := roster.Quote, roster.QuoteList

	comments("  ", "", "")
	text("sheet", quote(s.Sheet))
	object("columns", sortedKeys(s.Columns), func(field string) string {
		if s.Columns[field] == "" && !slices.Contains(s.comments, comment{"columns", field, ""}) {
			return field + " = null"
		}
		return field + " = " + quote(s.Columns[field])
	})
	object("statuses", sortedKeys(s.Statuses), func(status string) string { return quote(status) + " = " + quote(s.Statuses[status]) })
	object("only", sortedKeys(s.Only), func(heading string) string { return quote(heading) + " = " + quoteList(s.Only[heading]) })
	object("except", sortedKeys(s.Except), func(heading string) string { return quote(heading) + " = " + quoteList(s.Except[heading]) })
	object("roles", sortedKeys(s.Roles), func(title string) string { return quote(title) + " = " + quote(s.Roles[title]) })
	text("default_role", quote(s.DefaultRole))
	switch {
	case mode.ForStaff && s.ExtraList == "":
		text("time_zone", quote(s.TimeZone))
	case mode.ForStaff: // An entry of extra_lists takes no time_zone.
	// Printing a timestamp's value would freeze the date, and keep future leavers in.
	case strings.Contains(s.Today, "T"):
		text("today", "plantimestamp()")
	default:
		text("today", quote(s.Today))
	}
	text("date_order", quote(s.DateOrder))
	if mode.ForStaff {
		return s.whereToPaste(strings.Join(lines, "\n"))
	}
	if s.HoldProblems {
		text("hold_problems", "true")
	}
	return " needs options. Check these, fill in any blanks, and pass them as the second argument of roster:\n\n" +
		"  {\n  " + strings.Join(append(lines, "}"), "\n  ")
}

// whereToPaste introduces the arguments of avara_staff.
func (s suggestion) whereToPaste(block string) string {
	const paste = " needs these options. Check them, fill in any blanks, and paste them into %s, in place of any of the same name:\n\n%s"
	if s.ExtraList == "" {
		return fmt.Sprintf(paste, "the avara_staff resource", block)
	}
	text := fmt.Sprintf(paste, "the entry "+roster.Quote(s.ExtraList)+" of extra_lists", block)
	if s.Today != "" && s.TimeZone == "" {
		text += "\n\nIts dates also need time_zone, which goes in the avara_staff resource itself, such as time_zone = \"America/Los_Angeles\"."
	}
	return text
}
