// Package profile describes a person's profile once, for every other package:
// its fields, the spellings that count as one value, and what is valid.
package profile

import (
	"slices"
	"strconv"
)

// Product is one of Avara's two products, as a configuration spells it.
type Product string

// The products.
const (
	Viewer     Product = "viewer"
	AutoScribe Product = "autoscribe"
)

// Products lists every product.
var Products = []Product{Viewer, AutoScribe}

// Title returns the product's name as Avara writes it.
func (p Product) Title() string {
	if p == AutoScribe {
		return "AutoScribe"
	}
	return "Viewer"
}

// The levels. Only Avara's dashboard can make someone an owner.
const (
	Member = "member"
	Admin  = "admin"
	Owner  = "owner"
)

// Levels lists every level.
var Levels = []string{Member, Admin, Owner}

// Profile is what can be set on an invitation or a user. Empty text is unset.
type Profile struct {
	FirstName   string
	MiddleName  string
	LastName    string
	Suffix1     string
	Suffix2     string
	PhoneNumber string
	ClinicRole  string
	Level       string
	NPINumber   string

	CanManageStudies   bool
	HasDashboardAccess bool
	CanCreateReports   bool
}

// Canonical returns the profile in the spelling that the API is sent.
func (p Profile) Canonical() Profile {
	for _, field := range TextFields {
		*field.In(&p) = field.Canonical(*field.In(&p))
	}
	return p
}

// IsOwner reports whether the level, in any spelling, is Owner.
func (p Profile) IsOwner() bool {
	return Level(p.Level) == Owner
}

// Edit describes the change of one field, for a message. A flag's values are "true" and "false".
type Edit struct{ Field, From, To string }

// Edits lists the fields whose values differ by more than spelling, and also those that are named.
func (p Profile) Edits(want Profile, also ...string) (edits []Edit) {
	for _, field := range TextFields {
		from := *field.In(&p)
		to := *field.In(&want)
		if !field.Same(from, to) || slices.Contains(also, field.Name) {
			edits = append(edits, Edit{field.Name, from, to})
		}
	}
	for _, field := range FlagFields {
		from := *field.In(&p)
		to := *field.In(&want)
		if from != to || slices.Contains(also, field.Name) {
			edits = append(edits, Edit{field.Name, strconv.FormatBool(from), strconv.FormatBool(to)})
		}
	}
	return edits
}

// Differences names the fields that Edits lists.
func (p Profile) Differences(other Profile, also ...string) (names []string) {
	for _, edit := range p.Edits(other, also...) {
		names = append(names, edit.Field)
	}
	return names
}

// With returns the profile with the named fields taken from another.
func (p Profile) With(names []string, from Profile) Profile {
	for _, field := range TextFields {
		if slices.Contains(names, field.Name) {
			*field.In(&p) = *field.In(&from)
		}
	}
	for _, field := range FlagFields {
		if slices.Contains(names, field.Name) {
			*field.In(&p) = *field.In(&from)
		}
	}
	return p
}
