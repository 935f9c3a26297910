package profile

import (
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// Text returns text in Unicode's composed form (NFC), with single spaces inside and none around it.
func Text(value string) string {
	if isOneASCIIWord(value) {
		return value
	}
	visible := without(value, isZeroWidthSpace)
	return norm.NFC.String(strings.Join(strings.Fields(visible), " "))
}

// isOneASCIIWord is true of most values, and a large plan is much faster for not normalizing them.
func isOneASCIIWord(value string) bool {
	return !strings.ContainsFunc(value, func(r rune) bool { return r <= ' ' || r > unicode.MaxASCII })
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
	// Lower case can turn a letter into one that combines with its accent, so normalize again.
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

// plainLetters simplifies the letters and apostrophes that Unicode does not split into a base and an accent.
var plainLetters = strings.NewReplacer("ø", "o", "ł", "l", "đ", "d", "ħ", "h", "ı", "i", "æ", "ae", "œ", "oe", "’", "'", "ʼ", "'")

// Name returns the first and last name.
func (p Profile) Name() string {
	return Text(p.FirstName + " " + p.LastName)
}

// HasNameOf reports whether first and last name are both the same as another profile's.
func (p Profile) HasNameOf(other Profile) bool {
	return SameName(p.FirstName, other.FirstName) && SameName(p.LastName, other.LastName)
}

// SameName compares two names, ignoring case and accents.
func SameName(a, b string) bool {
	return a == b || NameKey(a) == NameKey(b)
}

// NameKey is the same for every spelling of a name.
func NameKey(name string) string {
	if isOneASCIIWord(name) {
		return strings.ToLower(name)
	}
	// Only these marks are accents. In other scripts, a mark can be a vowel.
	isAccent := func(r rune) bool { return r < 0x370 && unicode.Is(unicode.Mn, r) }
	return plainLetters.Replace(without(norm.NFD.String(cases.Fold().String(Text(name))), isAccent))
}
