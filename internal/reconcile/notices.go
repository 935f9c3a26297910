package reconcile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// notice is one entry of the attention.
//
// None says whether an account with access has been accepted, unless the job remembers
// the account: a first plan is made again in its apply, and the two must agree.
type notice struct {
	kind   kind
	fact   string // who, and what is wrong
	advice string // what to do
}

// kind is a kind of notice, in the words that count those not shown.
type kind string

const (
	blocks            kind = "dismissals and blocks to check"
	heldRows          kind = "held rows"
	skippedCells      kind = "skipped cells"
	rowsToCheck       kind = "rows to check"
	doubts            kind = "rows and accounts that may be one person"
	takenAddresses    kind = "email addresses that someone else has"
	otherAddresses    kind = "people who have another email address in Avara"
	formerAccounts    kind = "people in a former user's account"
	strangers         kind = "people who have access without being current"
	lockOuts          kind = "people who are current without having access"
	owners            kind = "owners who should have no access"
	unreadableRecords kind = "unreadable records"
	missingNPIs       kind = "people who need an NPI"
	unusedEntries     kind = "entries in the configuration that fit nobody"
)

const (
	checkForASlip = "Check the email addresses of both rows, as the column may have slipped."
	endOrExempt   = "End their access in Avara's dashboard, or add the email address to exempt."
)

func held(p *person) notice {
	n := notice{kind: heldRows, fact: fmt.Sprintf("%s is held, because of %s", heldLabel(p), p.Problem)}
	var kept []string
	for _, c := range p.doubts {
		if c.hasAccess() && c.belongsTo == nil {
			kept = append(kept, "the access of "+c.label())
		}
	}
	if len(kept) > 0 {
		n.advice = "Until then, the job leaves in place what it might otherwise take away: " + words.List(kept, mostOfAKind) + "."
	}
	return n
}

// heldLabel may name nobody, as the problem names the row.
func heldLabel(p *person) string {
	switch {
	case p.shiftedAddress() != "":
		return label("Someone", p.shiftedAddress())
	case len(p.Shifted) > 0 || p.label() == p.List:
		return "Someone"
	default:
		return p.label()
	}
}

// shiftedAddress returns the email address among a row's shifted cells, as nothing else can be told there.
func (r *Row) shiftedAddress() string {
	i := slices.IndexFunc(r.Shifted, func(cell string) bool { return strings.Contains(cell, "@") })
	if i < 0 {
		return ""
	}
	return r.Shifted[i]
}

func doubt(p *person, c *candidate) notice {
	row := p.label()
	if p.EmployeeID != "" && p.Email != "" {
		row += " at " + p.Email
	}
	if p.Reason != "" {
		row += ", whose access should end,"
	}
	ifSame := toAdopt(c, c.address())
	if p.Email != "" && p.Email != c.address() {
		ifSame += ", or make it their account in overrides to keep that email address"
	}
	otherwise := "invite " + p.Profile.Name() + " in Avara's dashboard"
	switch {
	case !p.isCurrent() || len(p.accounts) > 0:
		otherwise = "end the account's access in Avara's dashboard, or add its email address to exempt"
	case c.address() == p.Email:
		otherwise = "give " + p.Profile.Name() + " another email address"
	}
	return notice{
		kind:   doubts,
		fact:   fmt.Sprintf("%s may or may not be Avara's %s, so both are left alone", row, c.label()),
		advice: fmt.Sprintf("If they are one person, %s. If not, %s.", ifSame, otherwise),
	}
}

func doubtAfterSlip(p *person, c, colleague *candidate) notice {
	return notice{
		kind:   doubts,
		fact:   fmt.Sprintf("%s may be Avara's %s, but has the email address of %s, so the job leaves them alone", p.label(), c.label(), colleague.label()),
		advice: checkForASlip,
	}
}

