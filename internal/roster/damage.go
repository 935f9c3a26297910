package roster

import (
	"fmt"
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
	encodedTwice = regexp.MustCompile(`[Â-ÅÈÎ-ÑØÙ]` + continuation + `|[á-í]` + continuation + `{2}|\p{Ll}Ã($| )`)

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

// encodingDamage says what went wrong with a name's accented letters, or returns "".
func encodingDamage(name string, guessedEncoding bool) string {
	switch {
	case strings.Contains(name, "?"):
		return fmt.Sprintf("%.80q has a question mark where an encoding has lost a letter. Export the list again as UTF-8; in PowerShell, add -Encoding UTF8 to Export-Csv.", name)
	case utf8.RuneCountInString(name) == len(name):
		return ""
	case encodedTwice.MatchString(name):
		return fmt.Sprintf("%.80q is UTF-8 that was read in another encoding and saved again. Pass the original export, or correct the name.", name)
	case otherCodePage.MatchString(name), guessedEncoding && doubtfulInWindows1252.MatchString(name):
		return fmt.Sprintf(`%.80q looks like Mac Roman or another old encoding read as Windows-1252. Correct the name if it is wrong, and save the list as "CSV UTF-8".`, name)
	default:
		return ""
	}
}
