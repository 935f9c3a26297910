package plan

import (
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
	Renew      Action = "renew"   // replace a resource whose person has no access, at the same address
	Replace    Action = "replace" // for another address or product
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
	Email, Product, Active bool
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
