package invitation

import "context"

// Terraform never says that a plan is complete, nor whether it is planning or
// applying. So a call that depends on the others waits until the run goes quiet.

// awaitCreate gives a destroy time to meet a create for the same person. It has to
// know before its plan is returned. If the create comes later, the plan fails.
func (k *check) awaitCreate(ctx context.Context) {
	if out := k.out; out != nil && out.canBeTold {
		k.await(ctx, k.calls.AwaitPartner, func() bool { return out.paired || k.failed })
		out.canBeTold = false
	}
}

// awaitVerdict fails a plan that exceeds a limit or needs moved blocks.
//
// The first call to see either waits while the others go on, so that one error
// can name everyone. A count may also fall, when a destroy turns out to be half of a handover.
func (k *check) awaitVerdict(ctx context.Context) {
	passes := func() bool {
		needsLimitError := k.limits.exceeded() && !k.failed
		return k.applying || !k.needsMoves && !needsLimitError
	}
	if k.awaitingVerdict || passes() {
		return
	}
	k.awaitingVerdict = true
	for !passes() {
		if k.await(ctx, k.calls.AwaitEnd, passes) || passes() {
			continue
		}
		if k.needsMoves {
			k.report(Finding{Kind: KeyChanged, Moves: k.moves})
			k.needsMoves, k.moves = false, nil
		} else {
			k.report(k.limits.finding())
		}
		k.failed = true
	}
	k.awaitingVerdict = false
}

// await makes one of the waits of Calls, for a condition that needs the lock.
func (k *check) await(ctx context.Context, wait func(context.Context, func() bool) bool, done func() bool) (met bool) {
	k.unlocked(func() {
		met = wait(ctx, func() bool {
			k.mu.Lock()
			defer k.mu.Unlock()
			return k.applying || done()
		})
	})
	return met
}
