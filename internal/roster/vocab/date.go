package vocab

import (
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
)

// The values of the date_order option.
const (
	MonthFirst = "mdy"
	DayFirst   = "dmy"
)

var (
	timeOfDay = regexp.MustCompile(`(?i)(T|,? | at )\d{1,2}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(z|[a-z]{2,3}t|utc|gmt)? ?([+-]\d\d(:?\d\d)?)?$`)
	// timeInBrief matches "5pm", and the offset that Workday puts after a plain date.
	timeInBrief = regexp.MustCompile(`(?i)(,? | at )\d{1,2} ?[ap]\.?m\.?$|[+-]\d\d:\d\d$`)
	weekday     = regexp.MustCompile(`^(?i)(mon|tue|wed|thu|fri|sat|sun)[a-z]*,? `)
	ordinal     = regexp.MustCompile(`(\d)(st|nd|rd|th)\b( of\b)?`)

	// The layouts are for a date's words, joined by spaces.
	plainLayouts    = []string{"2006 1 2", "20060102", "Jan 2 2006", "January 2 2006", "2 Jan 2006", "2 January 2006", "2 Jan 06", "2Jan2006", "2006 Jan 2"}
	layoutsForOrder = map[string][]string{MonthFirst: {"1 2 2006", "1 2 06"}, DayFirst: {"2 1 2006", "2 1 06"}}
)

func withoutTime(cell string) string {
	if strings.Contains(cell, ":") {
		cell = timeOfDay.ReplaceAllString(cell, "")
	}
	if strings.ContainsAny(cell, ":mM") {
		cell = timeInBrief.ReplaceAllString(cell, "")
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

// PossibleDates returns each date that a cell could be: none for other text, and two if the order is "" and matters.
func PossibleDates(cell, order string) []time.Time {
	const longestDate = 60
	if len(cell) > longestDate || IsNoDate(cell) {
		return nil
	}
	text := ordinal.ReplaceAllString(weekday.ReplaceAllString(withoutTime(Unguard(cell)), ""), "$1")
	text = strings.Replace(PlainWords(text), "sept ", "sep ", 1)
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

// CountProofs returns, by order, how many cells are a date only in that order, as 09/30/2026 is.
func CountProofs(cells []string) map[string]int {
	proofs := map[string]int{}
	for _, cell := range cells {
		fitsMonthFirst := len(PossibleDates(cell, MonthFirst)) > 0
		fitsDayFirst := len(PossibleDates(cell, DayFirst)) > 0
		switch {
		case fitsMonthFirst && !fitsDayFirst:
			proofs[MonthFirst]++
		case fitsDayFirst && !fitsMonthFirst:
			proofs[DayFirst]++
		}
	}
	return proofs
}

// OtherOrder returns DayFirst for MonthFirst, and the reverse.
func OtherOrder(order string) string {
	if order == MonthFirst {
		return DayFirst
	}
	return MonthFirst
}

// DayOf returns the date that a moment has in its own time zone, as midnight in UTC.
func DayOf(moment time.Time) time.Time {
	return time.Date(moment.Year(), moment.Month(), moment.Day(), 0, 0, 0, 0, time.UTC)
}

// zonedTime has the hour, minute, second, the A or P of AM or PM, and the sign, hours and minutes of the offset.
var zonedTime = regexp.MustCompile(`(?i)(?:T| )(\d{1,2}):(\d\d)(?::(\d\d)(?:[.,]\d+)?)? ?(?:([ap])\.?m\.?)? ?(?:z|utc|gmt|(?:utc|gmt)? ?([+-])(\d\d):?(\d\d)?)$`)

// InZone returns the day in a time zone on which a cell's time falls, given the cell's date. A time without
// an offset is already local. Midnight in UTC is how exports write a plain date, so it stays on its day too.
func InZone(date time.Time, cell string, zone *time.Location) time.Time {
	match := zonedTime.FindStringSubmatch(cell)
	if match == nil {
		return date
	}
	count := func(digits string, unit time.Duration) time.Duration {
		number, _ := strconv.Atoi(digits)
		return time.Duration(number) * unit
	}
	const halfADay = 12 * time.Hour
	clock := count(match[1], time.Hour) + count(match[2], time.Minute) + count(match[3], time.Second)
	switch strings.ToLower(match[4]) {
	case "a":
		clock %= halfADay
	case "p":
		clock = clock%halfADay + halfADay
	}
	offset := count(match[6], time.Hour) + count(match[7], time.Minute)
	if match[5] == "-" {
		offset = -offset
	}
	if clock == 0 && offset == 0 {
		return date
	}
	return DayOf(date.Add(clock - offset).In(zone))
}
