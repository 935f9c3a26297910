package table

import (
	"cmp"
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/xuri/nfp"
)

// numberFormat says how a cell is shown. The zero value shows it as it is stored.
type numberFormat struct {
	numbers []*section // the first whose condition holds applies
	text    *section
}

// section is one of the parts of a number format, which semicolons separate.
type section struct {
	tokens           []nfp.Token
	operator         string // with operand, the condition; "" always holds
	operand          float64
	hasOwnSign       bool // whether it is only for negative numbers, and so shows no minus by itself
	hasDate, hasTime bool

	whole, fraction string // where it puts digits, with one of 0, # and ? for each place
	hasPoint        bool
	isGrouped       bool // in thousands
	scale           int  // the power of ten by which percent signs and trailing commas multiply
}

func parseNumberFormat(code string) (format numberFormat) {
	const longestCode, textPosition = 1024, 3
	if len(code) > longestCode {
		return format
	}
	parser := nfp.NumberFormatParser()
	for i, parsed := range parser.Parse(code) {
		s := newSection(parsed.Items)
		if i == textPosition || s.has(nfp.TokenTypeTextPlaceHolder) {
			format.text = s
		} else {
			format.numbers = append(format.numbers, s)
		}
	}
	// Without conditions of their own, the sections are for positive numbers, negative numbers and zero.
	switch sections := format.numbers; len(sections) {
	case 2:
		sections[1].hasOwnSign = sections[0].operator == ""
		sections[0].operator = cmp.Or(sections[0].operator, ">=")
	case 3:
		sections[1].hasOwnSign = sections[1].operator == ""
		sections[0].operator, sections[1].operator = cmp.Or(sections[0].operator, ">"), cmp.Or(sections[1].operator, "<")
	}
	return format
}

func newSection(tokens []nfp.Token) *section {
	s := &section{tokens: tokens}
	for i, token := range tokens {
		places := strings.Join(strings.FieldsFunc(token.TValue, func(r rune) bool { return !isPlace(r) }), "")
		switch {
		case token.TType == nfp.TokenTypeCondition && len(token.Parts) == 2:
			s.operator = token.Parts[0].Token.TValue
			s.operand, _ = strconv.ParseFloat(token.Parts[1].Token.TValue, 64)
		case token.TType == nfp.TokenTypeDateTimes:
			code := strings.ToLower(token.TValue)
			s.hasDate = s.hasDate || strings.ContainsAny(code, "dy") || strings.HasPrefix(code, "m") && !s.isMinutes(i)
			s.hasTime = s.hasTime || strings.ContainsAny(code, "hs")
		case isPlaceholder(token) && s.hasPoint:
			s.fraction += places
		case isPlaceholder(token):
			s.whole += places
		case token.TType == nfp.TokenTypeDecimalPoint:
			s.hasPoint = true
		case token.TType == nfp.TokenTypePercent:
			s.scale += 2 * len(token.TValue)
		case token.TType != nfp.TokenTypeThousandsSeparator:
		case !s.hasPoint && slices.ContainsFunc(tokens[i:], isPlaceholder):
			s.isGrouped = true
		default:
			s.scale -= 3
		}
	}
	return s
}

// sectionFor returns nil if the number is to be read as it is stored.
func (f numberFormat) sectionFor(number float64) *section {
	i := slices.IndexFunc(f.numbers, func(s *section) bool { return s.appliesTo(number) })
	if i < 0 {
		return nil
	}
	// An exponent, a fraction or a duration names nothing, and may hide digits.
	s := f.numbers[i]
	if s.has(nfp.TokenTypeExponential, nfp.TokenTypeFraction, nfp.TokenTypeElapsedDateTimes) && !s.hasDate {
		return nil
	}
	return s
}

func (s *section) appliesTo(number float64) bool {
	sign := map[int]string{-1: "<", 0: "=", 1: ">"}[cmp.Compare(number, s.operand)]
	return s.operator == "" || strings.Contains(s.operator, sign)
}

func (s *section) has(types ...string) bool {
	return slices.ContainsFunc(s.tokens, func(t nfp.Token) bool { return slices.Contains(types, t.TType) })
}

func (s *section) isCalendar() bool {
	return s.hasDate || s.hasTime
}

