package plan

import (
	"maps"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// handovers pairs the destroys and creates that are for the same person.
type handovers struct {
	outgoing map[addressKey][]*resource // under the configured address, the one that the person has now, and the employee ID
	incoming map[addressKey]*resource
	anywhere []*resource // the creates whose address or product is unknown until apply
}

// handover is a destroy and a create. They are one resource if it is replaced.
type handover struct {
	from, to *resource
	out      *outgoing
	in       *incoming
}

// addPair adds a handover once, however many keys the two share.
func addPair(pairs []handover, from, to *resource) []handover {
	if h := (handover{from, to, from.outgoing, to.incoming}); !slices.Contains(pairs, h) {
		return append(pairs, h)
	}
	return pairs
}

func newHandovers() handovers {
	return handovers{outgoing: map[addressKey][]*resource{}, incoming: map[addressKey]*resource{}}
}

func outgoingKeys(r *resource) []addressKey {
	person, removal := r.outgoing.person, r.has.Removal
	keys := slices.Compact([]addressKey{{person.Product, removal.Email}, {person.Product, profile.Email(person.Email)}})
	return append(keys, employeeKeys(person.Product, removal.EmployeeID)...)
}

// employeeKeys files an employee ID like an address. No address has a space.
func employeeKeys(product profile.Product, id string) []addressKey {
	if id == "" {
		return nil
	}
	return []addressKey{{product, "employee " + id}}
}

// addOutgoing returns the handovers that the destroy completes.
func (h *handovers) addOutgoing(from *resource) (pairs []handover) {
	for _, key := range outgoingKeys(from) {
		h.outgoing[key] = append(h.outgoing[key], from)
		if to := h.incoming[key]; to != nil {
			pairs = addPair(pairs, from, to)
		}
		for _, to := range h.anywhere {
			if to.incoming.couldBeAt(key) {
				pairs = addPair(pairs, from, to)
			}
		}
	}
	return pairs
}

// addIncoming returns the handovers that the create completes.
func (h *handovers) addIncoming(to *resource) (pairs []handover) {
	in := to.incoming
	keys := append(employeeKeys(in.Product, in.EmployeeID), in.key())
	if in.couldBeAnyone() {
		h.anywhere = append(h.anywhere, to)
		keys = slices.DeleteFunc(slices.Collect(maps.Keys(h.outgoing)), func(key addressKey) bool { return !in.couldBeAt(key) })
	}
	for _, key := range keys {
		if !in.couldBeAnyone() && (!in.Held || h.incoming[key] == nil) {
			h.incoming[key] = to
		}
		for _, from := range h.outgoing[key] {
			pairs = addPair(pairs, from, to)
		}
	}
	return pairs
}

// withdraw forgets a resource that is about to be added again.
func (h *handovers) withdraw(r *resource) {
	isIt := func(other *resource) bool { return other == r }
	if r.outgoing != nil {
		for _, key := range outgoingKeys(r) {
			h.outgoing[key] = slices.DeleteFunc(h.outgoing[key], isIt)
		}
	}
	if r.incoming != nil {
		r.incoming.suspension.cancel()
		h.anywhere = slices.DeleteFunc(h.anywhere, isIt)
		maps.DeleteFunc(h.incoming, func(_ addressKey, other *resource) bool { return isIt(other) })
	}
}
