// Package invitation is the life cycle of avara_invitation, and the checks across one plan.
//
// In an apply, Create, Change and Remove each read the person from the directory,
// ask decide.go for a step, and carry it out through package access. In a plan,
// each resource tells the Checker what it intends.
package invitation

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"sync"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Clinic carries out one Terraform run's creates, updates and destroys. It is safe for
// concurrent use. It remembers what it has done, so it must not outlive the run.
type Clinic struct {
	writers access.Writers
	calls   *Calls

	// The ledger records what this run has done at each email address. Terraform starts a
	// destroy and a create in either order, so the second looks here for the first.
	mu     sync.Mutex
	ledger map[string]*entry
}

// NewClinic returns a clinic in which the run has done nothing yet.
func NewClinic(writers access.Writers, calls *Calls) *Clinic {
	return &Clinic{writers: writers, calls: calls, ledger: map[string]*entry{}}
}

// Directory returns the run's view of a product, which includes the run's own writes.
func (c *Clinic) Directory(product profile.Product) *directory.Directory {
	return c.writers[product].Directory()
}

// writer adds an invitation's life cycle to the writes of one product.
type writer struct {
	access.Writer
	dir *directory.Directory
}

func (c *Clinic) writer(product profile.Product) writer {
	return writer{c.writers[product], c.Directory(product)}
}

// entry is one email address in the ledger.
//
// Workaround(shared-user): it covers both products.
type entry struct {
	inUse     chan struct{} // guards the rest. Unlike a mutex, it lets a fake clock run on.
	created   map[profile.Product]*creation
	destroyed map[profile.Product]*outgoingPerson
}

// creation is a create that has run, even one that failed.
type creation struct {
	Request
	access.Outcome
}

// lock locks the entries for email addresses, always in the same order.
func (c *Clinic) lock(emails ...string) (locked []*entry, unlock func()) {
	for i := range emails {
		emails[i] = profile.Email(emails[i])
	}
	slices.Sort(emails)
	for _, email := range slices.Compact(emails) {
		e := c.entry(email)
		e.inUse <- struct{}{}
		locked = append(locked, e)
	}
	return locked, func() {
		for _, e := range locked {
			<-e.inUse
		}
	}
}

func (c *Clinic) entry(email string) *entry {
	c.mu.Lock()
	defer c.mu.Unlock()
	if c.ledger[email] == nil {
		c.ledger[email] = &entry{make(chan struct{}, 1), map[profile.Product]*creation{}, map[profile.Product]*outgoingPerson{}}
	}
	return c.ledger[email]
}

// QuietPeriod is how long Terraform must make no call for a run to count as over.
const QuietPeriod = 2 * time.Second

// Calls lets one of Terraform's calls wait for the others. Terraform never says
// which calls are still to come, so a wait ends when the run goes quiet.
type Calls struct {
	quietPeriod time.Duration

	mu         sync.Mutex
	inProgress int
	waiting    int // those in progress that wait here
	lastChange time.Time
	// Waiting calls can fill all of Terraform's slots, and so hold up the calls that they wait for.
	// Once a wait of either kind has given up, later ones therefore skip the quiet period.
	ended, stalled bool
}

// NewCalls starts with no call in progress.
func NewCalls(quietPeriod time.Duration) *Calls {
	return &Calls{quietPeriod: quietPeriod}
}

// Begin marks a call as in progress, until end is called.
func (c *Calls) Begin() (end func()) {
	c.add(&c.inProgress, 1)
	return func() { c.add(&c.inProgress, -1) }
}

// AwaitEnd waits until done, and reports false if every other call has ended first.
func (c *Calls) AwaitEnd(ctx context.Context, done func() bool) bool {
	return c.await(ctx, done, func() bool {
		c.ended = c.ended || c.inProgress <= 1 && c.isQuiet()
		return c.ended && c.inProgress <= 1
	})
}

// AwaitPartner waits for a call that may come, and reports false if every other call has ended or is waiting too.
func (c *Calls) AwaitPartner(ctx context.Context, done func() bool) bool {
	return c.await(ctx, done, func() bool {
		c.stalled = c.stalled || c.inProgress <= c.waiting && c.isQuiet()
		return c.stalled
	})
}

func (c *Calls) isQuiet() bool {
	return time.Since(c.lastChange) >= c.quietPeriod
}

func (c *Calls) await(ctx context.Context, done, giveUp func() bool) bool {
	if done() {
		return true
	}
	c.add(&c.waiting, 1)
	defer c.add(&c.waiting, -1)
	for !done() {
		c.mu.Lock()
		hopeless := giveUp()
		c.mu.Unlock()
		if hopeless || client.Sleep(ctx, c.quietPeriod/40) != nil {
			return false
		}
	}
	return true
}

func (c *Calls) add(counter *int, n int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	*counter, c.lastChange = *counter+n, time.Now()
}

// Errors that callers tell apart. Most arrive wrapped around their cause.
var (
	ErrDuplicate         = errors.New("another avara_invitation in this run has the same email address and product")
	ErrUnlisted          = errors.New("the invitation was sent, but its ID could not be looked up")
	ErrNewerAccess       = errors.New("the email address has been invited again since its user was deactivated")
	ErrLeftDeactivated   = errors.New("the user was deactivated to be replaced, and could not be reactivated")
	ErrProfilePending    = errors.New("the person has passed to the new resource, but their profile could not be checked or changed")
	ErrAcceptedMeanwhile = errors.New("the person has accepted since the plan, so their invitation cannot move to the new email address")
	ErrLockedOut         = errors.New("the user was deactivated outside Terraform, and stays deactivated under the new resource")
	ErrStillTracked      = errors.New("this run could not destroy the person's former resource")
	ErrOtherAccess       = errors.New("the invitation has ended, but Avara also has a user with this email address")
	ErrStillWanted       = errors.New("another avara_invitation in this run is for the same person, and could not take over")
)

// ExistsError says that an email address is already pending or a user.
type ExistsError struct {
	Person directory.Person
}

func (e *ExistsError) Error() string {
	switch {
	case e.Person.Status.Joined():
		return fmt.Sprintf("Avara already has the user %s, at %q", e.Person.UserID, e.Person.Email)
	case e.Person.OnlyLooksPending():
		return "the email address seems to have a new invitation, which Avara does not list yet"
	default:
		return "the email address already has the pending invitation " + e.Person.InvitationID
	}
}
