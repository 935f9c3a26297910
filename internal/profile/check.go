package profile

import (
	"errors"
	"fmt"
	"net/mail"
	"regexp"
	"slices"
	"strings"
	"unicode"
)

// Problem is one thing wrong with a profile.
type Problem struct {
	Field   string // the argument to fix
	Because string // another argument that the rule reads, if any
	Message string // what is wrong, and the fix
	Warning bool
}

// Rules are the settings that decide what a profile may hold.
type Rules struct {
	Product           Product
	AllowUnlistedRole bool
}

// Check returns everything that is wrong with a profile, which need not be canonical.
func (r Rules) Check(written Profile) []Problem {
	p := written.Canonical()
	var problems []Problem
	for _, field := range TextFields {
		value := *field.In(&p)
		if value != "" && !field.AppliesTo(r.Product) {
			problems = append(problems, autoScribeOnly(field.Field))
		} else if message := field.problem(*field.In(&written), value); message != "" {
			problems = append(problems, Problem{Field: field.Name, Message: message})
		}
	}
	for _, field := range FlagFields {
		if *field.In(&p) && !field.AppliesTo(r.Product) {
			problems = append(problems, autoScribeOnly(field.Field))
		}
	}
	return append(problems, r.checkTogether(p)...)
}

func (f TextField) problem(written, value string) string {
	switch {
	case value == "" && !f.Optional():
		return fmt.Sprintf("%s must not be blank.", f.Name)
	case Text(written) == "":
		return ""
	case strings.ContainsFunc(value, unicode.IsControl):
		return fmt.Sprintf("%.80q holds a control character. Type it again.", value)
	case f.check != nil:
		return f.check(value)
	default:
		return ""
	}
}

// checkTogether applies the rules that read more than one value.
func (r Rules) checkTogether(p Profile) (problems []Problem) {
	report := func(field, because, message string) {
		problems = append(problems, Problem{Field: field, Because: because, Message: message})
	}
	if p.ClinicRole != "" && !r.AllowUnlistedRole && !IsListedRole(p.ClinicRole) {
		report("clinic_role", "allow_unlisted_role", UnlistedRoleMessage(p.ClinicRole))
	}
	if p.Level == Admin && !p.HasDashboardAccess {
		report("has_dashboard_access", "level", `An admin needs dashboard access. Set has_dashboard_access to true, or level to "member".`)
	}
	if r.Product == AutoScribe && p.CanCreateReports && p.NPINumber == "" {
		report("npi_number", "can_create_reports", "Creating reports needs an NPI. Set npi_number, or set can_create_reports to false.")
	}
	if r.Product == AutoScribe && checkNPI(p.NPINumber) == "" && !hasNPICheckDigit(p.NPINumber) {
		problems = append(problems, Problem{
			Field: "npi_number", Warning: true,
			Message: "The last digit of this NPI does not match the other nine. Check it for a typo.",
		})
	}
	return problems
}

// UnlistedRoleMessage says that name is not a role, with a hint if one is clear.
func UnlistedRoleMessage(name string) string {
	message := fmt.Sprintf("%.80q is not one of Avara's roles.", name)
	if likely := LikelyRole(name); likely != "" {
		return fmt.Sprintf("%s Did you mean %q?", message, likely)
	}
	return message + " The avara_clinic_roles data source lists them."
}

func autoScribeOnly(field Field) Problem {
	return Problem{
		Field: field.Name, Because: "product",
		Message: fmt.Sprintf(`Only AutoScribe has %s. Remove it, or set product to "autoscribe".`, field.Name),
	}
}

// plainAddress is stricter than net/mail, which accepts the stray quotes and invisible marks of a pasted address.
var plainAddress = regexp.MustCompile(`^[\pL\pN_][!-~\pL\pM\pN]*@[\pL\pM\pN-]+(\.[\pL\pM\pN-]+)+$`)

// CheckEmail says why address, in any spelling, is not one bare email address.
func CheckEmail(address string) error {
	const longest = 254 // RFC 5321
	address = Email(address)
	switch {
	case address == "":
		return errors.New("the address is blank")
	case len(address) > longest:
		return fmt.Errorf("the address is longer than %d bytes", longest)
	case strings.Count(address, "@") > 1:
		return fmt.Errorf("%q holds more than one address; give each person one of their own", address)
	}
	parsed, err := mail.ParseAddress(address)
	if err != nil || parsed.Address != address || !plainAddress.MatchString(address) {
		return fmt.Errorf("%q is not an email address; write the address alone, as in name@clinic.example", address)
	}
	return nil
}

func checkLevel(level string) string {
	if slices.Contains(Levels, level) {
		return ""
	}
	return fmt.Sprintf(`%.80q is not a level. Use "member" or "admin", or "owner" for someone who already is one.`, level)
}

func checkPhone(number string) string {
	switch {
	case !isDigits(number):
		return "A phone number holds only digits, spaces and + ( ) - . Leave out extensions and notes."
	case len(number) < 10 || len(number) > 15:
		return fmt.Sprintf("A phone number needs 10 to 15 digits, and this one has %d. Give it with its area code.", len(number))
	default:
		return ""
	}
}

func checkNPI(number string) string {
	if len(number) == 10 && isDigits(number) {
		return ""
	}
	return "An NPI is exactly 10 digits."
}

// hasNPICheckDigit runs the Luhn test, with the prefix that the NPI standard requires.
func hasNPICheckDigit(number string) bool {
	sum := 0
	for i, r := range "80840" + number {
		digit := int(r - '0')
		if i%2 == 1 {
			digit = digit*2/10 + digit*2%10
		}
		sum += digit
	}
	return sum%10 == 0
}

func isDigits(value string) bool {
	return strings.Trim(value, "0123456789") == ""
}
