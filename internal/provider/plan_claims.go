package provider

import (
	"fmt"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// planClaims finds two resources that are one person. An apply cannot always:
// it never hears of a resource that has no change.
type planClaims struct {
	mu       sync.Mutex
	allNew   map[productAddress]bool
	kept     map[string][]directory.Person // by user ID
	removing map[string][]directory.Person
	// Workaround(shared-user): by user ID, the product in which a deactivated user stays suspended, or is reactivated.
	suspendedIn, reactivatedIn map[string]profile.Product
}

type productAddress struct {
	product profile.Product
	address string
}

func newPlanClaims() *planClaims {
	return &planClaims{
		allNew:   map[productAddress]bool{},
		kept:     map[string][]directory.Person{},
		removing: map[string][]directory.Person{},

		suspendedIn: map[string]profile.Product{}, reactivatedIn: map[string]profile.Product{},
	}
}

// address records a configured address. Two new resources are left to the
// apply, which gives the person their access once and fails the other.
func (c *planClaims) address(plan *invitationModel, isNew bool, diags *diag.Diagnostics) {
	if !isSet(plan.Email) || !isSet(plan.Product) {
		return
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	key := plan.key()
	if allNew, claimed := c.allNew[key]; claimed && (!allNew || !isNew) {
		diags.AddAttributeError(path.Root("email"), "Two resources for one person", explain(plan.address(), lifecycle.ErrDuplicate))
		return
	}
	c.allNew[key] = isNew
}

// keep records that a resource goes on managing a person.
func (c *planClaims) keep(person directory.Person, diags *diag.Diagnostics) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.kept[person.UserID] = append(c.kept[person.UserID], person)
	c.checkRemovals(person.UserID, diags)
}

// remove records that a destroy or a suspension will take a person's access away.
func (c *planClaims) remove(person directory.Person, diags *diag.Diagnostics) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.removing[person.UserID] = append(c.removing[person.UserID], person)
	c.checkRemovals(person.UserID, diags)
}

// keepSuspended and reactivate warn if one product's plan may undo the other's suspension.
func (c *planClaims) keepSuspended(person directory.Person, diags *diag.Diagnostics) {
	c.checkReactivation(c.suspendedIn, person, diags)
}

func (c *planClaims) reactivate(person directory.Person, diags *diag.Diagnostics) {
	c.checkReactivation(c.reactivatedIn, person, diags)
}

func (c *planClaims) checkReactivation(products map[string]profile.Product, person directory.Person, diags *diag.Diagnostics) {
	c.mu.Lock()
	defer c.mu.Unlock()
	products[person.UserID] = person.Product
	if suspended, reactivated := c.suspendedIn[person.UserID], c.reactivatedIn[person.UserID]; suspended != "" && reactivated != "" {
		diags.AddWarning(about("One user in both products", person), fmt.Sprintf(
			"%s has the same user ID in both products, so reactivating them in %s may undo their suspension in %s. Give both resources the same value of active.",
			person.Email, reactivated, suspended))
	}
}

func (c *planClaims) checkRemovals(userID string, diags *diag.Diagnostics) {
	for _, outgoing := range c.removing[userID] {
		for _, kept := range c.kept[userID] {
			switch {
			case outgoing.SharesAccessWith(kept):
				diags.AddError("Two resources for one person", outgoing.Email+
					": this plan destroys or suspends one avara_invitation for them and keeps another, which would lock them out.\n\n"+
					"If the outgoing one is new, remove it: they may have changed their own address. Otherwise forget it with terraform state rm. If it is a deposed object, forget the whole resource and import it again.")
			case outgoing.Status == directory.Accepted && kept.Status == directory.Accepted:
				diags.AddWarning(about("One user in both products", outgoing), fmt.Sprintf(
					"%s has the same user ID in both products, so deactivating them in %s may lock them out of %s too. "+
						"Check Avara's dashboard after the apply. For a destroy, first applying revoke_access_on_destroy = false rules it out.", outgoing.Email, outgoing.Product, kept.Product))
			}
		}
	}
}
