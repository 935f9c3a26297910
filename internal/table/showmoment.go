package table

import (
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/nfp"
)

// These give Go's layout for a code of a number format.
var (
	calendarLayouts = map[string]string{
		"y": "06", "yy": "06", "yyy": "2006", "yyyy": "2006",
		"m": "1", "mm": "01", "mmm": "Jan", "mmmm": "January",
		"d": "2", "dd": "02", "ddd": "Mon", "dddd": "Monday",
		"hh": "15", "s": "5", "ss": "05", "am/pm": "PM",
	}
	twelveHourLayouts = map[string]string{"h": "3", "hh": "03"}
	minuteLayouts     = map[string]string{"m": "4", "mm": "04"}
)

// showMoment shows a date or a time, with English names.
func (s *section) showMoment(moment time.Time) string {
	isTwelveHour := slices.ContainsFunc(s.tokens, func(t nfp.Token) bool { return strings.EqualFold(t.TValue, "am/pm") })
	var shown strings.Builder
	for i, token := range s.tokens {
		switch code := strings.ToLower(token.TValue); {
		case token.TType == nfp.TokenTypeDecimalPoint, token.TType == nfp.TokenTypeThousandsSeparator, isPlaceholder(token):
			shown.WriteString(token.TValue)
		case token.TType != nfp.TokenTypeDateTimes:
			shown.WriteString(literal(token))
		case s.isMinutes(i):
			shown.WriteString(moment.Format(minuteLayouts[code]))
		case isTwelveHour && twelveHourLayouts[code] != "":
			shown.WriteString(moment.Format(twelveHourLayouts[code]))
		case code == "h":
			shown.WriteString(strconv.Itoa(moment.Hour()))
		case calendarLayouts[code] == "":
			shown.WriteString(token.TValue)
		default:
			shown.WriteString(moment.Format(calendarLayouts[code]))
		}
	}
	return shown.String()
}

// isMinutes reports whether a token is an m after the hours or before the seconds. Any other is the month.
func (s *section) isMinutes(i int) bool {
	if minuteLayouts[strings.ToLower(s.tokens[i].TValue)] == "" {
		return false
	}
	neighbor := func(step int) string {
		for j := i + step; j >= 0 && j < len(s.tokens); j += step {
			if t := s.tokens[j]; t.TType == nfp.TokenTypeDateTimes || t.TType == nfp.TokenTypeElapsedDateTimes {
				return strings.ToLower(t.TValue)
			}
		}
		return ""
	}
	return strings.HasPrefix(neighbor(-1), "h") || strings.HasPrefix(neighbor(1), "s")
}
