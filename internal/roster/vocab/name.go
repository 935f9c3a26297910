package vocab

import (
	"regexp"
	"slices"
	"strings"
)

const nameWord = `\pL[\pL\pM'’‘ʼ.-]*`

var (
	nameTag = regexp.MustCompile(`^(.+?) ?[(\[]([^()\[\]]+)[)\]]$`)
	// Workday adds an employee ID, or C for a contingent worker.
	harmlessTag = regexp.MustCompile(`^(C|[A-Z]{0,2}\d+)$`)

	lastFirst = regexp.MustCompile(`^(` + nameWord + `(?: ` + nameWord + `)*) ?, ?(` + nameWord + `)(?: (\pL\.?))?$`)
	firstLast = regexp.MustCompile(`^(` + nameWord + `) (` + nameWord + `)$`)
)

// Name is a whole name in its parts.
type Name struct{ First, Middle, Last string }

// cutTag splits "Priya Nair (On Leave)" into the name and the tag.
func cutTag(text string) (rest, tag string) {
	if !strings.ContainsAny(text, ")]") {
		return text, ""
	}
	if match := nameTag.FindStringSubmatch(text); match != nil {
		return match[1], match[2]
	}
	return text, ""
}

// withoutTags drops the statuses and IDs that exports put after a name.
func withoutTags(text string) string {
	const mostTags = 3
	for range mostTags {
		rest, tag := cutTag(text)
		if tag == "" || statusMeaning(tag) == Unclear && !harmlessTag.MatchString(tag) {
			break
		}
		text = rest
	}
	return text
}

// SplitName reads "Last, First M" and "First Last". In any other name, such as
// "Mary Ann Lee", nothing says where the first name ends.
func SplitName(full string) (n Name, ok bool) {
	full = withoutTags(full)
	if match := lastFirst.FindStringSubmatch(full); match != nil {
		n = Name{First: match[2], Middle: match[3], Last: match[1]}
	} else if match := firstLast.FindStringSubmatch(full); match != nil {
		n = Name{First: match[1], Last: match[2]}
	} else {
		return Name{}, false
	}
	for word := range strings.FieldsSeq(n.First + " " + n.Last) {
		if notAName.MatchString(strings.ReplaceAll(word, ".", "")) {
			return Name{}, false
		}
	}
	return n, true
}

// IsRealName allows for people named Null, Blank or Na, even in a list in capitals.
func IsRealName(placeholder, otherName string) bool {
	both := placeholder + otherName
	inCapitals := both == strings.ToUpper(both) && placeholder != otherName
	inMixedCase := placeholder != strings.ToUpper(placeholder) && placeholder != strings.ToLower(placeholder)
	return slices.Contains(placeholderNames, strings.ToLower(placeholder)) && (inCapitals || inMixedCase)
}
