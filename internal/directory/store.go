package directory

import (
	"cmp"
	"maps"
	"slices"
	"sync"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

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
	id := keys[0]
	s.byID[id] = record
	for _, key := range keys[1:] {
		if key != "" && !slices.Contains(s.index[key], id) {
			s.index[key] = append(s.index[key], id)
		}
	}
}
