package staff

import (
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
)

// Limits are the provider's max_removals and max_additions, each nil if unset.
type Limits struct {
	Removals, Additions *int32
}

// Count is the people whom a plan counts toward a limit.
type Count struct {
	People []string
	Most   int
}

// IsOver reports whether the plan must fail.
func (c Count) IsOver() bool {
	return len(c.People) > c.Most
}

// Count counts a plan's removals and additions.
func (l Limits) Count(plan reconcile.Plan, memory Memory, isFirstApply bool) (removals, additions Count) {
	removals = Count{plan.Removals(), plan.Scaled(reconcile.DefaultRemovals)}
	additions = Count{plan.Additions(), plan.Scaled(reconcile.DefaultAdditions) + memory.AdditionsLeft}
	if isFirstApply {
		additions.Most = len(additions.People)
	}
	if l.Removals != nil {
		removals.Most = int(*l.Removals)
	}
	if l.Additions != nil {
		additions.Most = int(*l.Additions)
	}
	return removals, additions
}
