package invitation

import (
	"errors"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// Operation is what a plan does with one resource.
type Operation string

// The operations.
const (
	OpCreate     Operation = "create"
	OpKeep       Operation = "keep" // with or without an edit
	OpSuspend    Operation = "suspend"
	OpReactivate Operation = "reactivate"
	OpReplace    Operation = "replace"
	OpDestroy    Operation = "destroy"
)

// Intent is what one resource will do, and for whom.
type Intent struct {
	Operation Operation
	Has       Tracked // unless it is an OpCreate
	Wants     Wanted  // unless it is an OpDestroy

	// Terraform plans a replacement twice, the second time as an OpCreate. Replaces is then the first plan's ticket.
	Replaces Ticket
}

// Tracked is the person whom a resource has in state.
type Tracked struct {
	Person  directory.Person
	Removal Removal // what a destroy would ask for
	Held    bool
}

// Wanted is the person whom a resource is configured for.
type Wanted struct {
	Request
	Unknown Unknown
}

// Unknown names the arguments whose values are not known until apply.
type Unknown struct {
	Email, Product, Active, Adopt, Hold bool
	Identity                            bool // the employee ID, or the name that goes with it
}

// ErrUnknownValue is the reason for assuming the worst about an argument.
var ErrUnknownValue = errors.New("a value is unknown until apply")

// unknownValue returns ErrUnknownValue if the plan cannot tell whom a create is for, or whether they get access.
func (w Wanted) unknownValue() error {
	if w.Unknown == (Unknown{}) {
		return nil
	}
	return ErrUnknownValue
}

// maySuspend reports whether a create could take access from someone whom Avara already has.
func (w Wanted) maySuspend() bool {
	mayBeSuspended := w.Suspended || w.Unknown.Active
	mayTakeOver := w.Adopt || w.EmployeeID != "" || w.Unknown.Identity
	return mayBeSuspended && mayTakeOver
}

// atEmail is the evidence of the configured product and email address.
func (w Wanted) atEmail() evidence {
	return evidence{product: w.Product, email: w.Email}
}

// couldBeAnyone reports whether the plan cannot tell at which email address the person is.
func (w Wanted) couldBeAnyone() bool {
	return w.Unknown.Email || w.Unknown.Product
}
