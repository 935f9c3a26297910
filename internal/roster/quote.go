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
	quoted := make([]string, len(values))
	for i, value := range values {
		quoted[i] = Quote(value)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

// QuoteAll lists values in a sentence, and cuts a long list short.
func QuoteAll(values []string) string {
	const most = 20
	list := QuoteList(values[:min(len(values), most)])
	list = list[1 : len(list)-1]
	if len(values) > most {
		list += fmt.Sprintf(" and %d more", len(values)-most)
	}
	return list
}
