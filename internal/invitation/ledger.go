package invitation

import (
	"slices"
	"sync"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// ledger records what a run has done at each email address. Terraform starts a
// destroy and a create in either order, so the second looks here for the first.
type ledger struct {
	mu      sync.Mutex // guards the map, but not its entries
	entries map[string]*entry
}

// entry is one email address in the ledger. Whoever has locked it is the only one to write for that person.
//
// Workaround(shared-user): it covers both products.
type entry struct {
	inUse     chan struct{} // guards the rest. Unlike a mutex, it lets a fake clock run on.
	created   map[profile.Product]*creation
	destroyed map[profile.Product]*destruction
}

// creation is a create that has run, even one that failed.
type creation struct {
	Request
	access.Outcome
}

// destruction is a destroy that has run, even one that failed or left its person to a create.
type destruction struct {
	current   directory.Person // as the destroy left them
	known     directory.Person // as state has them
	removal   Removal
	wasActive bool // the destroy found them as an active user
	failed    bool
}

// lock returns the entry for an email address, which the caller must unlock.
func (l *ledger) lock(email string) *entry {
	e := l.entry(profile.Email(email))
	e.inUse <- struct{}{}
	return e
}

func (e *entry) unlock() {
	<-e.inUse
}

// lockAll locks the entries for several email addresses, always in the same order.
func (l *ledger) lockAll(emails []string) (locked []*entry, unlock func()) {
	var canonical []string
	for _, email := range emails {
		canonical = append(canonical, profile.Email(email))
	}
	slices.Sort(canonical)
	for _, email := range slices.Compact(canonical) {
		locked = append(locked, l.lock(email))
	}
	return locked, func() {
		for _, e := range locked {
			e.unlock()
		}
	}
}

func (l *ledger) entry(email string) *entry {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.entries[email] == nil {
		l.entries[email] = &entry{
			inUse:     make(chan struct{}, 1),
			created:   map[profile.Product]*creation{},
			destroyed: map[profile.Product]*destruction{},
		}
	}
	return l.entries[email]
}
