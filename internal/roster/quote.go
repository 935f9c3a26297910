package roster

import (
	"fmt"
	"strings"
	"unicode"
)

// Quote returns an HCL string that holds exactly the text, never a template.
func Quote(text string) string {
	var quoted strings.Builder
	for i, r := range text {
		switch {
		case r == '"' || r == '\\':
			quoted.WriteString(`\` + string(r))
		case r > 0xFFFF && !unicode.IsPrint(r):
			fmt.Fprintf(&quoted, `\U%08x`, r)
		case !unicode.IsPrint(r), (r == '$' || r == '%') && strings.HasPrefix(strings.TrimLeft(text[i:min(i+3, len(text))], "$%"), "{"):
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
	return abridge(quoteEach(values), 20)
}

func abridge(items []string, most int) string {
	if len(items) <= most {
		return strings.Join(items, ", ")
	}
	return fmt.Sprintf("%s and %d more", strings.Join(items[:most], ", "), len(items)-most)
}

func quoteEach(values []string) []string {
	quoted := make([]string, len(values))
	for i, value := range values {
		quoted[i] = Quote(value)
	}
	return quoted
}
