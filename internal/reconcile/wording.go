package reconcile

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// Sentence says what the change does, for whom, and why.
func (c Change) Sentence() string {
	who := c.Person.Label()
	at := who + " at " + c.Person.Address
	if c.Person.EmployeeID == "" {
		at = c.Person.Name() + " at " + c.Person.Address
	}
	switch c.Action {
	case Deactivate:
		return fmt.Sprintf("Deactivate %s: %s", who, c.Detail)
	case Revoke:
		return fmt.Sprintf("Revoke the invitation of %s at %s: %s", who, c.Account.address(), c.Detail)
	case Invite:
		return fmt.Sprintf("Invite %s, %s", at, c.Detail)
	case Resend:
		return fmt.Sprintf("Invite %s again, %s", at, c.Detail)
	case Reactivate:
		return fmt.Sprintf("Reactivate %s, %s", who, c.Detail)
	default:
		return fmt.Sprintf("Edit %s: %s", who, c.Detail)
	}
}

// Label names a person, as in "Dan Evans (104)".
func (l Listed) Label() string {
	return label(l.Name(), cmp.Or(l.EmployeeID, l.Address))
}

func (a *Account) label() string {
	return label(a.Profile.Name(), cmp.Or(a.address(), a.UserID))
}

func label(name, key string) string {
	if name == "" || key == "" {
		return name + key
	}
	return name + " (" + key + ")"
}

// describeProfile gives the role, and each field that differs from a plain invitation's.
func describeProfile(p profile.Profile) string {
	parts := []string{"as " + p.ClinicRole}
	usual := plainInvitation.With([]string{"first_name", "last_name", "clinic_role"}, p)
	for _, edit := range usual.Edits(p) {
		parts = append(parts, edit.Field+" "+edit.To)
	}
	return strings.Join(parts, ", ")
}

func describeInvitation(p profile.Profile, resends int) string {
	if resends == 0 {
		return describeProfile(p)
	}
	return fmt.Sprintf("%s: the last invitation expired (resend %d of %d)", describeProfile(p), resends, maxResends)
}

func describeReactivation(p *person, user *candidate) string {
	if user.Profile.Name() == "" { // Avara shows nothing of them.
		return describeProfile(p.Profile)
	}
	detail := describeProfile(wanted(&p.Entry, user.Profile))
	if !user.Profile.HasNameOf(p.Profile) {
		detail += ": the account was in the name of " + user.Profile.Name()
	}
	return detail
}

func describeEdit(have, want profile.Profile) string {
	var parts []string
	for _, edit := range have.Edits(want) {
		parts = append(parts, fmt.Sprintf("%s %s -> %s", edit.Field, cmp.Or(edit.From, "(none)"), edit.To))
	}
	return strings.Join(parts, ", ")
}

// Each sentence says who, what is wrong, and what to do. None says whether an
// account with access has been accepted, unless the job remembers the account:
// a first plan is made again in its apply, and the two must agree.

func (d *decision) attend(sentence string) {
	d.Attention = append(d.Attention, sentence)
}

func (d *decision) reportDoubts(p *person) {
	for _, c := range p.doubts {
		if p.Standing == roster.Active || c.Status.HasAccess() && !c.Profile.IsOwner() {
			d.attend(doubt(p, c))
		}
	}
}

func (d *decision) reportTakenAddress(p *person, holder *candidate, outcome string) {
	d.reported[holder] = true
	d.attend(addressTaken(p, holder, outcome))
}

// checkAddress reports an account that the job cannot move to its person's address.
func (d *decision) checkAddress(p *person, c *candidate) {
	switch holder := d.otherHolder(p); {
	case c.address() == p.Email:
	case holder != nil:
		d.reportTakenAddress(p, holder, "stays at "+c.address())
	default:
		d.attend(fmt.Sprintf("%s has the email address %s on the list, but %s in Avara, where the job cannot change it. Change it in Avara's dashboard, or correct the list.",
			p.listed().Label(), p.Email, c.address()))
	}
}

func (d *decision) reportStrangers() {
	leavers := map[string]*person{}
	for _, p := range d.people {
		if other := leavers[p.Email]; p.Standing != roster.Active && (other == nil || p.listed().Label() < other.listed().Label()) {
			leavers[p.Email] = p
		}
	}
	for _, c := range d.accounts {
		isAccountedFor := c.inDoubt || d.reported[c] || c.owner != nil && (c.owner.Standing != roster.Excluded || c.IsRemembered() || d.isExempt(c.owner))
		if c.Status.HasAccess() && !isAccountedFor && !c.Profile.IsOwner() && !d.policy.Exempt[c.address()] {
			d.attend(stranger(c, leavers[c.address()]))
		}
	}
}

func (d *decision) reportUnknownAdmins() {
	listed := Set{}
	for _, p := range d.people {
		listed[p.Email] = listed[p.Email] || p.Row > 0
	}
	for address := range d.policy.Admins {
		if !listed[address] && !d.policy.Exempt[address] {
			d.attend(fmt.Sprintf("%s is in admins, but no row has that email address. Correct it, or take it out of admins.", address))
		}
	}
}

