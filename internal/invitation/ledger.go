package invitation

import (
	"slices"
	"sync"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// ledger records what this run has done at each email address. Terraform starts a
// destroy and a create in either order, so the second looks here for the first.
type ledger struct {
	mu      sync.Mutex
	entries map[string]*entry
}

// entry is one email address.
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
func (l *ledger) lock(emails ...string) (locked []*entry, unlock func()) {
	for i := range emails {
		emails[i] = profile.Email(emails[i])
	}
	slices.Sort(emails)
	for _, email := range slices.Compact(emails) {
		e := l.entry(email)
		e.inUse <- struct{}{}
		locked = append(locked, e)
	}
	return locked, func() {
		for _, e := range locked {
			<-e.inUse
		}
	}
}

func (l *ledger) entry(email string) *entry {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.entries[email] == nil {
		l.entries[email] = &entry{make(chan struct{}, 1), map[profile.Product]*creation{}, map[profile.Product]*outgoingPerson{}}
	}
	return l.entries[email]
}
