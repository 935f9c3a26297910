package lifecycle

import (
	"context"
	"slices"
	"sync"

	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// ledger records what this run has done at each address. Terraform creates and
// destroys in parallel and in either order, and never says that two resources
// are the same person.
type ledger struct {
	mu      sync.Mutex
	entries map[string]*entry
}

// entry spans both products, as they may share one user.
type entry struct {
	lock *semaphore.Weighted // guards the rest, for a whole Grant or Remove

	// granted holds the result of each Grant: the zero Person if it failed.
	granted map[profile.Product]Person
	// released holds the users that Remove has let go of, deactivated or not.
	released map[profile.Product]release
}

type release struct {
	Person
	hadAccess bool // when Remove found them
}

// open locks the entries for addresses, always in the same order.
func (l *ledger) open(ctx context.Context, addresses ...string) (entries, error) {
	for i, address := range addresses {
		addresses[i] = profile.Email(address)
	}
	slices.Sort(addresses)

	var opened entries
	for _, address := range slices.Compact(addresses) {
		e := l.entry(address)
		if err := e.lock.Acquire(ctx, 1); err != nil {
			opened.close()
			return nil, err
		}
		opened = append(opened, e)
	}
	return opened, nil
}

func (l *ledger) entry(address string) *entry {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.entries[address] == nil {
		l.entries[address] = &entry{
			lock:     semaphore.NewWeighted(1),
			granted:  map[profile.Product]Person{},
			released: map[profile.Product]release{},
		}
	}
	return l.entries[address]
}

type entries []*entry

func (es entries) close() {
	for _, e := range es {
		e.lock.Release(1)
	}
}

// claims reports whether a Grant has taken over the person's access, or tried to.
func (es entries) claims(person Person) (takenOver, wanted bool) {
	for _, e := range es {
		granted, tried := e.granted[person.Product]
		takenOver = takenOver || tried && person.SharesAccessWith(granted)
		wanted = wanted || tried && granted.UserID == ""
	}
	return takenOver, wanted
}

// granted reports whether this run has given access at one of the addresses.
func (es entries) granted(product profile.Product) bool {
	return slices.ContainsFunc(es, func(e *entry) bool { return e.granted[product].UserID != "" })
}

func (es entries) release(person Person, hadAccess bool) {
	for _, e := range es {
		e.released[person.Product] = release{person, hadAccess}
	}
}

// deactivated reports whether this run has deactivated the user, in either product.
func (es entries) deactivated(userID string) bool {
	for _, e := range es {
		for _, person := range e.released {
			if person.UserID == userID && person.Status == Deactivated {
				return true
			}
		}
	}
	return false
}
