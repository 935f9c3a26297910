package provider

import (
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

// Only the second plan of a resource shows the provider that -replace was given,
// and Terraform drops that plan's warnings. It does print the old value of each
// computed attribute, so if_replaced says what a warning would.

func (m *invitationModel) ifReplaced() types.String {
	var effect string
	switch status := m.status(); {
	case m.Status.IsUnknown() || m.RevokeAccessOnDestroy.IsUnknown() || m.Level.IsUnknown() || m.Active.IsUnknown():
		return types.StringUnknown()
	case m.suspended():
		effect = "the person gets access only if active turns true"
	case status == directory.Accepted && m.keepsUser():
		effect = "the user stays active, with no email"
	case status == directory.Accepted && m.profile().IsOwner():
		effect = "the apply fails, as an owner is never deactivated"
	case status == directory.Accepted:
		effect = "the user is deactivated, then reactivated, with no email"
	case status == directory.Deactivated:
		effect = "the user is reactivated, with no email"
	case status.HasAccess():
		effect = "the invitation is revoked, and a new email is sent"
	default:
		effect = "a new email is sent"
	}
	return types.StringValue("at the same address, " + effect)
}
