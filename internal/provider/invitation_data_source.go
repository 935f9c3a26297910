package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"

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
