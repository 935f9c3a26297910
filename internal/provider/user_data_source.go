package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const userCaveat = " A user record does not prove access: Avara may also show people who never accepted, or who have been deactivated."

var _ datasource.DataSourceWithConfigValidators = (*userDataSource)(nil)

type userDataSource struct{ dataSourceBase }

type userModel struct {
	profileModel
	ID            types.String `tfsdk:"id"`
	Email         types.String `tfsdk:"email"`
	Product       types.String `tfsdk:"product"`
	InvitedSource types.String `tfsdk:"invited_source"`
	CreatedAt     types.String `tfsdk:"created_at"`
	LastLoginAt   types.String `tfsdk:"last_login_at"`
}

var userDescriptions = map[string]string{
	"id":             "The user's ID.",
	"product":        "The product.",
	"invited_source": recordDescriptions["invited_source"],
	"created_at":     "When the user was made, in RFC 3339.",
	"last_login_at":  "When the user last signed in, in RFC 3339. Null if they never have.",
}

func newUserModel(user client.User, product profile.Product, diags *diag.Diagnostics) userModel {
	warnIfUnreadable(directory.Person{Memo: directory.Memo{Email: user.Email}, Product: product, UserID: user.ID, Unreadable: user.Unreadable}, diags)
	return userModel{
		profileModel:  newProfileModel(user.Profile),
		ID:            types.StringValue(user.ID),
		Email:         types.StringValue(user.Email),
		Product:       types.StringValue(string(product)),
		InvitedSource: textOrNull(user.InvitedSource),
		CreatedAt:     timeOrNull(user.CreatedAt),
		LastLoginAt:   timeOrNull(user.LastLoginAt),
	}
}

func (*userDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_user"
}

func (*userDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	attributes := profileOutputs(userDescriptions)
	attributes["product"] = productInput()
	attributes["id"] = lookupKey(userDescriptions["id"], client.CheckUserID)
	attributes["email"] = lookupKey("The user's address, in any case.", profile.CheckEmail)
	resp.Schema = schema.Schema{
		MarkdownDescription: "One user, looked up by either `id` or `email`." + userCaveat,
		Attributes:          attributes,
	}
}

func (*userDataSource) ConfigValidators(context.Context) []datasource.ConfigValidator {
	return exactlyOneOf("id", "email")
}

func (d *userDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	defer d.calls.Begin()()
	var config userModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	dir := d.directory(config.Product, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	ref := directory.Ref{UserID: config.ID.ValueString(), Email: config.Email.ValueString()}
	user, err := dir.FindUser(ctx, ref)
	if err != nil {
		resp.Diagnostics.Append(lookupFailure("user", productOf(config.Product), ref, err))
		return
	}
	model := newUserModel(user, productOf(config.Product), &resp.Diagnostics)
	if isSet(config.Email) {
		model.Email = config.Email
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
}
