package reconcile

import (
	"cmp"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// separator joins the parts of a key.
const separator = "\x00"

// identity is all that a row or an account can be known by, in a form to compare.
// An account has Avara's values and the remembered ones.
type identity struct {
	ids, addresses, names, firstNames, lastNames []string
}

// identity is empty for a row whose cells have shifted, as none of them can be trusted.
func (r *Row) identity() (i identity) {
	if len(r.Shifted) > 0 {
		return i
	}
	for _, row := range r.all() {
		i.addListed(row.listed())
	}
	o := r.Override
	i.addresses = including(i.addresses, o.Account)
	if o.Profile.FirstName != "" || o.Profile.LastName != "" {
		i.addName(cmp.Or(o.Profile.FirstName, r.Profile.FirstName), cmp.Or(o.Profile.LastName, r.Profile.LastName))
	}
	return i
}

func (a *Account) identity() (i identity) {
	i.addListed(a.Listed)
	i.addName(a.Profile.FirstName, a.Profile.LastName)
	i.addresses = including(i.addresses, a.avaraAddresses()...)
	return i
}

// avaraAddresses has a user's former email address too, as an invitation there may lead to their account.
func (a *Account) avaraAddresses() []string {
	return including(nil, a.address(), profile.Email(a.InvitedEmail))
}

func (i *identity) add(other identity) {
	i.ids = including(i.ids, other.ids...)
	i.addresses = including(i.addresses, other.addresses...)
	i.names = including(i.names, other.names...)
	i.firstNames = including(i.firstNames, other.firstNames...)
	i.lastNames = including(i.lastNames, other.lastNames...)
}

func (i *identity) addListed(l Listed) {
	i.ids = including(i.ids, idKey(l.List, l.EmployeeID))
	i.addresses = including(i.addresses, l.Address)
	i.addName(cmp.Or(l.LegalFirstName, l.FirstName), l.LastName)
	// A preferred name counts only with the last name, as it may be left behind in a row that is typed over.
	if l.LegalFirstName != "" {
		i.addWholeName(profile.NameKey(l.FirstName), profile.NameKey(l.LastName))
	}
}

func (i *identity) addName(first, last string) {
	first = profile.NameKey(first)
	last = profile.NameKey(last)
	i.firstNames = including(i.firstNames, first)
	i.lastNames = including(i.lastNames, last)
	i.addWholeName(first, last)
}

func (i *identity) addWholeName(firstKey, lastKey string) {
	if firstKey != "" && lastKey != "" {
		i.names = including(i.names, firstKey+" "+lastKey)
	}
}

// idKey ignores leading zeros, which spreadsheets drop. An ID means something only within its list.
func idKey(list, id string) string {
	if id == "" {
		return ""
	}
	return list + separator + strings.TrimLeft(id, "0")
}

// both returns a key for each way to share one of the first values and one of the others.
func both(first []string, others ...[]string) (keys []string) {
	for _, a := range first {
		for _, values := range others {
			for _, b := range values {
				keys = append(keys, a+separator+b)
			}
		}
	}
	return keys
}
