package suggest

import (
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// block prints the options as HCL. Every line is indented, because Terraform
// wraps only the lines of an error that are not.
func (s suggestion) block() string {
	var lines []string
	comments := func(indent, option, key string) {
		for _, c := range s.comments {
			if c.option == option && c.key == key && c.text != "" {
				lines = append(lines, indent+"# "+c.text)
			}
		}
	}
	text := func(option, value string) {
		if value != `""` || slices.ContainsFunc(s.comments, func(c comment) bool { return c.option == option }) {
			comments("  ", option, "")
			lines = append(lines, "  "+option+" = "+value)
		}
	}
	object := func(option string, keys []string, entry func(key string) string) {
		if len(keys) == 0 {
			return
		}
		lines = append(lines, "  "+option+" = {")
		for _, key := range keys {
			comments("    ", option, key)
			lines = append(lines, "    "+entry(key))
		}
		lines = append(lines, "  }")
	}
	quote, quoteList := roster.Quote, roster.QuoteList

	comments("  ", "", "")
	text("sheet", quote(s.Sheet))
	object("columns", sortedKeys(s.Columns), func(field string) string {
		if s.Columns[field] == "" && !slices.Contains(s.comments, comment{"columns", field, ""}) {
			return field + " = null"
		}
		return field + " = " + quote(s.Columns[field])
	})
	object("statuses", sortedKeys(s.Statuses), func(status string) string { return quote(status) + " = " + quote(s.Statuses[status]) })
	object("only", sortedKeys(s.Only), func(heading string) string { return quote(heading) + " = " + quoteList(s.Only[heading]) })
	object("except", sortedKeys(s.Except), func(heading string) string { return quote(heading) + " = " + quoteList(s.Except[heading]) })
	object("roles", sortedKeys(s.Roles), func(title string) string { return quote(title) + " = " + quote(s.Roles[title]) })
	text("default_role", quote(s.DefaultRole))
	switch {
	case s.TimeZone != "":
		text("time_zone", quote(s.TimeZone))
	// Printing a timestamp's value would freeze the date, and keep future leavers in.
	case strings.Contains(s.Today, "T"):
		text("today", "plantimestamp()")
	default:
		text("today", quote(s.Today))
	}
	text("date_order", quote(s.DateOrder))
	if s.ForStaff {
		return strings.Join(lines, "\n")
	}
	if s.HoldProblems {
		text("hold_problems", "true")
	}
	return "  {\n  " + strings.Join(append(lines, "}"), "\n  ")
}
