package directory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

const (
	// The first few lookups read directly, so that a very small workspace never reads a list.
	freeMisses = 3
	// After this many failed pages, lookups stop trying the list.
	maxFailures = 3
	// A record can slip between two pages when another is removed meanwhile, but hardly twice.
	passesToComplete = 2
	// A list that is still incomplete after this many passes is an error.
	maxPasses = 6
)

// listing reads one of Avara's lists into a store, no faster than lookups need it.
//
// A run knows neither how many people it will read nor how long the list is.
// So each lookup that misses fetches one more page, and then reads directly if
// it must. That costs at most about twice the cheaper of "every page" and
// "every person".
type listing[T any] struct {
	store  *store[T]
	misses atomic.Int64

	reading  *semaphore.Weighted // held during a request, and guards the next five
	pager    *client.Pager[T]
	pages    int // in the current pass
	served   int // records in the current pass, repeats included
	attempts int // passes that have ended, including those that were cut short
	failures int

	mu     sync.Mutex // guards the rest
	passes int
	seen   map[string]bool
	// length is the fewest records that a pass of several pages has served, or 0. If the order is
	// unstable, a pass repeats some records and omits as many, so the length is still right.
	length int
}

func newListing[T any](pager *client.Pager[T], into *store[T]) *listing[T] {
	return &listing[T]{pager: pager, store: into, reading: semaphore.NewWeighted(1), seen: map[string]bool{}}
}

func (d *Directory) invitationListing(filter client.InvitationFilter, into *store[client.Invitation]) *listing[client.Invitation] {
	filter.Limit = cmp.Or(filter.Limit, client.PageSize)
	return newListing(d.api.Invitations(filter), into)
}

// listInvitations reads a whole list now, without using or changing the run's shared listings.
func (d *Directory) listInvitations(ctx context.Context, filter client.InvitationFilter) (*store[client.Invitation], error) {
	list := d.invitationListing(filter, newStore(invitationKeys))
	return list.store, list.readUntil(ctx, list.complete)
}

// listUsers is listInvitations for users.
func (d *Directory) listUsers(ctx context.Context, filter client.UserFilter) (*store[client.User], error) {
	list := newListing(d.api.Users(filter), newStore(userKeys))
	return list.store, list.readUntil(ctx, list.complete)
}

// hasPasses reports whether every page has been read at least n times.
func (l *listing[T]) hasPasses(n int) bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.passes >= n
}

// hasGaps reports whether the list is longer than the number of different records that it has shown.
func (l *listing[T]) hasGaps() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.seen) < l.length
}

// complete reports whether the store can be trusted to hold the whole list.
func (l *listing[T]) complete() bool {
	l.mu.Lock()
	defer l.mu.Unlock()
	if l.length == 0 {
		return l.passes > 0 // One page cannot shift.
	}
	return l.passes >= passesToComplete && len(l.seen) >= l.length
}

// lookUp returns a record if the list has shown it. A nil result does not prove absence.
func (l *listing[T]) lookUp(ctx context.Context, key string) *T {
	l.readPageUnless(ctx, func() bool { return l.hasPasses(1) || l.store.first(key) != nil })
	return l.store.first(key)
}

// readPageUnless reads one more page, unless the caller has what it needs.
func (l *listing[T]) readPageUnless(ctx context.Context, satisfied func() bool) {
	if satisfied() {
		return
	}
	misses := l.misses.Add(1)
	if misses <= freeMisses {
		return
	}
	// The direct read that follows will report any error that matters.
	_ = l.readPage(ctx, func() bool { return satisfied() || l.failures >= maxFailures })
}

// readPasses reads until every page has been read n times.
func (l *listing[T]) readPasses(ctx context.Context, n int) error {
	return l.readUntil(ctx, func() bool { return l.hasPasses(n) })
}

func (l *listing[T]) readUntil(ctx context.Context, done func() bool) (err error) {
	for err == nil && !done() {
		err = l.readPage(ctx, done)
	}
	return err
}

// readPage waits for its turn, and reads the next page unless the caller no longer needs it by then.
func (l *listing[T]) readPage(ctx context.Context, needless func() bool) error {
	if err := l.reading.Acquire(ctx, 1); err != nil {
		return err
	}
	defer l.reading.Release(1)
	if needless() {
		return nil
	}
	if l.attempts >= maxPasses {
		return fmt.Errorf("the list of %s is still incomplete after %d tries: Avara's pages repeat records, or promise more without a cursor",
			l.pager.Name, maxPasses)
	}
	records, err := l.pager.Next(ctx)
	if err != nil {
		if ctx.Err() == nil {
			l.failures++
		}
		return err
	}
	l.served += l.add(records...)
	l.pages++
	if l.pager.Done {
		// Avara documents that a list may end without a cursor. That is suspect only after a full page.
		l.endPass(l.pager.HasMore && len(records) >= client.PageSize)
	}
	return nil
}

// readRecord reads one record directly, and adds it if Avara has it.
func (l *listing[T]) readRecord(ctx context.Context, get func(context.Context, string) (T, error), id string) error {
	record, err := get(ctx, id)
	if errors.Is(err, client.ErrNotFound) {
		return nil
	}
	if err != nil {
		return err
	}
	l.add(record)
	return nil
}

// add stores records that belong to the list, and returns how many different ones they are.
func (l *listing[T]) add(records ...T) int {
	ids := l.store.addPage(records)
	l.mu.Lock()
	defer l.mu.Unlock()
	maps.Copy(l.seen, ids)
	return len(ids)
}

func (l *listing[T]) endPass(isCutShort bool) {
	l.mu.Lock()
	defer l.mu.Unlock()
	if !isCutShort {
		l.passes++
		if l.pages > 1 {
			l.length = min(cmp.Or(l.length, l.served), l.served)
		}
	}
	l.pages = 0
	l.served = 0
	l.attempts++
}
