package provider

import (
	"cmp"
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework-validators/datasourcevalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

type dataAttributes = map[string]schema.Attribute

// dataSource is a data source that reads from one product. Model holds its arguments and its results.
type dataSource[Model any] struct {
	*run
	name        string
	description string
	attributes  dataAttributes // apart from product
	validators  []datasource.ConfigValidator
	read        func(context.Context, query, *Model)
}

// query is what a data source reads from, and where it reports problems.
type query struct {
	*directory.Directory
	product profile.Product
	diags   *diag.Diagnostics
}

func (d *dataSource[Model]) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_" + d.name
}

func (d *dataSource[Model]) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	d.attributes["product"] = schema.StringAttribute{MarkdownDescription: productDescription, Optional: true, Computed: true, Validators: productValidators}
	resp.Schema = schema.Schema{MarkdownDescription: d.description, Attributes: d.attributes}
}

func (d *dataSource[Model]) ConfigValidators(context.Context) []datasource.ConfigValidator {
	return d.validators
}

func (d *dataSource[Model]) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	d.run, _ = req.ProviderData.(*run)
}

func (d *dataSource[Model]) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	defer d.calls.Begin()()
	var model Model
	var product types.String
	resp.Diagnostics.Append(req.Config.Get(ctx, &model)...)
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("product"), &product)...)
	d.requireConnection(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	d.read(ctx, query{d.clinic.Directory(productOf(product)), productOf(product), &resp.Diagnostics}, &model)
	if !resp.Diagnostics.HasError() {
		resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	}
}

// profileOutputs describes the profile, the email address and the given text attributes. The others are added last.
func profileOutputs(descriptions map[string]string, others dataAttributes) dataAttributes {
	attributes := dataAttributes{"email": output("The address that Avara has for the person.")}
	for _, field := range profile.TextFields {
		attributes[field.Name] = output(field.Description)
	}
	for _, field := range profile.FlagFields {
		attributes[field.Name] = schema.BoolAttribute{MarkdownDescription: field.Description, Computed: true}
	}
	for name, description := range descriptions {
		attributes[name] = output(description)
	}
	maps.Copy(attributes, others)
	return attributes
}

func output(description string) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Computed: true}
}

func textsOutput(description string) schema.ListAttribute {
	return schema.ListAttribute{MarkdownDescription: description, ElementType: types.StringType, Computed: true}
}

func filter(description string, validators ...validator.String) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Optional: true, Validators: validators}
}

// lookupKey is an output that can also be given, to look a record up by.
func lookupKey(description string, check stringCheck) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Optional: true, Computed: true, Validators: []validator.String{check}}
}

func listOutput(description string, attributes dataAttributes) schema.ListNestedAttribute {
	return schema.ListNestedAttribute{
		MarkdownDescription: description,
		Computed:            true,
		NestedObject:        schema.NestedAttributeObject{Attributes: attributes},
	}
}

func newInvitationDataSource() datasource.DataSource {
	return &dataSource[personModel]{
		name: "invitation",
		description: "Where one person stands, looked up by exactly one of `id`, `user_id` and `email`. " +
			"Of several invitations, it takes the accepted one, else the pending one, else the newest.",
		attributes: profileOutputs(recordDescriptions, dataAttributes{
			"id":      lookupKey(recordDescriptions["id"], client.InvitationIDs.Check),
			"user_id": lookupKey(recordDescriptions["user_id"], client.UserIDs.Check),
			"email":   lookupKey("The person's address, in any case.", profile.CheckEmail),
		}),
		validators: []datasource.ConfigValidator{datasourcevalidator.ExactlyOneOf(path.MatchRoot("id"), path.MatchRoot("user_id"), path.MatchRoot("email"))},
		read:       readInvitation,
	}
}

func readInvitation(ctx context.Context, q query, model *personModel) {
	ref := directory.Ref{InvitationID: model.ID.ValueString(), UserID: model.UserID.ValueString(), Email: model.Email.ValueString()}
	person, err := q.Find(ctx, ref)
	if err != nil {
		q.diags.Append(lookupFailure("invitation or user", q.product, ref, err))
		return
	}
	warnIfUnreadable(person, q.diags)
	person.Email = cmp.Or(ref.Email, person.Email) // as it is configured
	*model = newPersonModel(person)
}

type invitationsModel struct {
	Product     types.String  `tfsdk:"product"`
	Status      types.Set     `tfsdk:"status"`
	UserID      types.String  `tfsdk:"user_id"`
	StartDate   types.String  `tfsdk:"start_date"`
	EndDate     types.String  `tfsdk:"end_date"`
	Invitations []personModel `tfsdk:"invitations"`
}

func newInvitationsDataSource() datasource.DataSource {
	invitation := profileOutputs(recordDescriptions, dataAttributes{"product": output("The product.")})
	return &dataSource[invitationsModel]{
		name:        "invitations",
		description: "Every invitation that matches the filters. One that has been accepted shows the user's present profile.",
		attributes: dataAttributes{
			"status": schema.SetAttribute{
				MarkdownDescription: statusFilterDescription,
				ElementType:         types.StringType,
				Optional:            true,
				Validators:          append(subsetOf(directory.Statuses), setvalidator.SizeAtLeast(1)),
			},
			"user_id":     filter("Only this user's invitations.", stringCheck(client.UserIDs.Check)),
			"start_date":  filter("Only invitations made on or after this day, as `YYYY-MM-DD`.", stringCheck(checkDate)),
			"end_date":    filter("Only invitations made on or before this day, as `YYYY-MM-DD`.", stringCheck(checkDate)),
			"invitations": listOutput("The invitations, by address and then oldest first.", invitation),
		},
		read: readInvitations,
	}
}

