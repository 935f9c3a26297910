package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/resource/identityschema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/booldefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/setdefault"
	"github.com/hashicorp/terraform-plugin-framework/resource/schema/stringdefault"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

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
		argument.Computed = true
		argument.Default = stringdefault.StaticString(field.Default)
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
	if err := profile.CheckEmail(config.email()); err != nil && isSet(config.Email) {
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
