package vocab

import (
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/agext/levenshtein"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// The fields that the reader treats specially.
const (
	Email      = "email"
	FirstName  = "first_name"
	MiddleName = "middle_name"
	LastName   = "last_name"
	FullName   = "full_name"
	Suffix1    = "suffix1"
	Suffix2    = "suffix2"
	Phone      = "phone_number"
	Role       = "clinic_role"
	Level      = "level"
	StartDate  = "start_date"
	EndDate    = "end_date"
)

// Fields lists the fields that a heading can mean by itself.
var Fields = func() []string {
	fields := []string{Email, FullName}
	for _, field := range profile.Fields() {
		fields = append(fields, field.Name)
	}
	return append(fields, StartDate, EndDate)
}()

var fieldsByKey = func() map[string]string {
	byKey := map[string]string{}
	for _, field := range Fields {
		for _, wording := range wordings(field) {
			byKey[HeadingKey(wording)] = field
		}
	}
	return byKey
}()

var fillingHint = regexp.MustCompile(`(?i)[(\[](y/n|yes/no|optional|required|read only)[)\]]`)

func wordings(field string) []string {
	return append([]string{field}, knownHeadings[field]...)
}

// HeadingKey is the same for a heading in any case and with any punctuation.
func HeadingKey(heading string) string {
	return strings.Join(Words(fillingHint.ReplaceAllString(heading, "")), "")
}

// KnownField returns the field that a heading means without any option, or "".
func KnownField(heading string) string {
	return fieldsByKey[HeadingKey(heading)]
}

// Likelihood ranks a heading as a field's column. It is 0 for an unrelated one.
func Likelihood(field, heading string) int {
	const longestHeading = 100
	if len(heading) > longestHeading {
		return 0
	}
	key := HeadingKey(heading)
	patterns := likelyHeadings[field]
	i := slices.IndexFunc(patterns, func(p pattern) bool { return p.MatchString(key) })
	switch {
	case i >= 0 && !someoneElse.MatchString(key):
		return len(patterns) - i + 1
	case fieldsByKey[key] == field:
		return 1
	default:
		return 0
	}
}

// IDLikelihood ranks a heading as that of employee IDs. It is 0 for an unrelated one.
func IDLikelihood(heading string) int {
	key := HeadingKey(strings.ReplaceAll(heading, "#", "no"))
	if i := slices.IndexFunc(idHeadings, func(p pattern) bool { return p.MatchString(key) }); i >= 0 {
		return len(idHeadings) - i
	}
	return 0
}

// IsMisspelled reports whether a heading is a typo for one of the field's.
func IsMisspelled(field, heading string) bool {
	key := HeadingKey(heading)
	// A number makes another column, as in "Phone 2".
	if fieldsByKey[key] != "" || strings.ContainsFunc(key, unicode.IsDigit) {
		return false
	}
	return slices.ContainsFunc(wordings(field), func(wording string) bool {
		known := HeadingKey(wording)
		// Too many real headings are one letter from "Tel", "NPI" or "Last".
		return (len(known) > 4 || sameLetters(key, known)) && profile.IsTypo(key, known) ||
			len(known) > 8 && isCloseTo(key, known)
	})
}

func sameLetters(a, b string) bool {
	return slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b))))
}

// isCloseTo allows a long heading two slips.
func isCloseTo(key, known string) bool {
	return len(key) <= len(known)+2 && !notATypo.MatchString(key) && levenshtein.Distance(key, known, nil) <= 2
}

// SuggestsPermission reports whether a heading may mean the permission in other words.
func SuggestsPermission(field, heading string) bool {
	permission, isPermission := permissionHeadings[field]
	return isPermission && permission.MatchString(HeadingKey(heading))
}

// IsPersonal matches a heading such as "Home email".
func IsPersonal(heading string) bool {
	return personal.MatchString(Fold(heading))
}

// IsAboutSomeoneElse matches a heading such as "Manager email".
func IsAboutSomeoneElse(heading string) bool {
	return someoneElse.MatchString(HeadingKey(heading))
}

// IsLastWorked matches a heading such as "Last Day Worked".
func IsLastWorked(heading string) bool {
	return lastWorked.MatchString(HeadingKey(heading))
}

// SaysWorked is true for "Last Day Worked", and false for "Last day", which is more often an end date.
func SaysWorked(heading string) bool {
	return strings.Contains(HeadingKey(heading), "worked")
}

// IsAccountExpiry matches a heading such as AccountExpirationDate.
func IsAccountExpiry(heading string) bool {
	return accountExpiry.MatchString(HeadingKey(heading))
}

// IsAboutEmployment matches a heading such as "Payroll status", and not "Pager status".
func IsAboutEmployment(heading string) bool {
	return aboutEmployment.MatchString(HeadingKey(heading))
}

// IsAboutAContract matches a heading such as "Contract status".
func IsAboutAContract(heading string) bool {
	return aboutAContract.MatchString(HeadingKey(heading))
}

// IsAboutAnAccount matches a heading such as accountEnabled.
func IsAboutAnAccount(heading string) bool {
	return aboutAnAccount.MatchString(HeadingKey(heading))
}

// IsBlankForLeavers matches the heading of a status that is known to be empty for someone who has left.
func IsBlankForLeavers(heading string) bool {
	return blankForLeavers.MatchString(HeadingKey(heading))
}

// IsLeaversSheet matches the name of a sheet such as "Former staff".
func IsLeaversSheet(name string) bool {
	return leaversSheet.MatchString(PlainWords(name))
}
