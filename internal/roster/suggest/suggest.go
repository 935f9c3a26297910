// Package suggest guesses the options that a staff list needs, for an error to
// print. The user checks them, so nothing here decides anyone's access.
package suggest

import (
	"cmp"
	"errors"
	"reflect"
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
	d := suggest(failed)
	if d == nil {
		return nil
	}

	message := d.Title() + d.instructions()
	solved, _ := failed.Messages()
	if remaining, forecast := d.forecast(); remaining != nil {
		message += "\n\nWith them, " + forecast
		unsolved, _ := remaining.Messages()
		solved = slices.DeleteFunc(solved, func(m string) bool { return slices.Contains(unsolved, m) })
	}
	if len(solved) > 0 {
		message += "\n\nThe options are needed because:\n\n" + words.Bullets(solved)
	}
	return errors.New(message + "\n\nTo copy the options without a border, run the command with -no-color")
}

// forecast returns what would still be wrong under the suggested options, or nil, and says what comes of it.
func (d *draft) forecast() (*roster.Error, string) {
	if errs := d.tryOut(d.Options.HoldProblems || d.caller.alwaysHolds); errs != nil {
		return errs, "the list still has " + errs.Summary("error")
	}
	if !d.caller.alwaysHolds {
		return nil, ""
	}
	if held := d.tryOut(false); held != nil {
		return held, "the plan works, but some rows need a look. Until they are corrected, attention lists " + held.Summary("problem")
	}
	return nil, ""
}

// suggest returns the failed list under better options, or nil if it has nothing to change.
func suggest(failed *roster.Error) *draft {
	given := failed.List.Options
	d := newDraft(failed.List)

	// The columns come first, then who is current, and then what only their rows need.
	d.guessColumns()
	if given.Columns[vocab.StartDate] != "" || given.Columns[vocab.EndDate] != "" {
		d.guessToday()
	}
	d.guessGuests()
	d.guessStatusColumn()
	d.guessStatuses()
	if failed.IsAboutDates() || !d.DealsWithLeavers() {
		d.guessEndDate()
	}
	if failed.IsAboutDates() {
		d.guessStartDate()
	}
	d.guessOtherLeavers()
	d.guessPrimaryPosition()
	d.guessLevel()
	d.guessRoles()
	if len(d.comments) == 0 && reflect.DeepEqual(d.Options, editable(given)) {
		return nil
	}

	// The rest are only offers, so they are made only when options are printed anyway.
	d.guessEndDate()
	d.guessStartDate()
	d.warnOfNoStatus()
	d.caller.offer(d, given)
	return d
}

func offerToResource(d *draft, _ roster.Options) {
	if id := d.likelyIDHeading(); id != "" {
		d.name(roster.EmployeeID, id, "This follows each person through a change of name or email address.")
	}
	d.offerPreferredName()
}

func offerToFunction(d *draft, given roster.Options) {
	// An ID changes the function's keys, so for options that are already in use it is only a comment.
	isInUse := len(given.Columns)+len(given.Only)+len(given.Except)+len(given.Roles) > 0
	switch id := d.likelyIDHeading(); {
	case id == "":
	case isInUse:
		d.note("", "", "To key the result by ID and not by address, add employee_id = "+roster.Quote(id)+" to columns.")
	default:
		d.name(roster.EmployeeID, id, "This keys the result by ID. Remove it if your resources are already keyed by address.")
	}
	if !given.HoldProblems {
		// This is only a comment, because the resource has to change with it.
		d.note("", "", "For unattended runs, add hold_problems = true, and pass each person's problem to hold on the resource.")
	}
	if given.Today != "" {
		d.note("today", "", "Keep your own expression for this.")
	}
}

// tryOut returns what would still be wrong once the user has filled in the roles.
func (d *draft) tryOut(holdProblems bool) *roster.Error {
	const anyRole = "Other"
	options := editable(d.Options)
	options.HoldProblems = holdProblems
	for title, role := range options.Roles {
		options.Roles[title] = cmp.Or(strings.TrimSpace(role), anyRole)
	}
	if !d.Has(vocab.Role) {
		options.DefaultRole = anyRole
	}
	return d.With(options).Check()
}
