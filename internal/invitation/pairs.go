package invitation

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// outgoing is the person of a resource that is destroyed.
type outgoing struct {
	Tracked
	resource  *resource
	current   directory.Person
	lookupErr error // why current is only as state has them

	canBeTold bool // of a handover: it is a plain destroy, whose plan is not returned yet
	paired    bool
	handedTo  *incoming
}

// pair is a destroy and a create that may be for one person. They are one resource if it is replaced.
type pair struct {
	out *outgoing
	in  *incoming
}

// clue is something that a destroy and a create can share. Every destroy has the zero clue.
type clue struct {
	product                 profile.Product
	email, employeeID, name string // one of them
}

func (out *outgoing) clues() []clue {
	product := out.current.Product
	clues := []clue{{}, {product: product, email: out.Removal.Email}, {product: product, email: profile.Email(out.current.Email)}}
	return append(clues, employeeClues(product, out.Removal.EmployeeID, out.current.Profile)...)
}

func (in *incoming) clues() []clue {
	switch {
	case in.couldBeAnyone():
		return []clue{{}}
	case in.Recognizes(in.Found) && (in.Found.Status.HasAccess() || in.Found.Status.Joined()): // They have an account, so they are nobody else.
		return []clue{in.mailbox(), {product: in.Product, email: profile.Email(in.Found.Email)}}
	default:
		return append(employeeClues(in.Product, in.EmployeeID, in.Profile), in.mailbox())
	}
}

func employeeClues(product profile.Product, id string, name profile.Profile) []clue {
	if id == "" {
		return nil
	}
	return []clue{{product: product, employeeID: id}, {product: product, name: profile.NameKey(name.Name())}}
}

// meet files a destroy or a create under its clues, and returns the other halves that share one.
func meet[Half, Other comparable](half Half, clues []clue, halves map[clue][]Half, others map[clue][]Other) (met []Other) {
	for _, c := range clues {
		halves[c] = append(halves[c], half)
		for _, other := range others[c] {
			if !slices.Contains(met, other) {
				met = append(met, other)
			}
		}
	}
	return met
}

// isSuperseded reports whether the second plan of a replacement has withdrawn one half.
func (p pair) isSuperseded() bool {
	return p.out.resource.out != p.out || p.in.resource.in != p.in
}

func (p pair) isReplacement() bool {
	return p.out.resource == p.in.resource
}

// mayShareEmail also holds for an email address that the user had before.
func (p pair) mayShareEmail() bool {
	person, in := p.out.current, p.in
	return in.couldBeAnyone() || in.Email == p.out.Removal.Email || in.Email == profile.Email(person.Email) || person.SharesAccessWith(in.Found)
}

// canStartAgain reports whether the person loses nothing by a new invitation at
// another email address. A user would get an empty account, and a held row nothing.
func (p pair) canStartAgain() bool {
	status := p.out.current.Status
	losesInvitation := status.HasAccess() && p.in.Held
	return p.out.lookupErr == nil && !status.Joined() && !losesInvitation
}

func (p pair) isDifferentPerson() bool {
	if p.in.couldBeAnyone() {
		return !p.in.MayHaveNameOf(p.out.current.Profile)
	}
	formerID := p.out.Removal.EmployeeID
	return p.in.IsDifferentPerson(formerID, p.out.Person, p.out.current) && !p.in.MayBeRelative(formerID, p.out.current)
}
