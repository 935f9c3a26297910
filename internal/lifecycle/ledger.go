package lifecycle

import (
	"context"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// ledger records what this run has done at each address. Terraform creates and
// destroys in parallel and in either order, and never says that two resources
// are the same person.
type ledger struct {
	mu      sync.Mutex
	entries map[string]*entry
}

// entry is one address.
//
// Workaround(shared-user): it covers both products.
type entry struct {
	lock *semaphore.Weighted // guards the rest, for a whole Create or Remove

	created map[profile.Product]Outcome // of each Create, even one that failed
	removed map[profile.Product]removedUser
}

// removedUser is someone who had accepted, and whose resource this run has destroyed.
type removedUser struct {
	directory.Person
	hadAccess bool // when Remove found them
}

// lock locks the entries for addresses, always in the same order.
func (l *ledger) lock(ctx context.Context, addresses ...string) (entries, error) {
	for i, address := range addresses {
		addresses[i] = profile.Email(address)
	}
	slices.Sort(addresses)

	var locked entries
	for _, address := range slices.Compact(addresses) {
		e := l.entry(address)
		if err := e.lock.Acquire(ctx, 1); err != nil {
			locked.unlock()
			return nil, err
		}
		locked = append(locked, e)
	}
	return locked, nil
}

func (l *ledger) entry(address string) *entry {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.entries[address] == nil {
		l.entries[address] = &entry{
			lock:    semaphore.NewWeighted(1),
			created: map[profile.Product]Outcome{},
			removed: map[profile.Product]removedUser{},
		}
	}
	return l.entries[address]
}

type entries []*entry

func (es entries) unlock() {
	for _, e := range es {
		e.lock.Release(1)
	}
}

// claim is what a create of this run means for the removal of the same person.
type claim int

const (
	unclaimed   claim = iota
	stillWanted       // a create for their address has failed
	takenOver         // a create now tracks this very access
)

func (es entries) claimOn(person directory.Person) claim {
	result := unclaimed
	for _, e := range es {
		switch outcome, tried := e.created[person.Product]; {
		case outcome.Tracked && person.SharesAccessWith(outcome.Person):
			return takenOver
		case tried && !outcome.Tracked:
			result = stillWanted
		}
	}
	return result
}

// created reports whether this run has given access at one of the addresses.
func (es entries) created(product profile.Product) bool {
	return slices.ContainsFunc(es, func(e *entry) bool { return e.created[product].Tracked })
}

func (es entries) noteRemoved(user removedUser) {
	for _, e := range es {
		e.removed[user.Product] = user
	}
}

// deactivated reports whether this run has deactivated the user, in either product.
func (es entries) deactivated(userID string) bool {
	for _, e := range es {
		for _, user := range e.removed {
			if user.UserID == userID && user.Status == directory.Deactivated {
				return true
			}
		}
	}
	return false
}
