package roster

import (
	"fmt"
	"slices"
	"strings"
	"unicode"
)

// block prints the options as HCL. Every line is indented, because Terraform
// wraps only the lines of an error that are not.
func (s *suggestion) block() string {
	lines := []string{"{"}
	add := func(indent, option, key, value string) {
		for _, comment := range s.comments[[2]string{option, key}] {
			lines = append(lines, indent+"# "+comment)
		}
		lines = append(lines, indent+value)
	}
	text := func(option, value string) {
		if _, hasComment := s.comments[[2]string{option}]; value != `""` || hasComment {
			add("  ", option, "", option+" = "+value)
		}
	}
	object := func(option string, keys []string, entry func(key string) string) {
		if len(keys) == 0 {
			return
		}
		lines = append(lines, "  "+option+" = {")
		for _, key := range keys {
			add("    ", option, key, entry(key))
		}
		lines = append(lines, "  }")
	}

	text("sheet", quote(s.Sheet))
	object("columns", sortedKeys(s.Columns), func(field string) string {
		if s.Columns[field] == "" && !slices.Contains(s.blankColumns, field) {
			return field + " = null"
		}
		return field + " = " + quote(s.Columns[field])
	})
	object("only", sortedKeys(s.Only), func(heading string) string { return quote(heading) + " = " + quoteList(s.Only[heading]) })
	object("except", sortedKeys(s.Except), func(heading string) string { return quote(heading) + " = " + quoteList(s.Except[heading]) })
	object("roles", sortedKeys(s.Roles), func(title string) string { return quote(title) + " = " + quote(s.Roles[title]) })
	text("default_role", quote(s.DefaultRole))
	// Printing a timestamp's value would freeze the date, and keep future leavers in.
	if strings.Contains(s.Today, "T") {
		text("today", "plantimestamp()")
	} else {
		text("today", quote(s.Today))
	}
	text("date_order", quote(s.DateOrder))
	return "  " + strings.Join(append(lines, "}"), "\n  ")
}

// quote returns an HCL string that holds exactly the text, never a template.
func quote(text string) string {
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

func quoteList(values []string) string {
	quoted := make([]string, len(values))
	for i, value := range values {
		quoted[i] = quote(value)
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

// quoteAll lists values in a sentence, and cuts a long list short.
func quoteAll(values []string) string {
	const most = 20
	list := quoteList(values[:min(len(values), most)])
	list = list[1 : len(list)-1]
	if len(values) > most {
		list += fmt.Sprintf(" and %d more", len(values)-most)
	}
	return list
}
