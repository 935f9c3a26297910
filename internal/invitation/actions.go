package invitation

import (
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// resource is what one resource has added to the plan.
type resource struct {
	has Tracked
	out *outgoing // if it is destroyed or replaced
	in  *incoming // if it is created or replaced

	removal, addition *tally
	suspension        *tally // by its create
}

// add is the one place that says what each action means for the checks.
func (k *check) add(ctx context.Context, intent Intent) {
	if intent.Operation != OpDestroy && k.claims.isDuplicate(intent.Wants, intent.Operation == OpCreate) {
		k.report(Finding{Kind: DuplicateEmail, Email: intent.Wants.Email})
		return
	}
	switch person := k.has.Person; intent.Operation {
	case OpCreate:
		k.create(ctx, intent.Wants)
	case OpKeep:
		k.report(k.claims.keep(person, intent.Wants.Suspended)...)
	case OpSuspend:
		if !person.Profile.IsOwner() { // The apply fails for an owner.
			k.report(k.claims.end(person)...)
			k.removal = k.limits.removals.count(k.has.Removal.Email, nil)
		}
	case OpReactivate:
		k.report(k.claims.keep(person, false)...)
		k.report(k.claims.reactivate(person)...)
		k.addition = k.limits.additions.count(k.has.Removal.Email, nil)
	case OpReplace:
		k.replace(ctx, intent.Wants)
	case OpDestroy:
		k.destroy(ctx)
	}
}

func (k *check) replace(ctx context.Context, wants Wanted) {
	k.has.Removal.Successor = &wants.Request
	k.destroy(ctx)
	k.create(ctx, wants)
}

// replaceAgain takes the second plan of a replacement. Only that one shows
// -replace, and the configured values behind ignore_changes.
func (k *check) replaceAgain(ctx context.Context, wants Wanted) {
	switch {
	case wants.Held && k.has.Person.Status != directory.Uninvited:
		k.report(Finding{Kind: HeldReplacement})
		return
	case k.in == nil:
		k.claims.release(k.has.Person)
	case k.in.mailbox() == wants.mailbox():
		return
	}
	cancel(k.removal, k.addition, k.suspension)
	*k.resource = resource{has: k.has}
	k.replace(ctx, wants)
}

// destroy counts as a removal if it ends access that the person has now. A
// create for the same person takes that back: see countAsOnePerson.
func (k *check) destroy(ctx context.Context) {
	if k.has.Person.Status == directory.Uninvited {
		return
	}
	out := &outgoing{Tracked: k.has, resource: k.resource, canBeTold: k.has.Removal.Successor == nil}
	k.unlocked(func() { out.current, out.lookupErr = k.lookups.current(ctx, out.Tracked) })
	out.current = out.current.WithUnconfirmedDeactivation(out.Removal.Suspended)

	endsAccess := EndsAccess(out.current.Status, out.Removal)
	if endsAccess {
		k.report(k.claims.end(out.current)...)
	}
	// If Avara cannot say, anyone may have access again.
	if endsAccess || out.lookupErr != nil && !out.Removal.LeavesAlone(out.current.Status) {
		k.removal = k.limits.removals.count(out.Removal.Email, out.lookupErr)
	}
	k.out = out
	for _, in := range meet(out, out.clues(), k.destroys, k.creates) {
		k.checkPair(ctx, pair{out, in})
	}
}

// create looks up whom Avara has at the email address, and counts what the apply will do about them.
func (k *check) create(ctx context.Context, wants Wanted) {
	in := &incoming{Wanted: wants, resource: k.resource, label: k.limits.label(wants)}
	k.lookUp(ctx, in, k.limits.areSet() || wants.maySuspend())
	k.reportLookup(in)

	switch {
	case in.mayEndAccess() && in.lookupErr != nil:
		k.report(k.claims.endAnyone(in.lookupErr)...)
	case in.mayEndAccess():
		k.report(k.claims.end(in.Found)...)
	case in.mayTakeOver():
		k.report(k.claims.takeOver(in.Found)...)
	}
	if in.mayEndAccess() {
		k.suspension = k.limits.removals.count(in.label, in.doubt())
	}
	if in.mayGiveAccess() {
		k.addition = k.limits.additions.count(in.label, in.doubt())
	}
	k.in = in
	for _, out := range meet(in, in.clues(), k.creates, k.destroys) {
		k.checkPair(ctx, pair{out, in})
	}
}

// describe says what the resource's destroy and create do, now that it is known whether they have a partner.
func (k *check) describe() {
	switch out := k.out; {
	case out == nil:
	case out.handedTo != nil:
		k.Handover = &Handover{Email: out.handedTo.Email}
		if out.handedTo.described {
			k.report(Finding{Kind: HandedOver, Person: out.current, Request: out.handedTo.Request, Removal: out.Removal})
		}
	case out.current.Status.HasAccess() && !out.paired:
		k.report(Finding{Kind: AccessRemoved, Person: out.current})
	}
	if in := k.in; in != nil && !in.described && in.Found.Status != directory.Uninvited {
		k.report(Finding{Kind: AlreadyKnown, Person: in.Found, Decision: in.Decision})
	}
}
