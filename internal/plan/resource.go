package plan

import (
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// resource is what one resource has added to the plan.
type resource struct {
	has      Tracked
	outgoing *outgoing // if it is destroyed or replaced
	incoming *incoming // if it is created or replaced

	removal, addition *tally
}

// outgoing is the person of a resource that is destroyed.
type outgoing struct {
	person directory.Person // as they are now
	unread error            // why person is only as state has them

	open     bool // its plan is not returned yet, so it can still be told of a handover
	paired   bool
	handover *lifecycle.Handover
}

// incoming is the person of a resource that is created.
type incoming struct {
	Wanted
	found  directory.Person // at the address; Uninvited if nobody is
	unread error            // why the address could not be looked up

	gains, loses bool   // what the create may do to their access
	adopts       bool   // it may take over found, whatever their name
	label        string // the address that they are counted under
	suspension   *tally

	paired    bool
	described bool // a finding of the handover says what the create does
}

// doubt says why gains and loses are only the worst case, if they are.
func (in *incoming) doubt() error {
	if in.unread == nil && in.Unknown != (Unknown{}) {
		return ErrUnknownValue
	}
	return in.unread
}
