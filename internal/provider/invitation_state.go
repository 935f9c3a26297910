package provider

import (
	"context"
	"encoding/json"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/tfsdk"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
)

// The keys of private state.
const (
	memoKey      = "memo"      // a directory.Memo
	deferredKey  = "deferred"  // the deferredFields of a held resource
	ticketKey    = "ticket"    // an invitation.Ticket, from the first plan of a replacement to its second
	handoverKey  = "handover"  // an invitation.Handover, from the plan of a destroy to its Delete
	successorKey = "successor" // an invitation.Request, from the plan of a replacement to its Delete
)

// privateState stands for a type that the framework keeps internal.
type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

type privateValue interface {
	*invitation.Handover | directory.Memo | deferredFields | invitation.Ticket | *invitation.Request
}

// loadPrivate returns the zero value if the state has none.
func loadPrivate[T privateValue](ctx context.Context, private privateState, key string, diags *diag.Diagnostics) (value T) {
	stored, getDiags := private.GetKey(ctx, key)
	diags.Append(getDiags...)
	if stored == nil {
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

// dropPlanNotes removes the keys that only pass from a plan to its apply, so that Terraform does not save them.
func dropPlanNotes(ctx context.Context, private privateState, diags *diag.Diagnostics) {
	for _, key := range []string{ticketKey, handoverKey, successorKey} {
		diags.Append(private.SetKey(ctx, key, nil)...)
	}
}

// invitationState is all that Terraform stores for a resource: its attributes and its private state.
type invitationState struct {
	invitationModel
	known    directory.Person // the person as Avara last showed them, with the memo
	deferred deferredFields
}

func loadState(ctx context.Context, state tfsdk.State, private privateState, diags *diag.Diagnostics) invitationState {
	model := decodeInvitation(ctx, state.Raw, diags)
	memo := loadPrivate[directory.Memo](ctx, private, memoKey, diags)
	// Terraform drops the private state of a tainted resource before it destroys it.
	if memo.Email == "" && model.suspended() && model.status() == directory.Deactivated {
		memo.DeactivatedByUs = &directory.LastSignIn{At: time.Now()}
	}
	return invitationState{
		invitationModel: model,
		known:           model.person(memo),
		deferred:        loadPrivate[deferredFields](ctx, private, deferredKey, diags),
	}
}

func (s *invitationState) tracked() invitation.Tracked {
	removal := invitation.Removal{Email: s.email(), EmployeeID: s.employeeID(), KeepUser: s.keepsUser(), Suspended: s.awaitsReactivation()}
	return invitation.Tracked{Person: s.known, Removal: removal, Held: s.held()}
}

// updatedTo returns the state after an update, given its attributes and the person as the update left them.
func (s *invitationState) updatedTo(model invitationModel, person directory.Person) invitationState {
	model.fill(person)
	// State keeps its planned status until the next refresh, and the memo must describe that status.
	if model.status() != person.Status {
		person = s.known
	}
	return invitationState{invitationModel: model, known: person, deferred: s.deferred.after(&model, &s.invitationModel)}
}

// save stores the result of a create, an update or an import.
func (s *invitationState) save(ctx context.Context, state *tfsdk.State, identity *tfsdk.ResourceIdentity, private privateState, diags *diag.Diagnostics) {
	if s.IfReplaced.IsUnknown() {
		s.IfReplaced = s.ifReplaced()
	}
	s.encode(ctx, &state.Raw, diags)
	diags.Append(identity.Set(ctx, s.identity())...)
	savePrivate(ctx, private, memoKey, s.known.Memo, diags)
	savePrivate(ctx, private, deferredKey, s.deferred, diags)
	dropPlanNotes(ctx, private, diags)
}

// saveRefreshed stores the result of a refresh, or removes the resource if Avara no longer has the person.
func (s *invitationState) saveRefreshed(ctx context.Context, state *tfsdk.State, private privateState, diags *diag.Diagnostics) {
	if s.known.Status == directory.Uninvited {
		state.RemoveResource(ctx)
		dropPlanNotes(ctx, private, diags) // Terraform passes private state on to the plan of the create.
		return
	}
	s.IfReplaced = s.ifReplaced()
	s.encode(ctx, &state.Raw, diags)
	savePrivate(ctx, private, memoKey, s.known.Memo, diags)
}

// deferredFields names the profile fields that are sent to Avara when a hold ends.
//
// A held resource plans its prior values, so that nothing changes. Terraform does not allow that if the prior
// or the configured value is null. Such a field takes the configured value in state only, and is deferred.
type deferredFields []string

// unconfirmedDeactivation is among them to store a directory.Belief: a held create took over a user who only looks active.
const unconfirmedDeactivation = "active"

// awaitsReactivation reports whether active = true has to ask Avara for the person's access.
func (s *invitationState) awaitsReactivation() bool {
	onlyLooksActive := s.status() == directory.Accepted && slices.Contains(s.deferred, unconfirmedDeactivation)
	return s.suspended() || onlyLooksActive
}

// after returns the fields that wait once an update has been applied.
func (d deferredFields) after(planned, state *invitationModel) deferredFields {
	if !planned.held() {
		return nil
	}
	fields := slices.Concat(d, planned.profile().Differences(state.profile()))
	return slices.Compact(slices.Sorted(slices.Values(fields)))
}
