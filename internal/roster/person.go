package roster

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
	"github.com/avara-community/terraform-provider-avara/internal/table"
)

// A list does not name its product, so the fields of both are allowed.
var rules = profile.Rules{Product: profile.AutoScribe}

var nameFields = []string{vocab.FullName, vocab.FirstName, vocab.MiddleName, vocab.LastName, vocab.Suffix1, vocab.Suffix2, vocab.PreferredName}

// person is a row of the current staff while it is read. It has at most one problem for each field.
type person struct {
	Member
	list     *List
	row      table.Row
	period   *period
	address  string // what identifies them in the address cell, even if that has a problem
	problems problems
	notices  problems  // which hold nobody
	merged   []*person // the other rows with the same key

	// Only for avara_staff.
	skipped        problems
	legalFirstName string
}

// readPerson reads a row's values, and not whether its person is current staff.
func (l *List) readPerson(row table.Row) *person {
	p := &person{list: l, row: row}
	p.readValues()
	return p
}

func (p *person) readValues() {
	for _, field := range namingFields {
		// A line through one of these is about the person, and checkLeaver reports it.
		if mark := p.row.Mark(p.list.Column(field)); mark == table.Concealed || mark == table.Covered {
			p.checkTrusted(field)
		}
	}
	p.Email = p.email()
	p.EmployeeID = p.employeeID()
	known := len(p.problems)
	p.Profile = p.profile()

	// A service account has at most one name.
	lacksAName := p.Profile.FirstName == "" || p.Profile.LastName == ""
	incomplete := lacksAName && len(vocab.Words(p.cell(vocab.FullName))) < 2
	if p.Email == "" {
		// The row may be no person at all, so its other problems would be noise.
		p.problems = p.problems[:known]
		incomplete = vocab.IsBlank(p.cell(vocab.Email))
	}
	for i := range p.problems {
		p.problems[i].whose = p.Email
		p.problems[i].incomplete = incomplete
	}
}

// hold words the person's problems, and blanks whatever they put in doubt. The
// role is always blank, so that a configuration that ignores Problem fails.
func (p *person) hold() {
	p.Problem = p.list.describeAll(p.problems)
	p.doubt(vocab.Role)
	p.Profile = p.Profile.With(p.InDoubt, profile.Profile{})
	if p.doubts(vocab.Email) {
		p.Email = ""
	}
}

func (p *person) hasProblemIn(column int) bool {
	return slices.ContainsFunc(p.problems, func(problem Problem) bool { return problem.Column == column })
}

func (p *person) doubts(field string) bool {
	return slices.Contains(p.InDoubt, field)
}

func (p *person) doubt(fields ...string) {
	for _, field := range fields {
		if !p.doubts(field) {
			p.InDoubt = append(p.InDoubt, field)
		}
	}
}

func (p *person) report(field string, what *fault, details ...string) {
	if !p.doubts(field) {
		p.doubt(field)
		p.problems = append(p.problems, Problem{Row: p.row.Number, Column: p.list.Column(field), Field: field, what: what, details: details})
	}
}

// checkTrusted reports a field's cell if its value is not trusted.
func (p *person) checkTrusted(field string) bool {
	what := p.list.untrusted(p.row, p.list.Column(field))
	if what != nil {
		p.report(field, what)
	}
	return what == nil
}

func (p *person) cell(field string) string {
	return p.row.Cell(p.list.Column(field))
}

func (p *person) profile() profile.Profile {
	for _, field := range append([]string{vocab.Role}, profile.Privileges...) {
		if p.cell(field) != "" {
			p.checkTrusted(field)
		}
	}
	var values profile.Profile
	for _, field := range profile.TextFields {
		*field.In(&values) = cmp.Or(p.text(field.Name), field.Default)
	}
	for _, field := range profile.FlagFields {
		*field.In(&values) = p.flag(field.Name)
	}
	p.completeName(&values)
	if name := p.preferredName(values.LastName); name != "" && name != values.FirstName {
		p.legalFirstName = values.FirstName
		values.FirstName = name
	}
	values.ClinicRole = p.role(values.ClinicRole)
	values.PhoneNumber = p.phone(values.PhoneNumber)
	p.checkRules(&values)
	return values.Canonical()
}

