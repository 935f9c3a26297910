package plan

import "slices"

// counter counts people by address, so someone in both products counts once.
type counter struct {
	limit  Limit
	most   *int32
	people map[string][]*tally // by address
}

// tally is one resource's entry in a counter.
type tally struct {
	counter *counter
	address string
	doubt   error // why the entry is only the worst case, if it is
}

func newCounter(limit Limit, most *int32) *counter {
	return &counter{limit, most, map[string][]*tally{}}
}

func (c *counter) count(address string, doubt error) *tally {
	t := &tally{c, address, doubt}
	c.people[address] = append(c.people[address], t)
	return t
}

// cancel takes entries back. They may be nil.
func cancel(tallies ...*tally) {
	for _, t := range slices.DeleteFunc(tallies, func(t *tally) bool { return t == nil }) {
		people := t.counter.people
		if people[t.address] = slices.DeleteFunc(people[t.address], func(other *tally) bool { return other == t }); len(people[t.address]) == 0 {
			delete(people, t.address)
		}
	}
}

func (c *counter) exceeded() bool {
	return c.most != nil && len(c.people) > int(*c.most)
}

// doubtAbout returns nil if the person counts for certain.
func (c *counter) doubtAbout(address string) (doubt error) {
	for _, t := range c.people[address] {
		if doubt = t.doubt; doubt == nil {
			break
		}
	}
	return doubt
}
