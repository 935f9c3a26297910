// Package words has what every message and record needs: counts, lists, and text that is safe to show.
package words

import (
	"encoding/csv"
	"fmt"
	"regexp"
	"strings"
	"unicode"
	"unicode/utf8"
)

// Count gives a number with its noun, as in "1 error" and "2 errors".
func Count(n int, singular, plural string) string {
	if n == 1 {
		return "1 " + singular
	}
	return fmt.Sprintf("%d %s", n, plural)
}

// People counts people.
func People(n int) string {
	return Count(n, "person", "people")
}

// Abridge returns the first items of a long list, and then one that counts the rest.
func Abridge(items []string, most int) []string {
	if len(items) <= most {
		return items
	}
	return append(items[:most:most], fmt.Sprintf("and %d more", len(items)-most))
}

// List joins the first items with commas, and counts the rest.
func List(items []string, most int) string {
	shown := min(len(items), most)
	return strings.Join(append([]string{strings.Join(items[:shown], ", ")}, Abridge(items, most)[shown:]...), " ")
}

// Bullets puts each item on a line of its own.
func Bullets(items []string) string {
	return "- " + strings.Join(items, "\n- ")
}

// Sentence gives a text a capital, and one final mark.
func Sentence(text string) string {
	first, size := utf8.DecodeRuneInString(text)
	return Punctuate(string(unicode.ToUpper(first)) + text[size:])
}

// Punctuate ends a text with exactly one mark. It may bring its own, as Avara's messages do.
func Punctuate(text string) string {
	text = strings.TrimRight(text, ".")
	if strings.HasSuffix(text, "?") || strings.HasSuffix(text, "!") {
		return text
	}
	return text + "."
}

// Printable makes text from a file or from Avara safe to show. It becomes one line, without
// the characters that control a terminal or change the direction of the text around them.
func Printable(text string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case unicode.IsSpace(r):
			return ' '
		case unicode.IsControl(r), r > unicode.MaxLatin1 && unicode.Is(unicode.Bidi_Control, r):
			return -1
		default:
			return r
		}
	}, text)
}

// Some spreadsheets split cells at a semicolon or a tab, whatever the quotes say, and some accept full-width signs.
const (
	cellEnds     = ";\t\r\n"
	formulaSigns = "-+=@－＋＝＠"
)

// formulaStart matches where a spreadsheet could see a formula begin.
var formulaStart = regexp.MustCompile(`(^|[` + cellEnds + `])([\s"]*[` + formulaSigns + `])`)

// CSV returns rows as CSV in which no cell runs as a formula.
func CSV(rows [][]string) string {
	var text strings.Builder
	writer := csv.NewWriter(&text)
	for _, row := range rows {
		guarded := make([]string, len(row))
		for i, cell := range row {
			guarded[i] = guard(cell)
		}
		_ = writer.Write(guarded) // cannot fail on a strings.Builder
	}
	writer.Flush()
	return text.String()
}

func guard(cell string) string {
	// The expression is slow, and few cells need it.
	for part := range strings.FieldsFuncSeq(cell, func(r rune) bool { return strings.ContainsRune(cellEnds, r) }) {
		first, _ := utf8.DecodeRuneInString(strings.TrimLeft(part, " \f\""))
		if strings.ContainsRune(formulaSigns, first) {
			return formulaStart.ReplaceAllString(cell, "$1'$2")
		}
	}
	return cell
}