// checkRules reports what Avara would refuse. Two rules are left to avara_staff, which gives
// every admin dashboard access, and may find a report writer's NPI in Avara or an override.
func (p *person) checkRules(values *profile.Profile) {
	isForJob := p.list.ForStaff
	if isForJob && profile.Level(values.Level) == profile.Admin {
		values.HasDashboardAccess = true
	}
	for _, problem := range rules.Check(*values) {
		isLeftToJob := isForJob && problem.Because == "can_create_reports"
		if !problem.Warning && !p.doubts(problem.Because) && !isLeftToJob {
			p.report(problem.Field, invalidValue, problem.Message)
		}
	}
}

// text returns a field's cell, or "" for a placeholder.
func (p *person) text(field string) string {
	value := vocab.Unguard(p.cell(field))
	if value == "" {
		return ""
	}
	if vocab.IsBlank(value) {
		otherName, isName := otherNames[field]
		if !isName {
			return ""
		}
		if !vocab.IsRealName(value, p.cell(otherName)) {
			p.report(field, placeholderName, value)
			return ""
		}
	}
	if what := p.list.damage(field, value); what != nil {
		p.report(field, what, value)
	}
	return value
}

// damage returns what a spreadsheet or an encoding has done to a field's value, or nil.
func (l *List) damage(field, value string) *fault {
	switch {
	case numberAsFloat.MatchString(value):
		return mangledNumber
	case vocab.IsFormulaError(value):
		return formulaFault(value)
	case slices.Contains(nameFields, field):
		return encodingFault(value, l.GuessedEncoding)
	default:
		return nil
	}
}

var otherNames = map[string]string{vocab.FirstName: vocab.LastName, vocab.LastName: vocab.FirstName}

// completeName uses the whole name unless the row has both a first and a last name.
func (p *person) completeName(values *profile.Profile) {
	hasBothNames := values.FirstName != "" && values.LastName != ""
	if hasBothNames || !p.list.Has(vocab.FullName) {
		return
	}
	full := p.text(vocab.FullName)
	name, ok := vocab.SplitName(full)
	if !ok {
		p.report(vocab.FullName, unclearFullName, full)
	}
	if p.doubts(vocab.FullName) {
		p.doubt(vocab.FirstName, vocab.LastName)
	}
	if values.Suffix1 == "" && values.Suffix2 == "" {
		suffixes := append(name.Suffixes, "", "")
		values.Suffix1 = suffixes[0]
		values.Suffix2 = suffixes[1]
	}
	values.FirstName = cmp.Or(values.FirstName, name.First)
	values.LastName = cmp.Or(values.LastName, name.Last)
	values.MiddleName = cmp.Or(values.MiddleName, name.Middle)
}

// preferredName returns the first name that the person goes by, or "". A bad one puts the first name in doubt.
func (p *person) preferredName(lastName string) string {
	column := p.list.Column(vocab.PreferredName)
	cell := vocab.Unguard(p.row.Cell(column))
	if vocab.IsBlank(cell) || vocab.SaysNoPreferredName(cell) {
		return ""
	}
	name := withoutLastName(cell, lastName)
	what := cmp.Or(p.list.untrusted(p.row, column), p.list.damage(vocab.PreferredName, cell))
	if what == nil && !vocab.IsGivenName(name) {
		what = notAPreferredName
	}
	if what != nil {
		p.doubt(vocab.FirstName)
		p.problems = append(p.problems, Problem{Row: p.row.Number, Column: column, Field: vocab.FirstName, what: what, details: []string{cell}})
		return ""
	}
	return name
}

// withoutLastName returns the first name in a cell that may hold a whole name.
func withoutLastName(cell, lastName string) string {
	if whole, ok := vocab.SplitName(cell); ok && profile.SameName(whole.Last, lastName) {
		return whole.First
	}
	for i, r := range cell {
		if r == ' ' && profile.SameName(cell[i+1:], lastName) {
			return cell[:i]
		}
	}
	return cell
}

