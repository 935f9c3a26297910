package profile

import (
	"strings"
	"unicode"

	"golang.org/x/text/cases"
	"golang.org/x/text/unicode/norm"
)

// plainLetters covers the letters and marks that Unicode does not decompose.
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
	// Only these marks are accents. In other scripts, a mark can be a vowel.
	isAccent := func(r rune) bool { return r < 0x370 && unicode.Is(unicode.Mn, r) }
	return plainLetters.Replace(without(norm.NFD.String(cases.Fold().String(Text(name))), isAccent))
}
