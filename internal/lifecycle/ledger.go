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

func newLedger() *ledger {
	return &ledger{entries: map[string]*entry{}}
}

// entry is one address.
//
// Workaround(shared-user): it covers both products.
type entry struct {
	lock *semaphore.Weighted // guards the rest, for a whole Create or Remove

	created       map[profile.Product]creation // even one that failed
	waiting       map[profile.Product]*Request // a create that is waiting for an offer
	offered       map[profile.Product]*formerUser
	removed       map[profile.Product]formerUser // only someone who had accepted
	removalEnded  map[profile.Product]bool
	removalFailed map[profile.Product]bool
}

// peek reports whether a condition holds, unless the entry is busy.
func (e *entry) peek(condition func() bool) bool {
	if !e.lock.TryAcquire(1) {
		return false
	}
	defer e.lock.Release(1)
	return condition()
}

func (e *entry) removalHasStarted(product profile.Product) bool {
	return e.peek(func() bool { return e.offered[product] != nil || e.removalEnded[product] })
}

type creation struct {
	request Request
	outcome Outcome
}

// lock locks the entries for addresses, always in the same order.
func (l *ledger) lock(ctx context.Context, addresses ...string) (entries, error) {
	var sorted []string
	for _, address := range addresses {
		sorted = append(sorted, profile.Email(address))
	}
	slices.Sort(sorted)

	var locked entries
	for _, address := range slices.Compact(sorted) {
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
			lock:          semaphore.NewWeighted(1),
			created:       map[profile.Product]creation{},
			waiting:       map[profile.Product]*Request{},
			offered:       map[profile.Product]*formerUser{},
			removalEnded:  map[profile.Product]bool{},
			removalFailed: map[profile.Product]bool{},
			removed:       map[profile.Product]formerUser{},
		}
	}
	return l.entries[address]
}

// noteCreateSkipped records that a create will not run, so that no removal takes
// the person's access. It reports the user if a removal has already done so.
func (l *ledger) noteCreateSkipped(ctx context.Context, skipped Successor) (user directory.Person, deactivated bool) {
	locked, err := l.lock(context.WithoutCancel(ctx), skipped.Email)
	if err != nil {
		return user, false
	}
	defer locked.unlock()
	e := locked[0]
	if _, ran := e.created[skipped.Product]; ran {
		return user, false
	}
	e.created[skipped.Product] = creation{}
	removed := e.removed[skipped.Product]
	return removed.Person, removed.hadAccess && removed.Status == directory.Deactivated
}

type entries []*entry

func (es entries) unlock() {
	for _, e := range es {
		e.lock.Release(1)
	}
}

// takeoverOf returns the create of this run that now tracks a person's access, if any.
func (es entries) takeoverOf(former formerUser) (creation, bool) {
	for _, e := range es {
		// Workaround(same-user-id): someone else's invitation may bear this user's ID.
		created := e.created[former.Product]
		if created.outcome.Tracked && former.SharesAccessWith(created.outcome.Person) && !former.isClosedTo(created.request) {
			return created, true
		}
	}
	return creation{}, false
}

// createFailed reports whether this run has failed to give the person a new resource.
func (es entries) createFailed(former formerUser) bool {
	return slices.ContainsFunc(es, func(e *entry) bool {
		created, tried := e.created[former.Product]
		return tried && !created.outcome.Tracked && !former.isNotFor(created.request)
	})
}

// created reports whether this run has given access at one of the addresses.
func (es entries) created(product profile.Product) bool {
	return slices.ContainsFunc(es, func(e *entry) bool { return e.created[product].outcome.Tracked })
}

// isAwaited reports whether a create is waiting to take the person over.
func (es entries) isAwaited(former formerUser) bool {
	return slices.ContainsFunc(es, func(e *entry) bool {
		req := e.waiting[former.Product]
		return req != nil && !former.isNotFor(*req)
	})
}

// createHasRun is for entries that are not locked.
func (es entries) createHasRun(product profile.Product) bool {
	return slices.ContainsFunc(es, func(e *entry) bool {
		return e.peek(func() bool { _, ran := e.created[product]; return ran })
	})
}

func (es entries) setOffer(product profile.Product, former *formerUser) {
	for _, e := range es {
		e.offered[product] = former
	}
}

func (es entries) noteRemovalEnded(product profile.Product, err error) {
	es.setOffer(product, nil)
	for _, e := range es {
		e.removalEnded[product], e.removalFailed[product] = true, e.removalFailed[product] || err != nil
	}
}

func (es entries) noteRemoved(user formerUser) {
	for _, e := range es {
		e.removed[user.Product] = user
	}
}
