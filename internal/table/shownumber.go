package table

import (
	"math"
	"math/big"
	"slices"
	"strconv"
	"strings"

	"github.com/xuri/nfp"
)

// digitLayout is where a section puts digits, with one of 0, # and ? for each place.
type digitLayout struct {
	whole, fraction string
	hasPoint        bool
	isGrouped       bool // in thousands
	scale           int  // the power of ten by which percent signs and trailing commas multiply
}

func isPlaceholder(token nfp.Token) bool {
	return token.TType == nfp.TokenTypeZeroPlaceHolder || token.TType == nfp.TokenTypeHashPlaceHolder || token.TType == nfp.TokenTypeDigitalPlaceHolder
}

func isPlace(r rune) bool {
	return r == '0' || r == '#' || r == '?'
}

func (s *section) layout() (l digitLayout) {
	for i, token := range s.tokens {
		places := strings.Join(strings.FieldsFunc(token.TValue, func(r rune) bool { return !isPlace(r) }), "")
		switch {
		case isPlaceholder(token) && l.hasPoint:
			l.fraction += places
		case isPlaceholder(token):
			l.whole += places
		case token.TType == nfp.TokenTypeDecimalPoint:
			l.hasPoint = true
		case token.TType == nfp.TokenTypePercent:
			l.scale += 2 * len(token.TValue)
		case token.TType != nfp.TokenTypeThousandsSeparator:
		case !l.hasPoint && slices.ContainsFunc(s.tokens[i:], isPlaceholder):
			l.isGrouped = true
		default:
			l.scale -= 3
		}
	}
	return l
}

// showNumber also tells a code, such as 0420, E-17 or Yes, from an amount, such as 1,200 or 0.50.
func (s *section) showNumber(number float64) (shown string, isCode bool) {
	l := s.layout()
	whole, fraction, isExact := l.digits(number)
	wholePlaces, fractionPlaces := l.spread(whole, fraction)
	places := append(wholePlaces, fractionPlaces...)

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
			if l.whole == "" {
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
	isPadded := strings.HasPrefix(l.whole, "00")
	isAmount := number < 0 || l.isGrouped || l.scale != 0 || l.hasPoint && !isPadded || !isExact && l.whole != ""
	return text.String(), !isAmount
}

// digits rounds in decimal and away from zero, as a spreadsheet does. The whole part has no leading zero.
func (l digitLayout) digits(number float64) (whole, fraction string, isExact bool) {
	mantissa, exponent, _ := strings.Cut(strconv.FormatFloat(math.Abs(number), 'e', 14, 64), "e")
	power, _ := strconv.Atoi(exponent)
	scaled, _ := new(big.Rat).SetString(mantissa + "e" + strconv.Itoa(power+l.scale))
	decimals, _ := scaled.FloatPrec()
	whole, fraction, _ = strings.Cut(scaled.FloatString(len(l.fraction)), ".")
	return strings.TrimLeft(whole, "0"), strings.TrimRight(fraction, "0"), decimals <= len(l.fraction)
}

// spread returns what each place shows. The first takes the digits that have no place.
func (l digitLayout) spread(whole, fraction string) (wholePlaces, fractionPlaces []string) {
	wholePlaces = make([]string, len(l.whole))
	for power := 0; l.whole != "" && power < max(len(whole), len(l.whole)); power++ {
		place := max(0, len(l.whole)-1-power)
		digit := digitAt(whole, len(whole)-1-power, l.whole[place])
		if l.isGrouped && digit != "" && power > 0 && power%3 == 0 {
			digit += ","
		}
		wholePlaces[place] = digit + wholePlaces[place]
	}
	for place := range len(l.fraction) {
		fractionPlaces = append(fractionPlaces, digitAt(fraction, place, l.fraction[place]))
	}
	return wholePlaces, fractionPlaces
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
