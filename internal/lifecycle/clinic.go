// Package lifecycle works out where a person stands with Avara, and invites,
// changes and removes them. It keeps four promises: one email, no stray access,
// no lock-out by accident, and a result that settles.
//
// Avara leaves much of its behaviour undocumented, so nothing here depends on
// the text of an error: after a surprise, the record is read again.
package lifecycle

import (
	"context"
	"time"

	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// ListDelay is how long a new invitation may take to show in lists.
const ListDelay = 30 * time.Second

// Clinic is one Terraform run's view of a clinic. It is safe for concurrent
// use, and must not outlive the run, as it remembers what it has read.
type Clinic struct {
	staff map[profile.Product]*Staff
}

// New returns a clinic of which nothing is known yet.
func New(c *client.Client, listDelay time.Duration) *Clinic {
	clinic := &Clinic{staff: map[profile.Product]*Staff{}}
	ledger := &ledger{entries: map[string]*entry{}}
	for i, product := range profile.Products {
		clinic.staff[product] = &Staff{
			directory:  newDirectory(c.For(product)),
			api:        c.For(product),
			otherAPI:   c.For(profile.Products[1-i]),
			product:    product,
			credential: c.Fingerprint(),
			resends:    c.MaxRetries(),
			listDelay:  listDelay,
			started:    time.Now(),
			ledger:     ledger,
			sampling:   semaphore.NewWeighted(1),
		}
	}
	return clinic
}

// Staff returns the people of one product.
func (c *Clinic) Staff(product profile.Product) *Staff {
	return c.staff[product]
}

// Staff is the people of one product.
type Staff struct {
	directory
	api        client.API
	otherAPI   client.API // of the other product
	product    profile.Product
	credential string
	resends    int
	listDelay  time.Duration
	started    time.Time
	ledger     *ledger

	sampling *semaphore.Weighted // guards the next two
	sampled  bool
	clinicID string
}

// poll looks until it finds, fails, or has looked once after the deadline.
func poll(ctx context.Context, deadline time.Time, look func() (found bool, err error)) (bool, error) {
	for wait := 250 * time.Millisecond; ; wait = min(2*wait, 8*time.Second) {
		last := !time.Now().Before(deadline)
		if found, err := look(); found || err != nil || last {
			return found, err
		}
		if err := client.Sleep(ctx, min(wait, time.Until(deadline))); err != nil {
			return false, err
		}
	}
}
