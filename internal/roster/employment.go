package roster

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

// isEmployedToday applies the start and end dates. It is false after an error.
func (r *reader) isEmployedToday(row row) bool {
	start, startOK := r.date(row, r.column(startField))
	end, endOK := r.date(row, r.column(endField))
	if !startOK || !endOK {
		return false
	}
	// Payroll systems keep the old termination date of someone who came back.
	for _, column := range r.rehireColumns {
		if end.IsZero() {
			break
		}
		rehire, ok := r.date(row, column)
		if !ok {
			return false
		}
		if rehire.After(end) {
			start, end = rehire, time.Time{}
		}
	}
	if !end.IsZero() && end.Before(start) {
		r.found.add(r.place(row, r.column(endField)),
			"The end date is before the start date. If the person was rehired, clear it, or set columns.end_date to null and filter on a status.")
		return false
	}
	// While Terraform 1.8 and 1.9 validate, plantimestamp() is the year 1, when nobody has started.
	isValidating := r.today.Year() <= 1
	return (isValidating || !start.After(r.today)) && (end.IsZero() || !end.Before(r.today))
}

// date returns the zero time for a blank cell or a missing column.
func (r *reader) date(row row, column int) (date time.Time, ok bool) {
	cell := row.cell(column)
	if isNoDate(cell) {
		return time.Time{}, true
	}
	switch dates := possibleDates(cell, r.dateOrder); {
	case len(dates) == 1:
		return dates[0], true
	case len(dates) > 1:
		r.found.addForOptions(r.place(row, column), "%.40q can be read month first or day first. Set date_order to %q or %q.", cell, monthFirst, dayFirst)
	case looksLikeDate(cell):
		r.found.add(r.place(row, column), "%.40q is not a date in the order %q. Correct the date, or date_order.", cell, r.dateOrder)
	case isFormulaError(cell):
		r.found.add(r.place(row, column), "%s", formulaProblem(cell))
	default:
		r.found.add(r.place(row, column), "%.40q is not a date. Write it as 2026-12-31, or leave it blank.", cell)
	}
	return time.Time{}, false
}

func (t *table) dateColumns(subject *regexp.Regexp) []int {
	var columns []int
	for column := range t.header.cells {
		if t.isDateColumn(column, subject) {
			columns = append(columns, column)
		}
	}
	return columns
}

// findDateOrder returns the option, else the order that the file's dates prove, else "".
func (r *reader) findDateOrder() string {
	if r.options.DateOrder != "" {
		return fold(r.options.DateOrder)
	}
	var proven []string
	for column, heading := range r.header.cells {
		isEnd := slices.ContainsFunc(r.signs, func(s sign) bool { return s.column == column && s.kind == endDate })
		if !isEnd && r.fields[column] != startField && r.fields[column] != endField && !strings.Contains(fold(heading), "date") {
			continue
		}
		for _, row := range r.rows {
			if order := provenOrder(row.cell(column)); order != "" && !slices.Contains(proven, order) {
				proven = append(proven, order)
			}
		}
	}
	if len(proven) != 1 {
		return ""
	}
	return proven[0]
}
