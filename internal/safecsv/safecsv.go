// Package safecsv writes CSV that is safe to open in a spreadsheet.
package safecsv

import (
	"encoding/csv"
	"regexp"
	"strings"
)

// formulaStart matches where a spreadsheet could see a formula begin. Some split
// cells at a semicolon or a tab, whatever the quotes say, and some accept full-width signs.
var formulaStart = regexp.MustCompile(`(^|[;\t\r\n])([\s"]*[-+=@－＋＝＠])`)

// Format returns rows as CSV in which no cell runs as a formula.
func Format(rows [][]string) string {
	var text strings.Builder
	writer := csv.NewWriter(&text)
	for _, row := range rows {
		guarded := make([]string, len(row))
		for i, cell := range row {
			guarded[i] = formulaStart.ReplaceAllString(cell, "$1'$2")
		}
		_ = writer.Write(guarded) // cannot fail on a strings.Builder
	}
	writer.Flush()
	return text.String()
}
