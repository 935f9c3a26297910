package roster

import (
	"errors"
	"fmt"
	"slices"
	"strings"
)

const maxProblems = 50

type problem struct {
	text      string
	hasOption bool // whether an option could solve it
}

// problems collects errors, so that the user can fix them all at once.
type problems []problem

func (p *problems) add(place, format string, args ...any) {
	text := fmt.Sprintf(format, args...)
	if place != "" {
		text = place + ": " + text
	}
	*p = append(*p, problem{text: text})
}

// addForOptions adds a problem that is a reason to suggest options.
func (p *problems) addForOptions(place, format string, args ...any) {
	p.add(place, format, args...)
	(*p)[len(*p)-1].hasOption = true
}

func (p *problems) full() bool {
	return len(*p) > maxProblems
}

func (p *problems) count() string {
	switch {
	case p.full():
		return fmt.Sprintf("more than %d errors", maxProblems)
	case len(*p) == 1:
		return "1 error"
	default:
		return fmt.Sprintf("%d errors", len(*p))
	}
}

func (p *problems) list() string {
	var list strings.Builder
	for _, problem := range (*p)[:min(len(*p), maxProblems)] {
		list.WriteString("\n- " + problem.text)
	}
	return list.String()
}

// explain returns the error for a failed read. If options would help, it prints
// them, with the errors that would remain, so that one round can fix everything.
func (r *reader) explain() error {
	plain := fmt.Errorf("the staff list has %s:\n%s%s", r.found.count(), r.found.list(), r.exceptHint())
	if !slices.ContainsFunc(r.found, func(p problem) bool { return p.hasOption }) {
		return plain
	}
	suggested := suggest(r)
	if suggested.block() == (&suggestion{Options: r.options}).block() {
		return plain
	}
	trial := suggested.reader()
	trial.read()
	solved := slices.DeleteFunc(r.found, func(p problem) bool { return slices.Contains(trial.found, p) })

	message := "the staff list needs options. Check these, fill in any blanks, and pass them as the second argument of roster:\n\n" + suggested.block()
	if len(trial.found) > 0 {
		message += fmt.Sprintf("\n\nWith them, the list still has %s:\n%s%s", trial.found.count(), trial.found.list(), trial.exceptHint())
	}
	if len(solved) > 0 {
		message += "\n\nThe options are needed because:\n" + solved.list()
	}
	return errors.New(message + "\n\nTo copy the options without a border, run the command with -no-color")
}

// exceptHint is not part of the suggested options, because only the user knows
// whether a row is a service account or a person with a missing cell.
func (r *reader) exceptHint() string {
	if len(r.incomplete) == 0 {
		return ""
	}
	return fmt.Sprintf("\n\nTo leave out the rows that lack an address or a name, give the except option this entry:\n\n  %s = %s\n\nCheck first that none of them is a person who needs access.",
		quote(r.heading(r.column(emailField))), quoteList(r.incomplete))
}
