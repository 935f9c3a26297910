package lifecycle

import (
	"context"
	"sync/atomic"

	"golang.org/x/sync/semaphore"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

const (
	// freeMisses keeps the smallest workspaces off the lists altogether.
	freeMisses = 3
	// After this many failed pages, lookups stop trying the list.
	maxFailures = 3
	// A record can slip between two pages when another is removed meanwhile.
	// It is very unlikely to do so twice.
	passesToComplete = 2
)

// walk reads one list into a store, no faster than lookups ask for it.
//
// A run is told neither how many people it will read nor how long the list is.
// So each lookup that misses pays for one page, and then reads directly if it
// must. That costs at most about twice the cheaper of "every page" and "every
// person", whichever that turns out to be.
type walk[T any] struct {
	store  *store[T]
	open   func() *client.Pager[T]
	misses atomic.Int64
	passes atomic.Int64

	turn     *semaphore.Weighted // guards the rest
	pager    *client.Pager[T]
	failures int
}

func newWalk[T any](store *store[T], open func() *client.Pager[T]) *walk[T] {
	return &walk[T]{store: store, open: open, turn: semaphore.NewWeighted(1)}
}

// passed reports whether every page has been read once.
func (w *walk[T]) passed() bool {
	return w.passes.Load() > 0
}

// complete reports whether the store can be trusted to hold the whole list.
func (w *walk[T]) complete() bool {
	return w.passes.Load() >= passesToComplete
}

// seek returns a record if the list has shown it. A miss proves nothing.
func (w *walk[T]) seek(ctx context.Context, key string) (record T, found bool) {
	w.pay(ctx, func() bool { return w.passed() || len(w.store.find(key)) > 0 })
	if records := w.store.find(key); len(records) > 0 {
		return records[0], true
	}
	return record, false
}

// pay reads one more page, unless the caller is content without.
func (w *walk[T]) pay(ctx context.Context, content func() bool) {
	if content() || w.misses.Add(1) <= freeMisses || w.turn.Acquire(ctx, 1) != nil {
		return
	}
	defer w.turn.Release(1)
	if content() || w.failures >= maxFailures {
		return
	}
	// The direct read that follows will report any fault that matters.
	if err := w.advance(ctx); err != nil && ctx.Err() == nil {
		w.failures++
	}
}

// finish reads until the list is complete.
func (w *walk[T]) finish(ctx context.Context) error {
	if err := w.turn.Acquire(ctx, 1); err != nil {
		return err
	}
	defer w.turn.Release(1)
	for !w.complete() {
		if err := w.advance(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (w *walk[T]) advance(ctx context.Context) error {
	firstPage := w.pager == nil
	pager := w.pager
	if firstPage {
		pager = w.open()
	}
	records, err := pager.Next(ctx)
	if err != nil {
		return err
	}
	w.store.offer(records)
	w.pager = nil
	switch {
	case !pager.Done():
		w.pager = pager
	case firstPage:
		w.passes.Store(passesToComplete) // one page cannot shift
	default:
		w.passes.Add(1)
	}
	return nil
}
