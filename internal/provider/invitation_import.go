package provider

import (
	"context"
	"fmt"
	"slices"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/words"
)

func (r *invitationResource) ImportState(ctx context.Context, req resource.ImportStateRequest, resp *resource.ImportStateResponse) {
	product, ref, err := parseImportID(req.ID)
	if req.ID == "" && req.Identity != nil {
		var identity identityModel
		resp.Diagnostics.Append(req.Identity.Get(ctx, &identity)...)
		product, ref, err = parseIdentity(identity)
	}
	if err != nil {
		resp.Diagnostics.AddError("Invalid import ID", sentence(err)+
			"\n\nImport by an invitation ID (inv_…), a user ID (usr_…) or an email address. For AutoScribe, put autoscribe/ in front.")
		return
	}
	r.requireConnection(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	person, err := r.clinic.Directory(product).Find(ctx, ref)
	if err == nil && person.UserID == "" {
		err = person.CheckReadable()
	}
	if err != nil {
		resp.Diagnostics.Append(lookupFailure("invitation or user", product, ref, err))
		return
	}
	warnOfStoredValues(person, &resp.Diagnostics)
	state := invitationState{invitationModel: importedModel(person), known: person}
	if ref.Email != "" && profile.Email(ref.Email) != state.email() {
		state.Email = types.StringValue(person.InvitedEmail) // They have changed their email address since they were invited.
	}
	state.save(ctx, &resp.State, resp.Identity, resp.Private, &resp.Diagnostics)
}

// warnOfStoredValues names the values in Avara that would fail validation if they were copied into a configuration.
func warnOfStoredValues(person directory.Person, diags *diag.Diagnostics) {
	warnIfUnreadable(person, diags)
	var lines []string
	if err := profile.CheckEmail(person.Email); err != nil {
		lines = append(lines, "email: "+sentence(err))
	}
	for _, problem := range (profile.Rules{Product: person.Product, AllowUnlistedRole: true}).Check(person.Profile) {
		if !problem.Warning {
			lines = append(lines, problem.Field+": "+problem.Message)
		}
	}
	if len(lines) > 0 {
		diags.AddWarning(about("Avara holds values that a configuration cannot", person), fmt.Sprintf(
			"%s is imported, but these values will not pass validation:\n\n%s\n\n"+
				"Configure valid ones, and the next apply writes them to Avara. To leave Avara's as they are, also list the arguments in ignore_changes.",
			person.Email, words.Bullets(lines)))
	}
}

// importedModel chooses the settings of an imported resource. With them, generated configuration
// is valid, and someone whose invitation lapsed long ago is not invited again.
func importedModel(person directory.Person) invitationModel {
	reinviteWhen := slices.DeleteFunc(slices.Clone(defaultReinviteWhen), func(s directory.Status) bool { return s == person.Status })
	model := invitationModel{
		personModel:           newPersonModel(person),
		Active:                types.BoolValue(true),
		ReinviteWhen:          textSet(reinviteWhen),
		RevokeAccessOnDestroy: types.BoolValue(true),
		AdoptExisting:         types.BoolValue(false),
		AllowUnlistedRole:     types.BoolValue(person.Profile.ClinicRole != "" && !profile.IsListedRole(person.Profile.ClinicRole)),
	}
	model.IfReplaced = model.ifReplaced()
	return model
}

func parseImportID(id string) (profile.Product, directory.Ref, error) {
	product, id := cutProduct(strings.TrimSpace(id))
	switch {
	case strings.Contains(id, "@"):
		return product, directory.Ref{Email: id}, profile.CheckEmail(id)
	case strings.HasPrefix(id, "inv_"):
		return product, directory.Ref{InvitationID: id}, client.InvitationIDs.Check(id)
	case strings.HasPrefix(id, "usr_"):
		return product, directory.Ref{UserID: id}, client.UserIDs.Check(id)
	default:
		return product, directory.Ref{}, fmt.Errorf("%.80q is neither an ID nor an address", id)
	}
}

// cutProduct splits an import ID into its product and the rest. A slash is rare in an email address, but legal.
func cutProduct(id string) (profile.Product, string) {
	prefix, rest, found := strings.Cut(id, "/")
	named := profile.Product(strings.ToLower(prefix))
	if found && slices.Contains(profile.Products, named) {
		return named, rest
	}
	return profile.Viewer, id
}

func parseIdentity(identity identityModel) (profile.Product, directory.Ref, error) {
	product := productOf(identity.Product)
	ref := directory.Ref{UserID: identity.UserID.ValueString()}
	if !slices.Contains(profile.Products, product) {
		return product, ref, fmt.Errorf("%.80q is not a product; use %s", product, choices(profile.Products))
	}
	return product, ref, client.UserIDs.Check(ref.UserID)
}
