package invitation

import "slices"

// counter counts people by email address, so someone in both products counts once.
type counter struct {
	limit  Limit
	most   *int32
	people map[string][]*tally // by email address
}

// tally is one resource's entry in a counter.
type tally struct {
	counter *counter
	email   string
	doubt   error // why the entry is only the worst case, if it is
}

func newCounter(limit Limit, most *int32) *counter {
	return &counter{limit, most, map[string][]*tally{}}
}

func (c *counter) count(email string, doubt error) *tally {
	t := &tally{c, email, doubt}
	c.people[email] = append(c.people[email], t)
	return t
}

// cancel takes entries back. They may be nil.
func cancel(tallies ...*tally) {
	for _, t := range slices.DeleteFunc(tallies, func(t *tally) bool { return t == nil }) {
		people := t.counter.people
		if people[t.email] = slices.DeleteFunc(people[t.email], func(other *tally) bool { return other == t }); len(people[t.email]) == 0 {
			delete(people, t.email)
		}
	}
}

func (c *counter) exceeded() bool {
	return c.most != nil && len(c.people) > int(*c.most)
}

// doubtAbout returns nil if the person counts for certain.
func (c *counter) doubtAbout(email string) (doubt error) {
	for _, t := range c.people[email] {
		if doubt = t.doubt; doubt == nil {
			break
		}
	}
	return doubt
}
