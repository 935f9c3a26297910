package plan

import (
	"context"
	"maps"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// handovers pairs the destroys and creates that are for the same person.
type handovers struct {
	outgoing map[addressKey][]*outgoing // under the configured address and the user's own
	incoming map[addressKey]*incoming
	anywhere []*incoming // the creates whose address or product is unknown until apply
}

// outgoing is a resource that the plan destroys.
type outgoing struct {
	Tracked
	removal tally
}

// incoming is a resource that the plan creates.
type incoming struct {
	Wanted
	found    directory.Person // at the address; Uninvited if nobody is, or Avara cannot say
	addition tally
}

type handover struct {
	from *outgoing
	to   *incoming
}

func newHandovers() handovers {
	return handovers{outgoing: map[addressKey][]*outgoing{}, incoming: map[addressKey]*incoming{}}
}

func (o *outgoing) keys() []addressKey {
	return slices.Compact([]addressKey{{o.Person.Product, o.Removal.Email}, {o.Person.Product, profile.Email(o.Person.Email)}})
}

// addOutgoing returns the handovers that the destroy completes.
func (h *handovers) addOutgoing(out *outgoing) (pairs []handover) {
	for _, key := range out.keys() {
		h.outgoing[key] = append(h.outgoing[key], out)
		if in := h.incoming[key]; in != nil {
			pairs = append(pairs, handover{out, in})
		}
		for _, in := range h.anywhere {
			if in.couldBeAt(key) {
				pairs = append(pairs, handover{out, in})
			}
		}
	}
	return pairs
}

// addIncoming returns the handovers that the create completes.
func (h *handovers) addIncoming(in *incoming) (pairs []handover) {
	keys := []addressKey{in.key()}
	if in.couldBeAnyone() {
		h.anywhere = append(h.anywhere, in)
		keys = slices.Collect(maps.Keys(h.outgoing))
	} else {
		h.incoming[in.key()] = in
	}
	for _, key := range keys {
		for _, out := range h.outgoing[key] {
			if in.couldBeAt(key) {
				pairs = append(pairs, handover{out, in})
			}
		}
	}
	return pairs
}

func (k *check) checkHandovers(ctx context.Context, pairs []handover) {
	for _, pair := range pairs {
		k.checkHandover(ctx, pair.from, pair.to)
	}
}

// checkHandover fails the plan if a person cannot safely pass from one resource to another.
func (k *check) checkHandover(ctx context.Context, from *outgoing, to *incoming) {
	person := k.lookups.current(ctx, from.Person)
	k.mu.Lock()
	defer k.mu.Unlock()

	// Someone who only changes resource neither loses nor gains access.
	if !to.couldBeAnyone() && !to.Suspended {
		from.removal.cancel()
	}
	if !to.couldBeAnyone() && person.Status.HasAccess() {
		to.addition.cancel()
	}

	finding := Finding{Address: from.Removal.Email, Person: person, Err: lifecycle.CheckHandover(person, from.Removal, to.Request, to.found)}
	switch {
	case finding.Err != nil && to.couldBeAnyone():
		finding.Kind = PossibleHandover
	case finding.Err != nil:
		finding.Kind = UnsafeHandover
	// Workaround(accepted-gone): only state may know of this user, so the plan of the create did not name them.
	case person.Status == directory.Deactivated && !to.found.Status.Joined():
		finding.Kind = HiddenReactivation
	default:
		return
	}
	k.report(finding)
}
