package plan

import (
	"context"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// add is the one place that says what each action means for the checks.
func (k *check) add(ctx context.Context, intent Intent) {
	if intent.Action != Destroy {
		k.locked(func() { k.report(k.claims.configure(intent.Wants, intent.Action == Create)...) })
		if len(k.findings) > 0 {
			return
		}
	}
	switch intent.Action {
	case Create:
		k.create(ctx, intent.Wants)
	case Keep:
		k.keep(intent.Wants.Suspended)
	case Suspend:
		k.suspend()
	case Reactivate:
		k.keep(false)
		k.reactivate()
	case Replace:
		k.destroy(ctx, false)
		k.create(ctx, intent.Wants)
	case Destroy:
		k.destroy(ctx, true)
	}
}

// replaceAgain takes the second plan of a replacement. Only that one shows
// -replace, and the configured values behind ignore_changes.
func (k *check) replaceAgain(ctx context.Context, wants Wanted) {
	r := k.resource
	if wants.Held && r.has.Person.Status != directory.Uninvited {
		k.report(Finding{Kind: HeldReplacement})
		return
	}
	if r.incoming != nil && r.incoming.key() == wants.key() {
		return
	}
	k.locked(func() {
		r.removal.cancel()
		r.addition.cancel()
		if r.incoming == nil {
			k.claims.release(r.has.Person)
		}
		k.handovers.withdraw(r)
		r.removal, r.addition = nil, nil
	})
	k.destroy(ctx, false)
	k.create(ctx, wants)
}

func (k *check) keep(suspended bool) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.report(k.claims.keep(k.resource.has.Person, suspended)...)
}

func (k *check) suspend() {
	k.mu.Lock()
	defer k.mu.Unlock()
	if r := k.resource; !r.has.Person.Profile.IsOwner() { // The apply fails for an owner.
		k.report(k.claims.end(r.has.Person)...)
		r.removal = k.limits.removals.count(r.has.Removal.Email, nil)
	}
}

func (k *check) reactivate() {
	k.mu.Lock()
	defer k.mu.Unlock()
	r := k.resource
	k.report(k.claims.reactivate(r.has.Person)...)
	r.addition = k.limits.additions.count(r.has.Removal.Email, nil)
}

// destroy counts as a removal if it ends access that the person has now. A
// create for the same person takes that back: see countHandover.
func (k *check) destroy(ctx context.Context, mayHandOver bool) {
	r := k.resource
	removal := r.has.Removal
	if r.has.Person.Status == directory.Uninvited {
		return
	}
	person, err := k.lookups.current(ctx, r.has.Person)
	out := &outgoing{person: person, unread: err, open: mayHandOver}

	var pairs []handover
	k.locked(func() {
		if person.Status.HasAccess() {
			k.unpaired = append(k.unpaired, Finding{Kind: Removal, Person: person})
		}
		endsAccess := lifecycle.EndsAccess(person.Status, removal)
		if endsAccess {
			k.report(k.claims.end(person)...)
		}
		// If Avara cannot say, anyone may have access again.
		if endsAccess || err != nil && (!removal.KeepUser || !person.Status.Joined()) {
			r.removal = k.limits.removals.count(removal.Email, err)
		}
		r.outgoing = out
		pairs = k.handovers.addOutgoing(r)
	})
	k.checkHandovers(ctx, pairs)
}

// create looks up whom Avara has at the address, and counts what the apply will do about them.
func (k *check) create(ctx context.Context, wants Wanted) {
	r := k.resource
	in := k.lookUp(ctx, wants)

	var pairs []handover
	k.locked(func() {
		switch {
		case in.loses && in.unread != nil:
			k.report(k.claims.endAnyone(in.unread)...)
		case in.loses:
			k.report(k.claims.end(in.found)...)
		case in.adopts:
			k.report(k.claims.adopt(in.found)...)
		}
		in.label = k.limits.label(wants)
		if in.loses {
			in.suspension = k.limits.removals.count(in.label, in.doubt())
		}
		if in.gains {
			r.addition = k.limits.additions.count(in.label, in.doubt())
		}
		r.incoming = in
		pairs = k.handovers.addIncoming(r)
	})
	k.checkHandovers(ctx, pairs)
}

// lookUp works out what a create may do. Whatever cannot be known counts as the worse outcome.
func (k *check) lookUp(ctx context.Context, wants Wanted) *incoming {
	in := &incoming{Wanted: wants, found: directory.Person{Status: directory.Uninvited}}
	if wants.Held {
		return in
	}
	if wants.couldBeAnyone() {
		in.unread = ErrUnknownValue
		k.report(Finding{Kind: UnknownAddress})
	} else if in.unread = k.lookups.survey(ctx, wants.Product, k.limits.areSet() || wants.mayEndAccess()); in.unread != nil && !k.isSecondPlan {
		k.lookups.reportOnce.Do(func() { k.report(Finding{Kind: NotChecked, Err: in.unread}) })
	}

	if wants.Profile.IsOwner() && !wants.Adopt {
		k.unpaired = append(k.unpaired, Finding{Kind: NotOwner, Address: wants.Email})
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
		in.gains, in.loses = in.gains || givesAccess(decision.Action, req), in.loses || decision.Action == lifecycle.Suspend
		in.adopts = in.adopts || req.Adopt && slices.Contains([]lifecycle.Action{lifecycle.Adopt, lifecycle.TryReactivate, lifecycle.Reactivate}, decision.Action)
		if in.found.Status != directory.Uninvited {
			k.unpaired = append(k.unpaired, Finding{Kind: AlreadyKnown, Person: in.found, Decision: decision})
		}
	}
	return in
}

func givesAccess(action lifecycle.Action, req lifecycle.Request) bool {
	// Workaround(deactivated-listed): unless it adopts, a create for someone who looks active is meant as a reactivation.
	return action == lifecycle.Invite || action == lifecycle.Reactivate || action == lifecycle.TryReactivate && !req.Adopt
}
