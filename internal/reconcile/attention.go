package reconcile

import (
	"fmt"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// Terraform compares each sentence of a plan with each of the last, so a long list exhausts its memory.
const mostOfAKind = 20

// attention collects what only a person can settle.
type attention struct {
	notices     []notice
	aboutBlocks []notice
	remedy      remedy
}

// explanation says why a person or an account has access, or none.
type explanation struct {
	why     string // a sentence without its full stop
	isNamed bool   // the attention says so
}

// addNotice adds one that decides nobody's access.
func (a *attention) addNotice(n notice) {
	a.notices = append(a.notices, n)
	if n.kind == blocks {
		a.aboutBlocks = append(a.aboutBlocks, n)
	}
}

// explain adds a notice that says why a person, who may be nil, and some accounts have access, or none.
func (a *attention) explain(n notice, p *person, accounts ...*candidate) {
	a.addNotice(n)
	explained := explanation{why: n.fact, isNamed: true}
	for _, c := range accounts {
		c.explanation = explained
	}
	if p == nil {
		return
	}
	if p.isBlocked() {
		a.aboutBlocks = append(a.aboutBlocks, n)
	}
	// Someone who is to have no access has none for that reason, unless the notice says why they keep it.
	if p.isCurrent() || len(accounts) > 0 {
		p.why = n.fact
	}
	p.isNamed = true
}

// abridge returns the first sentences of each kind, and then counts the rest.
func abridge(notices []notice) []string {
	byKind := map[kind][]string{}
	for _, n := range notices {
		byKind[n.kind] = append(byKind[n.kind], n.sentence())
	}
	var shown, counts []string
	for k, sentences := range byKind {
		sentences = union(sentences, nil)
		shown = append(shown, sentences[:min(len(sentences), mostOfAKind)]...)
		if len(sentences) > mostOfAKind {
			counts = append(counts, fmt.Sprintf("The list of %s goes on, with %d more. They are shown once these are settled.", k, len(sentences)-mostOfAKind))
		}
	}
	slices.Sort(shown)
	slices.Sort(counts)
	return append(shown, counts...)
}

// reportDoubts names the accounts that may or may not be a person's, unless something else keeps the job from acting for them.
func (d *decision) reportDoubts(p *person) {
	mayBeBlocked := p.isCurrent() && p.namesakeOf != nil
	if p.isUntouched() || p.isOwner() || p.isHeld() || mayBeBlocked {
		return
	}
	for _, c := range p.doubts {
		hasNothingToEnd := !c.hasAccess() || c.Profile.IsOwner() || c.isBlocked()
		if !p.isCurrent() && hasNothingToEnd {
			continue
		}
		// With a colleague's email address in the row, adopt would hand over the colleague's account.
		colleague := d.colleagueAtAddressOf(p)
		if colleague != nil {
			d.explain(doubtAfterSlip(p, c, colleague), p, c)
			continue
		}
		d.explain(doubt(p, c), p, c)
		d.remedy.suggestSamePerson(p, c)
	}
}

func (c *candidate) isBlocked() bool {
	return c.belongsTo != nil && c.belongsTo.isBlocked()
}

// colleagueAtAddressOf returns someone else's account that will still have access at a person's email address after this run.
func (d *decision) colleagueAtAddressOf(p *person) *candidate {
	for _, c := range d.atAddress[p.Email] {
		mayBeTheirs := c.belongsTo == p || slices.Contains(p.doubts, c)
		keepsAccess := c.hasAccess() && !d.ending[c]
		if keepsAccess && c.IsRemembered() && !mayBeTheirs {
			return c
		}
	}
	return nil
}

func (d *decision) reportSkipped(p *person) {
	if p.Skipped != "" {
		d.addNotice(notice{kind: skippedCells, fact: p.label() + " has a cell that the job skips, because of " + p.Skipped})
	}
}

// reportNotices passes on what the reader has noticed in someone's rows. For a blocked person, none of it matters.
func (d *decision) reportNotices(p *person) {
	if p.isBlocked() {
		return
	}
	for _, row := range p.all() {
		for _, text := range row.Notices {
			d.addNotice(notice{kind: rowsToCheck, fact: "Check " + row.label() + ", in " + row.inList(text)})
		}
	}
}

func (d *decision) reportLackOfNPI(p *person, want target) {
	if want.lacksNPI {
		d.addNotice(lackOfNPI(p))
		d.remedy.suggest(p, `npi_number = ""`, "fill in the NPI of "+p.label())
	}
}

func (d *decision) reportTakenAddress(p *person, holder *candidate, outcome string) {
	d.explain(addressTaken(p, holder, outcome), p, holder)
	// Pasting that for an account that another row has would hand it to the wrong person.
	if holder.belongsTo == nil && len(p.accounts) == 0 {
		d.remedy.suggestSamePerson(p, holder)
	}
}

// checkAddress reports an account that the job cannot move to its person's email address.
func (d *decision) checkAddress(p *person, c *candidate) {
	if p.hasAddress(c.address()) {
		return
	}
	holder := d.otherHolder(p)
	switch {
	case holder != nil:
		d.reportTakenAddress(p, holder, "stays at "+c.address())
	case c.Status.IsPending() && d.newAddressMakesAdmin(p):
		d.addNotice(adminByNewAddress(p, c))
	default:
		d.addNotice(otherAddress(p, c))
		d.remedy.suggestAccount(p, c, "if "+p.label()+" should keep that email address in Avara")
	}
}

// reportUnusedEntries reports each email address in the configuration that fits nobody, as it may have a typo.
func (d *decision) reportUnusedEntries(claims []claim) {
	rowAt, isLinked := d.indexRows()
	for address := range d.policy.Admins {
		if rowAt[address] == nil && !d.policy.Exempt[address] {
			d.addNotice(unusedAdmin(address))
		}
	}
	for address := range d.policy.Adopt {
		hasOwner := slices.ContainsFunc(d.atAddress[address], func(c *candidate) bool { return c.belongsTo != nil })
		if !isLinked[address] && !hasOwner {
			d.explain(unusedAdoption(address), rowAt[address])
		}
	}
	for _, c := range claims {
		d.checkKey(c, rowAt[c.Key] != nil)
	}
	for _, p := range d.people {
		isFound := slices.ContainsFunc(d.atAddress[p.Override.Account], func(c *candidate) bool { return c.belongsTo == p })
		if p.Override.Account != "" && p.isCurrent() && !isFound {
			d.explain(unusedAccount(p), p)
		}
	}
}

func (d *decision) checkKey(c claim, isInARow bool) {
	switch {
	case c.hasEnded:
	case c.fitsNobody() && isInARow && c.Blocked:
		d.addNotice(unclearBlock(c.Override))
	case c.isUnused() && !isInARow:
		d.addNotice(unusedKey(c.Override))
		if c.Blocked {
			d.aboutBlocks = append(d.aboutBlocks, unseenBlock(c.Override))
		}
	}
	for _, p := range c.people {
		if c.Blocked && c.isInDoubtFor(p) {
			d.addNotice(unprovenBlock(c.Override, p))
		}
	}
}

// indexRows returns the row at each email address, and the email addresses whose row needs no account linked to it.
func (d *decision) indexRows() (rowAt map[string]*person, isLinked Set) {
	rowAt = map[string]*person{}
	isLinked = Set{}
	for _, p := range where(d.people, func(p *person) bool { return p.isInAFile() }) {
		for _, address := range slices.Concat(p.knownBy.addresses, p.Shifted) {
			if rowAt[address] == nil || p.isCurrent() {
				rowAt[address] = p
			}
			if len(p.accountsAndStandIn()) > 0 || p.isLeftOut() {
				isLinked[address] = true
			}
		}
	}
	return rowAt, isLinked
}

// isUnused reports whether an entry has no row and no account.
func (c *claim) isUnused() bool {
	hasAccount := slices.ContainsFunc(c.accounts, func(account *candidate) bool { return !account.isStandIn() })
	return len(c.people) == 0 && !hasAccount
}

// reportStrangers reports the accounts that have access, and no current row.
func (a *attention) reportStrangers(accounts []*candidate, people []*person) {
	leavers := map[string]*person{}
	withoutAccount := map[string][]*person{} // by last name
	for _, p := range people {
		other := leavers[p.Email]
		if !p.isCurrent() && (other == nil || p.label() < other.label()) {
			leavers[p.Email] = p
		}
		if p.isCurrent() && len(p.accounts) == 0 {
			lastName := profile.NameKey(p.Profile.LastName)
			withoutAccount[lastName] = append(withoutAccount[lastName], p)
		}
	}
	for _, c := range accounts {
		a.reportStranger(c, leavers[c.address()], withoutAccount[profile.NameKey(c.Profile.LastName)])
	}
}

func (a *attention) reportStranger(c *candidate, leaver *person, withLastName []*person) {
	p := c.belongsTo
	switch {
	case p != nil && p.IsFilteredOut():
		a.explain(filteredWithAccess(c), p, c)
		a.remedy.suggest(p, "include = true", "if "+p.label()+" should keep their access")
	case p != nil:
		a.explain(earlyAccess(p, c), p, c)
	case leaver != nil:
		a.explain(atLeaversAddress(c, leaver), nil, c)
		a.remedy.suggestSamePerson(leaver, c)
	default:
		a.explain(notOnTheList(c), nil, c)
		// A nickname and a personal email address leave only the last name to go by.
		if len(withLastName) == 1 {
			a.remedy.suggestSamePerson(withLastName[0], c)
		}
	}
}

func (n notice) sentence() string {
	return words.Printable(strings.TrimSpace(words.Punctuate(n.fact) + " " + n.advice))
}
