package provider

import (
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/setdefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

var (
	_ resource.ResourceWithConfigure      = (*invitationResource)(nil)
	_ resource.ResourceWithValidateConfig = (*invitationResource)(nil)
	_ resource.ResourceWithModifyPlan     = (*invitationResource)(nil)
	_ resource.ResourceWithIdentity       = (*invitationResource)(nil)
	_ resource.ResourceWithImportState    = (*invitationResource)(nil)
)

type invitationResource struct{ resourceBase }

func (*invitationResource) Metadata(_ context.Context, req resource.MetadataRequest, resp *resource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_invitation"
}

// By default an apply does not email someone who declined, or undo a deactivation.
var defaultReinviteWhen = []directory.Status{directory.Expired, directory.Revoked}

func (*invitationResource) Schema(_ context.Context, _ resource.SchemaRequest, resp *resource.SchemaResponse) {
	attributes := map[string]schema.Attribute{
		"email": schema.StringAttribute{
			MarkdownDescription: "The email address to invite, in any case. " +
				"Another address replaces the resource, unless Avara has it already, or the person has accepted and has an `employee_id`.",
			Required: true,
		},
		"product": schema.StringAttribute{
			MarkdownDescription: productDescription + " A change replaces the resource.",
			Optional:            true,
			Computed:            true,
			Default:             stringdefault.StaticString(string(profile.Viewer)),
			Validators:          productValidators,
		},
		"employee_id": schema.StringAttribute{
			MarkdownDescription: "Who the person is, such as their number in HR's system. It lives in state only. " +
				"With it, a user keeps their account when `email` changes, and a create takes over the account that has the same email address and name. " +
				"A new name together with a new ID or a new email address may be someone else: see the life cycle guide.",
			Optional: true,
		},
		"hold": schema.StringAttribute{
			MarkdownDescription: "A reason to leave the person as they are, such as a row's `problem` from `roster`. " +
				"While it is not empty, they are not invited, edited, replaced or reactivated, `email` and the profile are not validated, " +
				"and each plan warns with it. It never delays a destroy or `active = false`.",
			Optional: true,
		},
		"reinvite_when": schema.SetAttribute{
			MarkdownDescription: "The statuses in which an apply invites the person again or, for `deactivated`, reactivates them: any of " +
				choices(directory.LapsedStatuses) + ". Defaults to `[\"expired\", \"revoked\"]`.",
			ElementType: types.StringType,
			Optional:    true,
			Computed:    true,
			Default:     setdefault.StaticValue(textSet(defaultReinviteWhen)),
			Validators:  subsetOf(directory.LapsedStatuses),
		},
		"active": flagArgument(true,
			"Whether the person has access. `false` deactivates a user, revokes a pending invitation and invites nobody; back to `true` gives access again."),
		"revoke_access_on_destroy": flagArgument(true,
			"Whether a destroy deactivates someone who has accepted. A pending invitation is revoked either way. "+
				"Apply a change to this before you remove the resource."),
		"adopt_existing": flagArgument(false,
			"Whether a create takes over a pending invitation or a user with this email address, whatever their name."),
		"allow_unlisted_role": flagArgument(false,
			"Whether to let through a `clinic_role` that Avara added after this release, or has retired."),
		"if_replaced": computedText("What replacing the resource, as with `-replace`, would do to the person. " +
			"It is there to be read in that plan, and its wording may change."),
	}
	for _, field := range profile.TextFields {
		attributes[field.Name] = textArgument(field)
	}
	for _, field := range profile.FlagFields {
		attributes[field.Name] = flagArgument(false, field.Description)
	}
	for name, description := range recordDescriptions {
		attributes[name] = computedText(description)
	}
	attributes["status"] = computedText(recordDescriptions["status"] + " It is `uninvited` for someone who is not `active` and has no invitation.")
	resp.Schema = schema.Schema{
		MarkdownDescription: "One person's access to one Avara product, from the first email to the day they leave.",
		Attributes:          attributes,
	}
}

func computedText(description string) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Computed: true}
}

func textArgument(field profile.TextField) schema.StringAttribute {
	argument := schema.StringAttribute{MarkdownDescription: field.Description, Required: field.Required, Optional: !field.Required}
	if field.Default != "" {
		argument.MarkdownDescription += fmt.Sprintf(" Defaults to `%s`.", field.Default)
		argument.Computed, argument.Default = true, stringdefault.StaticString(field.Default)
	}
	return argument
}

func flagArgument(byDefault bool, description string) schema.BoolAttribute {
	return schema.BoolAttribute{
		MarkdownDescription: fmt.Sprintf("%s Defaults to `%t`.", description, byDefault),
		Optional:            true,
		Computed:            true,
		Default:             booldefault.StaticBool(byDefault),
	}
}

