package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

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
