package invitation

import (
	"context"
	"sync"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// QuietPeriod is how long Terraform must make no call for a run to count as over.
const QuietPeriod = 2 * time.Second

// Calls lets one of Terraform's calls wait for the others. Terraform never says
// which calls are still to come, so a wait ends when the run goes quiet.
type Calls struct {
	quietPeriod time.Duration

	mu         sync.Mutex
	inProgress int
	waiting    int // of those
	lastChange time.Time
	// Waiting calls may be what keeps Terraform from making the rest, so a run goes quiet only once.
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
