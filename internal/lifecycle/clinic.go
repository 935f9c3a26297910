// Package lifecycle decides what a person needs, and makes the writes.
//
// Create, Change and Remove each read the person from the directory, ask
// decide.go for an action, and carry it out. Nothing here depends on the text of
// an error: after an unexpected answer, the person is read again.
package lifecycle

import (
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Clinic is one Terraform run's access to a clinic. It is safe for concurrent
// use. It remembers what it has read and written, so it must not outlive the run.
type Clinic struct {
	writers map[profile.Product]Writer
	ledger  ledger
	calls   *Calls
}

// Outcome is what a create or a removal leaves behind.
type Outcome struct {
	Person directory.Person
	// Tracked means that the person belongs in state, even if there is an error too.
	Tracked bool
	// Warning is a problem that did not stop the work.
	Warning error
	// MaybeDeactivated means that the user looks active, and may not be.
	MaybeDeactivated bool

	reactivated bool // they were deactivated until this create
}

func tracked(person directory.Person) Outcome {
	return Outcome{Person: person, Tracked: true}
}

// New returns a clinic of which nothing is known yet.
func New(c *client.Client, calls *Calls, listDelay time.Duration) *Clinic {
	clinic := &Clinic{writers: map[profile.Product]Writer{}, ledger: ledger{entries: map[string]*entry{}}, calls: calls}
	shared := &lastWrites{byUserID: map[string]Action{}}
	for _, product := range profile.Products {
		clinic.writers[product] = Writer{api: c.For(product), dir: directory.New(c, product, listDelay), lastWrites: shared, maxResends: c.MaxRetries()}
	}
	return clinic
}

// Directory returns the run's view of a product, which includes the run's own writes.
func (c *Clinic) Directory(product profile.Product) *directory.Directory {
	return c.writers[product].dir
}

// Writer returns a product's single-person writes.
func (c *Clinic) Writer(product profile.Product) Writer {
	return c.writers[product]
}
