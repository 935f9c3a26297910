// Package vocab recognizes what one heading or one cell of a staff list says.
// It decides nothing. The words that it knows are in lists.go.
package vocab

import (
	"regexp"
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
