package invitation

import (
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// outgoing is the person of a resource that is destroyed.
type outgoing struct {
	Tracked
	resource  *resource
	current   directory.Person
	lookupErr error // set if current comes from state, as Avara could not be read

	canBeTold bool // it is no replacement and its plan is not returned yet, so it can still learn of a handover
	paired    bool
	handedTo  *incoming
}

// addDestroy counts a destroy as a removal if it ends access that the person has now.
// A create for the same person takes that back: see countAsOnePerson.
func (k *check) addDestroy(ctx context.Context) {
	has := k.resource.has
	if has.Person.Status == directory.Uninvited {
		return
	}
	out := &outgoing{Tracked: has, resource: k.resource, canBeTold: has.Removal.Successor == nil}
	k.rendezvous.stepOut(func() { out.current, out.lookupErr = k.lookups.current(ctx, has) })
	out.current = out.current.WithUnconfirmedDeactivation(has.Removal.Suspended)

	status := out.current.Status
	endsAccess := status.HasAccess() && decideRemoval(status, has.Removal) != Nothing
	if endsAccess {
		k.claim(claim{Person: out.current, ends: true})
	}
	// If the lookup failed, someone who has no access in state may have it again.
	mayEndAccess := out.lookupErr != nil && !has.Removal.LeavesAlone(status)
	if endsAccess || mayEndAccess {
		k.resource.removal = k.totals.countRemoval(has.Removal.Email, out.current, out.lookupErr)
	}

	k.resource.out = out
	evidence := out.evidence()
	fileUnder(k.destroys, evidence, out)
	for _, in := range filedUnder(k.creates, evidence) {
		k.checkPair(ctx, pair{out, in})
	}
}

// describeDestroy says what the resource's destroy does, now that it is known whether it has a partner.
func (k *check) describeDestroy() {
	out := k.resource.out
	switch {
	case out == nil:
	case out.handedTo != nil:
		k.answer.Handover = &Handover{Email: out.handedTo.Email}
		if out.handedTo.described {
			k.report(Finding{Kind: HandedOver, Person: out.current, Request: out.handedTo.Request, Removal: out.Removal})
		}
	case out.current.Status.HasAccess() && !out.paired:
		k.report(Finding{Kind: AccessRemoved, Person: out.current})
	}
}
