package vocab

import (
	"regexp"
	"slices"
	"strings"
	"time"
)

// The values of the date_order option.
const (
	MonthFirst = "mdy"
	DayFirst   = "dmy"
)

var (
	// The time of day is dropped: the date counts as the export wrote it.
	timeOfDay = regexp.MustCompile(`(?i)(T|,? | at )\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]m)? ?(z|[a-z]{2,3}t|utc|gmt)? ?([+-]\d\d(:?\d\d)?)?$`)
	weekday   = regexp.MustCompile(`^(?i)(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? `)
	ordinal   = regexp.MustCompile(`(\d)(st|nd|rd|th)\b`)

	// The layouts are for a date's words, joined by spaces.
	plainLayouts    = []string{"2006 1 2", "20060102", "Jan 2 2006", "January 2 2006", "2 Jan 2006", "2 January 2006", "2 Jan 06", "2006 Jan 2"}
	layoutsForOrder = map[string][]string{MonthFirst: {"1 2 2006", "1 2 06"}, DayFirst: {"2 1 2006", "2 1 06"}}
)

func withoutTime(cell string) string {
	if strings.Contains(cell, ":") {
		return timeOfDay.ReplaceAllString(cell, "")
	}
	return cell
}

// IsNoDate reports whether a cell is blank or stands for "no date".
func IsNoDate(cell string) bool {
	return IsBlank(cell) || noDate.MatchString(withoutTime(cell))
}

// IsDate reports whether a cell is a date in either order.
func IsDate(cell string) bool {
	return len(PossibleDates(cell, "")) > 0
}

// PossibleDates returns no date for other text, and two if the order is "" and matters.
func PossibleDates(cell, order string) []time.Time {
	const longestDate = 60
	if len(cell) > longestDate || IsNoDate(cell) {
		return nil
	}
	text := ordinal.ReplaceAllString(weekday.ReplaceAllString(withoutTime(Unguard(cell)), ""), "$1")
	text = strings.Replace(strings.Join(Words(text), " "), "sept ", "sep ", 1)
	var dates []time.Time
	for _, candidate := range []string{MonthFirst, DayFirst} {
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

// HasUnclearCentury reports whether an end date with a two-digit year may as well
// be far in the future, or stand for "no date", as 1/1/75 and 1/1/00 may.
func HasUnclearCentury(cell string, date time.Time) bool {
	return !date.After(time.Date(2001, 1, 1, 0, 0, 0, 0, time.UTC)) && !strings.Contains(cell, date.Format("2006"))
}

// ProvenOrder returns the order that dates such as 09/30/2026 prove, or "" if none does or they disagree.
func ProvenOrder(cells []string) string {
	var monthFirst, dayFirst bool
	for _, cell := range cells {
		asMonthFirst, asDayFirst := len(PossibleDates(cell, MonthFirst)), len(PossibleDates(cell, DayFirst))
		monthFirst, dayFirst = monthFirst || asMonthFirst > asDayFirst, dayFirst || asDayFirst > asMonthFirst
	}
	switch {
	case monthFirst == dayFirst:
		return ""
	case monthFirst:
		return MonthFirst
	default:
		return DayFirst
	}
}
