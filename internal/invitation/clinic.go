// Package invitation is the life cycle of avara_invitation, and the checks across one plan.
//
// In an apply, Create, Change and Remove each read the person from the directory,
// ask decide.go for a step, and carry it out through package access. In a plan,
// each resource gives the Checker an Intent, and gets back findings. The files
// whose names start with plan are the Checker's, and play no part in a write.
package invitation

import (
	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Clinic carries out one Terraform run's creates, updates and destroys. It is safe for
// concurrent use. It remembers what it has done, so it must not outlive the run.
type Clinic struct {
	writers access.Writers
	calls   *Calls
	ledger  ledger
}

// NewClinic returns a clinic in which the run has done nothing yet.
func NewClinic(writers access.Writers, calls *Calls) *Clinic {
	return &Clinic{writers: writers, calls: calls, ledger: ledger{entries: map[string]*entry{}}}
}

// Directory returns the run's view of a product, which includes the run's own writes.
func (c *Clinic) Directory(product profile.Product) *directory.Directory {
	return c.writers[product].Directory()
}

// writer adds an invitation's life cycle to the writes of one product. Its exported
// methods, such as Edit and EndAccess, are those of access.Writer.
type writer struct {
	access.Writer
	dir *directory.Directory
}

func (c *Clinic) writer(product profile.Product) writer {
	return writer{c.writers[product], c.Directory(product)}
}
