package provider

import (
	"maps"
	"slices"
	"sync"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// planMoves pairs the destroys and creates of a plan that are for the same
// person. Terraform plans them in any order, so whichever comes second finds the pair.
type planMoves struct {
	mu       sync.Mutex
	outgoing map[productAddress][]outgoing // under the configured address and the user's own
	incoming map[productAddress]incoming
	// unknown holds the creates whose address or product is unknown until apply.
	unknown []incoming
}

// outgoing is a resource that the plan destroys.
type outgoing struct {
	person  directory.Person
	removal lifecycle.Removal
}

func (o outgoing) keys() []productAddress {
	return slices.Compact([]productAddress{{o.person.Product, o.removal.Email}, {o.person.Product, profile.Email(o.person.Email)}})
}

// incoming is a resource that the plan creates.
type incoming struct {
	request                      lifecycle.Request
	found                        directory.Person // at the address; Uninvited if nobody is, or Avara cannot say
	unknownEmail, unknownProduct bool
}

func (in incoming) couldBeAt(key productAddress) bool {
	return (in.unknownProduct || in.request.Product == key.product) && (in.unknownEmail || in.request.Email == key.address)
}

type handover struct {
	from outgoing
	to   incoming
}

func newPlanMoves() *planMoves {
	return &planMoves{outgoing: map[productAddress][]outgoing{}, incoming: map[productAddress]incoming{}}
}

// addOutgoing returns the handovers that the destroy completes.
func (m *planMoves) addOutgoing(out outgoing) []handover {
	m.mu.Lock()
	defer m.mu.Unlock()
	var found []handover
	for _, key := range out.keys() {
		m.outgoing[key] = append(m.outgoing[key], out)
		if in, ok := m.incoming[key]; ok {
			found = append(found, handover{out, in})
		}
		for _, in := range m.unknown {
			if in.couldBeAt(key) {
				found = append(found, handover{out, in})
			}
		}
	}
	return found
}

// addIncoming returns the handovers that the create completes.
func (m *planMoves) addIncoming(in incoming) []handover {
	m.mu.Lock()
	defer m.mu.Unlock()
	keys := []productAddress{{in.request.Product, in.request.Email}}
	if in.unknownEmail || in.unknownProduct {
		m.unknown = append(m.unknown, in)
		keys = slices.Collect(maps.Keys(m.outgoing))
	} else {
		m.incoming[keys[0]] = in
	}
	var found []handover
	for _, key := range keys {
		for _, out := range m.outgoing[key] {
			if in.couldBeAt(key) {
				found = append(found, handover{out, in})
			}
		}
	}
	return found
}
