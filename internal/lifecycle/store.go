package lifecycle

import (
	"slices"
	"sync"
)

// store holds the records that a run has seen, by ID and by other keys.
type store[T any] struct {
	keys func(T) (id string, others []string)

	mu      sync.RWMutex
	byID    map[string]T
	index   map[string][]string
	dropped map[string]bool
}

func newStore[T any](keys func(T) (string, []string)) *store[T] {
	return &store[T]{keys: keys, byID: map[string]T{}, index: map[string][]string{}, dropped: map[string]bool{}}
}

// find returns the records under an ID or another key.
func (s *store[T]) find(key string) []T {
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
	records := make([]T, 0, len(s.byID))
	for _, record := range s.byID {
		records = append(records, record)
	}
	return records
}

// offer adds a page's records. It replaces nothing, as the page may have been
// on its way while this run wrote.
func (s *store[T]) offer(records []T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, record := range records {
		id, _ := s.keys(record)
		if _, known := s.byID[id]; !known && !s.dropped[id] {
			s.set(record)
		}
	}
}

// put records what was read or written just now.
func (s *store[T]) put(records ...T) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, record := range records {
		s.set(record)
	}
}

// drop forgets a record, and keeps pages from bringing it back.
func (s *store[T]) drop(id string) {
	s.mu.Lock()
	defer s.mu.Unlock()
	delete(s.byID, id)
	s.dropped[id] = true
}

func (s *store[T]) set(record T) {
	id, others := s.keys(record)
	s.byID[id] = record
	for _, key := range others {
		if !slices.Contains(s.index[key], id) {
			s.index[key] = append(s.index[key], id)
		}
	}
}