func (*invitationResource) IdentitySchema(_ context.Context, _ resource.IdentitySchemaRequest, resp *resource.IdentitySchemaResponse) {
	resp.IdentitySchema = identityschema.Schema{Attributes: map[string]identityschema.Attribute{
		"product": identityschema.StringAttribute{Description: productDescription, OptionalForImport: true},
		"user_id": identityschema.StringAttribute{Description: recordDescriptions["user_id"], RequiredForImport: true},
	}}
}

func (*invitationResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	config := decodeInvitation(ctx, req.Config.Raw, &resp.Diagnostics)
	// A held resource is not validated. If hold is unknown, Terraform validates again once it is known.
	if resp.Diagnostics.HasError() || config.held() || config.Hold.IsUnknown() {
		return
	}
	if err := profile.CheckEmail(config.address()); err != nil && isSet(config.Email) {
		resp.Diagnostics.AddAttributeError(path.Root("email"), "Invalid email", sentence(err))
	}
	undecided := config.unknown()
	if !slices.Contains(profile.Products, productOf(config.Product)) {
		undecided = append(undecided, "product")
	}
	if config.AllowUnlistedRole.IsUnknown() {
		undecided = append(undecided, "allow_unlisted_role")
	}

	rules := profile.Rules{Product: productOf(config.Product), AllowUnlistedRole: config.AllowUnlistedRole.ValueBool()}
	for _, problem := range rules.Check(config.profile()) {
		if slices.Contains(undecided, problem.Field) || slices.Contains(undecided, problem.Because) {
			continue
		}
		if problem.Because == "allow_unlisted_role" {
			problem.Message += " For a role that Avara has added lately, or retired, set allow_unlisted_role = true."
		}
		if problem.Warning {
			resp.Diagnostics.AddAttributeWarning(path.Root(problem.Field), "Doubtful "+problem.Field, problem.Message)
		} else {
			resp.Diagnostics.AddAttributeError(path.Root(problem.Field), "Invalid "+problem.Field, problem.Message)
		}
	}
}

