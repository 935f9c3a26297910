package plan

import (
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// add is the one place that says what each action means for the checks.
func (k *check) add(ctx context.Context, intent Intent) {
	has, wants := intent.Has, intent.Wants
	if intent.Action != Destroy {
		k.locked(func() { k.report(k.claims.configure(wants, intent.Action == Create)...) })
		if intent.Action == Create && len(k.findings) > 0 {
			return
		}
	}
	switch intent.Action {
	case Create:
		k.create(ctx, wants)
	case Keep:
		k.keep(has.Person, wants)
	case Suspend:
		k.suspend(has)
	case Reactivate:
		k.keep(has.Person, wants)
		k.reactivate(has)
	case Renew:
		if !wants.Suspended {
			k.keep(has.Person, wants)
		}
		k.create(ctx, wants)
	case Replace:
		k.destroy(ctx, has)
		k.create(ctx, wants)
	case Destroy:
		k.destroy(ctx, has)
	}
}

func (k *check) keep(person directory.Person, wants Wanted) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.report(k.claims.keep(person, wants.Suspended)...)
}

func (k *check) suspend(has Tracked) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if !has.Person.Profile.IsOwner() { // The apply fails for an owner.
		k.report(k.claims.end(has.Person)...)
		k.limits.removals.count(has.Removal.Email)
	}
}

func (k *check) reactivate(has Tracked) {
	k.mu.Lock()
	defer k.mu.Unlock()
	k.report(k.claims.reactivate(has.Person)...)
	k.limits.additions.count(has.Removal.Email)
}

// destroy counts as a removal if it ends access that the person has now. A
// create for the same person takes that back: see checkHandover.
func (k *check) destroy(ctx context.Context, has Tracked) {
	out := &outgoing{Tracked: has}
	var current directory.Person
	if k.limits.removals.most != nil {
		current = k.lookups.current(ctx, has.Person)
	}
	var pairs []handover
	k.locked(func() {
		if has.Person.Status.HasAccess() {
			k.report(Finding{Kind: Removal, Person: has.Person})
		}
		if lifecycle.EndsAccess(has.Person.Status, has.Removal) {
			k.report(k.claims.end(has.Person)...)
		}
		if k.limits.removals.most != nil && lifecycle.EndsAccess(current.Status, has.Removal) {
			out.removal = k.limits.removals.count(has.Removal.Email)
		}
		k.resource.outgoing, pairs = out, k.handovers.addOutgoing(out)
	})
	k.checkHandovers(ctx, pairs)
}

// create looks up whom Avara has at the address, and counts what the apply will do about them.
func (k *check) create(ctx context.Context, wants Wanted) {
	in := &incoming{Wanted: wants, found: directory.Person{Status: directory.Uninvited}}
	gains, loses, checked := !wants.Suspended, wants.Suspended && wants.Adopt, false // unless Avara says otherwise
	if wants.couldBeAnyone() {
		k.report(Finding{Kind: UnknownAddress})
	} else if found, decision, err := k.lookups.preview(ctx, wants.Request); err != nil {
		k.lookups.reportOnce.Do(func() { k.report(Finding{Kind: NotChecked, Err: err}) })
	} else {
		in.found, checked = found, true
		gains, loses = givesAccess(decision.Action, found, wants.Request), decision.Action == lifecycle.Suspend
		if found.Status != directory.Uninvited {
			k.report(Finding{Kind: AlreadyKnown, Person: found, Decision: decision})
		}
	}

	var pairs []handover
	k.locked(func() {
		address := k.limits.label(wants)
		if loses && checked {
			k.report(k.claims.end(in.found)...)
		}
		if loses {
			k.limits.removals.count(address)
		}
		if gains {
			in.addition = k.limits.additions.count(address)
		}
		k.resource.incoming, pairs = in, k.handovers.addIncoming(in)
	})
	k.checkHandovers(ctx, pairs)
}

func givesAccess(action lifecycle.Action, found directory.Person, req lifecycle.Request) bool {
	switch action {
	case lifecycle.Invite:
		return found.Status != directory.Expired
	case lifecycle.TryReactivate:
		return !req.Adopt // Workaround(deactivated-listed): unless it adopts, the create is meant as a reactivation.
	default:
		return action == lifecycle.Reactivate
	}
}

// replaceAgain takes the second plan of a replacement, which is the only one that shows -replace.
func (k *check) replaceAgain(first *resource, wants Wanted) {
	k.mu.Lock()
	defer k.mu.Unlock()
	if first.outgoing == nil && !wants.Suspended && first.status != directory.Accepted && first.status != directory.Expired {
		k.limits.additions.count(wants.Email)
	}
}
