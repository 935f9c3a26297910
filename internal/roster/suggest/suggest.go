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

	message := list.Title() + " needs options. Check these, fill in any blanks, and pass them as the second argument of roster:\n\n"
	if list.Options.ForStaff {
		message = list.Title() + " needs these options. Check them, fill in any blanks, and paste them into the avara_staff resource, in place of any of the same name:\n\n"
	}
	message += suggested.block()
	solved := failed.Messages()
	if remaining, summary := whatRemains(list); remaining != nil {
		message += "\n\nWith them, " + summary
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

	// These are no reason to print the user's own options again.
	isInUse := len(given.Columns)+len(given.Only)+len(given.Except)+len(given.Roles) > 0
	offerID := func(list *roster.List, rows rows) suggestion { return offerEmployeeID(list, rows, isInUse) }
	list, offered := combine(list, warnOfNoStatus, offerID, offerStartDate, guessDateOrder, offerHolding)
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

// whatRemains returns the problems that the options do not solve, and words their effect.
func whatRemains(list *roster.List) (remaining *roster.Error, summary string) {
	if remaining = tryOut(list, list.Options.HoldProblems || list.Options.ForStaff); remaining != nil {
		return remaining, "the list still has " + remaining.Summary("error")
	}
	if list.Options.ForStaff {
		if remaining = tryOut(list, false); remaining != nil {
			return remaining, "the plan works, but changes nothing for the people in some rows. Until they are corrected, attention lists " + remaining.Summary("problem")
		}
	}
	return nil, ""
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
	trial.Options.HoldProblems = holdProblems
	_, err := trial.Members()
	remaining, _ := errors.AsType[*roster.Error](err)
	return remaining
}
