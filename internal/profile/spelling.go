package profile

import (
	"strings"
	"unicode"

	"golang.org/x/text/unicode/norm"
)

// Text returns composed text with single spaces inside and none around it.
func Text(value string) string {
	visible := without(value, isZeroWidthSpace)
	return norm.NFC.String(strings.Join(strings.Fields(visible), " "))
}

// Email returns the spelling of an address that the API is sent, and by which
// two addresses are compared.
func Email(address string) string {
	return lowerText(address)
}

// Level returns the spelling of a level that the API is sent.
func Level(level string) string {
	return lowerText(level)
}

func lowerText(value string) string {
	// Lowering can leave a letter and a mark that compose, so compose again.
	return norm.NFC.String(strings.ToLower(Text(value)))
}

func phone(value string) string {
	return Text(without(value, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.Is(unicode.Dash, r) || strings.ContainsRune("+().", r)
	}))
}

func npi(value string) string {
	return Text(without(value, unicode.IsSpace))
}

// isZeroWidthSpace leaves out the joiners, which some scripts need in names.
func isZeroWidthSpace(r rune) bool {
	return r == '\u200b' || r == '\u2060' || r == '\ufeff'
}

func without(value string, drop func(rune) bool) string {
	return strings.Map(func(r rune) rune {
		if drop(r) {
			return -1
		}
		return r
	}, value)
}
