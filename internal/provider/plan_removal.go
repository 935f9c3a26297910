package provider

import (
	"context"
	"fmt"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// planRemoval plans the destroy of a resource, or the destroy half of its replacement by another address or product.
func (r *invitationResource) planRemoval(ctx context.Context, state *invitationModel, known directory.Person, diags *diag.Diagnostics) {
	// Under create_before_destroy, an apply plans the destroy again, after the create.
	if r.limits.applying.Load() {
		return
	}
	if known.Status.HasAccess() {
		warnOfRemoval(state, known, diags)
		if lifecycle.EndsAccess(known.Status, state.removal()) {
			r.claims.remove(known, diags)
		}
	}
	if r.limits.removals.isSet() {
		current := r.current(ctx, known)
		r.limits.note(state.key(), effects{loses: lifecycle.EndsAccess(current.Status, state.removal())})
	}
	r.checkHandovers(ctx, r.moves.addOutgoing(outgoing{known, state.removal()}), diags)
}

// warnOfRemoval lets Terraform merge the usual warnings, as the plan lists each removal anyway.
func warnOfRemoval(state *invitationModel, known directory.Person, diags *diag.Diagnostics) {
	switch {
	case state.status() != directory.Accepted:
		otherwise := "they are deactivated instead"
		if state.keepsUser() {
			otherwise = "they stay active, as revoke_access_on_destroy is false"
		}
		diags.AddWarning("Access will be removed",
			fmt.Sprintf("The invitation to %s will be revoked. If they have accepted it by then, %s.", state.address(), otherwise))
	case state.keepsUser():
		diags.AddWarning(about("A user will keep their access", known),
			state.address()+" has accepted and revoke_access_on_destroy is false, so they stay active and Terraform stops tracking them.")
	case state.profile().IsOwner():
		diags.AddWarning(about("An owner cannot be deactivated: the apply will fail", known), explain(state.address(), lifecycle.ErrOwner))
	default:
		diags.AddWarning("A user will be deactivated",
			state.address()+" has accepted, and loses access when this is applied. Their data is kept. "+
				"To leave them active, first apply revoke_access_on_destroy = false. If you only renamed the resource, add a moved block.")
	}
}

// checkHandovers fails the plan if a person cannot safely pass from one resource to another.
func (r *invitationResource) checkHandovers(ctx context.Context, handovers []handover, diags *diag.Diagnostics) {
	for _, h := range handovers {
		person, unknown := r.current(ctx, h.from.person), h.to.unknownEmail || h.to.unknownProduct
		if !unknown {
			r.limits.note(productAddress{person.Product, h.from.removal.Email}, effects{staysConfigured: !h.to.request.Suspended})
			r.limits.note(productAddress{person.Product, h.to.request.Email}, effects{hadAccess: person.Status.HasAccess()})
		}
		switch err := lifecycle.CheckHandover(person, h.from.removal, h.to.request, h.to.found); {
		// Workaround(accepted-gone): only state may know of this user, so the plan of the create did not name them.
		case err == nil && person.Status == directory.Deactivated && !h.to.found.Status.Joined():
			diags.AddWarning(about("A user may be reactivated", person), h.from.removal.Email+
				" is a deactivated user whose resource is destroyed. A new resource for that address reactivates or invites them.")
		case err == nil:
		case unknown:
			diags.AddError("A person may change resource", fmt.Sprintf(
				"This plan destroys the resource of %s, and creates one whose email or product is unknown until apply. If that is the same person, %s.\n\n"+
					"Nothing was changed. First apply what the value depends on, with -target, and then plan again.", h.from.removal.Email, err))
		default:
			diags.AddError("A person would change resource", fmt.Sprintf(
				"This plan destroys one resource for %s and creates another, so %s.\n\n"+
					"Nothing was changed. Add a moved block from the old resource to the new one. "+
					"If the people are in a count list, use for_each keyed by address instead, with a moved block for each person.", h.from.removal.Email, err))
		}
	}
}
