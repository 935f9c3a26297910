package invitation

import (
	"context"
	"sync"
)

// rendezvous is where the calls of one plan meet. It has all of the Checker's locking and waiting.
//
// Terraform plans each resource in a call of its own, ten at a time and in any order. It never names
// the resource, and never says whether this is a plan or an apply, or that a plan is complete. So:
//
//   - One call at a time is inside, from enter to leave, and may use the Checker's state.
//   - A call steps out while it reads from Avara or waits. The state may have changed when it is back.
//   - A wait gives up once Terraform has been silent for the QuietPeriod, which is taken for the end
//     of the plan. Every wait ends when a write shows that the run is an apply.
//   - A replacement is planned in two calls. The first gets a ticket, with which the second finds it.
type rendezvous struct {
	calls *Calls

	inside     sync.Mutex  // guards the rest
	resources  []*resource // in the order of their tickets
	isApplying bool
}

// Ticket identifies a resource within its plan. The first is 1, so the zero value is none.
type Ticket int

func (r *rendezvous) enter() {
	r.inside.Lock()
}

func (r *rendezvous) leave() {
	r.inside.Unlock()
}

// stepOut lets other calls in while it does something slow, which must not use the Checker's state.
func (r *rendezvous) stepOut(do func()) {
	r.leave()
	defer r.enter()
	do()
}

func (r *rendezvous) register(added *resource) Ticket {
	r.resources = append(r.resources, added)
	return Ticket(len(r.resources))
}

// find returns the resource that has a ticket, or nil.
func (r *rendezvous) find(ticket Ticket) *resource {
	if ticket < 1 || int(ticket) > len(r.resources) {
		return nil
	}
	return r.resources[ticket-1]
}

// awaitPartner waits until done, or until every other call has ended or is waiting too.
func (r *rendezvous) awaitPartner(ctx context.Context, done func() bool) {
	r.stepOut(func() { r.calls.awaitPartner(ctx, r.peek(done)) })
}

// awaitEnd waits until done, and reports whether the plan has ended first.
func (r *rendezvous) awaitEnd(ctx context.Context, done func() bool) (hasEnded bool) {
	r.stepOut(func() { hasEnded = !r.calls.awaitEnd(ctx, r.peek(done)) })
	return hasEnded
}

// peek wraps a condition on the Checker's state, for a call that has stepped out.
func (r *rendezvous) peek(done func() bool) func() bool {
	return func() bool {
		r.enter()
		defer r.leave()
		return r.isApplying || done()
	}
}
