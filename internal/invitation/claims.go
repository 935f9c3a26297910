package invitation

import (
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// claims finds two resources that are for one person. Only a plan sees them all:
// an apply never hears of a resource that has no change.
type claims struct {
	allNew map[clue]bool // whether every resource at a configured email address is new
	users  map[string]*userClaims

	keepsAccess bool  // some resource keeps a person who has access
	endsUnknown error // why the plan cannot tell whose access some create may end
}

// userClaims is what the plan's resources do with one user ID, in either product.
type userClaims struct {
	kept, ended, takenOver []directory.Person
	suspended, reactivated *directory.Person
}

func newClaims() claims {
	return claims{allNew: map[clue]bool{}, users: map[string]*userClaims{}}
}

// isDuplicate records a configured email address. Two new resources are left to
// the apply, which gives the person their access once and fails the other.
func (c *claims) isDuplicate(wants Wanted, isNew bool) bool {
	if wants.couldBeAnyone() || wants.Held {
		return false
	}
	allNew, claimed := c.allNew[wants.mailbox()]
	c.allNew[wants.mailbox()] = isNew && (allNew || !claimed)
	return claimed && (!allNew || !isNew)
}

// keep records that a resource goes on managing a person.
func (c *claims) keep(person directory.Person, suspended bool) []Finding {
	user := c.on(person)
	user.kept = append(user.kept, person)
	findings := append(user.lockOuts(), user.doubleClaims()...)
	if person.Status.HasAccess() && !c.keepsAccess {
		c.keepsAccess = true
		findings = append(findings, c.possibleLockOut()...)
	}
	if suspended {
		user.suspended = &person
		findings = append(findings, user.undoneSuspension()...)
	}
	return findings
}

// end records that a destroy or a suspension takes a person's access away.
func (c *claims) end(person directory.Person) []Finding {
	user := c.on(person)
	user.ended = append(user.ended, person)
	return user.lockOuts()
}

// takeOver records that a create takes a person over. A resource may keep them under another email address.
func (c *claims) takeOver(person directory.Person) []Finding {
	user := c.on(person)
	user.takenOver = append(user.takenOver, person)
	return user.doubleClaims()
}

// endAnyone records that a create may end the access of someone whom the plan cannot identify.
func (c *claims) endAnyone(cause error) []Finding {
	c.endsUnknown = cause
	return c.possibleLockOut()
}

func (c *claims) possibleLockOut() []Finding {
	if !c.keepsAccess || c.endsUnknown == nil {
		return nil
	}
	return []Finding{{Kind: PossibleLockOut, Err: c.endsUnknown}}
}

// release takes back one keep, of a resource that turns out to be replaced.
func (c *claims) release(person directory.Person) {
	user := c.on(person)
	if i := slices.IndexFunc(user.kept, person.SharesAccessWith); i >= 0 {
		user.kept = slices.Delete(user.kept, i, i+1)
	}
}

func (c *claims) reactivate(person directory.Person) []Finding {
	user := c.on(person)
	user.reactivated = &person
	return user.undoneSuspension()
}

func (c *claims) on(person directory.Person) *userClaims {
	if c.users[person.UserID] == nil {
		c.users[person.UserID] = &userClaims{}
	}
	return c.users[person.UserID]
}

func (u *userClaims) lockOuts() (findings []Finding) {
	for _, ended := range u.ended {
		for _, kept := range u.kept {
			switch {
			case ended.SharesAccessWith(kept):
				findings = append(findings, Finding{Kind: LockOut, Person: ended})
			case ended.Status == directory.Accepted && kept.Status == directory.Accepted: // Workaround(shared-user)
				findings = append(findings, Finding{Kind: SharedDeactivation, Person: ended, OtherProduct: kept.Product})
			}
		}
	}
	return findings
}

func (u *userClaims) doubleClaims() []Finding {
	for _, takenOver := range u.takenOver {
		if slices.ContainsFunc(u.kept, takenOver.SharesAccessWith) {
			return []Finding{{Kind: AlreadyKept, Email: takenOver.Email}}
		}
	}
	return nil
}

// Workaround(shared-user): a reactivation in one product may undo a suspension in the other.
func (u *userClaims) undoneSuspension() []Finding {
	if u.suspended == nil || u.reactivated == nil {
		return nil
	}
	return []Finding{{Kind: SharedReactivation, Person: *u.reactivated, OtherProduct: u.suspended.Product}}
}
