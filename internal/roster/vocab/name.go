package vocab

import (
	"regexp"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

var (
	nameWord = regexp.MustCompile(`^\pL[\pL\pM'’‘ʼ.-]*$`)
	initial  = regexp.MustCompile(`^\pL\.?$`)
	// likeACredential matches letters that are not on the list, but that nobody is called.
	likeACredential = regexp.MustCompile(`^([A-Z]{2,6}-(C|BC|BE)|[B-DF-HJ-NP-TV-XZ]{4,}|[A-Z]{2,}(\([A-Z]{1,5}\))+)$`)
	abbreviation    = regexp.MustCompile(`^[A-Z]{2,7}(-[A-Z]{1,4})?$`)
	// mayBeACredential has the capitals of a degree, as in ScD, or starts as certificates and fellowships do.
	mayBeACredential = regexp.MustCompile(`^([A-Z][a-z]{1,4}[A-Z]+|[A-Z]{2,}[a-z]{1,3}[A-Z]*|([CLR][BCDFGKMNPSTV]|[BM]S|FA[AC])[A-Z]{1,4}(-[A-Z]+)?)$`)

	nameTag = regexp.MustCompile(`^(.+?) ?[(\[]([^()\[\]]+)[)\]]$`)
	// Workday adds an employee ID, or C for a contingent worker.
	harmlessTag = regexp.MustCompile(`^(C|[A-Z]{0,2}\d+)$`)
)

// Name is a whole name in its parts.
type Name struct {
	First, Middle, Last string
	Suffixes            []string // such as Jr. and MD
}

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
		if tag == "" || !isKnownTag(tag) {
			break
		}
		text = rest
	}
	return text
}

func isKnownTag(tag string) bool {
	return statusMeaning(tag) != Unclear || harmlessTag.MatchString(tag)
}

// SplitName reads "Last, First M" and "First M Last", with titles, suffixes and credentials.
// In any other name, such as "Mary Ann Lee", nothing says where the first name ends.
func SplitName(full string) (n Name, ok bool) {
	full = withoutTags(full)
	inCapitals := full == strings.ToUpper(full)
	parts, suffixes := splitAtCommas(full, inCapitals)

	var given, family []string
	switch len(parts) {
	case 1:
		given, family = splitGivenFirst(parts[0])
	case 2:
		family = parts[0]
		given = parts[1]
		if mayEndInCredential(given, family, inCapitals) {
			return Name{}, false
		}
	}
	if last := len(given) - 1; last > 0 && initial.MatchString(given[last]) {
		n.Middle = given[last]
		given = given[:last]
	}
	if len(given) == 0 || slices.ContainsFunc(slices.Concat(given, family), isNoName) {
		return Name{}, false
	}
	n.First = strings.Join(given, " ")
	n.Last = strings.Join(family, " ")
	n.Suffixes = suffixes
	return n, true
}

// splitAtCommas returns the words between a name's commas, without titles, and the suffixes that end each part.
func splitAtCommas(full string, inCapitals bool) (parts [][]string, suffixes []string) {
	for part := range strings.SplitSeq(full, ",") {
		words := strings.Fields(part)
		if len(words) > 1 && IsHonorific(words[0]) {
			words = words[1:]
		}
		// The first word is a name whatever it looks like, and in capitals so is the DO of MINH DO.
		keep := 0
		if len(parts) == 0 {
			keep = 1
			if inCapitals && len(words) == 2 && suffixesOrNames.MatchString(words[1]) {
				keep = 2
			}
		}
		end := len(words)
		for end > keep && isSuffix(words[end-1]) {
			end--
		}
		suffixes = append(suffixes, words[end:]...)
		if end > 0 {
			parts = append(parts, words[:end])
		}
	}
	return parts, suffixes
}

// mayEndInCredential reports whether what follows the comma is more likely a credential
// or a role than a first name, as in "Sam Poe, XYZ", "Poe, Sam XYZ" and "Poe, XYZ". TJ is a name.
func mayEndInCredential(given, family []string, inCapitals bool) bool {
	last := bare(given[len(given)-1])
	mayBeInitials := len(family)+len(given) <= 2 && len(last) <= 2
	isAbbreviation := !inCapitals && abbreviation.MatchString(last) && !mayBeInitials
	return isAbbreviation || mayBeACredential.MatchString(last) || profile.IsListedRole(strings.Join(given, " "))
}

func isNoName(word string) bool {
	isOnlySuffix := isSuffix(word) && !suffixesOrNames.MatchString(word)
	return !nameWord.MatchString(word) || IsHonorific(word) || isOnlySuffix
}

// splitGivenFirst splits "First M Last". It needs two words, or an initial or a particle such as "de" to show where the last name starts.
func splitGivenFirst(words []string) (given, family []string) {
	for i := 1; i < len(words); i++ {
		followsInitial := i > 1 && initial.MatchString(words[i-1]) && !initial.MatchString(words[i])
		isParticle := i < len(words)-1 && particles.MatchString(words[i])
		if len(words) == 2 || followsInitial || isParticle {
			return words[:i], words[i:]
		}
	}
	return nil, nil
}

// IsHonorific matches a word such as "Dr." or "Mrs".
func IsHonorific(word string) bool {
	return honorifics.MatchString(bare(word))
}

func bare(word string) string {
	return strings.ReplaceAll(word, ".", "")
}

func isSuffix(word string) bool {
	return suffixes.MatchString(bare(word)) || likeACredential.MatchString(bare(word)) || suffixesOrNames.MatchString(bare(word))
}

// IsRealName reports whether a placeholder is someone's name, as Null, Blank and Na may be, even in a list in capitals.
func IsRealName(placeholder, otherName string) bool {
	both := placeholder + otherName
	inCapitals := both == strings.ToUpper(both) && placeholder != otherName
	inMixedCase := placeholder != strings.ToUpper(placeholder) && placeholder != strings.ToLower(placeholder)
	return slices.Contains(placeholderNames, strings.ToLower(placeholder)) && (inCapitals || inMixedCase)
}

// IsGivenName reports whether text could be what someone is called, unlike "same", "No" or "she/her".
func IsGivenName(text string) bool {
	const mostWords = 3
	words := strings.Fields(text)
	isOdd := func(word string) bool { return !nameWord.MatchString(word) || IsHonorific(word) }
	return len(words) <= mostWords && !slices.ContainsFunc(words, isOdd) && !notAName.MatchString(PlainWords(text))
}
