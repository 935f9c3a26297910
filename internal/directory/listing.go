package directory

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"sync"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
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
	if satisfied() || l.misses.Add(1) <= freeMisses {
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
	if err == nil {
		l.add(record)
	} else if !errors.Is(err, client.ErrNotFound) {
		return err
	}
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
	l.pages, l.served = 0, 0
	l.attempts++
}

// store holds the records that a run has seen, by ID and by other keys.
type store[T any] struct {
	keys func(T) []string // the ID first

	mu      sync.RWMutex
	byID    map[string]T
	index   map[string][]string
	dropped map[string]bool
}

func newStore[T any](keys func(T) []string) *store[T] {
	return &store[T]{keys: keys, byID: map[string]T{}, index: map[string][]string{}, dropped: map[string]bool{}}
}

// A record whose ID is unreadable gets one that is made from its address.

func invitationKeys(inv client.Invitation) []string {
	return []string{cmp.Or(inv.ID, "invitation to "+inv.Email), inv.UserID, profile.Email(inv.Email)}
}

func userKeys(user client.User) []string {
	return []string{cmp.Or(user.ID, "user at "+user.Email), cmp.Or(profile.Email(user.Email), noAddress)}
}

// noAddress is the key of the users whose address is unreadable.
const noAddress = "(no address)"

// first returns a record under an ID or another key, or nil.
func (s *store[T]) first(key string) *T {
	if records := s.get(key); len(records) > 0 {
		return &records[0]
	}
	return nil
}

// get returns the records under an ID or another key.
func (s *store[T]) get(key string) []T {
	s.mu.RLock()
	defer s.mu.RUnlock()
	var records []T
	for _, id := range append([]string{key}, s.index[key]...) {
		if record, ok := s.byID[id]; ok {
			records = append(records, record)
		}
	}
	return records
}

func (s *store[T]) all() []T {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return slices.AppendSeq(make([]T, 0, len(s.byID)), maps.Values(s.byID))
}

// addPage adds a page's records, and returns their IDs. It replaces none, as the page may be older than a write of this run.
func (s *store[T]) addPage(records []T) map[string]bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	ids := map[string]bool{}
	for _, record := range records {
		id := s.keys(record)[0]
		ids[id] = true
		if _, known := s.byID[id]; !known && !s.dropped[id] {
			s.set(record)
		}
	}
	return ids
}

// put records what was read or written just now.
func (s *store[T]) put(records ...T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, record := range records {
		s.set(record)
	}
}

func (s *store[T]) wasDropped(id string) bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.dropped[id]
}

// drop forgets a record, and keeps pages from bringing it back.
func (s *store[T]) drop(id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.byID, id)
	s.dropped[id] = true
}

func (s *store[T]) set(record T) {
	keys := s.keys(record)
	id, others := keys[0], keys[1:]
	s.byID[id] = record
	for _, key := range others {
		if key != "" && !slices.Contains(s.index[key], id) {
			s.index[key] = append(s.index[key], id)
		}
	}
}
