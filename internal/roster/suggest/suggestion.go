package suggest

import (
	"cmp"
	"maps"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

type rows = []table.Row

// suggestion is options to print, with comments.
type suggestion struct {
	roster.Options
	comments []comment
}

// comment stands above an option, or above one of its entries. It makes a blank
// option appear, and without a text it does only that.
type comment struct{ option, key, text string }

// with returns a new suggestion, in which the additions win.
func (s suggestion) with(more suggestion) suggestion {
	s.Columns = merged(s.Columns, more.Columns)
	s.Only = merged(s.Only, more.Only)
	s.Except = merged(s.Except, more.Except)
	s.Roles = merged(s.Roles, more.Roles)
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

func only(heading string, values []string) suggestion {
	return suggestion{Options: roster.Options{Only: map[string][]string{heading: values}}}
}

// except adds to the entry that the column has, however the user spelled its heading.
func except(list *roster.List, column int, values []string) suggestion {
	if len(values) == 0 || !canName(list, column) {
		return suggestion{}
	}
	heading := list.Heading(column)
	for _, given := range sortedKeys(list.Options.Except) {
		if found, _ := list.Find(given); found == column {
			heading = given
		}
	}
	return suggestion{Options: roster.Options{Except: map[string][]string{heading: slices.Concat(list.Options.Except[heading], values)}}}
}

// canName reports whether an option can refer to the column by its heading.
func canName(list *roster.List, column int) bool {
	found, err := list.Find(list.Heading(column))
	return err == nil && found == column
}

func sortedKeys[V any](m map[string]V) []string {
	return slices.Sorted(maps.Keys(m))
}
