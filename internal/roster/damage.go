package roster

import (
	"regexp"
	"strings"
	"unicode/utf8"
)

const (
	// The bytes that continue a UTF-8 character, as Windows-1252 shows them.
	continuation = `[\x{80}-\x{BF}€‚ƒ„…†‡ˆ‰Š‹ŒŽ‘’“”•–—˜™š›œžŸ]`
	consonant    = `[b-df-hj-np-tv-z]`
	// What follows í in the common names, such as María, Díaz and Rodríguez.
	afterAcuteI = `(a|as|az|o|os|n|s|as|ctor|nez|guez|quez|rez|tez|ndez|cio|cia|lia|via|dia|nia|riam|var)($|[ -])`
)

// A file may have been damaged and then saved as valid UTF-8 or as a workbook,
// so these look at the names themselves, whatever the file's encoding is.
var (
	readAsWindows1252 = regexp.MustCompile(`[Â-ÅÈÎ-ÑØÙ]` + continuation + `|[á-í]` + continuation + `{2}|\p{Ll}Ã($| )`)

	otherCodePage = regexp.MustCompile(strings.Join([]string{
		`[‚ƒ„†‡ˆ‰‹›˜•¡¢£¤¥¦§¨¬¯±¸¿\x{FFFD}]`,    // Hern‡ndez
		`\p{Ll}[ŠŒŽŸ]|\p{Lu}Ž\p{Ll}|^MŸ`,        // JosŽ
		`\pL[“”™Ÿ]\p{Ll}`,                       // Beno”t
		`\pL[–—]\p{Ll}|\p{Ll}[–—]$`,             // Pe–a, but not Smith–Jones
		`(?i:` + consonant + `)’` + afterAcuteI, // Mar’a, but not O’Neil or Ma’a
		`\p{Ll}‘($|` + consonant + `)`,          // Zo‘, but not Ka‘iulani
		`œ($|[^ui])`,                            // Raœl, but not Lecœur
		`\pLÕ\p{Lu}\p{Ll}`,                      // OÕNeil
		`^[çêîò]\p{Ll}|\p{Lu}[çêîò]\p{Lu}`,      // çlvarez
	}, "|"))

	// These are rare in real names, so they count only if the encoding was a guess.
	doubtfulInWindows1252 = regexp.MustCompile(consonant + `’($|\p{Ll})|[a-z]’` + afterAcuteI + `|(?i:` + consonant + `)š` + consonant)
)

// encodingFault returns what went wrong with a name's accented letters, or nil.
func encodingFault(name string, guessedEncoding bool) *fault {
	switch {
	case strings.Contains(name, "?"):
		return lostLetter
	case utf8.RuneCountInString(name) == len(name):
		return nil
	case readAsWindows1252.MatchString(name):
		return encodedTwice
	case otherCodePage.MatchString(name), guessedEncoding && doubtfulInWindows1252.MatchString(name):
		return otherEncoding
	default:
		return nil
	}
}

// numberAsFloat matches 5.5501E+09, and 5550100123.0, which without its dot would pass for a longer number.
var numberAsFloat = regexp.MustCompile(`^[+-]?(?:[0-9]+(?:[.,][0-9]+)?[eE][+-]?[0-9]+|[0-9]{9,}[.,]0+)$`)