func addressTaken(p *person, holder *candidate, outcome string) notice {
	whose := "an account in the name of " + holder.Profile.Name()
	if holder.Profile.Name() == "" {
		whose = "a former user's account"
	}
	fact := fmt.Sprintf("%s %s: %s leads to %s", p.label(), outcome, p.Email, whose)
	// With a row of their own, they are not one person, and adopt would hand over a colleague's account.
	if holder.hasRow() && holder.belongsTo.isEmployed() {
		return notice{kind: takenAddresses, fact: fact + ", who has another row", advice: checkForASlip}
	}
	return notice{
		kind:   takenAddresses,
		fact:   fact,
		advice: fmt.Sprintf("If they are one person, %s. If not, give %s another email address.", toAdopt(holder, "the email address"), p.Profile.Name()),
	}
}

func toAdopt(c *candidate, address string) string {
	if c.Listed.Adopted {
		return "take " + address + " out of adopt, where it has been used up, apply, and add it again"
	}
	return "add " + address + " to adopt"
}

func addressPassedOn(p *person, user *candidate, other *person) notice {
	return notice{
		kind:   takenAddresses,
		fact:   fmt.Sprintf("%s is back, but stays deactivated: their account is at %s, which the list now has for %s", p.label(), user.address(), other.label()),
		advice: "In Avara's dashboard, reactivate them and change the email address to " + p.Email + ".",
	}
}

func otherAddress(p *person, c *candidate) notice {
	return notice{
		kind:   otherAddresses,
		fact:   fmt.Sprintf("%s has the email address %s on the list, but %s in Avara, where the job cannot change it", p.label(), p.Email, c.address()),
		advice: "Change it in Avara's dashboard, or correct the list.",
	}
}

func adminByNewAddress(p *person, c *candidate) notice {
	return notice{
		kind:   otherAddresses,
		fact:   fmt.Sprintf("%s was invited at %s, and the list now has them at %s as an admin", p.label(), c.address(), p.Email),
		advice: "If that is right, invite them there in Avara's dashboard. If not, correct the list.",
	}
}

func joinedMisdirected(p *person) notice {
	return notice{
		kind: formerAccounts,
		fact: p.label() + " has accepted an invitation that led to a former user's account",
		advice: "If the account is their own, add " + p.Email + " to adopt. " +
			"If not, deactivate it in Avara's dashboard, and give them another email address.",
	}
}

func lockOut(p *person, c *candidate) notice {
	what := "their invitation was revoked"
	undo := "invite them again"
	switch {
	case c.HasUnconfirmedDeactivation():
		what = "Avara refused to deactivate them while they were away, so they may have been deactivated"
		undo = "have them sign in once you have reactivated them"
	case c.Status == directory.Deactivated:
		what = "they were deactivated"
		undo = "reactivate them"
	}
	return notice{
		kind: lockOuts,
		fact: fmt.Sprintf("%s is current on the list, but %s outside this job", p.label(), what),
		advice: fmt.Sprintf("If that was a mistake, %s in Avara's dashboard. If not, have HR update the list, or set blocked for %s in overrides.",
			undo, c.address()),
	}
}

func withoutAccess(p *person) notice {
	return notice{kind: lockOuts, fact: p.label() + " is current on the list, but has no access", advice: "Invite them in Avara's dashboard."}
}

func ownerIsGone(p *person) notice {
	return notice{
		kind:   owners,
		fact:   fmt.Sprintf("%s should have no access (%s), but is Avara's owner, whom the job never changes", p.label(), p.Reason),
		advice: "Hand ownership to someone else in Avara's dashboard.",
	}
}

func unreadable(p *person, c *candidate) notice {
	return notice{
		kind:   unreadableRecords,
		fact:   fmt.Sprintf("%s is not edited: Avara's record of them has a missing or malformed %s", p.label(), strings.Join(c.Unreadable, ", ")),
		advice: "Correct it in Avara's dashboard.",
	}
}

func lackOfNPI(p *person) notice {
	return notice{
		kind:   missingNPIs,
		fact:   p.label() + " may not create reports, as that needs an NPI",
		advice: "Add one to their row, to overrides, or in Avara's dashboard.",
	}
}

