// Package suggest guesses the options that a staff list needs, for an error to
// print. The user checks them, so nothing here decides anyone's access.
package suggest

import (
	"cmp"
	"errors"
	"maps"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// Explain adds options to an error from roster.Read if they would help, with the
// errors that would remain, so that one round can fix everything.
func Explain(err error) error {
	return cmp.Or(Options(err), err)
}

// Options is like Explain, but returns nil if no option would help.
func Options(err error) error {
	failed, ok := errors.AsType[*roster.Error](err)
	if !ok || !failed.OptionsCouldHelp() {
		return nil
	}
	list, suggested, ok := suggest(failed.List)
	if !ok {
		return nil
	}

	message := list.Title() + suggested.instructions(list.Mode)
	solved, _ := failed.Messages()
	remaining, effect, noun := tryOut(list, list.HoldsProblems || list.ForStaff), "the list still has ", "error"
	if remaining == nil && list.ForStaff {
		effect = "the plan works, but changes nothing for the people in some rows. Until they are corrected, attention lists "
		remaining, noun = tryOut(list, false), "problem"
	}
	if remaining != nil {
		message += "\n\nWith them, " + effect + remaining.Summary(noun)
		unsolved, _ := remaining.Messages()
		solved = slices.DeleteFunc(solved, func(m string) bool { return slices.Contains(unsolved, m) })
	}
	if len(solved) > 0 {
		message += "\n\nThe options are needed because:\n\n" + words.Bullets(solved)
	}
	return errors.New(message + "\n\nTo copy the options without a border, run the command with -no-color")
}

// A guess returns what to add to a list's options. It gets the rows that they keep.
type guess func(list *roster.List, rows rows) suggestion

// suggest returns the failed list under better options, and those options with
// their comments. ok is false if it has nothing to change.
func suggest(failed *roster.List) (list *roster.List, s suggestion, ok bool) {
	given := failed.Options
	s.Options = given
	s.Columns = maps.Clone(s.Columns)
	maps.DeleteFunc(s.Columns, func(_, heading string) bool {
		_, err := failed.Find(heading)
		return heading != "" && err != nil
	})
	list, _ = failed.With(s.Options)

	// The columns come first, then who is current, and then what only their rows need.
	list, needed := combine(list,
		guessSheet, guessColumns, guessToday,
		guessGuests, guessStatusColumn, guessStatuses, guessEndDate, guessOtherLeavers, guessPrimaryPosition,
		guessLevel, guessRoles,
	)
	_, order := combine(list, guessDateOrder)
	if needed.with(order).isEmpty() && len(s.Columns) == len(given.Columns) {
		return nil, s, false
	}

	// The remaining guesses are only offers, so they are made only when options are printed anyway.
	isInUse := len(given.Columns)+len(given.Only)+len(given.Except)+len(given.Roles) > 0
	offerID := func(list *roster.List, rows rows) suggestion { return offerEmployeeID(list, rows, isInUse) }
	list, offered := combine(list, warnOfNoStatus, offerID, offerPreferredName, offerStartDate, guessDateOrder, offerHolding)
	if given.Today != "" {
		s = s.with(note("today", "", "Keep your own expression for this."))
	}
	return list, s.with(needed).with(offered), true
}

// combine makes each guess about the list as the guesses before it leave it.
func combine(list *roster.List, guesses ...guess) (_ *roster.List, all suggestion) {
	rows := list.KeptRows()
	for _, guess := range guesses {
		if s := guess(list, rows); !s.isEmpty() {
			all, list = all.with(s), apply(list, s)
			rows = list.KeptRows()
		}
	}
	return list, all
}

// tryOut returns what would still be wrong once the user has filled in the roles.
func tryOut(list *roster.List, holdProblems bool) *roster.Error {
	const anyRole = "Other"
	filled := suggestion{Options: roster.Options{Roles: map[string]string{}}}
	for title, role := range list.Options.Roles {
		filled.Roles[title] = cmp.Or(strings.TrimSpace(role), anyRole)
	}
	if !list.Has(vocab.Role) {
		filled.DefaultRole = anyRole
	}
	trial := apply(list, filled)
	trial.HoldsProblems = holdProblems
	_, err := trial.Members()
	remaining, _ := errors.AsType[*roster.Error](err)
	return remaining
}
