package invitation

import (
	"context"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// resource is what one resource has added to the plan.
type resource struct {
	has Tracked
	out *outgoing // if it is destroyed or replaced
	in  *incoming // if it is created or replaced

	removal, addition *tally
	suspension        *tally // the removal that its create makes, with active = false
}

// add is the one place that says what each operation means for the checks.
func (k *check) add(ctx context.Context, intent Intent) {
	if intent.Operation != OpDestroy {
		isDuplicate := k.claims.addEmail(intent.Wants, intent.Operation == OpCreate)
		if isDuplicate {
			k.report(Finding{Kind: DuplicateEmail, Email: intent.Wants.Email})
			return
		}
	}

	person := intent.Has.Person
	switch intent.Operation {
	case OpCreate:
		k.addCreate(ctx, intent.Wants)
	case OpKeep:
		k.claim(claim{Person: person, keeps: true, suspended: intent.Wants.Suspended})
	case OpSuspend:
		if !person.Profile.IsOwner() { // The apply fails for an owner.
			k.claim(claim{Person: person, ends: true})
			k.resource.removal = k.totals.countRemoval(intent.Has.Removal.Email, person, nil)
		}
	case OpReactivate:
		k.claim(claim{Person: person, keeps: true, reactivates: true})
		k.resource.addition = k.totals.countAddition(intent.Has.Removal.Email, nil)
	case OpReplace:
		k.addReplacement(ctx, intent.Wants)
	case OpDestroy:
		k.addDestroy(ctx)
	}
}

func (k *check) addReplacement(ctx context.Context, wants Wanted) {
	k.resource.has.Removal.Successor = &wants.Request
	k.addDestroy(ctx)
	k.addCreate(ctx, wants)
}

// addSecondPlan corrects a replacement's first plan by its second. Only the
// second shows -replace, and the configured values behind ignore_changes.
func (k *check) addSecondPlan(ctx context.Context, wants Wanted) {
	first := k.resource
	switch {
	case wants.Held && first.has.Person.Status != directory.Uninvited:
		k.report(Finding{Kind: HeldReplacement})
		return
	case first.in == nil:
		k.claims.release(first.has.Person)
	case first.in.atEmail() == wants.atEmail():
		return
	}
	first.withdraw()
	k.addReplacement(ctx, wants)
}

// withdraw takes back the resource's destroy, its create and its counts.
func (r *resource) withdraw() {
	r.removal.cancel()
	r.addition.cancel()
	r.suspension.cancel()
	*r = resource{has: r.has}
}
