package invitation

import (
	"cmp"
	"errors"
	"maps"
	"math"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/limit"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// Limits says how many people may lose and gain access in one run. Each is nil if it is not set.
type Limits struct {
	Removals, Additions *int32
}

// totals counts the people who lose and gain access in one plan.
type totals struct {
	limits              Limits
	removals, additions *counter
	deactivations       []*counter // one for each product, unless max_removals is set
}

func newTotals(limits Limits) totals {
	t := totals{
		limits:    limits,
		removals:  newCounter(limit.MaxRemovals, "lose access", limits.Removals),
		additions: newCounter(limit.MaxAdditions, "be invited or reactivated", limits.Additions),
	}
	if limits.Removals != nil {
		return t
	}
	for _, product := range profile.Products {
		deactivations := newCounter(limit.MaxRemovals, "lose access to "+product.Title(), new(int32(limit.DefaultRemovals)))
		deactivations.defaultIn = product
		t.deactivations = append(t.deactivations, deactivations)
	}
	return t
}

// countRemoval counts someone who loses access. If their product is not known, they count in both.
func (t totals) countRemoval(email string, person directory.Person, doubt error) *tally {
	counters := []*counter{t.removals}
	onlyRevokes := person.Status.IsPending() && !person.OnlyLooksPending() && !isOutage(doubt)
	for _, deactivations := range t.deactivations {
		mayBeInProduct := person.Product == deactivations.defaultIn || person.Product == ""
		if mayBeInProduct && !onlyRevokes {
			counters = append(counters, deactivations)
		}
	}
	return count(email, doubt, counters...)
}

func (t totals) countAddition(email string, doubt error) *tally {
	return count(email, doubt, t.additions)
}

// exceeded returns the counters that are over their limit.
func (t totals) exceeded() []*counter {
	all := slices.Concat(t.deactivations, []*counter{t.removals, t.additions})
	return slices.DeleteFunc(all, func(c *counter) bool { return len(c.people) <= c.most })
}

// unscaled returns a default limit that is exceeded, and that the size of its product may still raise. Nil is none.
func (t totals) unscaled() *counter {
	for _, c := range t.exceeded() {
		if c.defaultIn != "" && !c.isScaled {
			return c
		}
	}
	return nil
}

// finding is LimitExceeded if a limit is exceeded whatever Avara's missing answers are, and else LimitUnchecked.
func (t totals) finding() Finding {
	exceeded := Finding{Kind: LimitExceeded}
	unchecked := Finding{Kind: LimitUnchecked}
	for _, c := range t.exceeded() {
		emails, unknownValue, outage := c.answered()
		excess := limit.Excess{Limit: c.limit, Most: c.most, People: emails, Would: c.would}
		if len(emails) > c.most && c.scaleErr == nil {
			exceeded.Excess = append(exceeded.Excess, excess)
			exceeded.Err = cmp.Or(exceeded.Err, unknownValue)
			if c.defaultIn != "" {
				exceeded.EnoughRemovals = len(t.removals.people) // Once max_removals is set, it counts invitations and both products.
			}
		} else {
			unchecked.Excess = append(unchecked.Excess, excess)
			unchecked.Err = cmp.Or(unchecked.Err, outage, c.scaleErr)
		}
	}
	if len(exceeded.Excess) > 0 {
		return exceeded
	}
	return unchecked
}

// isOutage reports whether the reason for a doubt is that Avara could not be read.
func isOutage(doubt error) bool {
	return doubt != nil && !errors.Is(doubt, ErrUnknownValue)
}

// counter counts people against one limit. It goes by email address, so someone with two resources counts once.
type counter struct {
	limit  string
	would  string // what happens to the people
	most   int
	people map[string][]*tally // by email address

	// The rest is for a default limit.
	defaultIn profile.Product
	isScaled  bool  // the plan has asked how many users the product has
	scaleErr  error // why it got no answer
}

// newCounter returns a counter with nobody in it. A nil most is no limit.
func newCounter(name, would string, most *int32) *counter {
	c := &counter{limit: name, would: would, most: math.MaxInt, people: map[string][]*tally{}}
	if most != nil {
		c.most = int(*most)
	}
	return c
}

// scale raises a default limit to a tenth of the product's users.
func (c *counter) scale(users int, err error) {
	c.most = limit.OrATenth(c.most, users)
	c.isScaled = true
	c.scaleErr = err
}

// answered returns the people who count even without an outage, sorted. Its errors
// are the reasons, if any, for which the plan has assumed the worst about someone.
func (c *counter) answered() (emails []string, unknownValue, outage error) {
	for _, email := range slices.Sorted(maps.Keys(c.people)) {
		doubt := c.doubtAbout(email)
		if isOutage(doubt) {
			outage = doubt
			continue
		}
		emails = append(emails, email)
		unknownValue = cmp.Or(unknownValue, doubt)
	}
	return emails, unknownValue, outage
}

// doubtAbout returns why a person may not count after all, or nil if they count for certain.
func (c *counter) doubtAbout(email string) (doubt error) {
	for _, t := range c.people[email] {
		if t.doubt == nil {
			return nil
		}
		doubt = t.doubt
	}
	return doubt
}

// tally is one resource's entry in some counters.
type tally struct {
	counters []*counter
	email    string
	doubt    error // set if the person counts only because the plan assumes the worst
}

func count(email string, doubt error, counters ...*counter) *tally {
	t := &tally{counters: counters, email: email, doubt: doubt}
	for _, c := range counters {
		c.people[email] = append(c.people[email], t)
	}
	return t
}

// cancel takes the entry back. It does nothing if there is none.
func (t *tally) cancel() {
	if t == nil {
		return
	}
	for _, c := range t.counters {
		c.people[t.email] = slices.DeleteFunc(c.people[t.email], func(other *tally) bool { return other == t })
		if len(c.people[t.email]) == 0 {
			delete(c.people, t.email)
		}
	}
}
