package roster

import (
	"cmp"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// A list does not name its product, so the fields of both are allowed.
var rules = profile.Rules{Product: profile.AutoScribe}

var nameFields = []string{vocab.FullName, vocab.FirstName, vocab.MiddleName, vocab.LastName, vocab.Suffix1, vocab.Suffix2}

// person is what one row says.
type person struct {
	Member
	row table.Row
}

// rowReader reads one person, and reports at most one problem for each field.
type rowReader struct {
	list     *List
	row      table.Row
	problems problems
	inDoubt  []string // fields
}

func (l *List) readPerson(row table.Row, found *problems) person {
	r := &rowReader{list: l, row: row}
	member := Member{Email: r.email(), Extra: r.extra()}
	incomplete := vocab.IsBlank(r.cell(vocab.Email))
	if member.Email != "" {
		if r.isCrossedOut() {
			r.report(vocab.Email, crossedOut)
		}
		member.Profile = r.profile()
		// A service account has at most one name.
		incomplete = (member.Profile.FirstName == "" || member.Profile.LastName == "") && len(vocab.Words(r.cell(vocab.FullName))) < 2
	}
	for _, p := range r.problems {
		p.whose, p.incomplete = member.Email, incomplete
		*found = append(*found, p)
	}
	return person{member, row}
}

func (r *rowReader) profile() profile.Profile {
	var p profile.Profile
	for _, field := range profile.TextFields {
		*field.In(&p) = cmp.Or(r.text(field.Name), field.Default)
	}
	for _, field := range profile.FlagFields {
		*field.In(&p) = r.flag(field.Name)
	}
	r.completeName(&p)
	p.ClinicRole, p.PhoneNumber = r.role(p.ClinicRole), r.phone(p.PhoneNumber)
	for _, problem := range rules.Check(p) {
		if !problem.Warning && !slices.Contains(r.inDoubt, problem.Because) {
			r.report(problem.Field, invalidValue, problem.Message)
		}
	}
	return p.Canonical()
}

func (r *rowReader) report(field string, what *fault, details ...string) {
	if !slices.Contains(r.inDoubt, field) {
		r.inDoubt = append(r.inDoubt, field)
		r.problems = append(r.problems, Problem{Row: r.row.Number, Column: r.list.Column(field), Field: field, what: what, details: details})
	}
}

func (r *rowReader) cell(field string) string {
	return r.row.Cell(r.list.Column(field))
}

// isCrossedOut looks at the first cell and the address. Crossing out another
// cell, such as an old phone number, is not about the person.
func (r *rowReader) isCrossedOut() bool {
	return slices.ContainsFunc(r.row.Struck, func(column int) bool { return column == r.row.FirstFilled() || vocab.IsAddress(r.row.Cell(column)) })
}

func (r *rowReader) email() string {
	cell := r.cell(vocab.Email)
	address := profile.Email(cell)
	switch err := profile.CheckEmail(address); {
	case vocab.IsBlank(cell):
		r.reportNoAddress()
		return ""
	case vocab.IsFormulaError(cell):
		r.report(vocab.Email, formulaFault(cell), cell)
	case vocab.IsGuest(address):
		r.report(vocab.Email, guestAddress, cell)
		return ""
	case strings.Contains(address, "?"):
		r.report(vocab.Email, lostLetter, cell)
	case err != nil:
		r.report(vocab.Email, invalidValue, err.Error()+".")
	}
	return address
}

// reportNoAddress points to a column such as userPrincipalName, if that has an address for the row.
func (r *rowReader) reportNoAddress() {
	for column, heading := range r.list.Header.Cells {
		if vocab.IsAddress(r.row.Cell(column)) && vocab.Likelihood(vocab.Email, heading) > 0 && !vocab.IsPersonal(heading) {
			r.report(vocab.Email, addressElsewhere, Quote(heading))
		}
	}
	r.report(vocab.Email, noAddress)
}

// text returns a field's cell, or "" for a placeholder.
func (r *rowReader) text(field string) string {
	value := vocab.Unguard(r.cell(field))
	otherName, isName := otherNames[field]
	switch {
	case value == "":
	case vocab.IsBlank(value) && (!isName || !vocab.IsRealName(value, r.cell(otherName))):
		if isName {
			r.report(field, placeholderName, value)
		}
		return ""
	case numberAsFloat.MatchString(value):
		r.report(field, mangledNumber, value)
	case vocab.IsFormulaError(value):
		r.report(field, formulaFault(value), value)
	case slices.Contains(nameFields, field):
		if damage := encodingFault(value, r.list.GuessedEncoding); damage != nil {
			r.report(field, damage, value)
		}
	}
	return value
}

var otherNames = map[string]string{vocab.FirstName: vocab.LastName, vocab.LastName: vocab.FirstName}

// completeName uses the whole name unless the row has both a first and a last name.
func (r *rowReader) completeName(p *profile.Profile) {
	if !r.list.Has(vocab.FullName) || p.FirstName != "" && p.LastName != "" {
		return
	}
	full := r.text(vocab.FullName)
	name, ok := vocab.SplitName(full)
	if !ok {
		r.report(vocab.FullName, unclearFullName, full)
		r.inDoubt = append(r.inDoubt, vocab.FirstName, vocab.LastName)
	}
	p.FirstName, p.MiddleName, p.LastName = cmp.Or(p.FirstName, name.First), cmp.Or(p.MiddleName, name.Middle), cmp.Or(p.LastName, name.Last)
}

func (r *rowReader) flag(field string) bool {
	yes, ok := vocab.YesOrNo(r.cell(field))
	if !ok && !vocab.IsBlank(r.cell(field)) {
		r.report(field, notAFlag, r.cell(field))
	}
	return yes
}

func (r *rowReader) role(title string) string {
	switch role, isMapped := r.list.roles[vocab.Fold(title)]; {
	case isMapped:
		return role
	case profile.IsListedRole(title):
		return title
	case r.list.Options.DefaultRole != "":
		return r.list.Options.DefaultRole
	case title == "":
		r.report(vocab.Role, noTitle)
	default:
		r.report(vocab.Role, unknownTitle, profile.UnlistedRoleMessage(title))
	}
	return ""
}

func (r *rowReader) phone(written string) string {
	phone := withoutExtension(written)
	if hasUnmarkedExtension(phone) {
		r.report(vocab.Phone, unmarkedExtension, written)
	}
	return phone
}

func (r *rowReader) extra() map[string]string {
	extra := map[string]string{}
	for column, key := range r.list.extras {
		// An empty column without a heading is only a spacer.
		if value := vocab.Unguard(r.row.Cell(column)); key != "" && (r.list.Heading(column) != "" || value != "") {
			extra[key] = value
		}
	}
	return extra
}
