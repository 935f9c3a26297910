package reconcile

import (
	"cmp"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// maxResends is how often in a row an expired invitation is sent again.
const maxResends = 3

// decision is a plan in the making.
type decision struct {
	Plan
	matching
	policy Policy

	ending   map[*candidate]bool // this run ends their access
	reported map[*candidate]bool // attention shows them beside a row
	current  map[string]*person  // by address

	// Workaround(deactivated-listed): what Avara has been seen to do with a deactivated user.
	hidesDeactivated, listsDeactivated bool
}

func decide(m matching, policy Policy) Plan {
	d := decision{matching: m, policy: policy, ending: map[*candidate]bool{}, reported: map[*candidate]bool{}, current: map[string]*person{}}
	for _, c := range m.accounts {
		d.listsDeactivated = d.listsDeactivated || c.IsDeactivatedByUs() || c.MayBeDeactivated() && c.HasUnconfirmedDeactivation()
		d.hidesDeactivated = d.hidesDeactivated || c.IsHidden()
	}

	// Removals come first, as they may free an address for someone else.
	var current []*person
	for _, p := range m.people {
		switch {
		case d.isExempt(p):
		case p.isOwner():
			d.leaveOwner(p)
		case p.isHeld():
			d.hold(p)
		case p.Standing != roster.Active:
			d.endAccess(p)
		case len(p.accounts) == 0 && len(p.doubts) > 0:
			d.reportDoubts(p)
		default:
			d.reportDoubts(p)
			current, d.current[p.Email] = append(current, p), p
		}
	}
	for _, p := range current {
		d.revokeAtFormerAddress(p)
		d.revokeMisdirected(p)
	}
	for _, p := range current {
		d.giveAccess(p)
	}
	d.reportStrangers()
	d.reportUnknownAdmins()

	for _, c := range m.accounts {
		d.Accounts = append(d.Accounts, c.Account)
	}
	return d.Plan
}

// giveAccess decides for someone whom the list has as current.
func (d *decision) giveAccess(p *person) {
	was, best := p.memory(), d.bestRemaining(p)
	if best == nil {
		d.invite(p, Invite, 0)
		return
	}
	isBack := was.State == EndedByList
	hasNewAddress := was.State == Current && !best.Status.Joined() && best.address() != p.Email
	switch {
	case p.isMisdirected() && best.Status.Joined() && (best.Status.HasAccess() || best.address() == p.Email):
		d.attend(joinedMisdirected(p))
	case isBack && best.NeedsReactivation():
		d.reactivate(p, best)
	case best.Status.HasAccess():
		d.edit(p)
	case isBack || p.isMisdirected():
		d.invite(p, Invite, 0)
	case best.Status == directory.Rejected:
		d.remember(p, Current)
	case hasNewAddress:
		d.invite(p, Invite, 0)
	case best.Status == directory.Expired && was.Resends < maxResends:
		d.invite(p, Resend, was.Resends+1)
	case best.Status == directory.Expired:
		d.remember(p, Current)
	default:
		d.remember(p, LockedOut)
		d.attend(lockedOut(p, best))
	}
}

// endAccess decides for someone who is suspended, has left, or is left out.
func (d *decision) endAccess(p *person) {
	d.reportDoubts(p)
	was := p.memory()
	// A row that is left out says nothing about access that the list never gave.
	if p.Standing == roster.Excluded && was.State == "" {
		return
	}
	for i, c := range p.accounts {
		if c.Status.HasAccess() || i == 0 && c.mayBeActive() {
			expectsRefusal := !d.hidesDeactivated && (d.listsDeactivated || !c.IsRemembered())
			d.ending[c] = true
			d.change(p, Change{Action: Deactivate, Account: c.Account, Detail: p.Reason, ExpectsRefusal: expectsRefusal})
		}
	}
	d.remember(p, EndedByList)
}

// revokeAtFormerAddress is the first half of moving an invitation.
func (d *decision) revokeAtFormerAddress(p *person) {
	if slices.ContainsFunc(d.atAddress[p.Email], func(c *candidate) bool { return d.blocks(c, p) && !d.isMoving(c) }) {
		return
	}
	for _, c := range p.accounts {
		if d.isMoving(c) {
			d.ending[c] = true
			d.change(p, Change{Action: Revoke, Account: c.Account, Detail: "their email address is now " + p.Email})
		}
	}
}

// revokeMisdirected tries again to take back an invitation into a former user's account.
func (d *decision) revokeMisdirected(p *person) {
	for _, c := range p.accounts {
		if p.isMisdirected() && c.Status.IsPending() && !d.ending[c] {
			d.ending[c] = true
			d.change(p, Change{Action: Revoke, Account: c.Account, Detail: "it leads to a former user's account"})
		}
	}
}

// isMisdirected is false once adopt says that the former user's account is their own.
func (p *person) isMisdirected() bool {
	return p.memory().State == Misdirected && !p.adopts
}

// isMoving reports whether an invitation is to a current person's former address.
func (d *decision) isMoving(c *candidate) bool {
	return c.Status.IsPending() && len(c.Unreadable) == 0 && c.owner != nil && d.current[c.owner.Email] == c.owner && c.address() != c.owner.Email
}

func (d *decision) invite(p *person, action Action, resends int) {
	d.remember(p, cmp.Or(p.memory().State, Current))
	if holder := d.otherHolder(p); holder != nil {
		d.reportTakenAddress(p, holder, "is held")
		return
	}
	change := Change{Action: action, Person: p.changed(), Profile: p.invitation()}
	change.Person.Resends, change.Detail = resends, describeInvitation(change.Profile, resends)
	for _, c := range p.accounts {
		change.Earlier = append(change.Earlier, c.Account)
	}
	for _, c := range slices.Concat(p.accounts, d.atAddress[p.Email]) {
		if d.ending[c] {
			change.Replaces = append(change.Replaces, c.Account)
		}
	}
	d.Changes = append(d.Changes, change)
}

func (d *decision) reactivate(p *person, user *candidate) {
	d.remember(p, EndedByList) // until that is done
	// Whoever has the account's address now could use it to sign in.
	if other := d.current[user.address()]; other != nil && other != p {
		d.attend(addressPassedOn(p, user, other))
		return
	}
	d.change(p, Change{
		Action: Reactivate, Account: user.Account, Profile: wanted(&p.Entry, user.Profile), Fields: p.Given,
		Detail: describeReactivation(p, user), ExpectsRefusal: !user.IsHidden(),
	})
	d.checkAddress(p, user)
}

func (d *decision) edit(p *person) {
	d.remember(p, Current)
	for _, c := range p.accounts {
		want := wanted(&p.Entry, c.Profile)
		switch fields := c.Profile.Differences(want); {
		case !c.Status.HasAccess() || d.ending[c]:
			continue
		case len(c.Unreadable) > 0:
			d.attend(unreadable(p, c))
			continue
		case len(fields) > 0:
			d.change(p, Change{Action: Edit, Account: c.Account, Profile: want, Fields: fields, Detail: describeEdit(c.Profile, want)})
		}
		d.checkAddress(p, c)
	}
}

func (d *decision) hold(p *person) {
	d.attend(held(p))
	switch {
	case p.memory().State != "":
	case p.Standing == roster.Suspended:
		d.remember(p, EndedByList)
	default:
		d.remember(p, Current)
	}
}

func (d *decision) leaveOwner(p *person) {
	d.remember(p, Current)
	if p.Standing == roster.Left || p.Standing == roster.Suspended {
		d.attend(ownerIsGone(p))
	}
}

// remember records today's row on each of the person's accounts.
func (d *decision) remember(p *person, state State) {
	now, isNews := p.listed(), false
	now.State, now.Resends = state, p.memory().Resends
	for i, c := range p.accounts {
		now.Adopted = c.Listed.Adopted || c.adopted
		// An older, lapsed invitation decides nothing, so it is no reason for a run.
		matters := i == 0 || c.Status.HasAccess()
		was := c.Listed
		was.Resends = now.Resends
		isNews, c.Listed = isNews || matters && was != now, now
	}
	if isNews {
		d.Relearned++
	}
}

func (d *decision) change(p *person, change Change) {
	change.Person = p.changed()
	d.Changes = append(d.Changes, change)
}

// changed is the person as a change names them, and as a new invitation remembers them.
func (p *person) changed() Listed {
	l := p.listed()
	l.State, l.Adopted = Current, p.adopts
	return l
}

// bestRemaining returns the account that says where a person stands once this run's removals are made.
func (d *decision) bestRemaining(p *person) *candidate {
	for _, c := range p.accounts {
		// With their invitation on the move, their older ones say nothing.
		if !d.ending[c] && (c.Status.HasAccess() || !d.ending[p.accounts[0]]) {
			return c
		}
	}
	return nil
}

// otherHolder returns someone else's account that keeps a person from being invited at their address.
func (d *decision) otherHolder(p *person) *candidate {
	for _, c := range d.atAddress[p.Email] {
		if d.blocks(c, p) {
			return c
		}
		// Workaround(same-user-id): an earlier invitation shows where the next would lead.
		if user := d.users[c.UserID]; user != nil && d.blocks(user, p) {
			return user
		}
	}
	return nil
}

func (d *decision) blocks(c *candidate, p *person) bool {
	return c.owner != p && (c.Status.Joined() || c.Status.IsPending() && !d.ending[c])
}

func (d *decision) isExempt(p *person) bool {
	return d.policy.Exempt[p.Email] || slices.ContainsFunc(p.accounts, func(c *candidate) bool { return d.policy.Exempt[c.address()] })
}

func (p *person) isOwner() bool {
	return slices.ContainsFunc(p.accounts, func(c *candidate) bool { return c.Status.HasAccess() && c.Profile.IsOwner() })
}

// mayBeActive is for an account that looks as if it had no access.
func (c *candidate) mayBeActive() bool {
	return c.MayBeReactivated() ||
		c.Status == directory.Revoked && c.MayHaveJoined && c.IsRemembered() && c.Listed.State != EndedByList
}