func (r *invitationResource) Create(ctx context.Context, req resource.CreateRequest, resp *resource.CreateResponse) {
	defer r.calls.Begin()()
	state := invitationState{invitationModel: decodeInvitation(ctx, req.Plan.Raw, &resp.Diagnostics)}
	if r.beginWrite(&resp.Diagnostics); resp.Diagnostics.HasError() {
		return
	}
	if tracked := r.create(ctx, &state, &resp.Diagnostics); tracked {
		state.save(ctx, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
	}
}

func (r *invitationResource) Read(ctx context.Context, req resource.ReadRequest, resp *resource.ReadResponse) {
	defer r.calls.Begin()()
	state := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	// Terraform before 1.12 sends no identity, and the framework demands one even if the resource is removed.
	resp.Diagnostics.Append(resp.Identity.Set(ctx, state.identity())...)
	if refreshed := r.refresh(ctx, &state, &resp.Diagnostics); refreshed {
		state.saveRefreshed(ctx, &resp.State, resp.Private, &resp.Diagnostics)
	}
}

func (r *invitationResource) Update(ctx context.Context, req resource.UpdateRequest, resp *resource.UpdateResponse) {
	defer r.calls.Begin()()
	config, planned := decodeInvitation(ctx, req.Config.Raw, &resp.Diagnostics), decodeInvitation(ctx, req.Plan.Raw, &resp.Diagnostics)
	state := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	if r.beginWrite(&resp.Diagnostics); resp.Diagnostics.HasError() {
		return
	}
	state = r.update(ctx, config, planned, state, &resp.Diagnostics)
	state.save(ctx, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
}

func (r *invitationResource) Delete(ctx context.Context, req resource.DeleteRequest, resp *resource.DeleteResponse) {
	defer r.calls.Begin()()
	state := loadState(ctx, req.State, req.Private, &resp.Diagnostics)
	if r.beginWrite(&resp.Diagnostics); resp.Diagnostics.HasError() {
		return
	}
	if changed := r.remove(ctx, &state, resp.Private, &resp.Diagnostics); changed {
		state.encode(ctx, &resp.State.Raw, &resp.Diagnostics)
	}
}

// create gives access and completes the planned values. It reports whether the person must be in state, as they may even after an error.
func (r *invitationResource) create(ctx context.Context, state *invitationState, diags *diag.Diagnostics) bool {
	outcome, err := r.clinic.Create(ctx, state.request())
	// Once the email has gone out, a problem is only a warning. An error would taint the resource, and so send another.
	switch {
	case err != nil:
		diags.Append(failure("Cannot give access", state.address(), err))
		state.EmployeeID = types.StringNull() // Nothing proves that the account is this employee's.
	case outcome.Warning != nil:
		diags.Append(outcomeWarning(outcome.Person, state.address(), outcome.Warning))
	}
	if errors.Is(err, access.ErrReactivationUnfinished) {
		state.Active = types.BoolValue(false) // Otherwise the next run could take it for a manager's lock-out, and leave them deactivated.
	}
	if outcome.Person.HasUnconfirmedDeactivation() {
		state.deferred = deferredFields{unconfirmedDeactivation}
	}
	state.known = outcome.Person
	state.fill(outcome.Person)
	return outcome.Tracked
}

// refresh reads the person from Avara into state, and reports whether it did.
func (r *invitationResource) refresh(ctx context.Context, state *invitationState, diags *diag.Diagnostics) bool {
	r.refreshed.Store(true)
	if state.known.Status == directory.Uninvited {
		return false // Avara has no record of them to read.
	}
	if !r.connected() {
		diags.AddWarning("Not refreshed", "api_key or base_url is unknown until apply, so this plan rests on the last state.")
		return false
	}
	person, err := r.clinic.Directory(state.known.Product).Refresh(ctx, state.known)
	if err != nil {
		diags.Append(failure("Cannot refresh access", state.address(), err))
		return false
	}
	if state.known = person; person.Status != directory.Uninvited {
		warnIfUnreadable(person, diags)
		// Avara does not have the deferred fields yet. Refreshed, they would show as changed in every plan.
		person.Profile = person.Profile.With(state.deferred, state.profile())
		state.observe(person)
	}
	return true
}

// update makes the planned change and returns the new state. After an error, that is the prior state with what Avara now says.
func (r *invitationResource) update(ctx context.Context, config, planned invitationModel, prior invitationState, diags *diag.Diagnostics) invitationState {
	person := prior.known
	if change := plannedChange(&config, &planned, &prior); len(change.Fields) > 0 || change.Suspend || change.Reactivate {
		if prior.suspended() && prior.employeeID() == "" {
			change.RequiredEmail = profile.Email(prior.known.Email) // A create may have tracked them by their invitation alone.
		}
		var err error
		if person, err = r.clinic.Change(ctx, prior.known, change); err != nil {
			diags.Append(failure("Cannot change access", planned.address(), err))
			prior.observe(person)
			// Workaround(deactivated-listed): the suspension may have worked, so a return to active must reactivate them.
			if change.Suspend && errors.Is(err, client.ErrUnclear) {
				prior.Active = planned.Active
			}
			prior.IfReplaced = prior.ifReplaced()
			planned = prior.invitationModel
		} else if !change.Suspend {
			warnIfNotEdited(planned.address(), prior.known, person.Status, diags)
		}
	}
	planned.fill(person)
	// State keeps its planned status until the next refresh, and the memo must describe that status.
	if planned.status() != person.Status {
		person = prior.known
	}
	return invitationState{invitationModel: planned, known: person, deferred: prior.deferred.after(&planned, &prior.invitationModel)}
}

// plannedChange is all that an update may write.
func plannedChange(config, planned *invitationModel, prior *invitationState) invitation.Change {
	status := prior.status()
	if planned.held() && !config.suspended() {
		return invitation.Change{}
	}
	if planned.suspended() {
		return invitation.Change{Suspend: status.HasAccess() || status.Joined() && !prior.suspended()}
	}
	return invitation.Change{
		Profile:    planned.profile(),
		Fields:     append(planned.profile().Differences(prior.profile()), prior.deferred...),
		Reactivate: planned.status() == directory.Accepted && (status == directory.Deactivated || prior.awaitsReactivation()),
	}
}

func warnIfNotEdited(address string, known directory.Person, status directory.Status, diags *diag.Diagnostics) {
	switch summary := about("Edit saved in state only", known); {
	case status == directory.Uninvited:
		diags.AddWarning(summary, address+": the invitation is gone, and nobody accepted it. The next plan invites them again.")
	case status.Lapsed():
		diags.AddWarning(summary, describeLapse(address, status)+", so Avara cannot take the edit. It applies if Terraform gives them access again.")
	}
}

// remove ends the person's access, unless the plan handed them to another resource. It reports whether a failure has changed the state.
func (r *invitationResource) remove(ctx context.Context, state *invitationState, private privateState, diags *diag.Diagnostics) bool {
	removal := state.tracked().Removal
	removal.Successor = loadPrivate[*invitation.Request](ctx, private, successorKey, diags)
	removal.Handover = loadPrivate[*invitation.Handover](ctx, private, handoverKey, diags)
	dropPlanNotes(ctx, private, diags) // Terraform saves the private state of a failed destroy.

	switch outcome, err := r.clinic.Remove(ctx, state.known, removal); {
	case err != nil:
		diags.Append(failure("Access not removed", state.address(), err))
		// If the resource stays configured, as after -replace, the next plan must reactivate them.
		if outcome.Person.MayBeDeactivated() {
			state.Active, state.Status = types.BoolValue(false), textOrNull(directory.Accepted)
			return true
		}
	case outcome.Warning != nil:
		diags.Append(outcomeWarning(state.known, state.address(), outcome.Warning))
	}
	return false
}
