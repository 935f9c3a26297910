package reconcile

import (
	"cmp"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

var (
	clinics = flag.Int("clinics", 30, "how many clinics TestProperties makes")
	seed    = flag.Uint64("seed", 1, "the seed of the first")
)

// TestProperties runs the job on random clinics for a few days each, and knows who each account really is.
func TestProperties(t *testing.T) {
	seen := map[Action]int{}
	for n := range uint64(*clinics) {
		c := &clinic{Rand: rand.New(rand.NewPCG(*seed+n, 0)), holders: map[string]*human{}}
		for range 1 + c.IntN(170) {
			c.hire()
		}
		for day := range 6 {
			for range 1 + len(c.people)/6 {
				c.happen()
				c.changePermission()
			}
			if fault := c.run(seen); fault != "" {
				t.Fatalf("-seed %d, day %d: %s", *seed+n, day, fault)
			}
		}
	}
	if len(seen) != 6 {
		t.Errorf("not every action came up: %v", seen)
	}
}

// human is one real person. Many share a first or a last name, and none both.
type human struct {
	Listed
	standing        string
	missing, isHeld bool
	wasListed       bool // since the memory was last lost
	touched         bool // one thing happens to a person in a day

	// What may let them manage studies.
	hasCell, byManager bool
	override           *Override
}

type clinic struct {
	*rand.Rand
	people   []*human
	accounts []Account
	holders  map[string]*human // by user ID
	serial   int
}

func (c *clinic) next() int {
	c.serial++
	return c.serial
}

func (c *clinic) hire() {
	n := c.next()
	h := &human{Listed: Listed{EmployeeID: fmt.Sprint(n), FirstName: fmt.Sprint("First", n%13), LastName: fmt.Sprint("Last", n/13), Address: fmt.Sprint(n, "@")}, standing: roster.Active, touched: true}
	c.people = append(c.people, h)
	if c.IntN(2) == 0 {
		c.open(h, []directory.Status{directory.Sent, directory.Accepted}[c.IntN(2)])
	}
}

func (c *clinic) invitation(h *human, p profile.Profile) directory.Person {
	n := c.next()
	c.holders[fmt.Sprint("usr", n)] = h
	return directory.Person{
		Memo: directory.Memo{Email: h.Address}, Status: directory.Sent, Profile: p,
		UserID: fmt.Sprint("usr", n), InvitationID: fmt.Sprint("inv", n), CreatedAt: time.Unix(int64(n), 0),
	}
}

// open is a manager who invites someone in the dashboard.
func (c *clinic) open(h *human, status directory.Status) {
	person := c.invitation(h, profile.Profile{FirstName: h.FirstName, LastName: h.LastName, ClinicRole: "Other"})
	person.Status = status
	c.accounts = append(c.accounts, Account{Person: person})
}

func (c *clinic) setStatus(h *human, from, to directory.Status) (changed bool) {
	for i, a := range c.accounts {
		if c.holders[a.UserID] == h && a.Status == from {
			c.accounts[i].Status, changed = to, true
		}
	}
	return changed
}

func (c *clinic) happen() {
	h := c.people[c.IntN(len(c.people))]
	if h.touched {
		return
	}
	h.touched = true
	// Someone whom the job has not matched yet has only their name and address to be known by.
	isKnown := h.wasListed && !h.isHeld && !h.missing && slices.ContainsFunc(c.accounts, func(a Account) bool { return c.holders[a.UserID] == h && a.IsRemembered() })
	switch n := c.IntN(15); {
	case n == 0:
		c.hire()
	case n == 1:
		h.standing, h.isHeld = []string{roster.Left, roster.Suspended}[c.IntN(2)], false
	case n == 2:
		h.missing = true
	case n == 3 && !slices.ContainsFunc(c.people, func(o *human) bool { return o != h && (o.Address == h.Address || o.EmployeeID == h.EmployeeID) }):
		h.standing, h.missing, h.isHeld = roster.Active, false, false
	case n == 4 && isKnown:
		h.LastName, h.Address = fmt.Sprint("Married", c.next()), fmt.Sprint(c.next(), "@")
	case n == 5 && isKnown:
		h.EmployeeID = fmt.Sprint(c.next())
	case n == 6 && h.standing == roster.Active:
		h.isHeld = true
	case n == 7, n == 8:
		// A newcomer gets a leaver's ID or address. With the ID and a name, they could not be told apart.
		h.standing, h.missing, h.isHeld = roster.Left, c.IntN(2) == 0, false
		newcomer := &human{Listed: Listed{EmployeeID: h.EmployeeID, FirstName: fmt.Sprint("New", c.next()), LastName: fmt.Sprint("Comer", c.next()), Address: fmt.Sprint(c.next(), "@")}, standing: roster.Active, touched: true}
		if n == 8 {
			newcomer.EmployeeID, newcomer.Address = fmt.Sprint(c.next()), h.Address
		}
		if !slices.ContainsFunc(c.people, func(o *human) bool { return o != h && (o.Address == h.Address || o.EmployeeID == h.EmployeeID) }) {
			c.people = append(c.people, newcomer)
		}
	case n == 9 && c.setStatus(h, directory.Sent, directory.Revoked):
		c.open(h, directory.Sent)
	case n == 10:
		_ = c.setStatus(h, directory.Accepted, directory.Deactivated) || c.setStatus(h, directory.Sent, directory.Revoked)
	default:
		c.setStatus(h, directory.Sent, []directory.Status{directory.Accepted, directory.Expired, directory.Expired, directory.Rejected}[c.IntN(4)])
	}
}

// changePermission ticks or clears a cell, moves an override on through its life, or has a manager give the permission.
func (c *clinic) changePermission() {
	h := c.people[c.IntN(len(c.people))]
	isShared := slices.ContainsFunc(c.people, func(o *human) bool {
		return o != h && (o.Address == h.Address || o.override != nil && o.override.Key == h.Address)
	})
	switch n := c.IntN(5); {
	case n < 2:
		h.hasCell = !h.hasCell
	case n == 2 && h.override == nil && !isShared && !h.touched && !h.missing:
		h.touched = true
		h.override = &Override{Key: h.Address, Until: today, Profile: profile.Profile{CanManageStudies: c.IntN(4) > 0}, Fields: texts{studiesField}}
	case n == 3:
		for i, a := range c.accounts {
			if c.holders[a.UserID] == h && a.Status.HasAccess() {
				c.accounts[i].Profile.CanManageStudies, h.byManager = true, true
			}
		}
	}
	for _, other := range c.people {
		switch {
		case other.override == nil || other.touched || c.IntN(len(c.people)) > 1:
		case c.IntN(2) == 0:
			other.override = nil
		default:
			other.override.Until = "2000-01-01"
		}
	}
}

const today = "2000-01-02"

func (c *clinic) reconcile(list rows, avara accounts) Plan {
	policy := Policy{Today: today}
	for _, h := range c.people {
		if h.override != nil {
			policy.Overrides = append(policy.Overrides, *h.override)
		}
	}
	return Reconcile(Combine([]List{listOf("", list...)}, avara, policy), avara, policy)
}

func (c *clinic) list() (list rows) {
	for _, h := range c.people {
		entry := row(fmt.Sprint(h.EmployeeID, " ", h.FirstName, " ", h.LastName, " ", h.Address))
		if entry.Standing, entry.Reason = h.standing, h.standing; h.isHeld {
			badTitle(&entry)
		}
		if entry.Cleared = (texts{studiesField}); h.hasCell {
			entry.Cleared = nil
			cell(studiesField, profile.Profile{CanManageStudies: true})(&entry)
		}
		if !h.missing {
			list = append(list, entry)
		}
	}
	return list
}

// run returns the first property that fails.
func (c *clinic) run(seen map[Action]int) string {
	list := c.list()
	plan := c.reconcile(list, c.accounts)

	shuffledRows, shuffledAccounts := shuffled(c.Rand, list), shuffled(c.Rand, c.accounts)
	if other := c.reconcile(shuffledRows, shuffledAccounts); !slices.Equal(sentences(other), sentences(plan)) || !slices.Equal(other.Attention, plan.Attention) {
		return fmt.Sprintf("shuffling changes the plan from %q to %q", sentences(plan), sentences(other))
	}
	if other := c.reconcile(renumberedRows(list), renumberedAccounts(c.accounts)); !slices.Equal(writes(other), writes(plan)) {
		return fmt.Sprintf("other IDs change the writes from %q to %q", writes(plan), writes(other))
	}

	var results []Result
	for _, change := range plan.Changes {
		seen[change.Action]++
		result, fault := c.write(change)
		if results = append(results, result); fault != "" {
			return fault + ": " + change.Sentence()
		}
	}
	before := c.accounts
	c.accounts = plan.After(results)

	second := c.reconcile(list, c.accounts)
	if len(second.Changes) > 0 || second.MemoryUpdates > 0 || !slices.Equal(second.Attention, plan.Attention) {
		return fmt.Sprintf("a second run has %q, %d relearned, and the attention\n%q after\n%q", sentences(second), second.MemoryUpdates, second.Attention, plan.Attention)
	}
	// Someone who is in doubt only because of their ID is nobody's namesake under another.
	renumbered := c.reconcile(renumberedRows(list), c.accounts)
	if slices.ContainsFunc(renumbered.Changes, func(c Change) bool { return c.Action != Invite || !isInDoubt(c.Person, plan.Attention) }) {
		return fmt.Sprintf("renumbering every row gives %q", sentences(renumbered))
	}
	lines := second.Lines()
	for _, h := range c.people {
		if fault := cmp.Or(c.judge(h, before, plan), c.judgePermission(h, second), c.judgeLine(h, lines)); fault != "" {
			return fmt.Sprintf("%+v %s", *h, fault)
		}
		h.touched, h.wasListed = false, h.wasListed || !h.missing && slices.ContainsFunc(c.accounts, func(a Account) bool { return c.holders[a.UserID] == h })
	}
	return ""
}

func isInDoubt(who Listed, attention texts) bool {
	return slices.ContainsFunc(attention, func(sentence string) bool {
		return strings.HasPrefix(sentence, who.Name()+" ") && strings.Contains(sentence, "may or may not")
	})
}

func (c *clinic) write(change Change) (_ Result, fault string) {
	i := slices.IndexFunc(c.people, func(h *human) bool { return h.Name() == change.Person.Name() })
	now := change.Account.Person
	switch holder := c.holders[now.UserID]; {
	case change.Action.SendsEmail():
		now = c.invitation(c.people[i], change.Profile)
	case i >= 0 && holder != c.people[i]:
		return Result{}, "this is the account of " + holder.Name()
	case change.Action.IsRemoval() && now.Status.Joined():
		now.Status = directory.Deactivated
	case change.Action.IsRemoval():
		now.Status = directory.Revoked
	case change.Action == Reactivate:
		now.Status = directory.Accepted
	}
	now.Profile = now.Profile.With(change.Fields, change.Profile)
	return Result{Change: change, Outcome: Done, Now: []directory.Person{now}}, ""
}

func (c *clinic) judge(h *human, before []Account, plan Plan) string {
	count := func(among []Account, test func(directory.Status) bool) (n int) {
		for _, a := range among {
			if c.holders[a.UserID] == h && test(a.Status) {
				n++
			}
		}
		return n
	}
	had, has := count(before, directory.Status.HasAccess), count(c.accounts, directory.Status.HasAccess)
	namesThem := func(sentence string) bool {
		return strings.Contains(sentence, h.Name()+" ") || strings.Contains(sentence, h.Name()+".")
	}
	isNamed, isException := slices.ContainsFunc(plan.Attention, namesThem), slices.ContainsFunc(plan.Exceptions, namesThem)
	switch {
	case h.missing && !h.wasListed:
		if has > 0 && !isNamed {
			return "is a stranger whom nobody is told of"
		}
	case h.missing || h.standing != roster.Active:
		if has > 0 {
			return "has left, and has access"
		}
	case has > max(had, 1):
		return "was invited twice"
	case has == 0 && count(before, func(s directory.Status) bool { return s == directory.Accepted }) > 0:
		return "has lost their account"
	case has == 0 && !isNamed && !isException:
		return "has no access, and nobody is told"
	case isException && !c.hasDeclinedOrLetExpire(h):
		return "is among the exceptions, although someone has to act"
	}
	return ""
}

func (c *clinic) accessOf(h *human) []Account {
	return where(c.accounts, func(a Account) bool { return c.holders[a.UserID] == h && a.Status.HasAccess() })
}

// judgePermission allows for a held row, which gives nothing, and for nothing else.
func (c *clinic) judgePermission(h *human, plan Plan) string {
	gives, decides := h.hasCell, false
	if h.override != nil && h.override.Until == today {
		gives, decides = h.override.Profile.CanManageStudies, true
	}
	for _, a := range c.accessOf(h) {
		switch has := a.Profile.CanManageStudies; {
		case !a.IsRemembered():
		case has && !gives && (decides || !h.byManager):
			return "may manage studies, for no reason"
		case gives && !has && !slices.ContainsFunc(plan.Attention, func(s string) bool { return strings.HasPrefix(s, h.Name()+" ") }):
			return "may not manage studies, and nobody is told"
		}
	}
	return ""
}

func (c *clinic) judgeLine(h *human, all []Line) string {
	lines, hasAccess := where(all, func(line Line) bool { return line.Name == h.Name() }), len(c.accessOf(h)) > 0
	want := 0
	if hasAccess || !h.missing {
		want = 1
	}
	if len(lines) != want || want == 1 && ((lines[0].Account != nil) != hasAccess || len(lines[0].Why) < 2) {
		return fmt.Sprintf("has the lines %+v", lines)
	}
	return ""
}

func (c *clinic) hasDeclinedOrLetExpire(h *human) bool {
	own := slices.DeleteFunc(slices.Clone(c.accounts), func(a Account) bool { return c.holders[a.UserID] != h })
	if len(own) == 0 {
		return false
	}
	newest := slices.MaxFunc(own, func(a, b Account) int { return a.CreatedAt.Compare(b.CreatedAt) })
	return newest.Status == directory.Rejected || newest.Status == directory.Expired && len(own) > maxResends
}

func shuffled[T any](r *rand.Rand, values []T) []T {
	values = slices.Clone(values)
	r.Shuffle(len(values), func(i, j int) { values[i], values[j] = values[j], values[i] })
	return values
}

// renumber gives out IDs that other people had.
func renumber(id string) string {
	var n int
	_, _ = fmt.Sscan(id, &n)
	return fmt.Sprint(n + 13)
}

func renumberedRows(list rows) rows {
	list = slices.Clone(list)
	for i := range list {
		list[i].EmployeeID = renumber(list[i].EmployeeID)
	}
	return list
}

func renumberedAccounts(all accounts) accounts {
	all = slices.Clone(all)
	for i := range all {
		if all[i].Listed.EmployeeID != "" {
			all[i].Listed.EmployeeID = renumber(all[i].Listed.EmployeeID)
		}
	}
	return all
}

func writes(plan Plan) (all texts) {
	for _, c := range plan.Changes {
		all = append(all, fmt.Sprint(c.Action, c.Account.UserID, c.Person.Address, c.Profile, c.Fields))
	}
	slices.Sort(all)
	return all
}