func stranger(c *candidate, leaver *person) string {
	const remedy = "End their access in Avara's dashboard, or add the email address to exempt."
	switch {
	case c.owner != nil:
		return fmt.Sprintf("%s has access, but %s. %s", c.label(), c.owner.Reason, remedy)
	case leaver != nil:
		return fmt.Sprintf("%s has access, and the list has that email address for %s: %s. If they are one person, %s. If not: %s",
			c.label(), leaver.listed().Label(), leaver.Reason, toAdopt(c, "the email address"), remedy)
	default:
		return fmt.Sprintf("%s has access, but is not on the list. Have HR add them, end their access in Avara's dashboard, or add the email address to exempt.", c.label())
	}
}

func doubt(p *person, c *candidate) string {
	otherwise := "invite " + p.Profile.Name() + " in Avara's dashboard"
	switch {
	case p.Standing != roster.Active || len(p.accounts) > 0:
		otherwise = "end the account's access in Avara's dashboard, or add its email address to exempt"
	case c.address() == p.Email:
		otherwise = "give " + p.Profile.Name() + " another email address"
	}
	row := p.listed().Label()
	if p.EmployeeID != "" && p.Email != "" {
		row += " at " + p.Email
	}
	if p.Reason != "" {
		row += ", whose access should end,"
	}
	return fmt.Sprintf("%s may or may not be Avara's %s, so both are left alone. If they are one person, %s. If not, %s.", row, c.label(), toAdopt(c, c.address()), otherwise)
}

func addressTaken(p *person, holder *candidate, outcome string) string {
	whose := "an account in the name of " + holder.Profile.Name()
	if holder.Profile.Name() == "" {
		whose = "a former user's account"
	}
	return fmt.Sprintf("%s %s: %s leads to %s. If they are one person, %s. If not, give %s another email address.",
		p.listed().Label(), outcome, p.Email, whose, toAdopt(holder, "the email address"), p.Profile.Name())
}

func toAdopt(c *candidate, address string) string {
	if c.Listed.Adopted {
		return "take " + address + " out of adopt, where it has been used up, apply, and add it again"
	}
	return "add " + address + " to adopt"
}

func addressPassedOn(p *person, user *candidate, other *person) string {
	return fmt.Sprintf("%s is back, but stays deactivated: their account is at %s, which the list now has for %s. In Avara's dashboard, reactivate them and change the email address to %s.",
		p.listed().Label(), user.address(), other.listed().Label(), p.Email)
}

func joinedMisdirected(p *person) string {
	return fmt.Sprintf("%s has accepted an invitation that led to a former user's account. If the account is their own, add %s to adopt. "+
		"If not, deactivate it in Avara's dashboard, and give them another email address.", p.listed().Label(), p.Email)
}

func lockedOut(p *person, c *candidate) string {
	what, undo := "their invitation was revoked", "invite them again"
	if c.Status == directory.Deactivated {
		what, undo = "they were deactivated", "reactivate them"
	}
	return fmt.Sprintf("%s is current on the list, but %s outside this job. If that was a mistake, %s in Avara's dashboard. If not, have HR update the list, or add %s to exempt.",
		p.listed().Label(), what, undo, p.Email)
}

func ownerIsGone(p *person) string {
	return fmt.Sprintf("%s should have no access (%s), but is Avara's owner, whom the job never changes. Hand ownership to someone else in Avara's dashboard.", p.listed().Label(), p.Reason)
}

func unreadable(p *person, c *candidate) string {
	return fmt.Sprintf("%s is not edited: Avara's record of them has a missing or malformed %s. Correct it in Avara's dashboard.", p.listed().Label(), strings.Join(c.Unreadable, ", "))
}

func held(p *person) string {
	sentence := fmt.Sprintf("%s is held, because of %s", cmp.Or(p.listed().Label(), "Someone"), p.Problem)
	var kept []string
	for _, c := range slices.Concat(p.accounts, p.doubts) {
		switch {
		case !c.Status.HasAccess():
		case c.owner == nil:
			kept = including(kept, slices.Concat([]string{"the access of " + c.label()}, privilegesLost(p, c))...)
		case p.Standing == roster.Suspended:
			kept = including(kept, slices.Concat([]string{"their access"}, privilegesLost(p, c))...)
		default:
			kept = including(kept, privilegesLost(p, c)...)
		}
	}
	if len(kept) > 0 {
		sentence += " Until then, the job leaves in place what it might otherwise take away: " + strings.Join(kept, ", ") + "."
	}
	return sentence
}

func privilegesLost(p *person, c *candidate) (lost []string) {
	have, want := c.Profile, wanted(&p.Entry, c.Profile)
	if profile.Level(have.Level) == profile.Admin && want.Level != profile.Admin {
		lost = append(lost, "level admin")
	}
	for _, field := range profile.FlagFields {
		if *field.In(&have) && !*field.In(&want) {
			lost = append(lost, field.Name)
		}
	}
	return lost
}
