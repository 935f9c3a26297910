package invitation

import (
	"cmp"
	"context"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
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

// pair is a destroy and a create that may be for one person. They are one resource if it is replaced.
type pair struct {
	out *outgoing
	in  *incoming
}

// evidence is something that a destroy and a create share if they may be for one person.
// Every destroy has the zero value, which is how it meets a create that could be for anyone.
type evidence struct {
	product                 profile.Product
	email, employeeID, name string // one of them
}

func (out *outgoing) evidence() []evidence {
	product := out.current.Product
	all := []evidence{{}, {product: product, email: out.Removal.Email}, {product: product, email: profile.Email(out.current.Email)}}
	return append(all, employeeEvidence(product, out.Removal.EmployeeID, out.current.Profile)...)
}

func (in *incoming) evidence() []evidence {
	switch {
	case in.couldBeAnyone():
		return []evidence{{}}
	// They have an account of their own, so a shared name or ID means nothing.
	case in.Recognizes(in.Found) && in.Found.Status.HoldsAddress():
		return []evidence{in.mailbox(), {product: in.Product, email: profile.Email(in.Found.Email)}}
	default:
		return append(employeeEvidence(in.Product, in.EmployeeID, in.Profile), in.mailbox())
	}
}

func employeeEvidence(product profile.Product, id string, name profile.Profile) []evidence {
	if id == "" {
		return nil
	}
	return []evidence{{product: product, employeeID: id}, {product: product, name: profile.NameKey(name.Name())}}
}

// meet files a destroy under its evidence and returns the creates that share some, or the other way round.
func meet[Half, Other comparable](half Half, all []evidence, halves map[evidence][]Half, others map[evidence][]Other) (met []Other) {
	for _, c := range all {
		halves[c] = append(halves[c], half)
		for _, other := range others[c] {
			if !slices.Contains(met, other) {
				met = append(met, other)
			}
		}
	}
	return met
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
	next := p.out.Removal.Successor
	hasSecondResource := p.out.paired || p.in.resource.has.Person.HasAddress(p.in.Email) || next != nil && p.out.Person.HasAddress(next.Email)
	return p.keyStaysInUse() && !hasSecondResource
}

// mayShareEmail reports whether the create may be at the person's email address, or at one that they had before.
func (p pair) mayShareEmail() bool {
	person, in := p.out.current, p.in
	return in.couldBeAnyone() || in.Email == p.out.Removal.Email || in.Email == profile.Email(person.Email) || person.SharesAccessWith(in.Found)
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
	case p.out.resource.out != p.out || p.in.resource.in != p.in: // The second plan of a replacement has withdrawn one half.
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
		k.lookUp(ctx, in, true) // The first lookup may have given up early, and the verdict now depends on it.
	}
	doubt := cmp.Or(out.lookupErr, in.doubt())
	k.moves = append(k.moves, Move{
		From: out.Tracked, To: in.Request, Person: out.current, Err: doubt,
		NameOnly: !p.mayShareEmail() && out.Removal.EmployeeID != in.EmployeeID,
		KeyInUse: p.keyStaysInUse(),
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
	out.paired, in.described = true, !in.Found.HasOtherAccessThan(out.current)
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
	out, in, status := p.out, p.in, p.out.current.Status
	out.resource.removal.cancel()
	if status.HasAccess() && (in.Suspended || in.unknownValue() != nil) {
		out.resource.removal = k.totals.countRemoval(out.Removal.Email, out.current, in.unknownValue())
	}
	isResend := status == directory.Expired && in.Found.Status == directory.Expired
	switch {
	case out.current.MayBeDeactivated(): // So this may be a reactivation.
		k.countAddition(p)
	case (keepsAccess || isResend) && out.lookupErr == nil && in.unknownValue() == nil:
		in.resource.addition.cancel()
	case p.isReplacement() || in.RegainsAccess(status, out.Removal):
		k.countAddition(p)
	}
}

// checkReusedEmail checks an email address that passes to another person. That is a removal and an addition.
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

// countAddition counts a create that did not count at first, as it found access that the destroy will end.
func (k *check) countAddition(p pair) {
	in := p.in
	if in.resource.addition == nil && !in.Suspended && !in.Held && !in.Found.HasOtherAccessThan(p.out.current) {
		in.resource.addition = k.totals.countAddition(in.label, cmp.Or(p.out.lookupErr, in.doubt()))
	}
}
