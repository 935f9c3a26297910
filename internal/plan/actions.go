package plan

import (
	"context"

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
