package invitation

import (
	"cmp"
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// pair is a destroy and a create that may be for one person. They are one resource if it is replaced.
type pair struct {
	out *outgoing
	in  *incoming
}

// isWithdrawn reports whether the second plan of a replacement has taken back either half.
func (p pair) isWithdrawn() bool {
	return p.out.resource.out != p.out || p.in.resource.in != p.in
}

func (p pair) isReplacement() bool {
	return p.out.resource == p.in.resource
}

// keyStaysInUse reports whether either half is a replacement, so that Terraform would refuse a moved block.
func (p pair) keyStaysInUse() bool {
	return p.out.Removal.Successor != nil || p.in.resource.has.Removal.Successor != nil
}

// isShift reports whether a person takes another's key or leaves theirs to another, as in a count list.
// It is no shift if they have a second resource, before or after.
func (p pair) isShift() bool {
	newKeyHadThem := p.in.resource.has.Person.HasAddress(p.in.Email)
	oldKeyKeepsThem := p.out.Removal.leadsToSameEmail(p.out.Person)
	hasSecondResource := p.out.paired || newKeyHadThem || oldKeyKeepsThem
	return p.keyStaysInUse() && !hasSecondResource
}

// mayShareEmail reports whether the create may be at the person's email address, or at one that they had before.
func (p pair) mayShareEmail() bool {
	person := p.out.current
	hasSameEmail := p.in.Email == p.out.Removal.Email || p.in.Email == profile.Email(person.Email)
	return hasSameEmail || p.in.couldBeAnyone() || person.SharesAccessWith(p.in.Found)
}

// canStartAgain reports whether the person loses nothing by a new invitation at
// another email address. A user would get an empty account, and a held row nothing.
func (p pair) canStartAgain() bool {
	status := p.out.current.Status
	losesInvitation := status.HasAccess() && p.in.Held
	return p.out.lookupErr == nil && !status.Joined() && !losesInvitation
}

func (p pair) isDifferentPerson() bool {
	if p.in.couldBeAnyone() {
		return !p.in.MayHaveNameOf(p.out.current.Profile)
	}
	formerID := p.out.Removal.EmployeeID
	return p.in.IsDifferentPerson(formerID, p.out.Person, p.out.current) && !p.in.MayBeRelative(formerID, p.out.current)
}

// checkPair decides what becomes of someone who may be in both a destroy and a create.
func (k *check) checkPair(ctx context.Context, p pair) {
	switch {
	case p.isWithdrawn():
	case p.isDifferentPerson():
		if p.mayShareEmail() && !p.in.couldBeAnyone() && !p.in.Held {
			k.checkReusedEmail(p)
		}
	case p.isReplacement():
		if p.mayShareEmail() {
			k.checkReplacement(p)
		}
	case p.mayShareEmail() || !p.canStartAgain():
		k.checkHandover(ctx, p)
	}
}

// checkHandover lets a person pass from one resource to another as they are, or else asks for a moved block.
func (k *check) checkHandover(ctx context.Context, p pair) {
	out := p.out
	in := p.in
	if in.lookupErr != nil {
		k.lookUp(ctx, in, true) // The first lookup may have given up early, and the verdict now depends on it.
	}
	doubt := cmp.Or(out.lookupErr, in.doubt())
	k.moves = append(k.moves, Move{
		Person:   out.current,
		From:     out.Tracked,
		To:       in.Request,
		NameOnly: !p.mayShareEmail() && out.Removal.EmployeeID != in.EmployeeID,
		KeyInUse: p.keyStaysInUse(),
		Err:      doubt,
	})

	inTime := out.canBeTold && !out.paired && !k.failed
	// Terraform skips the create of a replacement whose destroy fails, which would leave the person untracked.
	createWillRun := in.resource.out == nil
	isSafe := doubt == nil && p.mayShareEmail() && CanHandOver(out.current, out.Removal, in.Request, in.Preview)
	switch {
	case isSafe && inTime && createWillRun:
		out.handedTo = in
	case isSafe && p.isShift() && survivesDestroy(out.current, out.Removal, in.Request):
		k.report(Finding{Kind: Shifted, Person: out.current, Request: in.Request})
	default:
		k.needsMoves = true
	}
	out.paired = true
	in.described = !in.Found.HasOtherAccessThan(out.current)
	k.countAsOnePerson(p, out.current.Status.HasAccess())
}

// checkReplacement checks a resource that is replaced for the same person. The plan
// shows that, and if_replaced says what it does.
func (k *check) checkReplacement(p pair) {
	status := p.out.current.Status
	if p.in.couldBeAnyone() && status != directory.Accepted && !p.in.RegainsAccess(status, p.out.Removal) {
		k.report(Finding{Kind: PossibleResend, Email: p.out.Removal.Email})
	}
	k.countAsOnePerson(p, status == directory.Accepted)
}

// countAsOnePerson corrects the limits, which have counted the destroy as a leaver and the create as a hire.
func (k *check) countAsOnePerson(p pair, keepsAccess bool) {
	out := p.out
	in := p.in
	status := out.current.Status

	out.resource.removal.cancel()
	mayBeSuspended := in.Suspended || in.unknownValue() != nil
	if status.HasAccess() && mayBeSuspended {
		out.resource.removal = k.totals.countRemoval(out.Removal.Email, out.current, in.unknownValue())
	}

	isCertain := out.lookupErr == nil && in.unknownValue() == nil
	isResend := status == directory.Expired && in.Found.Status == directory.Expired
	switch {
	case out.current.MayBeDeactivated(): // So this may be a reactivation.
		k.countAddition(p)
	case isCertain && (keepsAccess || isResend):
		in.resource.addition.cancel()
	case p.isReplacement() || in.RegainsAccess(status, out.Removal):
		k.countAddition(p)
	}
}

// checkReusedEmail checks an email address that passes to another person. That is a removal and an addition.
func (k *check) checkReusedEmail(p pair) {
	k.countAddition(p)

	in := p.in
	person := p.out.current
	findsThem := person.SharesAccessWith(in.Found)
	// The destroy revokes an invitation, so what the create found no longer stands in its way.
	in.described = person.Status == directory.Sent && findsThem && !in.Adopt
	// Workaround(accepted-gone): only state may know of the user, so the create has not named them.
	isNamed := findsThem && in.Step != Invite
	if person.Status.Joined() && !isNamed && !in.Suspended {
		k.report(Finding{Kind: HiddenUser, Person: person, Request: in.Request})
	}
}

// countAddition counts a create that did not count at first, as it found access that the destroy will end.
func (k *check) countAddition(p pair) {
	in := p.in
	givesAccess := !in.Suspended && !in.Held && !in.Found.HasOtherAccessThan(p.out.current)
	if givesAccess && in.resource.addition == nil {
		in.resource.addition = k.totals.countAddition(in.label, cmp.Or(p.out.lookupErr, in.doubt()))
	}
}
