package reconcile

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

// Each sentence says who, what is wrong, and what to do. None says whether an
// account with access has been accepted, unless the job remembers the account:
// a first plan is made again in its apply, and the two must agree.

const (
	// Terraform compares each sentence of a plan with each of the last, so a long list exhausts its memory.
	mostOfAKind  = 20
	mostRemedies = 200
)

// kind is a kind of sentence, in the words that count those not shown.
type kind string

const (
	heldRows          kind = "held rows"
	skippedCells      kind = "skipped cells"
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

// attention collects what only a person can settle.
type attention struct {
	byKind        map[kind][]string
	named         map[*person]bool
	namedAccounts map[*candidate]bool

	// The remedy. Each entry has the comment that goes with it.
	toAdopt    map[string]string
	toOverride map[string]suggestedOverride
}

type suggestedOverride struct {
	settings []string
	comment  string
}

func newAttention() attention {
	return attention{
		byKind: map[kind][]string{}, named: map[*person]bool{}, namedAccounts: map[*candidate]bool{},
		toAdopt: map[string]string{}, toOverride: map[string]suggestedOverride{},
	}
}

// attend adds a sentence that explains the access of a person, who may be nil, and of some accounts.
func (a *attention) attend(k kind, sentence string, p *person, accounts ...*candidate) {
	a.byKind[k], a.named[p] = append(a.byKind[k], words.Printable(sentence)), true
	for _, c := range accounts {
		a.namedAccounts[c] = true
	}
}

func (a *attention) sentences() []string {
	var shown, counts []string
	for k, sentences := range a.byKind {
		sentences = slices.Compact(slices.Sorted(slices.Values(sentences)))
		shown = append(shown, sentences[:min(len(sentences), mostOfAKind)]...)
		if rest := len(sentences) - mostOfAKind; rest > 0 {
			counts = append(counts, fmt.Sprintf("The list of %s goes on, with %d more. They are shown once these are settled.", k, rest))
		}
	}
	slices.Sort(shown)
	slices.Sort(counts)
	return append(shown, counts...)
}

// suggestSamePerson adds to the remedy what makes one person of a row and an account.
func (a *attention) suggestSamePerson(p *person, c *candidate) {
	comment := fmt.Sprintf("if %s is Avara's %s", p.label(), cmp.Or(c.Profile.Name(), "former user"))
	switch {
	case p.Email != "" && p.Email != c.address():
		a.suggest(p, "account = "+roster.Quote(c.address()), comment)
	case !c.Listed.Adopted:
		a.toAdopt[c.address()] = comment
	}
}

func (a *attention) suggest(p *person, setting, comment string) {
	key := cmp.Or(p.Override.Key, p.Email)
	name, _, _ := strings.Cut(setting, " ")
	entry := a.toOverride[key]
	if key != "" && !slices.ContainsFunc(entry.settings, func(other string) bool { return strings.HasPrefix(other, name) }) {
		a.toOverride[key] = suggestedOverride{append(entry.settings, setting), cmp.Or(entry.comment, comment)}
	}
}

func (a *attention) remedy(existing []Override) string {
	var adopt, overrides []string
	for _, address := range slices.Sorted(maps.Keys(a.toAdopt)) {
		adopt = append(adopt, roster.Quote(address)+", # "+a.toAdopt[address])
	}
	for _, key := range slices.Sorted(maps.Keys(a.toOverride)) {
		entry, format := a.toOverride[key], "%s = { %s } # %s"
		// Terraform lets a repeated key replace the first without a word, which could lift a block.
		if slices.ContainsFunc(existing, func(o Override) bool { return o.Key == key }) {
			format = "# Add to the entry %s: %s # %s"
		}
		overrides = append(overrides, fmt.Sprintf(format, roster.Quote(key), strings.Join(entry.settings, ", "), entry.comment))
	}
	var hcl strings.Builder
	argument := func(start string, lines []string, end string) {
		if len(lines) == 0 {
			return
		}
		hcl.WriteString("  " + start + "\n")
		for _, line := range lines[:min(len(lines), mostRemedies)] {
			hcl.WriteString("    " + words.Printable(line) + "\n")
		}
		hcl.WriteString("  " + end + "\n")
	}
	argument("adopt = [", adopt, "]")
	argument("overrides = {", overrides, "}")
	return hcl.String()
}

func (d *decision) reportDoubts(p *person) {
	for _, c := range p.doubts {
		// With a colleague's email address in the row, adopt would hand over the colleague's account.
		colleague := slices.IndexFunc(d.atAddress[p.Email], func(other *candidate) bool {
			return other != c && other.Status.HasAccess() && other.IsRemembered() && other.belongsTo != p && !slices.Contains(p.doubts, other)
		})
		switch {
		case !p.isCurrent() && (!c.Status.HasAccess() || c.Profile.IsOwner()):
		case colleague >= 0:
			d.attend(doubts, fmt.Sprintf("%s may be Avara's %s, but has the email address of %s, so the job leaves them alone. %s",
				p.label(), c.label(), d.atAddress[p.Email][colleague].label(), checkForASlip), p, c)
		default:
			d.attend(doubts, doubt(p, c), p, c)
			d.suggestSamePerson(p, c)
		}
	}
}

func (d *decision) reportSkipped(p *person) {
	if p.Skipped != "" {
		d.attend(skippedCells, p.label()+" has a cell that the job skips, because of "+p.Skipped, nil)
	}
}

func (d *decision) reportLackOfNPI(p *person, want grant) {
	if want.lacksNPI {
		d.attend(missingNPIs, p.label()+" may not create reports, as that needs an NPI. Add one to their row, to overrides, or in Avara's dashboard.", nil)
		d.suggest(p, `npi_number = ""`, "fill in the NPI of "+p.label())
	}
}

func (d *decision) reportTakenAddress(p *person, holder *candidate, outcome string) {
	d.attend(takenAddresses, addressTaken(p, holder, outcome), p, holder)
	// Pasting that for an account that another row has would hand it to the wrong person.
	if holder.belongsTo == nil && len(p.accounts) == 0 {
		d.suggestSamePerson(p, holder)
	}
}

// checkAddress reports an account that the job cannot move to its person's email address.
func (d *decision) checkAddress(p *person, c *candidate) {
	if p.hasAddress(c.address()) {
		return
	}
	switch holder := d.otherHolder(p); {
	case holder != nil:
		d.reportTakenAddress(p, holder, "stays at "+c.address())
	case c.Status.IsPending() && d.newAddressMakesAdmin(p):
		d.attend(otherAddresses, adminByNewAddress(p, c), nil)
	default:
		d.attend(otherAddresses, fmt.Sprintf("%s has the email address %s on the list, but %s in Avara, where the job cannot change it. "+
			"Change it in Avara's dashboard, or correct the list.", p.label(), p.Email, c.address()), nil)
		d.suggest(p, "account = "+roster.Quote(c.address()), "if "+p.label()+" should keep that email address in Avara")
	}
}

// reportUnusedEntries reports each email address in the configuration that fits nobody, as it may have a typo.
func (d *decision) reportUnusedEntries() {
	rowAt, isMatched, isApplied := map[string]*person{}, Set{}, Set{}
	for _, p := range d.people {
		isApplied[p.Override.Key] = true
		for _, address := range slices.Concat(p.is.addresses, p.Shifted) {
			if rowAt[address] == nil || p.isCurrent() {
				rowAt[address] = p
			}
			isMatched[address] = isMatched[address] || len(p.accounts) > 0 || p.Standing == roster.Excluded
		}
		isFound := slices.ContainsFunc(d.atAddress[p.Override.Account], func(c *candidate) bool { return c.belongsTo == p })
		if p.Override.Account != "" && p.isCurrent() && !isFound {
			d.attend(unusedEntries, fmt.Sprintf("%s has the account %s in overrides, but Avara has no account of theirs there. "+
				"Correct it, or take it out for this product, to have the job invite them.", p.label(), p.Override.Account), p)
		}
	}
	for address := range d.policy.Admins {
		if rowAt[address] == nil && !d.policy.Exempt[address] {
			d.attend(unusedEntries, address+" is in admins, but no row has that email address. Correct it, or take it out of admins.", nil)
		}
	}
	for address := range d.policy.Adopt {
		if !isMatched[address] && !slices.ContainsFunc(d.atAddress[address], func(c *candidate) bool { return c.belongsTo != nil }) {
			d.attend(unusedEntries, address+" is in adopt, but links no row to an account, and is not invited. "+
				"If the row and the account have different email addresses, use account in overrides. If not, take it out of adopt.", rowAt[address])
		}
	}
	for _, o := range d.policy.Overrides {
		if !isApplied[o.Key] && rowAt[o.Key] == nil && len(d.atAddress[o.Key]) == 0 {
			d.attend(unusedEntries, o.Key+" is in overrides, but no row and no account has that email address. Correct it, or take it out of overrides.", nil)
		}
	}
}

// reportStrangers reports the accounts that have access, and no current row.
func (a *attention) reportStrangers(accounts []*candidate, people []*person) {
	const remedy = "End their access in Avara's dashboard, or add the email address to exempt."
	leavers, namesakes := map[string]*person{}, map[string][]*person{}
	for _, p := range people {
		if other := leavers[p.Email]; !p.isCurrent() && (other == nil || p.label() < other.label()) {
			leavers[p.Email] = p
		}
		if lastName := profile.NameKey(p.Profile.LastName); p.isCurrent() && len(p.accounts) == 0 {
			namesakes[lastName] = append(namesakes[lastName], p)
		}
	}
	for _, c := range accounts {
		var sentence string
		switch p, leaver := c.belongsTo, leavers[c.address()]; {
		case p != nil && p.IsFilteredOut():
			sentence = c.label() + " has access, but a filter (only or except) leaves out their row. " +
				"End their access in Avara's dashboard, or set include for them in overrides."
			a.suggest(p, "include = true", "if "+p.label()+" should keep their access")
		case p != nil:
			sentence = fmt.Sprintf("%s has access, but %s. %s", c.label(), p.Reason, remedy)
		case leaver != nil:
			sentence = fmt.Sprintf("%s has access, and the list has that email address for %s: %s. If they are one person, %s. If not: %s",
				c.label(), leaver.label(), leaver.Reason, toAdopt(c, "the email address"), remedy)
			a.suggestSamePerson(leaver, c)
		default:
			sentence = c.label() + " has access, but is not on the list. " +
				"Have HR add them, end their access in Avara's dashboard, or add the email address to exempt."
			// A nickname and a personal email address leave only the last name to go by.
			if rows := namesakes[profile.NameKey(c.Profile.LastName)]; len(rows) == 1 {
				a.suggestSamePerson(rows[0], c)
			}
		}
		a.attend(strangers, sentence, nil, c)
	}
}

const checkForASlip = "Check the email addresses of both rows, as the column may have slipped."

func doubt(p *person, c *candidate) string {
	otherwise := "invite " + p.Profile.Name() + " in Avara's dashboard"
	switch {
	case !p.isCurrent() || len(p.accounts) > 0:
		otherwise = "end the account's access in Avara's dashboard, or add its email address to exempt"
	case c.address() == p.Email:
		otherwise = "give " + p.Profile.Name() + " another email address"
	}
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
	return fmt.Sprintf("%s may or may not be Avara's %s, so both are left alone. If they are one person, %s. If not, %s.", row, c.label(), ifSame, otherwise)
}

func addressTaken(p *person, holder *candidate, outcome string) string {
	whose := "an account in the name of " + holder.Profile.Name()
	if holder.Profile.Name() == "" {
		whose = "a former user's account"
	}
	// With a row of their own, they are not one person, and adopt would hand over a colleague's account.
	if other := holder.belongsTo; other != nil && other.isEmployed() && other.isInAFile() {
		return fmt.Sprintf("%s %s: %s leads to %s, who has another row. %s", p.label(), outcome, p.Email, whose, checkForASlip)
	}
	return fmt.Sprintf("%s %s: %s leads to %s. If they are one person, %s. If not, give %s another email address.",
		p.label(), outcome, p.Email, whose, toAdopt(holder, "the email address"), p.Profile.Name())
}

func toAdopt(c *candidate, address string) string {
	if c.Listed.Adopted {
		return "take " + address + " out of adopt, where it has been used up, apply, and add it again"
	}
	return "add " + address + " to adopt"
}

func addressPassedOn(p *person, user *candidate, other *person) string {
	return fmt.Sprintf("%s is back, but stays deactivated: their account is at %s, which the list now has for %s. "+
		"In Avara's dashboard, reactivate them and change the email address to %s.", p.label(), user.address(), other.label(), p.Email)
}

func adminByNewAddress(p *person, c *candidate) string {
	return fmt.Sprintf("%s was invited at %s, and the list now has them at %s as an admin. "+
		"If that is right, invite them there in Avara's dashboard. If not, correct the list.", p.label(), c.address(), p.Email)
}

func joinedMisdirected(p *person) string {
	return fmt.Sprintf("%s has accepted an invitation that led to a former user's account. If the account is their own, add %s to adopt. "+
		"If not, deactivate it in Avara's dashboard, and give them another email address.", p.label(), p.Email)
}

func lockedOut(p *person, c *candidate) string {
	what, undo := "their invitation was revoked", "invite them again"
	switch {
	case c.HasUnconfirmedDeactivation():
		what, undo = "Avara refused to deactivate them while they were away, so they may have been deactivated", "have them sign in once you have reactivated them"
	case c.Status == directory.Deactivated:
		what, undo = "they were deactivated", "reactivate them"
	}
	return fmt.Sprintf("%s is current on the list, but %s outside this job. If that was a mistake, %s in Avara's dashboard. "+
		"If not, have HR update the list, or add %s to exempt.", p.label(), what, undo, c.address())
}

func ownerIsGone(p *person) string {
	return fmt.Sprintf("%s should have no access (%s), but is Avara's owner, whom the job never changes. Hand ownership to someone else in Avara's dashboard.",
		p.label(), p.Reason)
}

func unreadable(p *person, c *candidate) string {
	return fmt.Sprintf("%s is not edited: Avara's record of them has a missing or malformed %s. Correct it in Avara's dashboard.",
		p.label(), strings.Join(c.Unreadable, ", "))
}

func held(p *person) string {
	who := p.label()
	// The problem names the row. Shifted cells make no name, and only an email address can be told among them.
	if i := slices.IndexFunc(p.Shifted, func(cell string) bool { return strings.Contains(cell, "@") }); i >= 0 {
		who = label("Someone", p.Shifted[i])
	} else if len(p.Shifted) > 0 || who == p.List {
		who = "Someone"
	}
	sentence := fmt.Sprintf("%s is held, because of %s", who, p.Problem)
	var kept []string
	for _, c := range p.doubts {
		if c.Status.HasAccess() && c.belongsTo == nil {
			kept = append(kept, "the access of "+c.label())
		}
	}
	if len(kept) > 0 {
		sentence += " Until then, the job leaves in place what it might otherwise take away: " + words.List(kept, mostOfAKind) + "."
	}
	return sentence
}