func (p *person) flag(field string) bool {
	yes, ok := vocab.YesOrNo(p.cell(field))
	if alias, hasAlias := p.row.Alias(p.list.Column(field)); hasAlias && !ok {
		yes, ok = vocab.YesOrNo(alias)
	}
	if !ok && !vocab.IsBlank(p.cell(field)) {
		p.report(field, notAFlag, p.cell(field))
	}
	return yes
}

func (p *person) role(title string) string {
	switch role := cmp.Or(p.list.roles[vocab.Fold(title)], p.list.MappedRole(p.row)); {
	case role != "":
		return role
	case profile.IsListedRole(title):
		return title
	case p.list.Options.DefaultRole != "":
		return p.list.Options.DefaultRole
	case title == "":
		p.report(vocab.Role, noTitle)
	default:
		p.report(vocab.Role, unknownTitle, notARole(title))
	}
	return ""
}

// MappedRole returns the role that the roles option gives a row's job title, or "".
func (l *List) MappedRole(row table.Row) string {
	return lookUp(l.roles, row, l.Column(vocab.Role))
}

func (p *person) extra(keys []string) map[string]string {
	extra := map[string]string{}
	for column, key := range keys {
		value := vocab.Unguard(p.row.Cell(column))
		isSpacer := p.list.Heading(column) == "" && value == ""
		if key != "" && !isSpacer {
			extra[key] = value
		}
	}
	return extra
}

// embeddedAddress finds the address in "Ana <ana@clinic.example>" or "ana@clinic.example;".
var embeddedAddress = regexp.MustCompile(`[\pL\pN_][^\s<>()\[\],;:"@]*@[\pL\pN-]+(\.[\pL\pN-]+)+`)

func (p *person) email() string {
	cell := p.cell(vocab.Email)
	address := profile.Email(cell)
	p.address = address
	if !vocab.IsAddress(address) {
		p.address = embeddedAddress.FindString(address)
	}
	switch err := profile.CheckEmail(address); {
	case vocab.IsBlank(cell):
		// Point to a column such as userPrincipalName, if that has an address for the row.
		for column, heading := range p.list.Header.Cells {
			if vocab.IsAddress(p.row.Cell(column)) && vocab.Likelihood(vocab.Email, heading) > 0 && !vocab.IsPersonal(heading) {
				p.report(vocab.Email, addressElsewhere, Quote(heading))
			}
		}
		p.report(vocab.Email, noAddress)
		return ""
	case vocab.IsFormulaError(cell):
		p.report(vocab.Email, formulaFault(cell), cell)
	case vocab.IsGuest(address):
		p.report(vocab.Email, guestAddress, cell)
		return ""
	case strings.Contains(address, "?"):
		p.report(vocab.Email, lostLetter, cell)
	case err != nil:
		p.report(vocab.Email, invalidValue, err.Error()+".")
	}
	return address
}

var (
	idWithDecimals = regexp.MustCompile(`^(\d+)[.,]00?$`)
	idWithExponent = regexp.MustCompile(`^\d+([.,]\d+[eE]\+?|[eE]\+)\d+$`)
)

// employeeID returns the ID, or "" if it is missing or has lost its digits.
func (p *person) employeeID() string {
	id := vocab.Unguard(p.cell(EmployeeID))
	switch {
	case vocab.IsBlank(id):
	case vocab.IsFormulaError(id):
		p.report(EmployeeID, formulaFault(id), id)
	case idWithExponent.MatchString(id):
		p.report(EmployeeID, mangledNumber, id)
	default:
		return idWithDecimals.ReplaceAllString(id, "$1")
	}
	return ""
}

// key identifies the person in the function's result. It does not depend on a row's other problems, since a new key ends someone's access.
func (p *person) key() string {
	return cmp.Or(p.EmployeeID, p.address, "row "+strconv.Itoa(p.row.Number))
}
