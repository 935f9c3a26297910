package roster

import (
	"maps"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/agext/levenshtein"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const emailField = "email"

// otherWordings are the headings that a field has besides its own name. One such
// as "Job title" or "Mobile" is left out: it often stands beside the real column.
var otherWordings = map[string][]string{
	emailField:             {"Email address", "Work email", "Mail"},
	"first_name":           {"Given name", "Forename", "First"},
	"middle_name":          {"Middle", "Middle initial"},
	"last_name":            {"Surname", "Family name", "Last"},
	"suffix1":              {"Suffix"},
	"phone_number":         {"Phone", "Phone no", "Work phone", "Telephone", "Telephone number", "Tel"},
	"clinic_role":          {"Role"},
	"level":                {"Access level", "User level", "Permission level"},
	"npi_number":           {"NPI", "NPI no", "Provider NPI"},
	"can_manage_studies":   {"Manage studies", "Manages studies"},
	"has_dashboard_access": {"Dashboard access", "Dashboard"},
	"can_create_reports":   {"Create reports", "Creates reports"},
}

// permissionWords mark a heading that means a permission, however it is put.
var permissionWords = map[string]*regexp.Regexp{
	"can_manage_studies":   regexp.MustCompile(`manag.*stud|stud.*manag`),
	"has_dashboard_access": regexp.MustCompile(`dashboard`),
	"can_create_reports":   regexp.MustCompile(`creat.*report|report.*creat|canreport`),
	"level":                regexp.MustCompile(`^(is)?admin(istrator)?$`),
}

var (
	fieldsByKey, requiredFields = indexFields()
	knownKeys                   = slices.Sorted(maps.Keys(fieldsByKey))

	fillingHint = regexp.MustCompile(`(?i)\((y/n|yes/no|optional|required)\)`)
)

func indexFields() (byKey map[string]string, required []string) {
	fields, required := []string{emailField}, []string{emailField}
	for _, field := range profile.TextFields {
		fields = append(fields, field.Name)
		if field.Required {
			required = append(required, field.Name)
		}
	}
	for _, field := range profile.FlagFields {
		fields = append(fields, field.Name)
	}
	byKey = map[string]string{}
	for _, field := range fields {
		for _, wording := range append([]string{field}, otherWordings[field]...) {
			byKey[strings.Join(words(wording), "")] = field
		}
	}
	return byKey, required
}

func words(heading string) []string {
	return strings.FieldsFunc(strings.ToLower(heading), func(r rune) bool {
		return !unicode.In(r, unicode.Letter, unicode.Number, unicode.Mark)
	})
}

func headingKey(heading string) string {
	return strings.Join(words(fillingHint.ReplaceAllString(heading, "")), "")
}

// nearMiss returns the field that an unknown heading may be a typo for.
func nearMiss(heading string) string {
	key := headingKey(heading)
	for _, known := range knownKeys {
		allowed := 1
		if len(known) > 8 {
			allowed = 2
		}
		// Too many real headings are one letter from "Tel" or "NPI".
		if len(known) > 3 && len(key) <= len(known)+allowed && levenshtein.Distance(key, known, nil) <= allowed || isSwap(key, known) {
			return fieldsByKey[known]
		}
	}
	for _, field := range slices.Sorted(maps.Keys(permissionWords)) {
		if permissionWords[field].MatchString(key) {
			return field
		}
	}
	return ""
}

// isSwap reports whether two neighbouring letters have changed places.
func isSwap(a, b string) bool {
	for i := 0; len(a) == len(b) && i+1 < len(a); i++ {
		if a[i] != b[i] {
			return a[i] == b[i+1] && a[i+1] == b[i] && a[i+2:] == b[i+2:]
		}
	}
	return false
}
