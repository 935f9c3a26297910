package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

var _ datasource.DataSourceWithConfigValidators = (*invitationDataSource)(nil)

type invitationDataSource struct{ dataSourceBase }

func (*invitationDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_invitation"
}

func (*invitationDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	attributes := profileOutputs(recordDescriptions)
	attributes["product"] = productInput()
	attributes["id"] = lookupKey(recordDescriptions["id"], client.CheckInvitationID)
	attributes["user_id"] = lookupKey(recordDescriptions["user_id"], client.CheckUserID)
	attributes["email"] = lookupKey("The person's address, in any case.", profile.CheckEmail)
	resp.Schema = schema.Schema{
		MarkdownDescription: "Where one person stands, looked up by exactly one of `id`, `user_id` and `email`. " +
			"Of several invitations, it takes the accepted one, else the pending one, else the newest.",
		Attributes: attributes,
	}
}

func (*invitationDataSource) ConfigValidators(context.Context) []datasource.ConfigValidator {
	return exactlyOneOf("id", "user_id", "email")
}

func (d *invitationDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	defer d.calls.Begin()()
	var config personModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &config)...)
	dir := d.directory(config.Product, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	ref := directory.Ref{InvitationID: config.ID.ValueString(), UserID: config.UserID.ValueString(), Email: config.Email.ValueString()}
	person, err := dir.Find(ctx, ref)
	if err != nil {
		resp.Diagnostics.Append(lookupFailure("invitation or user", productOf(config.Product), ref, err))
		return
	}
	warnIfUnreadable(person, &resp.Diagnostics)
	model := newPersonModel(person)
	if isSet(config.Email) {
		model.Email = config.Email
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
}

type invitationsDataSource struct{ dataSourceBase }

type invitationsModel struct {
	Product     types.String  `tfsdk:"product"`
	Status      types.Set     `tfsdk:"status"`
	UserID      types.String  `tfsdk:"user_id"`
	StartDate   types.String  `tfsdk:"start_date"`
	EndDate     types.String  `tfsdk:"end_date"`
	Invitations []personModel `tfsdk:"invitations"`
}

func (*invitationsDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_invitations"
}

func (*invitationsDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	invitation := profileOutputs(recordDescriptions)
	invitation["product"] = output("The product.")
	resp.Schema = schema.Schema{
		MarkdownDescription: "Every invitation that matches the filters. One that has been accepted shows the user's present profile.",
		Attributes: dataAttributes{
			"product": productInput(),
			"status": schema.SetAttribute{
				MarkdownDescription: statusFilterDescription,
				ElementType:         types.StringType,
				Optional:            true,
				Validators:          append(subsetOf(directory.Statuses), setvalidator.SizeAtLeast(1)),
			},
			"user_id":     filter("Only this user's invitations.", client.CheckUserID),
			"start_date":  filter("Only invitations made on or after this day, as `YYYY-MM-DD`.", checkDate),
			"end_date":    filter("Only invitations made on or before this day, as `YYYY-MM-DD`.", checkDate),
			"invitations": listOutput("The invitations, by address and then oldest first.", invitation),
		},
	}
}

func (d *invitationsDataSource) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	defer d.calls.Begin()()
	var model invitationsModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &model)...)
	dir := d.directory(model.Product, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}

	model.Product = types.StringValue(string(productOf(model.Product)))
	people, err := dir.Invitations(ctx, directory.InvitationFilter{
		Statuses:  textsOf[directory.Status](model.Status.Elements()),
		UserID:    model.UserID.ValueString(),
		StartDate: model.StartDate.ValueString(),
		EndDate:   model.EndDate.ValueString(),
	})
	if err != nil {
		resp.Diagnostics.Append(failure("Cannot list invitations", model.Product.ValueString(), err))
		return
	}
	model.Invitations = make([]personModel, len(people))
	for i, person := range people {
		warnIfUnreadable(person, &resp.Diagnostics)
		model.Invitations[i] = newPersonModel(person)
	}
	resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
}
