package reconcile

import (
	"cmp"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// maxResends is how often in a row an expired invitation is sent again.
const maxResends = 3

// decision is a plan in the making.
type decision struct {
	Plan
	matching
	attention
	policy Policy

	ending  map[*candidate]bool // this run ends their access
	current map[string]*person  // by email address

	// Workaround(deactivated-listed): until Avara has hidden one user, any user may be deactivated already.
	hidesDeactivated bool
}

func decide(m matching, policy Policy) *decision {
	d := &decision{matching: m, attention: newAttention(), policy: policy, ending: map[*candidate]bool{}, current: map[string]*person{}}
	d.isForeign = true
	for i, c := range m.accounts {
		d.hidesDeactivated = d.hidesDeactivated || c.IsHidden()
		d.isForeign = d.isForeign && (c.belongsTo == nil || !c.belongsTo.isInAFile() || !c.belongsTo.isEmployed())
		if c.Listed.State == Missing && c.belongsTo != nil && !c.belongsTo.isInAFile() {
			d.stillMissing = append(d.stillMissing, i)
		}
	}

	// Removals come first, as they may free an email address for someone else.
	var current []*person
	for _, p := range m.people {
		switch {
		case p.isExempt && len(p.accounts) == 0:
		case p.isOwner():
			d.leaveOwner(p)
		case p.isHeld():
			d.hold(p)
		case !p.isCurrent():
			d.reportDoubts(p)
			d.endAccess(p)
		case len(p.accounts) == 0 && len(p.doubts) > 0:
			d.reportDoubts(p)
		default:
			d.reportDoubts(p)
			d.reportSkipped(p)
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
	d.reportUnusedEntries()

	for _, c := range m.accounts {
		// The job does not manage this account, but its records can still say whose it is.
		if c.belongsTo != nil && (c.isExempt || !c.IsRemembered()) {
			c.Listed = c.belongsTo.listedAs(c.Listed)
		}
		d.Accounts = append(d.Accounts, c.Account)
	}
	return d
}

// giveAccess decides for someone whom the list has as current.
func (d *decision) giveAccess(p *person) {
	was, best := p.memory(), d.bestRemaining(p)
	if best == nil {
		d.invite(p, Invite, 0)
		return
	}
	isBack := was.State.isAway() && !was.KeptOut
	hasNewAddress := was.State != "" && !best.Status.Joined() && !p.hasAddress(best.address())
	switch {
	case p.isMisdirected() && best.Status.Joined() && (best.Status.HasAccess() || best.address() == p.Email):
		d.attend(formerAccounts, joinedMisdirected(p), p, best)
	case isBack && best.NeedsReactivation():
		d.reactivate(p, best)
	case was.KeptOut && best.MayBeDeactivated():
		d.keepOut(p, best)
	case best.Status.HasAccess():
		d.edit(p)
	case isBack || hasNewAddress || p.isMisdirected():
		d.invite(p, Invite, 0)
	case best.Status == directory.Expired && was.Resends < maxResends:
		d.invite(p, Resend, was.Resends+1)
	case best.Status == directory.Expired || best.Status == directory.Rejected || p.isExempt:
		d.remember(p, Current, false)
	default:
		d.keepOut(p, best)
	}
}

// endAccess decides for someone who is suspended, is blocked, has left, or is left out.
func (d *decision) endAccess(p *person) {
	// A row that is left out says nothing about access that the list never gave.
	if len(p.accounts) == 0 || p.Standing == roster.Excluded && p.memory().State == "" {
		return
	}
	state := p.stateWhileAway()
	for i, c := range p.accounts {
		if c.Status.HasAccess() || i == 0 && c.mayBeActive() {
			d.ending[c] = true
			d.change(p, state, Change{Action: Deactivate, Account: c.Account, Detail: p.Reason, ExpectsRefusal: !d.hidesDeactivated && !c.SignedInSinceRefusal})
		}
	}
	d.remember(p, state, p.staysKeptOut())
}

func (p *person) stateWhileAway() State {
	switch was := p.memory().State; {
	case p.isMarkedAsLeft() || was == Departed:
		return Departed
	case p.Standing != roster.Left:
		return Paused
	case was == EndedByList:
		return Departed
	default:
		return Missing
	}
}

// staysKeptOut reports whether someone who is away had lost their access before the list ended it.
// Only being marked as left makes their return a new start.
func (p *person) staysKeptOut() bool {
	switch was, best := p.memory(), p.accounts[0]; {
	case p.isMarkedAsLeft():
		return false
	case best.Status.HasAccess():
		return was.KeptOut && best.HasUnconfirmedDeactivation()
	case was.State == Current:
		return best.Status != directory.Expired
	default:
		return was.KeptOut || was.State == "" && best.Status == directory.Rejected
	}
}

// revokeAtFormerAddress is the first half of moving an invitation.
func (d *decision) revokeAtFormerAddress(p *person) {
	if slices.ContainsFunc(d.atAddress[p.Email], func(c *candidate) bool { return d.standsInTheWay(c, p) && !d.isMoving(c) }) {
		return
	}
	for _, c := range p.accounts {
		if d.isMoving(c) {
			d.revoke(p, c, "their email address is now "+p.Email)
		}
	}
	// If the move ends at their own user, they need no invitation, and that account says where they stand.
	isOwnUser := func(c *candidate) bool { return c.Status.Joined() && p.hasAddress(c.address()) }
	if i := slices.IndexFunc(p.accounts, isOwnUser); i > 0 && d.ending[p.accounts[0]] {
		p.accounts[0], p.accounts[i] = p.accounts[i], p.accounts[0]
	}
}

// revokeMisdirected tries again to take back an invitation into a former user's account.
func (d *decision) revokeMisdirected(p *person) {
	for _, c := range p.accounts {
		if p.isMisdirected() && c.Status.IsPending() && !d.ending[c] {
			d.revoke(p, c, "it leads to a former user's account")
		}
	}
}

func (d *decision) revoke(p *person, invitation *candidate, why string) {
	d.ending[invitation] = true
	d.change(p, Current, Change{Action: Revoke, Account: invitation.Account, Detail: why})
}

// isMoving reports whether an invitation is to a current person's former email address, and can follow them.
func (d *decision) isMoving(c *candidate) bool {
	p := c.belongsTo
	if p == nil || d.current[p.Email] != p || p.isExempt {
		return false
	}
	return c.Status.IsPending() && len(c.Unreadable) == 0 && !p.hasAddress(c.address()) && !d.newAddressMakesAdmin(p)
}

// newAddressMakesAdmin reports whether only a change of email address, which may be a slip, would invite someone as an admin.
// An admin's invitation moves only to an email address in admins.
func (d *decision) newAddressMakesAdmin(p *person) bool {
	isProof := func(c *candidate) bool {
		return p.hasAddress(c.address()) || isAdmin(c.Profile) && d.policy.Admins[p.Email]
	}
	return len(p.accounts) > 0 && !slices.ContainsFunc(p.accounts, isProof) && isAdmin(d.policy.invitationFor(p).Profile)
}

func (d *decision) invite(p *person, action Action, resends int) {
	was, want := p.memory(), d.policy.invitationFor(p)
	d.remember(p, cmp.Or(was.State, Current), was.KeptOut)
	switch holder := d.otherHolder(p); {
	case p.isExempt:
		return
	case holder != nil:
		d.reportTakenAddress(p, holder, "is held")
		return
	case d.newAddressMakesAdmin(p):
		d.attend(otherAddresses, adminByNewAddress(p, p.accounts[0]), p)
		return
	case len(p.accounts) == 0 && (p.Override.Account != "" || p.adopts && len(d.atAddress[p.Email]) == 0):
		return // The configuration says that they have an account, and reportUnusedEntries that it is not found.
	}
	change := Change{Action: action, Person: Listed{Resends: resends}, Profile: want.Profile, Detail: describeInvitation(p, want.Profile, resends)}
	for _, c := range p.accounts {
		change.Earlier = append(change.Earlier, c.Account)
	}
	for _, c := range slices.Concat(p.accounts, d.atAddress[p.Email]) {
		if d.ending[c] {
			change.Replaces = append(change.Replaces, c.Account)
		}
	}
	d.change(p, Current, change)
	d.reportLackOfNPI(p, want)
}

func (d *decision) reactivate(p *person, user *candidate) {
	d.remember(p, p.memory().State, false) // until that is done
	// Whoever has the account's email address now could use it to sign in.
	if other := d.current[user.address()]; other != nil && other != p {
		d.attend(takenAddresses, addressPassedOn(p, user, other), p)
		return
	}
	want := d.policy.updateFor(p, user)
	d.change(p, Current, Change{
		Action: Reactivate, Account: user.Account, Profile: want.Profile, Fields: want.fields,
		Detail: describeReactivation(p, want.Profile, user), ExpectsRefusal: !user.IsHidden(),
	})
	d.reportLackOfNPI(p, want)
	d.checkAddress(p, user)
}

func (d *decision) edit(p *person) {
	state, planned := Current, len(d.Changes)
	for _, c := range p.accounts {
		switch {
		case !c.Status.HasAccess() || d.ending[c]:
		case len(c.Unreadable) > 0:
			d.attend(unreadableRecords, unreadable(p, c), p)
		default:
			want := d.policy.updateFor(p, c)
			d.editTo(p, Current, c, want.Profile)
			d.reportLackOfNPI(p, want)
			d.checkAddress(p, c)
		}
	}
	if was := p.memory().State; was.isLeaver() && len(d.Changes) > planned {
		state = was // until their old privileges are gone
	}
	d.remember(p, state, false)
}

func (d *decision) editTo(p *person, state State, c *candidate, want profile.Profile) {
	if fields := c.Profile.Differences(want); len(fields) > 0 {
		d.change(p, state, Change{Action: Edit, Account: c.Account, Profile: want, Fields: fields, Detail: describeEdit(c.Profile, want)})
	}
}

// hold gives nothing to someone whose row has a problem, and still takes away.
func (d *decision) hold(p *person) {
	d.attend(heldRows, held(p), p, p.doubts...)
	if !p.isCurrent() {
		d.endAccess(p)
		return
	}
	if p.memory().State == "" {
		d.remember(p, Current, false)
	}
	for _, c := range p.accounts {
		// A manager has let them in ahead of the list, so the end of the hold must not undo a later lock-out.
		if c.Listed.State.isAway() && !c.Listed.KeptOut && c.Status.HasAccess() && !c.MayBeDeactivated() {
			c.Listed.KeptOut = true
			d.Relearned++
		}
		if c.Status.HasAccess() && len(c.Unreadable) == 0 {
			d.editTo(p, p.memory().State, c, d.policy.grantFor(&p.Row, c.address(), c.Profile).withoutLost(c.Profile))
		}
	}
}

func (d *decision) keepOut(p *person, c *candidate) {
	d.remember(p, Current, true)
	d.attend(lockOuts, lockedOut(p, c), p)
}

func (d *decision) leaveOwner(p *person) {
	d.remember(p, Current, false)
	if p.Standing == roster.Left || p.Standing == roster.Suspended {
		d.attend(owners, ownerIsGone(p), p, p.accounts...)
	}
}

// remember records today's row on each of the person's accounts.
func (d *decision) remember(p *person, state State, keptOut bool) {
	now, isNews := p.listedAs(Listed{State: state, KeptOut: keptOut, Resends: p.memory().Resends}), false
	if state.isAway() {
		now.Resends = 0 // Their return starts a new count, whoever sends its invitation.
	}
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

// listedAs is the person as today's row has them, with a history.
func (p *person) listedAs(history Listed) Listed {
	l := p.listed()
	l.State, l.KeptOut, l.Resends, l.Adopted = history.State, history.KeptOut, history.Resends, history.Adopted
	return l
}

// change adds a change that leaves the person in a state.
func (d *decision) change(p *person, state State, change Change) {
	change.person, change.Person = p, p.listedAs(Listed{State: state, Resends: change.Person.Resends, Adopted: p.adopts})
	change.wasLeaver = p.wasLeaver()
	if p.Override.Reason != "" && p.Override.Blocked == (change.Action == Deactivate) {
		change.Detail += " (" + p.Override.Reason + ")"
	}
	change.sentence = words.Printable(change.describe())
	d.Changes = append(d.Changes, change)
}

// bestRemaining returns the account that says where a person stands once this run's removals are made.
func (d *decision) bestRemaining(p *person) *candidate {
	for _, c := range p.accounts {
		// If this run revokes their newest invitation, the lapsed ones before it decide nothing.
		if !d.ending[c] && (c.Status.HasAccess() || !d.ending[p.accounts[0]]) {
			return c
		}
	}
	return nil
}

// otherHolder returns someone else's account that keeps a person from being invited at their email address.
func (d *decision) otherHolder(p *person) *candidate {
	for _, c := range d.atAddress[p.Email] {
		if d.standsInTheWay(c, p) {
			return c
		}
		// Workaround(same-user-id): an earlier invitation shows where the next would lead.
		if user := d.users[c.UserID]; user != nil && d.standsInTheWay(user, p) {
			return user
		}
	}
	return nil
}

func (d *decision) standsInTheWay(c *candidate, p *person) bool {
	return c.belongsTo != p && (c.Status.Joined() || c.Status.IsPending() && !d.ending[c])
}

func (p *person) wasLeaver() bool {
	return p.memory().State.isLeaver() || p.hasLeft && len(p.accounts) == 0
}

func (p *person) isOwner() bool {
	return slices.ContainsFunc(p.accounts, func(c *candidate) bool { return c.Status.HasAccess() && c.Profile.IsOwner() })
}

// isMisdirected is false once adopt says that the former user's account is their own.
func (p *person) isMisdirected() bool {
	return p.memory().State == Misdirected && !p.adopts
}

// mayBeActive is for an account that looks as if it had no access.
func (c *candidate) mayBeActive() bool {
	mayHaveJoined := c.Status == directory.Revoked && c.MayHaveJoined && c.IsRemembered() && !c.Listed.State.isAway()
	return mayHaveJoined || c.MayBeReactivated()
}
