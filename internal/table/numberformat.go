package table

import (
	"cmp"
	"slices"
	"strconv"
	"strings"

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
		switch {
		case token.TType == nfp.TokenTypeCondition && len(token.Parts) == 2:
			s.operator = token.Parts[0].Token.TValue
			s.operand, _ = strconv.ParseFloat(token.Parts[1].Token.TValue, 64)
		case token.TType == nfp.TokenTypeDateTimes:
			code := strings.ToLower(token.TValue)
			s.hasDate = s.hasDate || strings.ContainsAny(code, "dy") || strings.HasPrefix(code, "m") && !s.isMinutes(i)
			s.hasTime = s.hasTime || strings.ContainsAny(code, "hs")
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
