package invitation

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// evidence is something that a destroy and a create share if they may be for one person.
// Every destroy has the zero value, which is how it meets a create that could be for anyone.
type evidence struct {
	product                 profile.Product
	email, employeeID, name string // one of them
}

func (out *outgoing) evidence() []evidence {
	product := out.current.Product
	all := []evidence{
		{},
		{product: product, email: out.Removal.Email},
		{product: product, email: profile.Email(out.current.Email)},
	}
	return append(all, employeeEvidence(product, out.Removal.EmployeeID, out.current.Profile)...)
}

func (in *incoming) evidence() []evidence {
	switch {
	case in.couldBeAnyone():
		return []evidence{{}}
	// They have an account of their own, so a shared name or ID means nothing.
	case in.Recognizes(in.Found) && in.Found.Status.HoldsAddress():
		return []evidence{in.atEmail(), {product: in.Product, email: profile.Email(in.Found.Email)}}
	default:
		return append(employeeEvidence(in.Product, in.EmployeeID, in.Profile), in.atEmail())
	}
}

func employeeEvidence(product profile.Product, id string, name profile.Profile) []evidence {
	if id == "" {
		return nil
	}
	return []evidence{{product: product, employeeID: id}, {product: product, name: profile.NameKey(name.Name())}}
}

// fileUnder adds a destroy or a create to its index.
func fileUnder[T any](index map[evidence][]T, all []evidence, half T) {
	for _, e := range all {
		index[e] = append(index[e], half)
	}
}

// filedUnder returns the destroys or the creates that have some of the evidence, each once.
func filedUnder[T comparable](index map[evidence][]T, all []evidence) []T {
	var found []T
	for _, e := range all {
		for _, half := range index[e] {
			if !slices.Contains(found, half) {
				found = append(found, half)
			}
		}
	}
	return found
}
