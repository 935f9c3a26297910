package plan

import (
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// Action is what a plan does with one resource.
type Action string

// The actions.
const (
	Create     Action = "create"
	Keep       Action = "keep" // with or without an edit
	Suspend    Action = "suspend"
	Reactivate Action = "reactivate"
	Replace    Action = "replace"
	Destroy    Action = "destroy"
)

// Intent is what one resource will do, and for whom.
type Intent struct {
	Action Action
	Has    Tracked // unless it is a Create
	Wants  Wanted  // unless it is a Destroy

	// Terraform plans a replacement twice, the second time as a Create. Replaces is then the first plan's ticket.
	Replaces Ticket
}

// Ticket identifies an intent within its plan.
type Ticket int

// Tracked is the person whom a resource has in state.
type Tracked struct {
	Person  directory.Person
	Removal lifecycle.Removal // what a destroy would ask for
}

// Wanted is the person whom a resource is configured for.
type Wanted struct {
	lifecycle.Request
	Unknown Unknown
}

// Unknown names the arguments whose values are not known until apply.
type Unknown struct {
	Email, Product, Active, Adopt, Hold bool
	Identity                            bool // the employee ID, or the name that goes with it
}

// ErrUnknownValue is the reason for assuming the worst about an argument.
var ErrUnknownValue = errors.New("a value is unknown until apply")

// possibleRequests returns the request under each value that its unknown flags could have.
func (w Wanted) possibleRequests() (requests []lifecycle.Request) {
	for _, suspended := range possibleValues(w.Suspended, w.Unknown.Active) {
		for _, adopt := range possibleValues(w.Adopt, w.Unknown.Adopt) {
			req := w.Request
			req.Suspended, req.Adopt = suspended, adopt
			if w.Unknown.Identity {
				req.EmployeeID = "" // so that no name stands in the way
			}
			requests = append(requests, req)
		}
	}
	return requests
}

func possibleValues(value, unknown bool) []bool {
	if unknown {
		return []bool{false, true}
	}
	return []bool{value}
}

// surelyGetsAccess reports whether a create gives the person at its address access, whatever its unknown values turn out to be.
func (w Wanted) surelyGetsAccess() bool {
	return !w.Suspended && !w.Unknown.Active && !w.Unknown.Hold && !w.Unknown.Identity && !w.couldBeAnyone()
}

// mayEndAccess reports whether a create could take access from someone whom Avara already has.
func (w Wanted) mayEndAccess() bool {
	return (w.Suspended || w.Unknown.Active) && (w.Adopt || w.Unknown.Adopt)
}

// needsHandover reports whether a create fails unless a destroy hands it the person, as nobody can be invited as the owner.
func (w Wanted) needsHandover() bool {
	return w.Profile.IsOwner() && !w.Adopt && !w.Held
}

func (w Wanted) key() addressKey {
	return addressKey{w.Product, w.Email}
}

// couldBeAnyone reports whether the plan cannot tell at which address the person is.
func (w Wanted) couldBeAnyone() bool {
	return w.Unknown.Email || w.Unknown.Product
}

func (w Wanted) couldBeAt(key addressKey) bool {
	return (w.Unknown.Product || w.Product == key.product) && (w.Unknown.Email || w.Email == key.address)
}
