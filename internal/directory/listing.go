package directory

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

const (
	// So many lookups read directly, which keeps the smallest workspaces off the lists.
	freeMisses = 3
	// After this many failed pages, lookups stop trying the list.
	maxFailures = 3
	// A record can slip between two pages when another is removed meanwhile.
	// It is very unlikely to do so twice.
	passesToComplete = 2
)

// listing reads one of Avara's lists into a store, no faster than lookups need it.
//
// A run knows neither how many people it will read nor how long the list is.
// So each lookup that misses fetches one more page, and then reads directly if
// it must. That costs at most about twice the cheaper of "every page" and
// "every person".
type listing[T any] struct {
	store  *store[T]
	open   func() *client.Pager[T]
	misses atomic.Int64
	passes atomic.Int64

	lock     *semaphore.Weighted // guards the rest
	pager    *client.Pager[T]
	failures int
}

func invitationListing(api reader, into *store[client.Invitation], filter client.InvitationFilter) *listing[client.Invitation] {
	filter.Limit = client.PageSize
	return newListing(into, func() *client.Pager[client.Invitation] { return api.Invitations(filter) })
}

func userListing(api reader, into *store[client.User], filter client.UserFilter) *listing[client.User] {
	return newListing(into, func() *client.Pager[client.User] { return api.Users(filter) })
}

func newListing[T any](store *store[T], open func() *client.Pager[T]) *listing[T] {
	return &listing[T]{store: store, open: open, lock: semaphore.NewWeighted(1)}
}

// listInvitations reads a whole list now, apart from what the run shares.
func listInvitations(ctx context.Context, api reader, filter client.InvitationFilter) (*store[client.Invitation], error) {
	found := newInvitationStore()
	return found, invitationListing(api, found, filter).readAll(ctx)
}

// listUsers reads a whole list now, apart from what the run shares.
func listUsers(ctx context.Context, api reader, filter client.UserFilter) (*store[client.User], error) {
	found := newUserStore()
	return found, userListing(api, found, filter).readAll(ctx)
}

// readOnce reports whether every page has been read at least once.
func (l *listing[T]) readOnce() bool {
	return l.passes.Load() > 0
}

// complete reports whether the store can be trusted to hold the whole list.
func (l *listing[T]) complete() bool {
	return l.passes.Load() >= passesToComplete
}

// lookUp returns a record if the list has shown it. A nil result does not prove absence.
func (l *listing[T]) lookUp(ctx context.Context, key string) *T {
	l.readPageUnless(ctx, func() bool { return l.readOnce() || l.store.first(key) != nil })
	return l.store.first(key)
}

// readPageUnless reads one more page, unless the caller has what it needs.
func (l *listing[T]) readPageUnless(ctx context.Context, satisfied func() bool) {
	if satisfied() || l.misses.Add(1) <= freeMisses || l.lock.Acquire(ctx, 1) != nil {
		return
	}
	defer l.lock.Release(1)
	if satisfied() || l.failures >= maxFailures {
		return
	}
	// The direct read that follows will report any error that matters.
	if err := l.readPage(ctx); err != nil && ctx.Err() == nil {
		l.failures++
	}
}

// readAll reads until the list is complete.
func (l *listing[T]) readAll(ctx context.Context) error {
	for !l.complete() {
		if err := l.readPageIfIncomplete(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (l *listing[T]) readPageIfIncomplete(ctx context.Context) error {
	if err := l.lock.Acquire(ctx, 1); err != nil {
		return err
	}
	defer l.lock.Release(1)
	if l.complete() {
		return nil
	}
	return l.readPage(ctx)
}

func (l *listing[T]) readPage(ctx context.Context) error {
	firstPage := l.pager == nil
	pager := l.pager
	if firstPage {
		pager = l.open()
	}
	records, err := pager.Next(ctx)
	if err != nil {
		return err
	}
	l.store.addPage(records)
	l.pager = nil
	switch {
	case !pager.Done():
		l.pager = pager
	case firstPage:
		l.passes.Store(passesToComplete) // one page cannot shift
	default:
		l.passes.Add(1)
	}
	return nil
}
