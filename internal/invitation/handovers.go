package invitation

import (
	"cmp"
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// checkPair decides what becomes of someone who may be in both a destroy and a create.
func (k *check) checkPair(ctx context.Context, p pair) {
	switch {
	case p.isSuperseded():
	case p.isDifferentPerson():
		if p.mayShareEmail() && !p.in.couldBeAnyone() && !p.in.Held {
			k.checkReusedEmail(p)
		}
	case p.isReplacement():
		if p.mayShareEmail() {
			k.checkReplacement(p)
		}
	case p.mayShareEmail() || !p.canStartAgain():
		k.handOver(ctx, p)
	}
}

// handOver lets a person pass from one resource to another as they are, or else asks for a moved block.
func (k *check) handOver(ctx context.Context, p pair) {
	out, in := p.out, p.in
	if in.lookupErr != nil {
		k.lookUp(ctx, in, true) // The verdict depends on it, and it may have given up early.
	}
	doubt := cmp.Or(out.lookupErr, in.doubt())
	k.moves = append(k.moves, Move{
		From: out.Tracked, To: in.Request, Person: out.current, Err: doubt,
		NameOnly: !p.mayShareEmail() && out.Removal.EmployeeID != in.EmployeeID,
		KeyInUse: out.Removal.Successor != nil || in.resource.has.Removal.Successor != nil,
	})
	inTime := out.canBeTold && !out.paired && !k.failed
	// Terraform skips the create of a replacement whose destroy fails, which would leave the person untracked.
	createWillRun := in.resource.out == nil
	isSafe := doubt == nil && p.mayShareEmail() && CanHandOver(out.current, out.Removal, in.Request, in.Preview)
	if inTime && createWillRun && isSafe {
		out.handedTo = in
	} else {
		k.needsMoves = true
	}
	out.paired, in.described = true, !in.Found.HasOtherAccessThan(out.current)
	k.countAsOnePerson(p, out.current.Status.HasAccess())
}

// checkReplacement takes a resource that is replaced for the same person. The plan
// shows that, and if_replaced says what it does.
func (k *check) checkReplacement(p pair) {
	status := p.out.current.Status
	if p.in.couldBeAnyone() && status != directory.Accepted && !p.in.RegainsAccess(status, p.out.Removal) {
		k.report(Finding{Kind: PossibleResend, Email: p.out.Removal.Email})
	}
	k.countAsOnePerson(p, status == directory.Accepted)
}

// countAsOnePerson corrects the counts, in which the two halves were a leaver and a hire.
func (k *check) countAsOnePerson(p pair, keepsAccess bool) {
	out, in, status := p.out, p.in, p.out.current.Status
	cancel(out.resource.removal)
	if status.HasAccess() && (in.Suspended || in.unknownValue() != nil) {
		out.resource.removal = k.limits.removals.count(out.Removal.Email, in.unknownValue())
	}
	isResend := status == directory.Expired && in.Found.Status == directory.Expired
	switch {
	case out.current.MayBeDeactivated(): // So this may be a reactivation.
		k.countAddition(p)
	case (keepsAccess || isResend) && out.lookupErr == nil && in.unknownValue() == nil:
		cancel(in.resource.addition)
	case p.isReplacement() || in.RegainsAccess(status, out.Removal):
		k.countAddition(p)
	}
}

// checkReusedEmail takes an email address that passes to another person. That is a removal and an addition.
func (k *check) checkReusedEmail(p pair) {
	person, in, found := p.out.current, p.in, p.in.Found
	k.countAddition(p)
	// The destroy revokes an invitation, so what the create found no longer stands in its way.
	in.described = person.Status == directory.Sent && person.SharesAccessWith(found) && !in.Adopt
	// Workaround(accepted-gone): only state may know of the user, so the create has not named them.
	isNamed := person.SharesAccessWith(found) && in.Step != Invite
	if person.Status.Joined() && !isNamed && !in.Suspended {
		k.report(Finding{Kind: HiddenUser, Person: person, Request: in.Request})
	}
}

// countAddition counts a create that found access to take over, or to fail on, which the destroy will end.
func (k *check) countAddition(p pair) {
	in := p.in
	if in.resource.addition == nil && !in.Suspended && !in.Held && !in.Found.HasOtherAccessThan(p.out.current) {
		in.resource.addition = k.limits.additions.count(in.label, cmp.Or(p.out.lookupErr, in.doubt()))
	}
}
