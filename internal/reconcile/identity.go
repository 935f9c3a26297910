package reconcile

import (
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// identity is all that a row or an account can be known by, in a form to compare.
// An account has Avara's values and the remembered ones.
type identity struct {
	ids, addresses, names, firstNames, lastNames []string
}

func (l Listed) identity() (i identity) {
	i.addListed(l)
	return i
}

func (a *Account) identity() (i identity) {
	i.addListed(a.Listed)
	i.addName(a.Profile.FirstName, a.Profile.LastName)
	i.addresses = including(i.addresses, a.avaraAddresses()...)
	return i
}

// avaraAddresses has a user's former address too, as an invitation there may lead to their account.
func (a *Account) avaraAddresses() []string {
	return including(nil, a.address(), profile.Email(a.InvitedEmail))
}

func (i *identity) addListed(l Listed) {
	i.ids, i.addresses = including(i.ids, idKey(l.EmployeeID)), including(i.addresses, l.Address)
	i.addName(l.FirstName, l.LastName)
}

func (i *identity) addName(first, last string) {
	first, last = profile.NameKey(first), profile.NameKey(last)
	i.firstNames, i.lastNames = including(i.firstNames, first), including(i.lastNames, last)
	if first != "" && last != "" {
		i.names = including(i.names, first+" "+last)
	}
}

// idKey ignores leading zeros, which spreadsheets drop.
func idKey(id string) string {
	if trimmed := strings.TrimLeft(id, "0"); trimmed != "" {
		return trimmed
	}
	return id
}

// including adds the values that are new. A blank is nothing to have in common.
func including(values []string, more ...string) []string {
	for _, value := range more {
		if value != "" && !slices.Contains(values, value) {
			values = append(values, value)
		}
	}
	return values
}

// both returns a key for each way to share one of the first values and one of the others.
func both(first []string, others ...[]string) (keys []string) {
	for _, a := range first {
		for _, b := range slices.Concat(others...) {
			keys = append(keys, a+"\x00"+b)
		}
	}
	return keys
}
