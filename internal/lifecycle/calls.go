package lifecycle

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
	lastChange time.Time
}

// NewCalls starts with no call in progress.
func NewCalls(quietPeriod time.Duration) *Calls {
	return &Calls{quietPeriod: quietPeriod}
}

// Begin marks a call as in progress, until end is called.
func (c *Calls) Begin() (end func()) {
	add := func(calls int) {
		c.mu.Lock()
		defer c.mu.Unlock()
		c.inProgress, c.lastChange = c.inProgress+calls, time.Now()
	}
	add(1)
	return func() { add(-1) }
}

// AwaitEnd waits until done, and reports false if every other call has ended first.
func (c *Calls) AwaitEnd(ctx context.Context, done func() bool) bool {
	return c.await(ctx, done, func() bool { return c.inProgress <= 1 })
}

func (c *Calls) await(ctx context.Context, done, othersAreIdle func() bool) bool {
	for start := time.Now(); !done(); {
		c.mu.Lock()
		quiet := othersAreIdle() && min(time.Since(start), time.Since(c.lastChange)) >= c.quietPeriod
		c.mu.Unlock()
		if quiet || client.Sleep(ctx, c.quietPeriod/40) != nil {
			return false
		}
	}
	return true
}
