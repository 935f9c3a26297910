package roster

import (
	"regexp"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

var (
	markedExtension = regexp.MustCompile(`(?i)^(.*\d\)?)[ ,;/-]*\(?(x|ext|extn|extension|#)[ .:=#]*\d{1,6}\)?$`)
	// These match a number's groups of digits, joined by spaces.
	northAmericanAndMore = regexp.MustCompile(`^(1 ?)?[2-9]\d\d ?\d{3} ?\d{4}( \d+)+$`)
	tooLongForCountryOne = regexp.MustCompile(`^1( ?\d){11,}$`)
)

// withoutExtension drops a marked extension, for which Avara has no field.
func withoutExtension(phone string) string {
	if match := markedExtension.FindStringSubmatch(phone); match != nil {
		return match[1]
	}
	return phone
}

// hasUnmarkedExtension reports whether digits follow a complete North American number.
func hasUnmarkedExtension(phone string) bool {
	groups := strings.Join(vocab.Words(phone), " ")
	isForeign := strings.Contains(phone, "+") && !strings.HasPrefix(groups, "1")
	return !isForeign && (northAmericanAndMore.MatchString(groups) || tooLongForCountryOne.MatchString(groups))
}
