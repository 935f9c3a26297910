package invitation

import (
	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// claims finds two resources that are for one person. Only a plan sees them all:
// an apply never hears of a resource that has no change.
type claims struct {
	allNew map[evidence]bool   // whether every resource at a configured email address is new
	byUser map[string][]*claim // by user ID, in either product

	keepsAccess bool  // some resource keeps a person who has access
	endsUnknown error // why the plan cannot tell whose access some create may end
}

// claim is what one resource does with a person.
type claim struct {
	directory.Person
	keeps, ends, takesOver bool
	suspended, reactivates bool // of a person whom it keeps
}

// claim records a claim, and reports its conflicts with the earlier ones.
func (k *check) claim(added claim) {
	for _, earlier := range k.claims.byUser[added.UserID] {
		k.reportConflict(&added, earlier)
		k.reportConflict(earlier, &added)
	}
	k.claims.byUser[added.UserID] = append(k.claims.byUser[added.UserID], &added)
	if added.keeps && added.Status.HasAccess() && !k.claims.keepsAccess {
		k.claims.keepsAccess = true
		k.reportPossibleLockOut()
	}
}

// reportConflict is the table of claims that cannot both hold.
//
// Workaround(shared-user): a write in one product may also take effect in the other.
func (k *check) reportConflict(c, other *claim) {
	switch {
	case !other.keeps:
	case c.ends && c.SharesAccessWith(other.Person):
		k.report(Finding{Kind: LockOut, Person: c.Person})
	case c.ends && c.Status == directory.Accepted && other.Status == directory.Accepted:
		k.report(Finding{Kind: SharedDeactivation, Person: c.Person, OtherProduct: other.Product})
	case c.takesOver && c.SharesAccessWith(other.Person): // The other resource may have another email address for them.
		k.report(Finding{Kind: AlreadyKept, Email: c.Email})
	case c.reactivates && other.suspended:
		k.report(Finding{Kind: SharedReactivation, Person: c.Person, OtherProduct: other.Product})
	}
}

// reportPossibleLockOut is for a create that may end the access of someone whom the plan cannot identify.
func (k *check) reportPossibleLockOut() {
	if k.claims.keepsAccess && k.claims.endsUnknown != nil {
		k.report(Finding{Kind: PossibleLockOut, Err: k.claims.endsUnknown})
	}
}

// release takes back one claim to keep a person, whose resource turns out to be replaced.
func (c *claims) release(person directory.Person) {
	for _, other := range c.byUser[person.UserID] {
		if other.keeps && person.SharesAccessWith(other.Person) {
			other.keeps = false
			return
		}
	}
}

// addEmail records a configured email address, and reports whether another resource has it too.
// Two new resources are left to the apply, which gives the person their access once and fails the other.
func (c *claims) addEmail(wants Wanted, isNew bool) (isDuplicate bool) {
	if wants.couldBeAnyone() || wants.Held {
		return false
	}
	othersAreNew, hasOthers := c.allNew[wants.atEmail()]
	if !hasOthers {
		c.allNew[wants.atEmail()] = isNew
		return false
	}
	allNew := isNew && othersAreNew
	c.allNew[wants.atEmail()] = allNew
	return !allNew
}
