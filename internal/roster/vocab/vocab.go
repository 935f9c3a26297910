// Package vocab recognizes what one heading or one cell of a staff list says.
// It decides nothing. The words that it knows are in lists.go.
package vocab

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

type pattern = *regexp.Regexp

func anyPart(entries ...string) pattern {
	return regexp.MustCompile(strings.Join(entries, "|"))
}

func anyWord(entries ...string) pattern {
	return regexp.MustCompile(`\b(` + strings.Join(entries, "|") + `)\b`)
}

func anyOf(entries ...string) pattern {
	return regexp.MustCompile(`^(` + strings.Join(entries, "|") + `)$`)
}

// inHeading returns a test of a heading, which ignores case, spaces and punctuation.
func inHeading(p pattern) func(heading string) bool {
	return func(heading string) bool { return p.MatchString(HeadingKey(heading)) }
}

// inWords returns a test of a text in lower case, with single spaces for punctuation.
func inWords(p pattern) func(text string) bool {
	return func(text string) bool { return p.MatchString(PlainWords(text)) }
}

func ranked(entries ...string) []pattern {
	patterns := make([]pattern, len(entries))
	for i, entry := range entries {
		patterns[i] = anyOf(entry)
	}
	return patterns
}

// Fold makes headings and values match in any case and spacing.
func Fold(text string) string {
	return strings.ReplaceAll(strings.ToLower(profile.Text(text)), " ", "")
}

// Words returns the words of a text, in lower case.
func Words(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark)
	})
}

// PlainWords drops case, punctuation and the width of letters.
func PlainWords(text string) string {
	return strings.Join(Words(norm.NFKC.String(text)), " ")
}

// guardedNumber matches the ways in which a spreadsheet keeps digits as text.
var guardedNumber = regexp.MustCompile(`^(?:="([^"]*)"|'([0-9+(].*))$`)

// IsBlank reports whether a cell is empty or holds a placeholder such as N/A or a dash.
func IsBlank(cell string) bool {
	text := strings.TrimFunc(cell, func(r rune) bool { return unicode.Is(unicode.Dash, r) || strings.ContainsRune(" ._()[]<>", r) })
	// In other cases, Na and Nan are names.
	return text == "" || text == "NA" || text == "na" || text == "NaN" ||
		slices.ContainsFunc(placeholders, func(placeholder string) bool { return strings.EqualFold(text, placeholder) })
}

// YesOrNo reads a flag.
func YesOrNo(cell string) (yes, ok bool) {
	text := strings.ToLower(cell)
	yes = slices.Contains(yesWords, text)
	return yes, yes || slices.Contains(noWords, text)
}

// IsFormulaError reports whether a formula failed to give the cell its value.
func IsFormulaError(cell string) bool {
	return strings.ContainsAny(cell, "#:") && formulaError.MatchString(cell)
}

// Unguard returns 0123 for '0123 and for ="0123".
func Unguard(cell string) string {
	if !strings.ContainsAny(cell, `='`) {
		return cell
	}
	if match := guardedNumber.FindStringSubmatch(cell); match != nil {
		return profile.Text(match[1] + match[2])
	}
	return cell
}

// wholeNumber allows a currency sign, leading zeros, groups of thousands and zero decimals.
var wholeNumber = regexp.MustCompile(`^\p{Sc}?0*(\d{1,3}(?:[,.' ]\d{3})+|\d+)(?:[.,]00?)?$`)

// WholeNumber returns 1200 for 01200, 1,200 and 1200.0, in digits of any width.
func WholeNumber(cell string) (digits string, ok bool) {
	match := wholeNumber.FindStringSubmatch(norm.NFKC.String(Unguard(cell)))
	if match == nil {
		return "", false
	}
	return strings.Join(Words(match[1]), ""), true
}

// IsAddress reports whether a cell is one email address.
func IsAddress(cell string) bool {
	return strings.Contains(cell, "@") && profile.CheckEmail(cell) == nil
}

// MayBeTaxID matches any nine digits.
func MayBeTaxID(cell string) bool {
	return taxID.MatchString(Unguard(cell))
}

// IsGuest matches the sign-in name that Entra ID makes up for a guest. It is not a mailbox.
func IsGuest(address string) bool {
	return strings.Contains(strings.ToLower(address), "#ext#@")
}

// IsByline matches the start of a title line such as "Run by,hr@clinic.example".
func IsByline(cell string) bool {
	return !IsAddress(cell) && byline.MatchString(strings.ToLower(cell))
}
