package reconcile

import (
	"cmp"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// maxResends is how often in a row an expired invitation is sent again.
const maxResends = 3

// decision is a plan in the making.
type decision struct {
	*matching
	attention
	policy  Policy
	changes []Change

	ending  map[*candidate]bool // this run ends their access
	current map[string]*person  // those who may be given access, by email address

	// Workaround(deactivated-listed): until Avara has hidden one user, any user may be deactivated already.
	hidesDeactivated bool
}

func decide(m *matching, policy Policy) *decision {
	d := &decision{
		matching:         m,
		attention:        attention{remedy: newRemedy()},
		policy:           policy,
		ending:           map[*candidate]bool{},
		current:          map[string]*person{},
		hidesDeactivated: slices.ContainsFunc(m.accounts, func(c *candidate) bool { return c.IsHidden() }),
	}

	// Removals come first, as they may free an email address for someone else.
	var current []*person
	for _, p := range m.people {
		p.why = describeStanding(p)
		d.reportNotices(p)
		if !p.isPlainlyCurrent() {
			d.decideWithoutGiving(p)
			continue
		}
		d.reportSkipped(p)
		current = append(current, p)
		d.current[p.Email] = p
	}
	for _, p := range current {
		d.revokeAtFormerAddress(p)
		d.revokeMisdirected(p)
	}
	for _, p := range m.people {
		d.reportDoubts(p)
	}
	for _, p := range current {
		d.giveAccess(p)
	}

	for _, c := range m.accounts {
		if c.belongsTo != nil {
			d.completeMemory(c)
		}
	}
	return d
}

// isPlainlyCurrent reports whether the job may give someone access.
func (p *person) isPlainlyCurrent() bool {
	isUnclear := len(p.accounts) == 0 && len(p.doubts) > 0
	return p.isCurrent() && !p.getsNothing() && !p.isUntouched() && !p.isOwner() && !isUnclear
}

func (p *person) isUntouched() bool {
	return p.isExempt && len(p.accounts) == 0
}

// decideWithoutGiving decides for everyone who is not plainly current.
func (d *decision) decideWithoutGiving(p *person) {
	switch {
	case p.isUntouched():
	case p.isOwner():
		d.leaveOwner(p)
	case p.isHeld() && p.isCurrent():
		d.explain(held(p), p, p.doubts...)
		d.giveNothing(p)
	case p.isHeld():
		d.explain(held(p), p, p.doubts...)
		d.endAccess(p)
	case !p.isCurrent():
		d.endAccess(p)
	case p.namesakeOf != nil:
		d.giveNothing(p) // The audit names them.
	}
}

// completeMemory records what does not depend on any decision.
func (d *decision) completeMemory(c *candidate) {
	p := c.belongsTo
	c.CurrentOn = p.currentOn
	isAway := c.Listed.State.IsAway() || c.Status == directory.Deactivated
	switch {
	case c.isExempt || !c.IsRemembered():
		// The job does not manage this account, but its records can still say whose it is.
		c.Listed = p.listed().withHistoryOf(c.Listed)
	case isAway && !c.Grants.HasBaseline && c.Listed.State != Left:
		// They were away when the job first saw them, and their cells or their override may end before they are back.
		c.Grants = c.Grants.untilWritten(d.policy.targetFor(&p.Row, &c.Account).grants)
	}
}

func (p *person) getsNothing() bool {
	return p.isHeld() || p.namesakeOf != nil
}

// giveAccess decides for someone whom the list has as current.
func (d *decision) giveAccess(p *person) {
	best := d.bestRemaining(p)
	switch {
	case best == nil:
		d.invite(p, 0)
	case p.hasJoinedMisdirected(best):
		d.explain(joinedMisdirected(p), p, best)
	case p.isBack() && best.NeedsReactivation():
		d.reactivate(p, best)
	case p.lastListed().KeptOut && best.MayBeDeactivated():
		d.keepOut(p, best)
	case best.hasAccess():
		d.edit(p)
	default:
		d.followLapse(p, best)
	}
}

// followLapse decides for someone who is current, and whose best account has lost its access.
func (d *decision) followLapse(p *person, lapsed *candidate) {
	was := p.lastListed()
	hasNewAddress := was.State != unmanaged && !lapsed.Status.Joined() && !p.hasAddress(lapsed.address())
	// A new email address may be a slip, so it does not undo a lock-out that an earlier run has seen.
	isLockedOut := was.KeptOut && lapsed.Status == directory.Revoked
	switch {
	case p.isBack(), hasNewAddress && !isLockedOut, p.isMisdirected():
		d.invite(p, 0)
	case lapsed.Status == directory.Expired && was.Resends < maxResends:
		d.invite(p, was.Resends+1)
	case lapsed.Status == directory.Expired, lapsed.Status == directory.Rejected, p.isExempt:
		p.rememberRow(listedAsCurrent)
	default:
		d.keepOut(p, lapsed)
	}
}

// endAccess decides for someone who is suspended, is blocked, has left, or is left out.
func (d *decision) endAccess(p *person) {
	// A row that is left out says nothing about access that the list never gave.
	wasNeverGiven := p.isLeftOut() && p.lastListed().State == unmanaged
	if len(p.accounts) == 0 || wasNeverGiven {
		return
	}
	for i, c := range p.accounts {
		isUncertain := i == 0 && c.mayBeActive()
		if c.hasAccess() || isUncertain {
			d.ending[c] = true
			d.add(p, Change{
				Action:         Deactivate,
				Account:        *c.stored,
				Detail:         p.Reason,
				ExpectsRefusal: !d.hidesDeactivated && !c.SignedInSinceRefusal,
			})
		}
	}
	p.rememberRow(p.whoEndedAccess(), p.whyAway())
}

func (p *person) whyAway() event {
	switch {
	case p.isMarkedAsLeft():
		return markedAsLeft
	case p.isInAFile():
		return markedAsPaused
	default:
		return rowMissing
	}
}

// whoEndedAccess tells whether someone who is away had lost their access before the list ended it.
func (p *person) whoEndedAccess() event {
	was := p.lastListed().State
	best := p.accounts[0]
	switch {
	case best.hasAccess() && best.HasUnconfirmedDeactivation():
		return nothingNew
	case best.hasAccess(), was == Current && best.Status == directory.Expired:
		return leftToTheJob
	case was == Current, was == unmanaged && best.Status == directory.Rejected:
		return endedByOthers
	default:
		return nothingNew
	}
}

// revokeAtFormerAddress is the first half of moving an invitation.
func (d *decision) revokeAtFormerAddress(p *person) {
	staysInTheWay := func(c *candidate) bool { return d.standsInTheWay(c, p) && !d.isMoving(c) }
	if slices.ContainsFunc(d.atAddress[p.Email], staysInTheWay) {
		return
	}
	for _, c := range where(p.accounts, d.isMoving) {
		d.revoke(p, c, "their email address is now "+p.Email)
	}
	// If the move ends at their own user, they need no invitation, and that account says where they stand.
	ownUser := slices.IndexFunc(p.accounts, func(c *candidate) bool { return c.Status.Joined() && p.hasAddress(c.address()) })
	if ownUser > 0 && d.ending[p.accounts[0]] {
		p.accounts[0], p.accounts[ownUser] = p.accounts[ownUser], p.accounts[0]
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
	d.add(p, Change{Action: Revoke, Account: *invitation.stored, Detail: why})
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
		staysAdmin := isAdmin(c.Profile) && d.policy.Admins[p.Email]
		return staysAdmin || p.hasAddress(c.address())
	}
	return len(p.accounts) > 0 && !slices.ContainsFunc(p.accounts, isProof) && isAdmin(d.policy.invitationFor(p).Profile)
}

// invite plans an invitation. resends counts it among those that are sent again in a row, and is 0 for a new one.
func (d *decision) invite(p *person, resends int) {
	want := d.policy.invitationFor(p)
	p.rememberRow(firstListed)
	if !d.mayInvite(p) {
		return
	}
	change := Change{Action: Invite, Profile: want.Profile, Detail: describeInvitation(p, want.Profile, resends), grants: want.grants}
	if resends > 0 {
		change.Action = Resend
		change.Person.Resends = resends
	}
	for _, c := range p.accounts {
		change.Earlier = append(change.Earlier, c.Account)
	}
	for _, c := range slices.Concat(p.accounts, d.atAddress[p.Email]) {
		if d.ending[c] {
			change.Replaces = append(change.Replaces, c.Account)
		}
	}
	d.add(p, change)
	d.reportLackOfNPI(p, want)
}

// mayInvite reports whatever keeps someone from being invited.
func (d *decision) mayInvite(p *person) bool {
	holder := d.otherHolder(p)
	switch {
	case p.isExempt:
	case holder != nil:
		d.reportTakenAddress(p, holder, "is held")
	case d.newAddressMakesAdmin(p):
		d.explain(adminByNewAddress(p, p.accounts[0]), p)
	case d.lacksPromisedAccount(p): // reportUnusedEntries says so.
	default:
		return true
	}
	return false
}

// lacksPromisedAccount reports whether the configuration says that someone has an account, and none is found.
func (d *decision) lacksPromisedAccount(p *person) bool {
	hasNothingToAdopt := p.adopts && len(d.atAddress[p.Email]) == 0 && p.standIn == nil
	return len(p.accounts) == 0 && (p.Override.Account != "" || hasNothingToAdopt)
}

func (d *decision) reactivate(p *person, user *candidate) {
	p.rememberRow() // They stay away until it is done.
	// Whoever has the account's email address now could use it to sign in.
	other := d.current[user.address()]
	if other != nil && other != p {
		d.explain(addressPassedOn(p, user, other), p)
		return
	}
	want := d.policy.updateFor(p, user)
	d.add(p, Change{
		Action:         Reactivate,
		Account:        *user.stored,
		Profile:        want.Profile,
		Fields:         want.fields,
		Detail:         describeReactivation(p, want.Profile, user),
		ExpectsRefusal: !user.IsHidden(),
		grants:         want.grants,
	})
	user.Grants = user.Grants.untilWritten(want.grants)
	d.reportLackOfNPI(p, want)
	d.checkAddress(p, user)
}

func (d *decision) edit(p *person) {
	isEdited := false
	for _, c := range p.accounts {
		switch {
		case !c.hasAccess() || d.ending[c]:
		case len(c.Unreadable) > 0:
			d.explain(unreadable(p, c), p)
		default:
			want := d.policy.updateFor(p, c)
			if d.editTo(p, c, want) {
				isEdited = true
			} else {
				c.Grants = want.grants
				c.BeforeEdit = nil
			}
			d.reportLackOfNPI(p, want)
			d.checkAddress(p, c)
		}
	}
	p.why = describeStanding(p) // Whatever else needs attention, that is why they have access.

	if isEdited && p.lastListed().State == Left {
		p.rememberRow(leftToTheJob) // They stay a leaver until their old privileges are gone.
	} else {
		p.rememberRow(listedAsCurrent)
	}
}

// editTo plans the edit that an account needs, and reports whether there is one.
func (d *decision) editTo(p *person, c *candidate, want target) bool {
	fields := c.Profile.Differences(want.Profile)
	if len(fields) == 0 {
		return false
	}
	d.add(p, Change{
		Action:  Edit,
		Account: *c.stored,
		Profile: want.Profile,
		Fields:  fields,
		Detail:  describeEdit(&c.Account, want.Profile),
		grants:  want.grants,
	})
	c.Grants = c.Grants.untilWritten(want.grants)
	return true
}

// giveNothing decides for someone who is current, but in doubt. It still takes privileges away.
func (d *decision) giveNothing(p *person) {
	if p.lastListed().State == unmanaged {
		p.rememberRow(listedAsCurrent)
	}
	for _, c := range where(p.accounts, (*candidate).hasAccess) {
		// The end of the doubt must not undo a later lock-out.
		if c.Listed.State.IsAway() && !c.MayBeDeactivated() {
			c.moveOn(letInEarly)
		}
		if len(c.Unreadable) == 0 {
			want := d.policy.targetFor(&p.Row, &c.Account)
			want.Profile = downgradesOnly(c.Profile, want.Profile)
			d.editTo(p, c, want)
		}
	}
}

func (d *decision) keepOut(p *person, c *candidate) {
	p.rememberRow(lockedOut)
	d.explain(lockOut(p, c), p)
}

func (d *decision) leaveOwner(p *person) {
	p.rememberRow(listedAsCurrent)
	if p.Standing == roster.Left || p.Standing == roster.Suspended {
		d.explain(ownerIsGone(p), p, p.accounts...)
	}
}

// rememberRow records today's row on each of the person's accounts, with their standing after some events.
func (p *person) rememberRow(events ...event) {
	now := p.listed().withHistoryOf(p.lastListed())
	for _, e := range events {
		now.Standing = now.after(e)
	}
	if now.State.IsAway() {
		now.Resends = 0 // Their return starts a new count, whoever sends its invitation.
	}
	for _, c := range p.accounts {
		now.Adopted = c.Listed.Adopted || c.adopted
		c.Listed = now
	}
}

// add completes a change, and adds it to the plan.
func (d *decision) add(p *person, change Change) {
	change.person = p
	change.Person = p.listed().withHistoryOf(Listed{Resends: change.Person.Resends, Adopted: p.adopts})
	change.isReturn = change.Action.IsAddition() && p.mayBeFromOldExport()
	if change.Action != Deactivate {
		change.Detail += p.Override.reasonInBrackets()
	}
	change.sentence = words.Printable(change.describe())
	d.changes = append(d.changes, change)
	p.waitingChange = cmp.Or(p.waitingChange, change.sentence)
}

// bestRemaining returns the account that says where a person stands once this run's removals are made.
func (d *decision) bestRemaining(p *person) *candidate {
	for _, c := range p.accounts {
		// If this run revokes their newest invitation, the lapsed ones before it decide nothing.
		decides := c.hasAccess() || !d.ending[p.accounts[0]]
		if decides && !d.ending[c] {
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
		user := d.users[c.UserID]
		if user != nil && d.standsInTheWay(user, p) {
			return user
		}
	}
	return nil
}

func (d *decision) standsInTheWay(c *candidate, p *person) bool {
	staysPending := c.Status.IsPending() && !d.ending[c]
	return c.belongsTo != p && (c.Status.Joined() || staysPending)
}

// isBack reports whether the lists ended a current person's access, and may give it back.
func (p *person) isBack() bool {
	was := p.lastListed()
	return was.State.IsAway() && !was.KeptOut
}

func (p *person) isOwner() bool {
	return slices.ContainsFunc(p.accounts, func(c *candidate) bool { return c.hasAccess() && c.Profile.IsOwner() })
}

// isMisdirected reports whether their invitation leads into a former user's account, unless adopt says that it is their own.
func (p *person) isMisdirected() bool {
	return p.lastListed().State == Misdirected && !p.adopts
}

func (p *person) hasJoinedMisdirected(best *candidate) bool {
	isInTheWay := best.hasAccess() || best.address() == p.Email
	return p.isMisdirected() && best.Status.Joined() && isInTheWay
}

// mayBeActive is for an account that looks as if it had no access.
func (c *candidate) mayBeActive() bool {
	wasCurrent := c.IsRemembered() && !c.Listed.State.IsAway()
	mayHaveJoined := c.Status == directory.Revoked && c.MayHaveJoined && wasCurrent
	return mayHaveJoined || c.MayBeReactivated()
}
