package roster

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

// The values of the date_order option.
const (
	monthFirst = "mdy"
	dayFirst   = "dmy"
)

var (
	// The time of day is dropped: the date counts as the export wrote it.
	timeOfDay = regexp.MustCompile(`(?i)(T|,? | at )\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|[a-z]{2,3}t|utc|gmt)? ?([+-]\d\d(:?\d\d)?)?$`)
	weekday   = regexp.MustCompile(`^(?i)(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? `)
	ordinal   = regexp.MustCompile(`(\d)(st|nd|rd|th)\b`)
	// Databases write one of these for "no date".
	emptyDate = regexp.MustCompile(`^(?i)(never|0+([-/.]0+)*|(0001|1601|1753|1899|1900)[-/.]\d\d?[-/.]\d\d?|\d\d?[-/.]\d\d?[-/.](0001|1600|1601|1753|1899|1900))$`)

	// The layouts are for a date's words, joined by spaces.
	plainLayouts    = []string{"2006 1 2", "20060102", "Jan 2 2006", "January 2 2006", "2 Jan 2006", "2 January 2006", "2 Jan 06", "2006 Jan 2"}
	layoutsForOrder = map[string][]string{monthFirst: {"1 2 2006", "1 2 06"}, dayFirst: {"2 1 2006", "2 1 06"}}
)

func withoutTime(cell string) string {
	if strings.Contains(cell, ":") {
		return timeOfDay.ReplaceAllString(cell, "")
	}
	return cell
}

func isNoDate(cell string) bool {
	return isBlank(cell) || emptyDate.MatchString(withoutTime(cell))
}

func looksLikeDate(cell string) bool {
	return len(possibleDates(cell, "")) > 0
}

// possibleDates returns no date for other text, and two if the order is "" and matters.
func possibleDates(cell, order string) []time.Time {
	const longestDate = 60
	if len(cell) > longestDate || isNoDate(cell) {
		return nil
	}
	text := ordinal.ReplaceAllString(weekday.ReplaceAllString(withoutTime(unguard(cell)), ""), "$1")
	text = strings.Replace(strings.Join(words(text), " "), "sept ", "sep ", 1)
	var dates []time.Time
	for _, candidate := range []string{monthFirst, dayFirst} {
		if order == "" || order == candidate {
			dates = append(dates, parseDate(text, layoutsForOrder[candidate])...)
		}
	}
	if len(dates) == 0 {
		return parseDate(text, plainLayouts)
	}
	return slices.Compact(dates)
}

func parseDate(text string, layouts []string) []time.Time {
	for _, layout := range layouts {
		if date, err := time.Parse(layout, text); err == nil {
			return []time.Time{date}
		}
	}
	return nil
}

// provenOrder returns the only order in which a date such as 09/30/2026 can be read, or "".
func provenOrder(cell string) string {
	asMonthFirst, asDayFirst := len(possibleDates(cell, monthFirst)), len(possibleDates(cell, dayFirst))
	switch {
	case asMonthFirst > asDayFirst:
		return monthFirst
	case asDayFirst > asMonthFirst:
		return dayFirst
	default:
		return ""
	}
}
