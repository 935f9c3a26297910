package roster

import (
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

const maxListed = 50

// Problem is one thing wrong with a staff list. Its words are in wording.go.
type Problem struct {
	Row    int    // 0 for the whole list
	Column int    // -1 for the whole row
	Field  string // whose value is in doubt, if any

	what    *fault
	details []string // for the fault's text

	// Set for a row that lacks an address or a name, as a service account does.
	incomplete bool
	whose      string // the row's address
}

// fault is a kind of problem.
type fault struct {
	text         string
	hasOption    bool // whether an option could solve it
	dependsOnDay bool // whether it comes or goes as days pass
	once         bool // whether to list only the first of those with the same details
}

// problems are collected, so that the user can fix them all at once.
type problems []Problem

func (p *problems) add(row table.Row, column int, what *fault, details ...string) {
	*p = append(*p, Problem{Row: row.Number, Column: column, what: what, details: details})
}

func (p *problems) addForList(what *fault, details ...string) {
	p.add(table.Row{}, -1, what, details...)
}

// Error is a staff list with problems.
type Error struct {
	List     *List
	Problems []Problem
}

func (e *Error) Error() string {
	message := e.List.Title() + " has " + e.Summary("error")
	if slices.ContainsFunc(e.Problems, func(p Problem) bool { return p.what == unknownTitle }) {
		message += "\n\n" + ListOfRoles()
	}
	return message
}

// IsAboutDates reports whether any problem is a date that the options do not act on.
func (e *Error) IsAboutDates() bool {
	return slices.ContainsFunc(e.Problems, func(p Problem) bool { return p.what.dependsOnDay })
}

// OptionsCouldHelp reports whether any problem is a reason to suggest options.
func (e *Error) OptionsCouldHelp() bool {
	// These often mean that the column is the wrong one, or that titles need roles.
	fields := []string{vocab.Email, vocab.Role, vocab.Level}
	return slices.ContainsFunc(e.Problems, func(p Problem) bool { return p.what.hasOption || slices.Contains(fields, p.Field) })
}

// Messages words the first problems, and counts them all. A problem that repeats in many rows counts once.
func (e *Error) Messages() (messages []string, count int) {
	const mostRows = 10
	type sameness struct {
		column  int
		what    *fault
		details string
	}
	var listed []Problem
	repeats := map[int][]string{} // row numbers, by index in listed
	first := map[sameness]int{}
	for _, p := range e.Problems {
		if p.what.once {
			key := sameness{p.Column, p.what, vocab.Fold(strings.Join(p.details, ""))}
			if i, seen := first[key]; seen {
				repeats[i] = append(repeats[i], strconv.Itoa(p.Row))
				continue
			}
			first[key] = count
		}
		count++
		if count <= maxListed {
			listed = append(listed, p)
		}
	}
	for i, p := range listed {
		messages = append(messages, e.List.describe(p))
		if len(repeats[i]) > 0 {
			messages[i] += " Also in row " + words.List(repeats[i], mostRows) + "."
		}
	}
	return messages, count
}

// Summary counts and lists the problems, as in "2 errors: ...".
func (e *Error) Summary(noun string) string {
	messages, count := e.Messages()
	total := words.Count(count, noun, noun+"s")
	if count > maxListed {
		total += fmt.Sprintf(", of which these are the first %d", maxListed)
	}
	return total + ":\n\n" + words.Bullets(messages) + e.exceptHint()
}

// exceptHint offers to leave out the rows that may be service accounts. It is not part of the
// suggested options, because only the user knows whether such a row is a person with a missing cell.
func (e *Error) exceptHint() string {
	var addresses []string
	for _, p := range e.Problems {
		if p.incomplete && len(addresses) < maxListed && !slices.Contains(addresses, p.whose) {
			addresses = append(addresses, p.whose)
		}
	}
	heading := e.List.Heading(e.List.Column(vocab.Email))
	switch {
	case e.List.ForStaff:
		// avara_staff holds a row without an address, which is safer than leaving it out.
		return exceptArgument(e.List.Options.Except, heading, slices.DeleteFunc(addresses, vocab.IsBlank))
	case len(addresses) > 0:
		return fmt.Sprintf(exceptForFunction, Quote(heading), QuoteList(addresses))
	default:
		return ""
	}
}

// exceptArgument prints the whole argument with the addresses added, as a resource takes an argument once.
func exceptArgument(given map[string][]string, heading string, addresses []string) string {
	if len(addresses) == 0 {
		return ""
	}
	except := maps.Collect(maps.All(given))
	except[heading] = slices.Concat(except[heading], addresses)
	var entries []string
	for _, key := range sortedKeys(except) {
		entries = append(entries, Quote(key)+" = "+QuoteList(except[key]))
	}
	return fmt.Sprintf(exceptForResource, strings.Join(entries, ", "))
}

// Quote returns an HCL string that holds exactly the text, never a template.
func Quote(text string) string {
	var quoted strings.Builder
	for i, r := range text {
		startsTemplate := (r == '$' || r == '%') && strings.HasPrefix(strings.TrimLeft(text[i:min(i+3, len(text))], "$%"), "{")
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case r > 0xFFFF && !unicode.IsPrint(r):
			fmt.Fprintf(&quoted, `\U%08x`, r)
		case !unicode.IsPrint(r), startsTemplate:
			fmt.Fprintf(&quoted, `\u%04x`, r)
		default:
			quoted.WriteRune(r)
		}
	}
	return `"` + quoted.String() + `"`
}

// QuoteList returns an HCL list of strings.
func QuoteList(values []string) string {
	return "[" + strings.Join(quoteEach(values), ", ") + "]"
}

// QuoteAll lists values in a sentence, and cuts a long list short.
func QuoteAll(values []string) string {
	return words.List(quoteEach(values), 20)
}

func quoteEach(values []string) []string {
	quoted := make([]string, len(values))
	for i, value := range values {
		quoted[i] = Quote(value)
	}
	return quoted
}
