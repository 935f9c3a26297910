package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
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

var _ datasource.DataSourceWithValidateConfig = (*usersDataSource)(nil)

type usersDataSource struct{ dataSourceBase }

type usersModel struct {
	Product          types.String `tfsdk:"product"`
	Email            types.String `tfsdk:"email"`
	FirstName        types.String `tfsdk:"first_name"`
	LastName         types.String `tfsdk:"last_name"`
	Level            types.String `tfsdk:"level"`
	InvitedSource    types.String `tfsdk:"invited_source"`
	CanCreateReports types.Bool   `tfsdk:"can_create_reports"`
	Users            []userModel  `tfsdk:"users"`
}

func (*usersDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_users"
}

func (*usersDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Every user who matches the filters." + userCaveat,
		Attributes: dataAttributes{
			"product":    productInput(),
			"email":      filter("Only users with this address, in any case.", profile.CheckEmail),
			"first_name": schema.StringAttribute{MarkdownDescription: "Only users whose first name contains this.", Optional: true},
			"last_name":  schema.StringAttribute{MarkdownDescription: "Only users whose last name contains this.", Optional: true},
			"level":      filter("Only users of this level: "+choices(profile.Levels)+".", checkLevelFilter),
			"invited_source": schema.StringAttribute{
				MarkdownDescription: "Only users invited from here: `api` or `dashboard`.",
				Optional:            true,
				Validators:          oneOf([]string{"api", "dashboard"}),
			},
			"can_create_reports": schema.BoolAttribute{MarkdownDescription: "Only users who may, or may not, create reports. AutoScribe only.", Optional: true},
			"users":              listOutput("The users, by address.", profileOutputs(userDescriptions)),
		},
	}
}

func (*usersDataSource) ValidateConfig(ctx context.Context, req datasource.ValidateConfigRequest, resp *datasource.ValidateConfigResponse) {
	var config usersModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	if isSet(config.CanCreateReports) && productOf(config.Product) == profile.Viewer {
		resp.Diagnostics.AddAttributeError(path.Root("can_create_reports"), "Invalid can_create_reports",
			`Only AutoScribe has this filter. Remove it, or set product to "autoscribe".`)
	}
}

func (d *usersDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	defer d.calls.Begin()()
	var model usersModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &model)...)
	dir := d.directory(model.Product, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	product := productOf(model.Product)
	users, err := dir.Users(ctx, client.UserFilter{
		Email:            model.Email.ValueString(),
		FirstName:        profile.Text(model.FirstName.ValueString()),
		LastName:         profile.Text(model.LastName.ValueString()),
		Level:            profile.Level(model.Level.ValueString()),
		InvitedSource:    model.InvitedSource.ValueString(),
		CanCreateReports: model.CanCreateReports.ValueBoolPointer(),
	})
	if err != nil {
		resp.Diagnostics.Append(failure("Cannot list users", string(product), err))
		return
	}
	model.Product, model.Users = types.StringValue(string(product)), make([]userModel, len(users))
	for i, user := range users {
		model.Users[i] = newUserModel(user, product, &resp.Diagnostics)
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
}
