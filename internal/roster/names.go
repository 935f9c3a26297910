package roster

import (
	"cmp"
	"regexp"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const nameWord = `\pL[\pL\pM'’‘ʼ.-]*`

var (
	nameTag = regexp.MustCompile(`^(.+?) ?[(\[]([^()\[\]]+)[)\]]$`)
	// Workday adds an employee ID, or C for a contingent worker.
	harmlessTag = regexp.MustCompile(`^(C|[A-Z]{0,2}\d+)$`)

	lastFirst = regexp.MustCompile(`^(` + nameWord + `(?: ` + nameWord + `)*) ?, ?(` + nameWord + `)(?: (\pL\.?))?$`)
	firstLast = regexp.MustCompile(`^(` + nameWord + `) (` + nameWord + `)$`)
	// notAName is case-sensitive where it must be, because Do and Ma are names.
	notAName = regexp.MustCompile(`^((?i:dr|mr|mrs|ms|miss|prof|doctor|jr|sr|ii|iii|iv|md|phd|rn|np|pac|pa-c|fnp|fnp-c|crna|aprn|lpn|rt|rdms|mba|mph|mbbs|facr|dds|esq)|DO|PA|MA)$`)
)

type name struct{ first, middle, last string }

// cutNameTag splits "Priya Nair (On Leave)" into the name and the tag.
func cutNameTag(text string) (rest, tag string) {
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
		rest, tag := cutNameTag(text)
		if tag == "" || statusStanding(tag) == unclear && !harmlessTag.MatchString(tag) {
			break
		}
		text = rest
	}
	return text
}

// splitName reads "Last, First M" and "First Last". In any other name, such as
// "Mary Ann Lee", nothing says where the first name ends.
func splitName(full string) (n name, ok bool) {
	full = withoutTags(full)
	if match := lastFirst.FindStringSubmatch(full); match != nil {
		n = name{first: match[2], middle: match[3], last: match[1]}
	} else if match := firstLast.FindStringSubmatch(full); match != nil {
		n = name{first: match[1], last: match[2]}
	} else {
		return name{}, false
	}
	for word := range strings.FieldsSeq(n.first + " " + n.last) {
		if notAName.MatchString(strings.ReplaceAll(word, ".", "")) {
			return name{}, false
		}
	}
	return n, true
}

// completeName uses the whole name unless the row has both a first and a last name.
func (r *rowReader) completeName(p *profile.Profile) {
	if !r.has(fullNameField) || p.FirstName != "" && p.LastName != "" {
		return
	}
	full := r.text(fullNameField)
	n, ok := splitName(full)
	if !ok {
		r.report(fullNameField, `%.80q is neither "Last, First M" nor two words, "First Last". Export first and last names as separate columns, or correct the name.`, full)
		r.failed = append(r.failed, firstNameField, lastNameField)
	}
	p.FirstName, p.MiddleName, p.LastName = cmp.Or(p.FirstName, n.first), cmp.Or(p.MiddleName, n.middle), cmp.Or(p.LastName, n.last)
}

// isRealName allows for people named Null, Blank or Na, even in a list in capitals.
func (r *rowReader) isRealName(field, value string) bool {
	if field != firstNameField && field != lastNameField || !slices.Contains([]string{"null", "blank", "na"}, strings.ToLower(value)) {
		return false
	}
	first, last := r.cell(firstNameField), r.cell(lastNameField)
	inCapitals := first+last == strings.ToUpper(first+last) && first != last
	return inCapitals || value != strings.ToUpper(value) && value != strings.ToLower(value)
}
