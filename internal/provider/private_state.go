package provider

import (
	"context"
	"encoding/json"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/plan"
)

// The keys of private state.
const (
	memoKey      = "memo"      // a directory.Memo
	deferredKey  = "deferred"  // the deferredFields of a held resource
	ticketKey    = "ticket"    // a plan.Ticket, from the first plan of a replacement to its second
	handoverKey  = "handover"  // a lifecycle.Handover, from the plan of a destroy to its Delete
	successorKey = "successor" // a lifecycle.Request, from the plan of a replacement to its Delete
)

// privateState stands for a type that the framework keeps internal.
type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

type privateValue interface {
	*lifecycle.Handover | directory.Memo | deferredFields | plan.Ticket | *lifecycle.Request
}

// loadPrivate returns the zero value if the state has none.
func loadPrivate[T privateValue](ctx context.Context, private privateState, key string, diags *diag.Diagnostics) (value T) {
	stored, getDiags := private.GetKey(ctx, key)
	if diags.Append(getDiags...); stored == nil {
		return value
	}
	if err := json.Unmarshal(stored, &value); err != nil {
		diags.AddError("Damaged state", "The resource's private state cannot be read. Remove it from state and import it again.\n\n"+sentence(err))
	}
	return value
}

func savePrivate[T privateValue](ctx context.Context, private privateState, key string, value T, diags *diag.Diagnostics) {
	encoded, err := json.Marshal(value)
	if err != nil {
		diags.AddError("Cannot write private state", sentence(err))
		return
	}
	if string(encoded) == "null" {
		encoded = nil // which removes the key
	}
	diags.Append(private.SetKey(ctx, key, encoded)...)
}

// dropPlanNotes removes what a plan has noted in private state, which would otherwise be saved.
func dropPlanNotes(ctx context.Context, private privateState, diags *diag.Diagnostics) {
	for _, key := range []string{ticketKey, handoverKey, successorKey} {
		diags.Append(private.SetKey(ctx, key, nil)...)
	}
}

func loadState(ctx context.Context, state tfsdk.State, private privateState, diags *diag.Diagnostics) (invitationModel, directory.Person) {
	model := decodeInvitation(ctx, state.Raw, diags)
	memo := loadPrivate[directory.Memo](ctx, private, memoKey, diags)
	// Terraform drops the private state of a tainted resource before it destroys it.
	if memo.Email == "" && model.suspended() && model.status() == directory.Deactivated {
		memo.Suspension = &directory.Suspension{LastLoginAt: time.Now()}
	}
	return model, model.person(memo)
}

func (m *invitationModel) save(ctx context.Context, memo directory.Memo, state *tfsdk.State, identity *tfsdk.ResourceIdentity, private privateState, diags *diag.Diagnostics) {
	if m.IfReplaced.IsUnknown() {
		m.IfReplaced = m.ifReplaced()
	}
	m.encode(ctx, &state.Raw, diags)
	diags.Append(identity.Set(ctx, m.identity())...)
	savePrivate(ctx, private, memoKey, memo, diags)
	dropPlanNotes(ctx, private, diags)
}
