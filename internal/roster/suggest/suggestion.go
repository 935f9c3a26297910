package suggest

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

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

// comment stands above an option or one of its entries, or at the top if it has no
// option. It makes a blank option appear, and without a text it does only that.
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
	s.TimeZone = cmp.Or(more.TimeZone, s.TimeZone)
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
