// Package invitation is the life cycle of avara_invitation, and the checks across one plan.
//
// In an apply, Create, Change and Remove each read the person from the directory,
// ask decide.go for a step, and carry it out through package access. In a plan,
// each resource tells the Checker what it intends.
package invitation

import (
	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Clinic is one Terraform run's access to a clinic. It is safe for concurrent
// use. It remembers what it has read and written, so it must not outlive the run.
type Clinic struct {
	writers access.Writers
	ledger  ledger
	calls   *Calls
}

// writer adds an invitation's life cycle to the writes of one product.
type writer struct {
	access.Writer
	dir *directory.Directory
}

// NewClinic returns a clinic in which the run has done nothing yet.
func NewClinic(writers access.Writers, calls *Calls) *Clinic {
	return &Clinic{writers: writers, ledger: ledger{entries: map[string]*entry{}}, calls: calls}
}

// Directory returns the run's view of a product, which includes the run's own writes.
func (c *Clinic) Directory(product profile.Product) *directory.Directory {
	return c.writers[product].Directory()
}

func (c *Clinic) writer(product profile.Product) writer {
	return writer{c.writers[product], c.Directory(product)}
}
