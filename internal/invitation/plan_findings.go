package invitation

import (
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/limit"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Answer is what the checks say to one intent.
type Answer struct {
	Findings []Finding
	Ticket   Ticket
	Handover *Handover // set if the resource is destroyed, and must leave its person to a new one
}

// Kind says what a finding is about.
type Kind string

// These kinds fail the plan.
const (
	DuplicateEmail  Kind = "duplicate email"   // another resource is configured for Email
	Dismissed       Kind = "dismissed"         // the resource is active, and Email is one of its person's
	NotOwner        Kind = "not an owner"      // a create would have to make Email an owner
	HeldReplacement Kind = "held replacement"  // -replace would leave someone who is held without their access
	AlreadyKept     Kind = "already kept"      // a create would adopt the account at Email, which another resource keeps
	LockOut         Kind = "lock-out"          // one resource ends the access of Person, and another keeps it
	PossibleLockOut Kind = "possible lock-out" // the same could happen, and Err keeps the plan from checking
	KeyChanged      Kind = "key changed"       // some of Moves cannot pass to their new resource without a moved block
	PossibleResend  Kind = "possible resend"   // a replacement invites Email again, if an unknown value turns out the same
	LimitExceeded   Kind = "limit exceeded"    // see Excess; Err is set if some are counted only for lack of a value
	LimitUnchecked  Kind = "limit unchecked"   // the same, counting the people whom the plan could not read because of Err
)

// These kinds are warnings.
const (
	AccessRemoved      Kind = "removal"             // the resource of Person, who has access, is destroyed
	AlreadyKnown       Kind = "already known"       // a create finds Person in Avara, and will carry out Decision
	HandedOver         Kind = "handover"            // Person passes as they are to the new resource for Request
	Shifted            Kind = "shifted"             // Person is destroyed and created again for Request, as their key stays in use
	HiddenUser         Kind = "hidden user"         // Request is for the email address of Person, a user whom only state knows
	UnknownEmail       Kind = "unknown email"       // a create cannot be looked up until apply
	NotChecked         Kind = "not checked"         // creates cannot be looked up, because of Err
	SharedDeactivation Kind = "shared deactivation" // deactivating Person may also end their access to OtherProduct
	SharedReactivation Kind = "shared reactivation" // reactivating Person may also undo their suspension in OtherProduct
)

// Finding is something that the reader of a plan must know. Its kind says which fields are set.
type Finding struct {
	Kind         Kind
	Email        string
	Person       directory.Person
	Request      Request // of the create in a handover
	Removal      Removal // of the destroy in a handover
	Decision     Decision
	OtherProduct profile.Product
	Moves        []Move
	Err          error

	Excess []limit.Excess // each with its people's email addresses, sorted
	// EnoughRemovals is set if a default limit is exceeded. It is the max_removals with which the plan would pass.
	EnoughRemovals int
}

// Move is a person whose resource is destroyed while another is created for them.
type Move struct {
	Person   directory.Person
	From     Tracked
	To       Request
	NameOnly bool  // nothing else links the two
	KeyInUse bool  // one of the two is a replacement, so Terraform would refuse a moved block
	Err      error // what kept the plan from checking the handover, if anything
}
