package reconcile

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// auditor knows what the changes leave behind, and nothing of why they were made.
type auditor struct {
	*attention
	product profile.Product

	openAccounts   map[*candidate]bool // those with access
	peopleLetIn    map[*person]bool
	exceptions     []string
	unexplained    []*candidate
	mainListLeaver map[string]*Row // by name
}

// audit is the last step, and keeps a green run true. It compares each row and each account with what the changes
// leave behind. Whoever differs, and is not named yet, goes into the attention, or else into the exceptions that it returns.
func audit(m *matching, changes []Change, attention *attention, policy Policy) []string {
	a := auditor{attention: attention, product: policy.Product, mainListLeaver: mainListLeavers(m.people)}
	a.openAccounts, a.peopleLetIn = accessAfter(m, changes)
	for _, p := range m.people {
		a.checkPerson(p)
	}
	for _, c := range m.accounts {
		a.checkAccount(c)
	}
	if len(a.unexplained) > 0 {
		a.reportStrangers(a.unexplained, m.people)
	}
	return union(a.exceptions, nil)
}

// accessAfter returns the accounts and the people that have access once the changes are made.
func accessAfter(m *matching, changes []Change) (accounts map[*candidate]bool, people map[*person]bool) {
	accounts = map[*candidate]bool{}
	people = map[*person]bool{}
	ended := Set{}
	for _, change := range changes {
		if change.Action.IsRemoval() {
			ended[change.Account.id()] = true
		} else if change.Action != Edit {
			people[change.person] = true
		}
	}
	for _, c := range m.accounts {
		if c.hasAccess() && !ended[c.id()] {
			accounts[c] = true
			people[c.belongsTo] = true
		}
	}
	return accounts, people
}

func mainListLeavers(people []*person) map[string]*Row {
	leavers := map[string]*Row{}
	for _, p := range people {
		for _, row := range p.all() {
			if row.List != "" || !row.isMarkedAsLeft() {
				continue
			}
			for _, name := range p.knownBy.names {
				if leavers[name] == nil || row.label() < leavers[name].label() {
					leavers[name] = row
				}
			}
		}
	}
	return leavers
}

func (a *auditor) checkPerson(p *person) {
	switch {
	case p.isBlocked():
		a.except(describeBlocked(p, a.product))
	case !p.isCurrent():
	case a.peopleLetIn[p]:
		a.checkForgottenRow(p)
	case p.isNamed:
	case p.isExempt:
		p.why = a.except(p.label() + " is current, but exempt, so the job gives them no access")
	case p.namesakeOf != nil:
		p.why = a.except(describeNamesake(p))
	case p.lastStatus() == directory.Rejected:
		p.why = a.except(p.label() + " is current, but declined their invitation")
	case p.lastStatus() == directory.Expired:
		p.why = a.except(p.label() + " is current, but all their invitations expired")
	default:
		a.explain(withoutAccess(p), p)
	}
}

// checkForgottenRow names someone who has left the main list, and stays in through another.
func (a *auditor) checkForgottenRow(p *person) {
	leaver := firstUnder(p.knownBy.names, a.mainListLeaver)
	if p.List != "" && leaver != nil {
		p.why = a.except(fmt.Sprintf("%s has access through %s, although the main list has %s as left: %s",
			p.label(), ListTitle(p.List), leaver.label(), leaver.Reason))
	}
}

func (a *auditor) checkAccount(c *candidate) {
	p := c.belongsTo
	isCurrent := p != nil && p.isCurrent()
	a.checkNamesake(c)
	switch {
	case isCurrent:
	case c.HasUnconfirmedDeactivation():
		a.exceptAccount(c, "should have no access, but Avara has not confirmed their deactivation. Its dashboard shows whether they are active")
	case !a.openAccounts[c] || c.isNamed:
	case c.isExempt && c.hasRow() && p.isMarkedAsLeft():
		a.explain(exemptLeaver(p, c), p, c)
	case c.isExempt:
		a.exceptAccount(c, "is exempt, and keeps their access although "+whyNotCurrent(p))
	case c.Profile.IsOwner():
		a.exceptAccount(c, "is Avara's owner, and keeps their access although "+whyNotCurrent(p))
	default:
		a.unexplained = append(a.unexplained, c)
	}
}

func (a *auditor) checkNamesake(c *candidate) {
	n := c.namesake
	if c.belongsTo != nil {
		n = c.belongsTo.namesake
	}
	switch {
	case n.clearedFrom != nil && a.openAccounts[c]:
		a.except(fmt.Sprintf("%s has the name of %s, who is %s. Their own entry in overrides says that they are someone else, so they keep their access",
			c.label(), n.clearedFrom.label(), n.clearedFrom.Reason))
	case n.namesakeOf == nil:
	case a.openAccounts[c]:
		a.explain(namesakeWithAccess(c, n.namesakeOf), c.belongsTo, c)
	case c.hasAccess(): // Their access ends in this run, unless that is stopped.
		a.aboutBlocks = append(a.aboutBlocks, namesakeWithAccess(c, n.namesakeOf))
	}
}

// except adds an exception, and returns it.
func (a *auditor) except(text string) string {
	a.exceptions = append(a.exceptions, words.Printable(text+"."))
	return text
}

func (a *auditor) exceptAccount(c *candidate, text string) {
	c.why = a.except(c.label() + " " + text)
	if c.belongsTo != nil {
		c.belongsTo.why = c.why
	}
}

func (p *person) lastStatus() directory.Status {
	if len(p.accounts) == 0 {
		return directory.Uninvited
	}
	return p.accounts[0].Status
}

func whyNotCurrent(p *person) string {
	if p == nil || !p.isInAFile() {
		return "they are not on the list"
	}
	return p.Reason
}

func describeBlocked(p *person, product profile.Product) string {
	text := cmp.Or(p.label(), p.block.Key) + " is " + p.Reason
	if !p.block.isDismissal {
		text += ", which covers only " + product.Title()
	}
	if p.block.isNeeded || slices.ContainsFunc(p.accounts, (*candidate).hasAccess) {
		return text
	}
	return text + ". No list has them as current, so " + product.Title() + " no longer needs that line"
}

func describeNamesake(p *person) string {
	return fmt.Sprintf("%s is current, but gets no access, as they have the name of %s, who is %s. If they are someone else, give them an entry in overrides",
		p.label(), p.namesakeOf.label(), p.namesakeOf.Reason)
}
