package invitation

import (
	"context"
	"sync"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// QuietPeriod is how long Terraform must make no call for a run to count as over.
const QuietPeriod = 2 * time.Second

// Calls counts Terraform's calls in progress, so that one can wait for the others.
// Terraform never says which calls are still to come, so a wait ends when the run goes quiet.
type Calls struct {
	quietPeriod time.Duration

	mu         sync.Mutex // guards the rest
	inProgress int
	waiting    int // those in progress that wait here
	lastChange time.Time

	// Waiting calls can fill all of Terraform's slots, and so hold up the calls that they wait for.
	// Once a wait has given up, later ones of its kind therefore skip the quiet period.
	gaveUpOnEnd, gaveUpOnPartner bool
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

// awaitEnd waits until done, and reports false if every other call has ended first.
func (c *Calls) awaitEnd(ctx context.Context, done func() bool) bool {
	return c.await(ctx, done, func() bool {
		isLastCall := c.inProgress <= 1
		if isLastCall && c.isQuiet() {
			c.gaveUpOnEnd = true
		}
		return isLastCall && c.gaveUpOnEnd
	})
}

// awaitPartner waits until done, or until every other call has ended or is waiting too.
func (c *Calls) awaitPartner(ctx context.Context, done func() bool) {
	c.await(ctx, done, func() bool {
		allAreWaiting := c.inProgress <= c.waiting
		if allAreWaiting && c.isQuiet() {
			c.gaveUpOnPartner = true
		}
		return c.gaveUpOnPartner
	})
}

func (c *Calls) isQuiet() bool {
	return time.Since(c.lastChange) >= c.quietPeriod
}

// await polls done, and reports whether it came true. It holds the lock while it calls giveUp.
func (c *Calls) await(ctx context.Context, done, giveUp func() bool) bool {
	if done() {
		return true
	}
	c.add(&c.waiting, 1)
	defer c.add(&c.waiting, -1)
	for !done() {
		c.mu.Lock()
		isHopeless := giveUp()
		c.mu.Unlock()
		if isHopeless {
			return false
		}
		if err := client.Sleep(ctx, c.quietPeriod/40); err != nil {
			return false
		}
	}
	return true
}

func (c *Calls) add(counter *int, n int) {
	c.mu.Lock()
	defer c.mu.Unlock()
	*counter += n
	c.lastChange = time.Now()
}