func filteredWithAccess(c *candidate) notice {
	return notice{
		kind:   strangers,
		fact:   c.label() + " has access, but a filter (only or except) leaves out their row",
		advice: "End their access in Avara's dashboard, or set include for them in overrides.",
	}
}

func earlyAccess(p *person, c *candidate) notice {
	return notice{
		kind:   strangers,
		fact:   c.label() + " has access, but " + p.Reason,
		advice: "End their access in Avara's dashboard, have HR correct the date, or raise invite_days_before.",
	}
}

func atLeaversAddress(c *candidate, leaver *person) notice {
	return notice{
		kind:   strangers,
		fact:   fmt.Sprintf("%s has access, and the list has that email address for %s: %s", c.label(), leaver.label(), leaver.Reason),
		advice: fmt.Sprintf("If they are one person, %s. If not: %s", toAdopt(c, "the email address"), endOrExempt),
	}
}

func notOnTheList(c *candidate) notice {
	return notice{
		kind:   strangers,
		fact:   c.label() + " has access, but is not on the list",
		advice: "Have HR add them, or end their access in Avara's dashboard. If the account is never to be on a list, add its email address to exempt.",
	}
}

func exemptLeaver(p *person, c *candidate) notice {
	return notice{
		kind:   strangers,
		fact:   c.label() + " is exempt, and keeps their access although " + p.Reason,
		advice: "Take them out of exempt, and the job ends it. If they are to stay, first put them on an extra list.",
	}
}

func namesakeWithAccess(c *candidate, blocked *person) notice {
	return notice{
		kind: blocks,
		fact: fmt.Sprintf("%s has access, and the name of %s, who is %s", c.label(), blocked.label(), blocked.Reason),
		advice: fmt.Sprintf(`If they are one person, add %s to %s too. If not, give it an entry in overrides, such as { reason = "Another person" }.`,
			c.address(), blocked.block.argument()),
	}
}

func unusedAdmin(address string) notice {
	return notice{kind: unusedEntries, fact: address + " is in admins, but no row has that email address", advice: "Correct it, or take it out of admins."}
}

func unusedAdoption(address string) notice {
	return notice{
		kind:   unusedEntries,
		fact:   address + " is in adopt, but links no row to an account, and is not invited",
		advice: "If the row and the account have different email addresses, use account in overrides. If not, take it out of adopt.",
	}
}

func unusedAccount(p *person) notice {
	return notice{
		kind:   unusedEntries,
		fact:   fmt.Sprintf("%s has the account %s in overrides, but Avara has no account of theirs there", p.label(), p.Override.Account),
		advice: "Correct it, or take it out for this product, to have the job invite them.",
	}
}

func unusedKey(o Override) notice {
	n := notice{
		kind:   unusedEntries,
		fact:   fmt.Sprintf("%s is in %s, but no row and no account has that email address", o.Key, o.argument()),
		advice: "Correct it, or take it out of " + o.argument() + ".",
	}
	if o.isDismissal {
		n.advice += " If they have no account, and only the other product's lists have them, use blocked in its overrides."
	}
	return n
}

// unseenBlock is unusedKey for a run that lacks one of its lists.
func unseenBlock(o Override) notice {
	return notice{
		kind:   blocks,
		fact:   fmt.Sprintf("%s is in %s, but no account and no usable list has that email address", o.Key, o.argument()),
		advice: "If they have access, give the email address of their account too.",
	}
}

func unclearBlock(o Override) notice {
	return notice{
		kind:   blocks,
		fact:   fmt.Sprintf("%s is in %s, but the list does not show whose email address that is, so it ends nobody's access", o.Key, o.argument()),
		advice: "Correct the list, or give the email address of their account.",
	}
}

func unprovenBlock(o Override, p *person) notice {
	return notice{
		kind:   blocks,
		fact:   fmt.Sprintf("%s is kept out by %s in %s, although only an earlier row of theirs had that email address", p.label(), o.Key, o.argument()),
		advice: "If the entry is meant for them, change its key to " + p.Email + ". If not, change it to the right person's.",
	}
}
