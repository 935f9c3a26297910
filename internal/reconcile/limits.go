package reconcile

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// The limits on a run, unless the provider sets others or the clinic is large.
const (
	DefaultRemovals  = 5
	DefaultAdditions = 20
)

// Removals names the people who would lose access or an invitation. A
// deactivation that only makes sure does not count.
func (p Plan) Removals() []string {
	return p.whoGets(func(c Change) bool {
		return c.Action.IsRemoval() && c.Account.Status.HasAccess() && !c.Account.HasUnconfirmedDeactivation()
	})
}

// Additions names the people who would be invited or reactivated.
func (p Plan) Additions() []string {
	return p.whoGets(func(c Change) bool { return c.Action.IsAddition() })
}

// LocksOutOf names the users whom a plan deactivates, and whom another product's plan keeps.
//
// Workaround(shared-user): someone with one user ID in both products may lose both.
func (p Plan) LocksOutOf(other Plan) []string {
	kept := Set{}
	for _, account := range other.Accounts {
		kept[account.UserID] = kept[account.UserID] || account.Status == directory.Accepted && account.Listed.State != EndedByList
	}
	return p.whoGets(func(c Change) bool {
		return c.Action == Deactivate && c.Account.Status.Joined() && kept[c.Account.UserID]
	})
}

func (p Plan) whoGets(counts func(Change) bool) (labels []string) {
	seen := map[Listed]bool{}
	for _, change := range p.Changes {
		if counts(change) && !seen[change.Person] {
			seen[change.Person], labels = true, append(labels, change.Person.Label())
		}
	}
	slices.Sort(labels)
	return labels
}

// Scaled returns a default limit, or a tenth of the people who have access if that is more.
func (p Plan) Scaled(limit int) int {
	haveAccess := Set{}
	for _, account := range p.Accounts {
		if account.Status.HasAccess() {
			haveAccess[account.address()] = true
		}
	}
	return max(limit, len(haveAccess)/10)
}
