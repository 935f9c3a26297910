package roster

import (
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// checkStructure finds the rows that put others in doubt. It comes before the
// filters, which shifted cells or a heading could match by accident.
func (l *List) checkStructure(found *problems) {
	// A filter that asks each row for its own status does not depend on headings.
	ignoresHeadings := slices.ContainsFunc(l.filters, func(f filter) bool { return f.isOnly && !f.values[""] && l.topics[f.column].IsStatus() })
	var headings problems
	for _, row := range l.Rows {
		switch text := headingText(row); {
		case row.Flaw != table.NoFlaw:
			found.add(row, len(row.Cells), flaws[row.Flaw])
		case len(headings) > 0 && row.Has(vocab.IsAddress):
			// Only now is it a heading, and not a footnote.
			*found, headings = append(*found, headings...), nil
		case text != "" && !ignoresHeadings && vocab.HeadsNonStaff(text):
			headings.add(row, -1, groupHeading, text)
		}
	}
}

// headingText returns a row's text if it is only one cell, or a label with a value or a count.
func headingText(row table.Row) string {
	if row.Filled() > 2 || row.Has(vocab.IsAddress) || isFooter(row) {
		return ""
	}
	cells := slices.DeleteFunc(slices.Clone(row.Cells), func(cell string) bool { return cell == "" })
	switch {
	case len(cells) < 2:
		return strings.Join(cells, "")
	case strings.Trim(cells[1], "(0123456789)") == "":
		return cells[0]
	case strings.HasSuffix(cells[0], ":"), vocab.Fold(cells[0]) == "status":
		return strings.TrimSuffix(cells[0], ":") + ": " + cells[1]
	default:
		return ""
	}
}

func isFooter(row table.Row) bool {
	return row.Filled() <= 2 && vocab.IsFooter(row.Cell(row.FirstFilled())) && !row.Has(vocab.IsAddress)
}