func (s *section) showText(text string) string {
	var shown strings.Builder
	for _, token := range s.tokens {
		if token.TType == nfp.TokenTypeTextPlaceHolder || token.TType == nfp.TokenTypeGeneral {
			// Only once, so that a format cannot multiply a long text.
			shown.WriteString(text)
			text = ""
		}
		shown.WriteString(literal(token))
	}
	return shown.String()
}

// literal returns what a token shows whatever the value is. A color or padding shows nothing.
func literal(token nfp.Token) string {
	switch token.TType {
	case nfp.TokenTypeLiteral, nfp.TokenTypePercent:
		return token.TValue
	case nfp.TokenTypeCurrencyLanguage:
		symbol, _, _ := strings.Cut(strings.TrimSuffix(strings.TrimPrefix(token.TValue, "[$"), "]"), "-")
		return symbol
	default:
		return ""
	}
}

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

func isPlaceholder(token nfp.Token) bool {
	return token.TType == nfp.TokenTypeZeroPlaceHolder || token.TType == nfp.TokenTypeHashPlaceHolder || token.TType == nfp.TokenTypeDigitalPlaceHolder
}

func isPlace(r rune) bool {
	return r == '0' || r == '#' || r == '?'
}

// showNumber also tells a code, such as 0420, E-17 or Yes, from an amount, such as 1,200 or 0.50.
func (s *section) showNumber(number float64) (shown string, isCode bool) {
	whole, fraction, isExact := s.digits(number)
	places := s.spread(whole, fraction)

	var text strings.Builder
	if number < 0 && !s.hasOwnSign && (len(places) > 0 || s.has(nfp.TokenTypeGeneral)) {
		text.WriteByte('-')
	}
	for _, token := range s.tokens {
		switch {
		case token.TType == nfp.TokenTypeGeneral:
			text.WriteString(strconv.FormatFloat(math.Abs(number), 'G', 15, 64))
		case token.TType == nfp.TokenTypeDecimalPoint:
			// Without a place of their own, the whole digits stand before the point.
			if s.whole == "" {
				text.WriteString(whole)
				whole = ""
			}
			text.WriteByte('.')
		case isPlaceholder(token):
			for _, r := range token.TValue {
				if isPlace(r) {
					text.WriteString(places[0])
					places = places[1:]
				} else {
					text.WriteRune(r)
				}
			}
		default:
			text.WriteString(literal(token))
		}
	}
	isPadded := strings.HasPrefix(s.whole, "00")
	isAmount := number < 0 || s.isGrouped || s.scale != 0 || s.hasPoint && !isPadded || !isExact && s.whole != ""
	return text.String(), !isAmount
}

// digits rounds in decimal and away from zero, as a spreadsheet does. The whole part has no leading zero.
func (s *section) digits(number float64) (whole, fraction string, isExact bool) {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(number), 'e', 14, 64), "e")
	power, _ := strconv.Atoi(exponent)
	scaled, _ := new(big.Rat).SetString(mantissa + "e" + strconv.Itoa(power+s.scale))
	decimals, _ := scaled.FloatPrec()
	whole, fraction, _ = strings.Cut(scaled.FloatString(len(s.fraction)), ".")
	return strings.TrimLeft(whole, "0"), strings.TrimRight(fraction, "0"), decimals <= len(s.fraction)
}

// spread returns what each place shows. The first takes the digits that have no place.
func (s *section) spread(whole, fraction string) []string {
	places := make([]string, len(s.whole))
	for power := 0; s.whole != "" && power < max(len(whole), len(s.whole)); power++ {
		place := max(0, len(s.whole)-1-power)
		digit := digitAt(whole, len(whole)-1-power, s.whole[place])
		if s.isGrouped && digit != "" && power > 0 && power%3 == 0 {
			digit += ","
		}
		places[place] = digit + places[place]
	}
	for place := range len(s.fraction) {
		places = append(places, digitAt(fraction, place, s.fraction[place]))
	}
	return places
}

func digitAt(digits string, i int, place byte) string {
	switch {
	case i >= 0 && i < len(digits):
		return digits[i : i+1]
	case place == '0':
		return "0"
	default:
		return ""
	}
}
