// Package suggest guesses the options that a staff list needs, for an error to
// print. The user checks them, so nothing here decides anyone's access.
package suggest

import (
	"errors"
	"maps"
	"reflect"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

// Explain adds options to an error from roster.Read if they would help, with the
// errors that would remain, so that one round can fix everything.
func Explain(err error) error {
	failed, ok := errors.AsType[*roster.Error](err)
	if !ok || !failed.OptionsCouldHelp() {
		return err
	}
	suggested := suggest(failed.List)
	if len(suggested.comments) == 0 && reflect.DeepEqual(suggested.Options, failed.List.Options) {
		return err
	}
	suggested = suggested.with(commentOnToday(failed.List.Options, suggested.Options))

	message := "the staff list needs options. Check these, fill in any blanks, and pass them as the second argument of roster:\n\n" + suggested.block()
	solved := failed.Messages()
	if remaining := tryOut(failed.List, suggested.Options); remaining != nil {
		message += "\n\nWith them, the list still has " + remaining.Summary()
		unsolved := remaining.Messages()
		solved = slices.DeleteFunc(solved, func(m string) bool { return slices.Contains(unsolved, m) })
	}
	if len(solved) > 0 {
		message += "\n\nThe options are needed because:\n" + roster.Bullets(solved)
	}
	return errors.New(message + "\n\nTo copy the options without a border, run the command with -no-color")
}

// A guess returns what to add to a list's options. It gets the rows that they keep.
type guess func(list *roster.List, rows rows) suggestion

// suggest returns the list's options with guesses added. It works in rounds,
// because a guess is only about the rows that the earlier rounds keep.
func suggest(list *roster.List) suggestion {
	s := suggestion{Options: list.Options}
	s.Columns = maps.Clone(s.Columns)
	maps.DeleteFunc(s.Columns, func(_, heading string) bool {
		_, err := list.Find(heading)
		return heading != "" && err != nil
	})
	for _, round := range [][]guess{
		{guessSheet, guessColumns},
		{guessToday},
		{guessStatus},
		{guessGuests},
		{guessEndDate},
		{guessStartDate},
		{guessToday},
		{guessDateOrder, guessOtherLeavers},
		{guessPrimaryPosition},
		{guessLevel, guessRoles},
	} {
		list = apply(list, s.Options)
		rows := list.KeptRows()
		for _, guess := range round {
			s = s.with(guess(list, rows))
		}
	}
	return s
}

func apply(list *roster.List, options roster.Options) *roster.List {
	applied, _ := list.With(options) // Every filter's heading was found before it was added.
	return applied
}

// tryOut returns what would still be wrong once the user has filled in the roles.
func tryOut(list *roster.List, options roster.Options) *roster.Error {
	const anyRole = "Other"
	options.Roles = maps.Clone(options.Roles)
	for title, role := range options.Roles {
		if strings.TrimSpace(role) == "" {
			options.Roles[title] = anyRole
		}
	}
	if !apply(list, options).Has(vocab.Role) {
		options.DefaultRole = anyRole
	}
	_, err := apply(list, options).Members()
	remaining, _ := errors.AsType[*roster.Error](err)
	return remaining
}
