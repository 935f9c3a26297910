package roster

import (
	"regexp"
	"slices"
	"strings"
	"unicode/utf8"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// optionKeys returns the folded spellings by which an option may name a cell.
// For 420 formatted as 0420, the user may have written either.
func optionKeys(row table.Row, column int) []string {
	cell := row.Cell(column)
	keys := []string{vocab.Fold(cell)}
	if unguarded := vocab.Unguard(cell); unguarded != cell {
		keys = append(keys, vocab.Fold(unguarded))
	}
	if alias, ok := row.Alias(column); ok {
		keys = append(keys, vocab.Fold(alias))
	}
	return keys
}

// lookUp returns what an option with folded keys says about a cell, or "".
func lookUp(option map[string]string, row table.Row, column int) string {
	for _, key := range optionKeys(row, column) {
		if option[key] != "" {
			return option[key]
		}
	}
	return ""
}

// untrusted returns why a workbook's cell may not mean what it holds, or nil. Such a
// value is never acted on. In a column that decides access, it is a problem with its row.
func (l *List) untrusted(row table.Row, column int) *fault {
	switch mark := row.Mark(column); {
	case row.Cell(column) == table.Uncalculated:
		return uncalculated
	case mark == table.Concealed:
		return concealedValue
	case isStruck(mark) && !l.isCrossedOut(row):
		return struckValue
	case mark == table.Covered && hasAddress(row): // Other rows with a wide cell are headings.
		return coveredValue
	default:
		return nil
	}
}

// formulaFault is for a cell that vocab.IsFormulaError matches.
func formulaFault(cell string) *fault {
	if cell == table.Uncalculated {
		return uncalculated
	}
	return formulaError
}

func isStruck(mark table.Mark) bool {
	return mark == table.Struck || mark == table.PartlyStruck
}

// isCrossedOut reports whether the person's address and names are all crossed out.
// The line then strikes out the person, so a status such as "Terminated" still counts.
func (l *List) isCrossedOut(row table.Row) bool {
	struck := 0
	for _, field := range []string{vocab.Email, vocab.FullName, vocab.FirstName, vocab.LastName} {
		if column := l.Column(field); row.Mark(column) == table.Struck {
			struck++
		} else if row.Cell(column) != "" {
			return false
		}
	}
	return struck > 0
}

// namingFields say who a row is about.
var namingFields = []string{EmployeeID, vocab.Email, vocab.FullName, vocab.FirstName, vocab.LastName}

func (l *List) namesPerson(column int) bool {
	return slices.ContainsFunc(namingFields, func(field string) bool { return l.Column(field) == column })
}

// namesAnyone is false for a row such as those of a column that is filled down below the list.
func (l *List) namesAnyone(row table.Row) bool {
	return slices.ContainsFunc(namingFields, func(field string) bool { return row.Cell(l.Column(field)) != "" })
}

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

var (
	markedExtension = regexp.MustCompile(`(?i)^(.*\d\)?)[ ,;/-]*\(?(x|ext|extn|extension|#)[ .:=#]*\d{1,6}\)?$`)
	// These match a number's groups of digits, joined by spaces.
	northAmericanAndMore = regexp.MustCompile(`^(1 ?)?[2-9]\d\d ?\d{3} ?\d{4}( \d+)+$`)
	tooLongForCountryOne = regexp.MustCompile(`^1( ?\d){11,}$`)
)

// phone drops a marked extension, for which Avara has no field. Other digits after a complete North American number are a problem.
func (p *person) phone(written string) string {
	phone := markedExtension.ReplaceAllString(written, "$1")
	groups := strings.Join(vocab.Words(phone), " ")
	isForeign := strings.Contains(phone, "+") && !strings.HasPrefix(groups, "1")
	if !isForeign && (northAmericanAndMore.MatchString(groups) || tooLongForCountryOne.MatchString(groups)) {
		p.report(vocab.Phone, unmarkedExtension, written)
	}
	return phone
}
