package reconcile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Policy is what the configuration adds to the lists. If Admins or a set of roles
// is nil, it leaves that field to the list's cells, or else to the dashboard.
type Policy struct {
	Product profile.Product
	Today   string // as 2026-09-30, for the overrides that end

	Admins, Exempt, Adopt        Set // email addresses
	StudyManagers, ReportWriters Set // clinic roles
	Overrides                    []Override
	Dismissed                    map[string]string // the reason, by email address
}

// Set holds values in their canonical spelling.
type Set map[string]bool

// Override is what the clinic knows of one person and no export says.
type Override struct {
	Key     string // the email address of their row or of their account
	Account string // the email address of their account, if it is not the row's
	Reason  string
	Until   string // its last day, as 2027-03-31, or ""

	Blocked, Include bool

	Profile profile.Profile
	Fields  []string // those of Profile that replace the cells and the rules

	isDismissal bool // it stands for a line of dismissed
	hasEnded    bool // so nothing but its key is left
}

// accountAddress is where the person's account is, if they have one.
func (o Override) accountAddress() string {
	return cmp.Or(o.Account, o.Key)
}

func (o Override) addresses() []string {
	return including(nil, o.Key, o.Account)
}

// argument names the argument that the entry is in.
func (o Override) argument() string {
	if o.isDismissal {
		return "dismissed"
	}
	return "overrides"
}

// entries returns the dismissals, each as a block, and the overrides as they are today.
func (p Policy) entries() []Override {
	var entries []Override
	for _, key := range slices.Sorted(maps.Keys(p.Dismissed)) {
		entries = append(entries, Override{Key: key, Reason: p.Dismissed[key], Blocked: true, isDismissal: true})
	}
	for _, o := range p.Overrides {
		if o.Until != "" && o.Until < p.Today {
			o = Override{Key: o.Key, Until: o.Until, hasEnded: true}
		}
		entries = append(entries, o)
	}
	return entries
}

// Conflicts returns what is wrong with the overrides, whatever the lists say.
func (p Policy) Conflicts() (errs []error) {
	byAddress := map[string]Override{}
	for _, o := range p.Overrides {
		// A block goes with any other entry, as it wins.
		if o.Blocked {
			errs = append(errs, p.conflictsOfBlock(o)...)
			continue
		}
		for _, address := range o.addresses() {
			other, isTaken := byAddress[address]
			if isTaken {
				errs = append(errs, conflictAt(address, other, o))
			}
			byAddress[address] = o
		}
	}
	return errs
}

func (p Policy) conflictsOfBlock(o Override) (errs []error) {
	if o.Include {
		errs = append(errs, fmt.Errorf("overrides has both blocked and include for %s; remove one", o.Key))
	}
	if p.Exempt[o.Key] || p.Exempt[o.Account] {
		errs = append(errs, fmt.Errorf("overrides blocks %s, whom exempt says never to touch; take them out of one", o.Key))
	}
	return errs
}

func conflictAt(address string, a, b Override) error {
	switch {
	case a.Key == b.Key:
		return fmt.Errorf("overrides has two keys for one person, both spellings of %s; join them into one entry", a.Key)
	case a.Account == address && b.Account == address:
		return fmt.Errorf("overrides gives the account %s to both %s and %s; correct one", address, a.Key, b.Key)
	default:
		return fmt.Errorf("overrides has two keys for one person, %s and %s; join them into one entry", a.Key, b.Key)
	}
}

// fit returns a row without what the product does not have, and held if it asks for the impossible.
func (p Policy) fit(row Row) Row {
	row.Given = p.fieldsOf(row.Given...)
	asksForOwner := row.Profile.IsOwner() && !slices.Contains(row.Override.Fields, levelField)
	if row.isCurrent() && !row.isHeld() && asksForOwner {
		row.hold("Only Avara's dashboard can make an owner. Change the level to admin or member.")
		row.Given = without(row.Given, levelField)
	}
	return row
}

// fieldsOf returns those of the named fields that the product has.
func (p Policy) fieldsOf(names ...string) []string {
	return profile.FieldsWhere(func(field profile.Field) bool {
		return field.AppliesTo(p.Product) && slices.Contains(names, field.Name)
	})
}