func readInvitations(ctx context.Context, q query, model *invitationsModel) {
	people, err := q.Invitations(ctx, client.InvitationFilter{
		UserID:    model.UserID.ValueString(),
		StartDate: model.StartDate.ValueString(),
		EndDate:   model.EndDate.ValueString(),
	}, textsOf[directory.Status](model.Status.Elements()))
	if err != nil {
		q.diags.Append(failure("Cannot list invitations", string(q.product), err))
		return
	}
	model.Product = textOrNull(q.product)
	model.Invitations = make([]personModel, len(people))
	for i, person := range people {
		warnIfUnreadable(person, q.diags)
		model.Invitations[i] = newPersonModel(person)
	}
}

const userCaveat = " A user record does not prove access: Avara may also show people who never accepted, or who have been deactivated."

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

func newUserModel(q query, user client.User) userModel {
	warnIfUnreadable(directory.Person{Memo: directory.Memo{Email: user.Email}, Product: q.product, UserID: user.ID, Unreadable: user.Unreadable}, q.diags)
	return userModel{
		profileModel:  newProfileModel(user.Profile),
		ID:            types.StringValue(user.ID),
		Email:         types.StringValue(user.Email),
		Product:       textOrNull(q.product),
		InvitedSource: textOrNull(user.InvitedSource),
		CreatedAt:     timeOrNull(user.CreatedAt),
		LastLoginAt:   timeOrNull(user.LastLoginAt),
	}
}

func newUserDataSource() datasource.DataSource {
	return &dataSource[userModel]{
		name:        "user",
		description: "One user, looked up by either `id` or `email`." + userCaveat,
		attributes: profileOutputs(userDescriptions, dataAttributes{
			"id":    lookupKey(userDescriptions["id"], client.UserIDs.Check),
			"email": lookupKey("The user's address, in any case.", profile.CheckEmail),
		}),
		validators: []datasource.ConfigValidator{datasourcevalidator.ExactlyOneOf(path.MatchRoot("id"), path.MatchRoot("email"))},
		read:       readUser,
	}
}

func readUser(ctx context.Context, q query, model *userModel) {
	ref := directory.Ref{UserID: model.ID.ValueString(), Email: model.Email.ValueString()}
	user, err := q.FindUser(ctx, ref)
	if err != nil {
		q.diags.Append(lookupFailure("user", q.product, ref, err))
		return
	}
	*model = newUserModel(q, user)
	model.Email = types.StringValue(cmp.Or(ref.Email, user.Email)) // as it is configured
}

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

var _ datasource.DataSourceWithValidateConfig = (*usersDataSource)(nil)

type usersDataSource struct{ dataSource[usersModel] }

func newUsersDataSource() datasource.DataSource {
	return &usersDataSource{dataSource[usersModel]{
		name:        "users",
		description: "Every user who matches the filters." + userCaveat,
		attributes: dataAttributes{
			"email":              filter("Only users with this address, in any case.", stringCheck(profile.CheckEmail)),
			"first_name":         filter("Only users whose first name contains this."),
			"last_name":          filter("Only users whose last name contains this."),
			"level":              filter("Only users of this level: "+choices(profile.Levels)+".", stringCheck(checkLevelFilter)),
			"invited_source":     filter("Only users invited from here: `api` or `dashboard`.", oneOf([]string{"api", "dashboard"})...),
			"can_create_reports": schema.BoolAttribute{MarkdownDescription: "Only users who may, or may not, create reports. AutoScribe only.", Optional: true},
			"users":              listOutput("The users, by address.", profileOutputs(userDescriptions, nil)),
		},
		read: readUsers,
	}}
}

func (*usersDataSource) ValidateConfig(ctx context.Context, req datasource.ValidateConfigRequest, resp *datasource.ValidateConfigResponse) {
	var config usersModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	if isSet(config.CanCreateReports) && productOf(config.Product) == profile.Viewer {
		resp.Diagnostics.AddAttributeError(path.Root("can_create_reports"), "Invalid can_create_reports",
			`Only AutoScribe has this filter. Remove it, or set product to "autoscribe".`)
	}
}

func readUsers(ctx context.Context, q query, model *usersModel) {
	users, err := q.Users(ctx, client.UserFilter{
		Email:            model.Email.ValueString(),
		FirstName:        profile.Text(model.FirstName.ValueString()),
		LastName:         profile.Text(model.LastName.ValueString()),
		Level:            profile.Level(model.Level.ValueString()),
		InvitedSource:    model.InvitedSource.ValueString(),
		CanCreateReports: model.CanCreateReports.ValueBoolPointer(),
	})
	if err != nil {
		q.diags.Append(failure("Cannot list users", string(q.product), err))
		return
	}
	model.Product = textOrNull(q.product)
	model.Users = make([]userModel, len(users))
	for i, user := range users {
		model.Users[i] = newUserModel(q, user)
	}
}

type clinicRolesDataSource struct{}

func (clinicRolesDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_clinic_roles"
}

func (clinicRolesDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "The clinic roles that this release of the provider knows. Avara has no endpoint for them.",
		Attributes:          dataAttributes{"roles": textsOutput("The roles, in Avara's order.")},
	}
}

func (clinicRolesDataSource) Read(ctx context.Context, _ datasource.ReadRequest, resp *datasource.ReadResponse) {
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("roles"), profile.Roles)...)
}
