package plan

import (
	"context"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// lookUp works out what a create may do. Whatever cannot be known counts as the worse outcome.
func (k *check) lookUp(ctx context.Context, wants Wanted) *incoming {
	in := &incoming{Wanted: wants, found: directory.Person{Status: directory.Uninvited}}
	if wants.Held {
		return in
	}
	if wants.needsHandover() {
		k.unpaired = append(k.unpaired, Finding{Kind: NotOwner, Address: wants.Email})
		return in
	}
	if wants.couldBeAnyone() {
		in.unread = ErrUnknownValue
		k.report(Finding{Kind: UnknownAddress})
	} else {
		in.unread = k.lookups.survey(ctx, wants.Product, k.limits.areSet() || wants.mayEndAccess())
	}

	for _, req := range wants.possibleRequests() {
		var decision lifecycle.Decision
		if in.unread == nil {
			in.found, decision, in.unread = k.lookups.clinic.Preview(ctx, req)
		}
		if in.unread != nil {
			in.gains, in.loses = in.gains || !req.Suspended, in.loses || req.Suspended && req.Adopt
			continue
		}
		in.gains, in.loses = in.gains || givesAccess(decision.Action, in.found, req), in.loses || decision.Action == lifecycle.Suspend
		in.adopts = in.adopts || req.Adopt && slices.Contains([]lifecycle.Action{lifecycle.Adopt, lifecycle.TryReactivate, lifecycle.Reactivate}, decision.Action)
		if in.found.Status != directory.Uninvited {
			k.unpaired = append(k.unpaired, Finding{Kind: AlreadyKnown, Person: in.found, Decision: decision})
		}
	}
	if in.unread != nil && !wants.couldBeAnyone() && !k.isSecondPlan {
		k.lookups.reportOnce.Do(func() { k.report(Finding{Kind: NotChecked, Err: in.unread}) })
	}
	return in
}

func givesAccess(action lifecycle.Action, found directory.Person, req lifecycle.Request) bool {
	// Workaround(deactivated-listed): unless it adopts, a create for someone who looks active is meant as a reactivation.
	mayBeUser := action == lifecycle.TryReactivate || found.OnlyLooksPending() && !req.Suspended
	return action == lifecycle.Invite || action == lifecycle.Reactivate || mayBeUser && !req.Adopt
}
