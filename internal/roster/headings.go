package roster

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
	emailField      = "email"
	firstNameField  = "first_name"
	middleNameField = "middle_name"
	lastNameField   = "last_name"
	fullNameField   = "full_name"
	phoneField      = "phone_number"
	roleField       = "clinic_role"
	levelField      = "level"
	startField      = "start_date"
	endField        = "end_date"
)

// otherWordings are the headings that a field has besides its own name. "Job
// title" and "Mobile" are not here, because they often stand beside the real column.
var otherWordings = map[string][]string{
	emailField:             {"Email address", "Work email", "Mail"},
	firstNameField:         {"Given name", "Forename", "First"},
	middleNameField:        {"Middle", "Middle initial"},
	lastNameField:          {"Surname", "Family name", "Last"},
	"suffix1":              {"Suffix"},
	phoneField:             {"Phone", "Phone no", "Work phone", "Telephone", "Telephone number", "Tel"},
	roleField:              {"Role"},
	levelField:             {"Access level", "User level", "Permission level"},
	"npi_number":           {"NPI", "NPI no", "Provider NPI"},
	"can_manage_studies":   {"Manage studies", "Manages studies"},
	"has_dashboard_access": {"Dashboard access", "Dashboard"},
	"can_create_reports":   {"Create reports", "Creates reports"},
	startField:             {"Hire date"},
	endField:               {"Termination date"},
}

// permissionWords match a heading that may mean a permission in other words.
var permissionWords = map[string]*regexp.Regexp{
	"can_manage_studies":   regexp.MustCompile(`manag.*stud|stud.*manag`),
	"has_dashboard_access": regexp.MustCompile(`dashboard`),
	"can_create_reports":   regexp.MustCompile(`creat.*report|report.*creat|canreport`),
	levelField:             regexp.MustCompile(`^(is)?admin(istrator)?$`),
}

var (
	allFields   = listFields()
	fieldsByKey = indexHeadings()

	fillingHint = regexp.MustCompile(`(?i)[(\[](y/n|yes/no|optional|required|read only)[)\]]`)
	wordBreak   = regexp.MustCompile(`(\p{Ll})(\p{Lu})`)
)

func listFields() []string {
	fields := []string{emailField, fullNameField}
	for _, field := range profile.TextFields {
		fields = append(fields, field.Name)
	}
	for _, field := range profile.FlagFields {
		fields = append(fields, field.Name)
	}
	return append(fields, startField, endField)
}

func indexHeadings() map[string]string {
	byKey := map[string]string{}
	for _, field := range allFields {
		for _, wording := range wordings(field) {
			byKey[headingKey(wording)] = field
		}
	}
	return byKey
}

func wordings(field string) []string {
	return append([]string{field}, otherWordings[field]...)
}

func words(text string) []string {
	return strings.FieldsFunc(strings.ToLower(text), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark)
	})
}

// headingKey is the same for a heading in any case and with any punctuation.
func headingKey(heading string) string {
	return strings.Join(words(fillingHint.ReplaceAllString(heading, "")), "")
}

// headingWords also splits camel case, as in accountEnabled.
func headingWords(heading string) []string {
	return words(wordBreak.ReplaceAllString(fillingHint.ReplaceAllString(heading, ""), "$1 $2"))
}

// isMisspelled reports whether a heading is a typo for one of the field's.
func isMisspelled(field, heading string) bool {
	key := headingKey(heading)
	// A number makes another column, as in "Phone 2".
	if fieldsByKey[key] != "" || strings.ContainsFunc(key, unicode.IsDigit) {
		return false
	}
	return slices.ContainsFunc(wordings(field), func(wording string) bool {
		known := headingKey(wording)
		// Too many real headings are one letter from "Tel", "NPI" or "Last".
		return (len(known) > 4 || sameLetters(key, known)) && profile.IsTypo(key, known) ||
			len(known) > 8 && isCloseTo(key, known)
	})
}

func sameLetters(a, b string) bool {
	return slices.Equal(slices.Sorted(slices.Values([]byte(a))), slices.Sorted(slices.Values([]byte(b))))
}

// otherThing matches the endings that make "Clinic Code" or "Provider No" a heading of its own.
var otherThing = regexp.MustCompile(`(code|no|id|type|date|zone|label|rate|note|notes)$`)

// isCloseTo allows a long heading two slips.
func isCloseTo(key, known string) bool {
	return len(key) <= len(known)+2 && !otherThing.MatchString(key) && levenshtein.Distance(key, known, nil) <= 2
}

func suggestsPermission(field, heading string) bool {
	permission, isPermission := permissionWords[field]
	return isPermission && permission.MatchString(headingKey(heading))
}
