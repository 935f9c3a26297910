package plan

import (
	"cmp"
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

func (k *check) checkHandovers(ctx context.Context, pairs []handover) {
	for _, h := range pairs {
		// The verdict depends on whom the create finds, so a lookup that was skipped or gave up early is made now.
		found := h.in.found
		if (h.in.unread != nil || h.in.needsHandover()) && !h.in.couldBeAnyone() && k.lookups.survey(ctx, h.in.Product, true) == nil {
			found, _, _ = k.lookups.clinic.Preview(ctx, h.in.Request) // After an error, nobody is found.
		}
		k.locked(func() {
			switch {
			case h.in.Held:
				k.checkHeld(h)
			case !h.sharesAddress():
				k.checkNewAddress(h)
			case !h.in.Unknown.Identity && h.in.IsSomeoneElse(h.from.has.Removal.EmployeeID, h.from.has.Person.Profile):
				k.checkSomeoneElse(h)
			default:
				k.checkHandover(h, found)
				k.countHandover(h)
			}
		})
	}
}

func (h handover) sharesAddress() bool {
	person := h.out.person
	return h.in.couldBeAt(addressKey{person.Product, h.from.has.Removal.Email}) || h.in.couldBeAt(addressKey{person.Product, profile.Email(person.Email)})
}

// checkHeld keeps a person's access when a row has both a problem and a new key, as when its ID is unreadable.
func (k *check) checkHeld(h handover) {
	has := h.from.has
	undecided := h.out.open && h.out.handover == nil
	staysActive := !has.Removal.Suspended && h.in.surelyGetsAccess()
	if undecided && staysActive && h.sharesAddress() && h.in.KeepsWhileHeld(h.out.person.Status, has.Person.Profile) {
		h.out.paired, h.out.handover = true, &lifecycle.Handover{Held: true}
		h.from.removal.cancel()
		k.report(Finding{Kind: Handover, Person: h.out.person, Request: h.in.Request})
	}
}

// checkNewAddress takes one employee ID at two addresses. Only a resource that stays can keep the account.
func (k *check) checkNewAddress(h handover) {
	if h.from != h.to && h.out.person.Status.Joined() {
		k.report(Finding{Kind: UnsafeHandover, Address: h.from.has.Removal.Email, Err: lifecycle.ErrHandoverToNewAddress})
	}
}

// checkSomeoneElse takes an address that passes to another person. That is a removal and an addition.
func (k *check) checkSomeoneElse(h handover) {
	h.out.paired, h.in.paired = true, true
	// The create's own finding stays if it may adopt, reactivate a hidden user to see their name, or meet a third person.
	h.in.described = !h.in.Adopt && h.in.found.Status != directory.Deactivated && findsNobodyElse(h.in.found, h.out.person)
	k.countAddition(h)
	switch person := h.out.person; {
	case !person.Status.Joined() || h.in.Suspended:
	case h.in.Adopt:
		k.checkHiddenReactivation(h, h.in.found)
	default:
		k.report(Finding{Kind: SomeoneElse, Address: h.in.Email, Person: person, Err: &lifecycle.NameError{User: person, Wanted: h.in.Profile}})
	}
}

// checkHandover lets a person pass from one resource to another, or fails the plan if that is not safe.
func (k *check) checkHandover(h handover, found directory.Person) {
	person, removal, in := h.out.person, h.from.has.Removal, h.in
	h.out.paired, in.paired = true, true
	if h.from == h.to && !in.couldBeAnyone() {
		return // The plan shows a replacement, and if_replaced says what it does.
	}
	finding := Finding{Address: removal.Email, Person: person, Request: in.Request, Removal: removal}
	for _, req := range in.possibleRequests() {
		finding.Err = cmp.Or(finding.Err, lifecycle.CheckHandover(person, removal, req, found))
	}
	// With an employee ID, the configuration says that this is one person, so no moved block is needed.
	allowed := finding.Err == nil || removal.EmployeeID+in.EmployeeID != ""
	unchanged := in.surelyGetsAccess() || in.Unknown == (Unknown{}) && !person.Status.HasAccess()

	switch {
	case h.out.open && allowed && unchanged && findsNobodyElse(found, person):
		h.out.handover, in.described, finding.Kind = &lifecycle.Handover{}, true, Handover
	case finding.Err != nil && in.couldBeAnyone():
		finding.Kind = PossibleHandover
	case finding.Err != nil:
		finding.Kind = UnsafeHandover
	default:
		k.checkHiddenReactivation(h, found)
		return
	}
	k.report(finding)
}

// Workaround(accepted-gone): only state may know of a deactivated user, so the plan of the create did not name them.
func (k *check) checkHiddenReactivation(h handover, found directory.Person) {
	if h.out.person.Status == directory.Deactivated && !found.Status.Joined() {
		k.report(Finding{Kind: HiddenReactivation, Address: h.from.has.Removal.Email, Person: h.out.person, Request: h.in.Request})
	}
}

// countHandover corrects the counts for someone who only changes resource.
func (k *check) countHandover(h handover) {
	if t := h.from.removal; h.in.surelyGetsAccess() {
		t.cancel()
	} else if t != nil && !h.in.Suspended {
		t.doubt = cmp.Or(t.doubt, ErrUnknownValue)
	}
	status := h.out.person.Status
	keepsAccess := status == directory.Accepted || h.out.handover != nil && status.HasAccess()
	resent := status == directory.Expired && h.in.found.Status == directory.Expired
	if (keepsAccess || resent) && h.out.unread == nil && !h.in.couldBeAnyone() && !h.in.Unknown.Identity {
		h.to.addition.cancel()
	} else {
		k.countAddition(h)
	}
}

// countAddition counts a create that found access to adopt, or to fail on, which the destroy will end.
func (k *check) countAddition(h handover) {
	if h.to.addition == nil && !h.in.Suspended && !hasOtherAccess(h.in.found, h.out.person) {
		h.to.addition = k.limits.additions.count(h.in.label, cmp.Or(h.out.unread, h.in.doubt()))
	}
}

func hasOtherAccess(found, person directory.Person) bool {
	return found.Status.HasAccess() && !found.SharesAccessWith(person)
}

// findsNobodyElse reports whether a create finds no access and no account but the person's own.
func findsNobodyElse(found, person directory.Person) bool {
	return !hasOtherAccess(found, person) && (!found.Status.Joined() || person.SharesAccessWith(found))
}
