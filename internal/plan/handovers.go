package plan

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// handovers pairs the destroys and creates that are for the same person.
type handovers struct {
	outgoing map[addressKey][]*resource // under the configured address, and the one that the person has now
	incoming map[addressKey]*resource
	anywhere []*resource // the creates whose address or product is unknown until apply
}

// handover is a destroy and a create. They are one resource if it is replaced.
type handover struct {
	from, to *resource
	out      *outgoing
	in       *incoming
}

func pair(from, to *resource) handover {
	return handover{from, to, from.outgoing, to.incoming}
}

func newHandovers() handovers {
	return handovers{outgoing: map[addressKey][]*resource{}, incoming: map[addressKey]*resource{}}
}

func outgoingKeys(r *resource) []addressKey {
	person := r.outgoing.person
	return slices.Compact([]addressKey{{person.Product, r.has.Removal.Email}, {person.Product, profile.Email(person.Email)}})
}

// addOutgoing returns the handovers that the destroy completes.
func (h *handovers) addOutgoing(from *resource) (pairs []handover) {
	for _, key := range outgoingKeys(from) {
		h.outgoing[key] = append(h.outgoing[key], from)
		if to := h.incoming[key]; to != nil {
			pairs = append(pairs, pair(from, to))
		}
		for _, to := range h.anywhere {
			if to.incoming.couldBeAt(key) {
				pairs = append(pairs, pair(from, to))
			}
		}
	}
	return pairs
}

// addIncoming returns the handovers that the create completes.
func (h *handovers) addIncoming(to *resource) (pairs []handover) {
	keys := []addressKey{to.incoming.key()}
	if to.incoming.couldBeAnyone() {
		h.anywhere = append(h.anywhere, to)
		keys = slices.Collect(maps.Keys(h.outgoing))
	} else {
		h.incoming[keys[0]] = to
	}
	for _, key := range keys {
		for _, from := range h.outgoing[key] {
			if to.incoming.couldBeAt(key) {
				pairs = append(pairs, pair(from, to))
			}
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
		delete(h.incoming, r.incoming.key())
	}
}

func (k *check) checkHandovers(ctx context.Context, pairs []handover) {
	for _, h := range pairs {
		// The verdict depends on whom the create finds, so a lookup that gave up early is made again.
		found := h.in.found
		if h.in.unread != nil && !h.in.couldBeAnyone() && k.lookups.survey(ctx, h.in.Product, true) == nil {
			found, _, _ = k.lookups.clinic.Preview(ctx, h.in.Request) // After an error, nobody is found.
		}
		k.locked(func() {
			k.countHandover(h)
			k.checkHandover(h, found)
		})
	}
}

// countHandover corrects the counts for someone who only changes resource.
func (k *check) countHandover(h handover) {
	out, in := h.out, h.in
	if !in.couldBeAnyone() && in.surelyGetsAccess() {
		h.from.removal.cancel()
	} else if t := h.from.removal; t != nil && !in.Suspended {
		t.doubt = cmp.Or(t.doubt, ErrUnknownValue)
	}
	resent := out.person.Status == directory.Expired && in.found.Status == directory.Expired
	switch {
	case in.couldBeAnyone():
	case out.unread == nil && (out.person.Status == directory.Accepted || resent):
		h.to.addition.cancel()
	// The create may have taken them for someone to adopt, but they will have no access by then.
	case h.to.addition == nil && !in.Suspended && !in.hasOtherAccess(out.person):
		h.to.addition = k.limits.additions.count(in.label, cmp.Or(out.unread, in.doubt()))
	}
}

// checkHandover fails the plan if a person cannot safely pass from one resource to another.
func (k *check) checkHandover(h handover, found directory.Person) {
	person, removal, in := h.out.person, h.from.has.Removal, h.in
	if h.from == h.to && !in.couldBeAnyone() {
		return // The plan shows a replacement, and if_replaced says what it does.
	}
	finding := Finding{Address: removal.Email, Person: person, Request: in.Request}
	for _, req := range in.possibleRequests() {
		finding.Err = cmp.Or(finding.Err, lifecycle.CheckHandover(person, removal, req, found))
	}
	switch {
	case finding.Err != nil && in.couldBeAnyone():
		finding.Kind = PossibleHandover
	case finding.Err != nil:
		finding.Kind = UnsafeHandover
	// Workaround(accepted-gone): only state may know of this user, so the plan of the create did not name them.
	case person.Status == directory.Deactivated && !found.Status.Joined():
		finding.Kind = HiddenReactivation
	default:
		return
	}
	k.report(finding)
}
