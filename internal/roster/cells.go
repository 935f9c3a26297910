package roster

import (
	"fmt"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// uncalculated stands in for a workbook's formula that has no saved result.
const uncalculated = "#UNCALCULATED!"

var (
	yesWords = []string{"yes", "y", "true", "1", "x", "✓", "✔"}
	noWords  = []string{"no", "n", "false", "0"}

	// placeholders are what databases and people write for "no value".
	placeholders  = []string{"null", "n/a", "n.a", `n\a`, `\n`, "none", "nmn", "nmi", "tbd", "unknown", "undefined", "blank", "empty", "not applicable", "not set"}
	formulaErrors = []string{"#N/A", "#NAME?", "#REF!", "#VALUE!", "#DIV/0!", "#NUM!", "#NULL!", "#ERROR!", "#SPILL!", "#CALC!", uncalculated}

	// The ways in which a spreadsheet keeps digits as text.
	guardedNumber = regexp.MustCompile(`^(?:="([^"]*)"|'([0-9+(].*))$`)
	// Without its dot, 5550100123.0 would pass for a longer number.
	mangledNumber = regexp.MustCompile(`^[+-]?(?:[0-9]+(?:[.,][0-9]+)?[eE][+-]?[0-9]+|[0-9]{9,}[.,]0+)$`)

	markedExtension = regexp.MustCompile(`(?i)^(.*\d\)?)[ ,;/-]*\(?(x|ext|extn|extension|#)[ .:=#]*\d{1,6}\)?$`)
	// These match a number's groups of digits, joined by spaces.
	northAmericanAndMore = regexp.MustCompile(`^(1 ?)?[2-9]\d\d ?\d{3} ?\d{4}( \d+)+$`)
	tooLongForCountryOne = regexp.MustCompile(`^1( ?\d){11,}$`)
)

// isBlank reports whether a cell is empty or holds a placeholder such as N/A or a dash.
func isBlank(cell string) bool {
	text := strings.TrimFunc(cell, func(r rune) bool { return unicode.Is(unicode.Dash, r) || strings.ContainsRune(" ._()[]<>", r) })
	// In other cases, Na and Nan are names.
	return text == "" || text == "NA" || text == "na" || text == "NaN" ||
		slices.ContainsFunc(placeholders, func(placeholder string) bool { return strings.EqualFold(text, placeholder) })
}

func yesOrNo(cell string) (answer, ok bool) {
	text := strings.ToLower(cell)
	answer = slices.Contains(yesWords, text)
	return answer, answer || slices.Contains(noWords, text)
}

func isFormulaError(cell string) bool {
	return slices.Contains(formulaErrors, cell)
}

func formulaProblem(cell string) string {
	if cell == uncalculated {
		return "This formula has no saved result. Open the workbook in a spreadsheet program and save it."
	}
	return fmt.Sprintf("This holds the formula error %s. Put the value there.", cell)
}

func unguard(cell string) string {
	if match := guardedNumber.FindStringSubmatch(cell); match != nil {
		return profile.Text(match[1] + match[2])
	}
	return cell
}

// withoutExtension drops a marked extension, for which Avara has no field.
func withoutExtension(phone string) string {
	if match := markedExtension.FindStringSubmatch(phone); match != nil {
		return match[1]
	}
	return phone
}

// hasUnmarkedExtension reports whether digits follow a complete North American number.
func hasUnmarkedExtension(phone string) bool {
	groups := strings.Join(words(phone), " ")
	isForeign := strings.Contains(phone, "+") && !strings.HasPrefix(groups, "1")
	return !isForeign && (northAmericanAndMore.MatchString(groups) || tooLongForCountryOne.MatchString(groups))
}

// isGuest matches the sign-in name that Entra ID makes up for a guest. It is not a mailbox.
func isGuest(address string) bool {
	return strings.Contains(strings.ToLower(address), "#ext#@")
}
