package roster

import (
	"cmp"
	"regexp"
	"strconv"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster/vocab"
)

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
		p.reportNoAddress()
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

// reportNoAddress points to a column such as userPrincipalName, if that has an address for the row.
func (p *person) reportNoAddress() {
	for column, heading := range p.list.Header.Cells {
		if vocab.IsAddress(p.row.Cell(column)) && vocab.Likelihood(vocab.Email, heading) > 0 && !vocab.IsPersonal(heading) {
			p.report(vocab.Email, addressElsewhere, Quote(heading))
		}
	}
	p.report(vocab.Email, noAddress)
}

var (
	idWithDecimals = regexp.MustCompile(`^(\d+)[.,]00?$`)
	idWithExponent = regexp.MustCompile(`^\d+([.,]\d+[eE]\+?|[eE]\+)\d+$`)
)

// employeeID returns "" for an ID that is missing, or that has lost its digits.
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

// key does not depend on a row's other problems, since a new key ends someone's access.
func (p *person) key() string {
	return cmp.Or(p.EmployeeID, p.address, "row "+strconv.Itoa(p.row.Number))
}
