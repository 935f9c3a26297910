package invitation

import (
	"context"
	"errors"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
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

// Ticket identifies an intent within its plan.
type Ticket int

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
	return (w.Suspended || w.Unknown.Active) && (w.Adopt || w.EmployeeID != "" || w.Unknown.Identity)
}

func (w Wanted) mailbox() evidence {
	return evidence{product: w.Product, email: w.Email}
}

// couldBeAnyone reports whether the plan cannot tell at which email address the person is.
func (w Wanted) couldBeAnyone() bool {
	return w.Unknown.Email || w.Unknown.Product
}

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
	Excess       []Excess
	Moves        []Move
	Err          error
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

// Checker makes the checks that span the resources of one plan: limits, two resources
// for one person, and people whose key changes. It is safe for concurrent use.
//
// Terraform plans resources in parallel, in any order. Each tells the Checker
// once what it intends, and whichever completes a conflict gets the finding.
type Checker struct {
	lookups    *lookups
	calls      *Calls
	dismissals Dismissals

	mu        sync.Mutex // guards the rest, and is released for each request and wait
	resources []*resource
	claims    claims
	destroys  map[evidence][]*outgoing
	creates   map[evidence][]*incoming

	totals        totals
	unknownEmails int // how many creates have been counted under a made-up label

	moves      []Move // the changed keys that no error has named yet
	needsMoves bool   // one of them cannot pass without a moved block

	reportedOutage, awaitingVerdict, failed, applying bool
}

// NewChecker returns a checker for an empty plan. The clinic is nil if the provider cannot reach Avara yet.
func NewChecker(clinic *Clinic, calls *Calls, most Limits, dismissals Dismissals) *Checker {
	return &Checker{
		dismissals: dismissals,
		lookups:    &lookups{clinic: clinic, surveying: semaphore.NewWeighted(1), surveys: map[profile.Product]survey{}},
		claims:     claims{allNew: map[evidence]bool{}, byUser: map[string][]*claim{}},
		totals:     newTotals(most),
		calls:      calls, destroys: map[evidence][]*outgoing{}, creates: map[evidence][]*incoming{},
	}
}

// Check adds a resource's intent to the plan, and returns what is wrong or worth saying.
func (c *Checker) Check(ctx context.Context, intent Intent) Answer {
	c.mu.Lock()
	defer c.mu.Unlock()
	// An apply plans each change again. Once it has begun to write, it is too late to warn or to stop the run.
	if c.applying {
		return Answer{Findings: c.dismissals.check(intent, nil)} // The plan may not have known the email address.
	}
	k := &check{Checker: c}
	if k.isSecondPlan = intent.Replaces > 0 && int(intent.Replaces) <= len(c.resources); k.isSecondPlan {
		k.resource, k.Ticket = c.resources[intent.Replaces-1], intent.Replaces
		k.replaceAgain(ctx, intent.Wants)
	} else {
		k.resource = &resource{has: intent.Has}
		c.resources = append(c.resources, k.resource)
		k.Ticket = Ticket(len(c.resources))
		k.add(ctx, intent)
	}
	k.Findings = append(k.Findings, c.dismissals.check(intent, k.in)...)
	k.awaitCreate(ctx)
	if !c.applying {
		k.describe()
	}
	k.awaitVerdict(ctx)
	return k.Answer
}

// BeginWrite notes that this run is an apply, and reports whether it may write.
// If Avara has changed since the plan, an apply can exceed a limit before its
// first write. It then makes none, since half of it could lock someone out.
func (c *Checker) BeginWrite() bool {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.applying = true
	return !c.failed
}

// check is one call of Check. It holds the lock, except where it says otherwise.
type check struct {
	*Checker
	*resource
	Answer
	isSecondPlan bool // of a replacement. Terraform drops the warnings of that plan.
}

func (k *check) report(finding Finding) {
	k.Findings = append(k.Findings, finding)
}

// unlocked lets the other calls go on while this one reads or waits.
func (k *check) unlocked(do func()) {
	k.mu.Unlock()
	defer k.mu.Lock()
	do()
}

// Terraform never says that a plan is complete, nor whether it is planning or
// applying. So a call that depends on the others waits until the run goes quiet.

// awaitCreate gives a destroy time to meet a create for the same person, as only its own
// plan can tell it of a handover. If the create comes later, the plan fails.
func (k *check) awaitCreate(ctx context.Context) {
	if out := k.out; out != nil && out.canBeTold {
		k.await(ctx, k.calls.AwaitPartner, func() bool { return out.paired || k.failed })
		out.canBeTold = false
	}
}

// awaitVerdict fails a plan that exceeds a limit or needs moved blocks.
//
// The first call to see either waits while the others go on, so that one error
// can name everyone. A count may also fall, when a destroy turns out to be half of a handover.
func (k *check) awaitVerdict(ctx context.Context) {
	passes := func() bool {
		needsLimitError := len(k.totals.exceeded()) > 0 && !k.failed
		return k.applying || !k.needsMoves && !needsLimitError
	}
	if k.awaitingVerdict || passes() {
		return
	}
	k.awaitingVerdict = true
	for !passes() {
		if k.await(ctx, k.calls.AwaitEnd, passes) || passes() {
			continue
		}
		// Only now is it worth asking for the product's size: a plan within the least limit, or an apply, never gets here.
		if limit := k.totals.unscaled(); limit != nil && !k.needsMoves {
			var users int
			var err error
			k.unlocked(func() { users, err = k.lookups.countUsers(ctx, limit.defaultIn) })
			limit.scale(users, err)
			continue
		}
		if k.needsMoves {
			k.report(Finding{Kind: KeyChanged, Moves: k.moves})
			k.needsMoves, k.moves = false, nil
		} else {
			k.report(k.totals.finding())
		}
		k.failed = true
	}
	k.awaitingVerdict = false
}

// await makes one of the waits of Calls, for a condition that needs the lock.
func (k *check) await(ctx context.Context, wait func(context.Context, func() bool) bool, done func() bool) (met bool) {
	k.unlocked(func() {
		met = wait(ctx, func() bool {
			k.mu.Lock()
			defer k.mu.Unlock()
			return k.applying || done()
		})
	})
	return met
}
