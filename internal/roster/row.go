package roster

import (
	"cmp"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// A list does not name its product, so the fields of both are allowed.
var rules = profile.Rules{Product: profile.AutoScribe}

var nameFields = []string{fullNameField, firstNameField, middleNameField, lastNameField, "suffix1", "suffix2"}

// rowReader reads one person, and reports at most one problem for each field.
type rowReader struct {
	*reader
	row    row
	failed []string
}

func (r *reader) readMember(row row) Member {
	rr := &rowReader{reader: r, row: row}
	member := Member{Email: rr.email(), Extra: rr.extra()}
	if member.Email == "" {
		return member
	}
	if row.struck {
		rr.report(emailField, "The row is crossed out. If the person has left, delete it or add the address to except. Otherwise remove the formatting.")
	}
	p := &member.Profile
	for _, field := range profile.TextFields {
		*field.In(p) = cmp.Or(rr.text(field.Name), field.Default)
	}
	for _, field := range profile.FlagFields {
		*field.In(p) = rr.flag(field.Name)
	}
	rr.completeName(p)
	p.ClinicRole, p.PhoneNumber = rr.role(p.ClinicRole), rr.phone(p.PhoneNumber)
	// A service account has at most one name.
	if (p.FirstName == "" || p.LastName == "") && len(words(rr.cell(fullNameField))) < 2 {
		rr.markIncomplete(member.Email)
	}

	for _, problem := range rules.Check(*p) {
		if !problem.Warning && !slices.Contains(rr.failed, problem.Because) {
			rr.report(problem.Field, "%s", problem.Message)
		}
	}
	member.Profile = p.Canonical()
	return member
}

func (r *rowReader) report(field, format string, args ...any) {
	if slices.Contains(r.failed, field) {
		return
	}
	r.failed = append(r.failed, field)
	add := r.found.add
	// These often mean that the column is the wrong one, or that titles need roles.
	if slices.Contains([]string{emailField, roleField, levelField}, field) {
		add = r.found.addForOptions
	}
	if field == phoneField {
		format += " To read no phone numbers, set columns.phone_number to null."
	}
	add(r.place(r.row, r.column(field)), format, args...)
}

func (r *rowReader) markIncomplete(address string) {
	if !slices.Contains(r.incomplete, address) {
		r.incomplete = append(r.incomplete, address)
	}
}

func (r *rowReader) cell(field string) string {
	return r.row.cell(r.column(field))
}

func (r *rowReader) email() string {
	cell := r.cell(emailField)
	address := profile.Email(cell)
	switch err := profile.CheckEmail(address); {
	case isBlank(cell):
		r.report(emailField, "The row has no address. Add one%s, or leave the row out.", r.otherAddress())
		r.markIncomplete("")
		return ""
	case isFormulaError(cell):
		r.report(emailField, "%s", formulaProblem(cell))
	case isGuest(address):
		r.report(emailField, "%.80q is a directory guest's sign-in name, not an email address. Use the column with real addresses, or add this to except.", cell)
		return ""
	case strings.Contains(address, "?"):
		r.report(emailField, "%s", encodingDamage(cell, false))
	case err != nil:
		r.report(emailField, "%v.", err)
	}
	return address
}

// otherAddress points to a column such as userPrincipalName that has an address for the row.
func (r *rowReader) otherAddress() string {
	for column, heading := range r.header.cells {
		if isAddress(r.row.cell(column)) && likelihood(emailField, heading) > 0 && !isPersonal(heading) {
			return ", set columns.email to " + quote(heading)
		}
	}
	return ""
}

// text returns a field's cell, or "" for a placeholder.
func (r *rowReader) text(field string) string {
	value := unguard(r.cell(field))
	switch {
	case value == "":
	case isBlank(value) && !r.isRealName(field, value):
		if field == firstNameField || field == lastNameField {
			r.report(field, "%.40q is a placeholder, not a name. Put the name there.", value)
		}
		return ""
	case mangledNumber.MatchString(value):
		r.report(field, "A spreadsheet has turned this into the number %.40s. Format the column as text and type the value again.", value)
	case isFormulaError(value):
		r.report(field, "%s", formulaProblem(value))
	case slices.Contains(nameFields, field):
		if damage := encodingDamage(value, r.guessedEncoding); damage != "" {
			r.report(field, "%s", damage)
		}
	}
	return value
}

func (r *rowReader) flag(field string) bool {
	answer, ok := yesOrNo(r.cell(field))
	if !ok && !isBlank(r.cell(field)) {
		r.report(field, "%.40q is neither yes nor no. Write yes or no, y or n, true or false, 1 or 0, or x or nothing.", r.cell(field))
	}
	return answer
}

// roleFor returns "" for a title that neither Avara nor the options know.
func (r *reader) roleFor(title string) string {
	if role, ok := r.roles[fold(title)]; ok {
		return role
	}
	if profile.IsListedRole(title) {
		return title
	}
	return r.options.DefaultRole
}

func (r *rowReader) role(title string) string {
	role := r.roleFor(title)
	switch {
	case role != "":
		return role
	case title == "" && r.has(roleField):
		r.report(roleField, "The row has no job title. Add one, set default_role, or leave the row out.")
	case !r.isTrial && !r.unknownTitles[fold(title)]:
		r.unknownTitles[fold(title)] = true
		r.report(roleField, "%s Give it a role in roles, or set default_role.", profile.UnlistedRoleMessage(title))
	}
	r.failed = append(r.failed, roleField)
	return ""
}

func (r *rowReader) phone(written string) string {
	phone := withoutExtension(written)
	if hasUnmarkedExtension(phone) {
		r.report(phoneField, `%.40q has digits after a complete number. If they are an extension, put "x" before them.`, written)
	}
	return phone
}

func (r *rowReader) extra() map[string]string {
	extra := map[string]string{}
	for column, key := range r.extras {
		// An empty column without a heading is only a spacer.
		if value := unguard(r.row.cell(column)); key != "" && (r.heading(column) != "" || value != "") {
			extra[key] = value
		}
	}
	return extra
}
