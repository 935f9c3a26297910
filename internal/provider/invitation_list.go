package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/list/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

var _ list.ListResourceWithConfigure = (*invitationResource)(nil)

var statusFilterDescription = "Only these statuses: any of " + choices(directory.Statuses) + ". Defaults to all."

type invitationListModel struct {
	Product types.String `tfsdk:"product"`
	Status  types.List   `tfsdk:"status"`
}

func (*invitationResource) ListResourceConfigSchema(_ context.Context, _ list.ListResourceSchemaRequest, resp *list.ListResourceSchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Finds everyone in a product, one result for each person, for `terraform query`.",
		Attributes: map[string]schema.Attribute{
			"product": schema.StringAttribute{MarkdownDescription: productDescription, Optional: true, Validators: productValidators},
			"status": schema.ListAttribute{
				MarkdownDescription: statusFilterDescription,
				ElementType:         types.StringType,
				Optional:            true,
				Validators: []validator.List{
					listvalidator.SizeAtLeast(1), listvalidator.NoNullValues(), listvalidator.ValueStringsAre(oneOf(directory.Statuses)...),
				},
			},
		},
	}
}

func (r *invitationResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	var config invitationListModel
	diags := req.Config.Get(ctx, &config)
	r.requireConnection(&diags)
	if diags.HasError() {
		stream.Results = list.ListResultsStreamDiagnostics(diags)
		return
	}
	people, err := r.clinic.Directory(productOf(config.Product)).Everyone(ctx, textsOf[directory.Status](config.Status.Elements()))
	if err != nil {
		diags.Append(failure("Cannot list people", string(productOf(config.Product)), err))
	}
	for _, person := range people {
		warnOfStoredValues(person, &diags)
	}
	people = slices.DeleteFunc(people, func(p directory.Person) bool { return p.UserID == "" }) // They cannot be imported.
	// Terraform stops at the limit, 100 by default, without a word.
	if req.Limit > 0 && int64(len(people)) > req.Limit {
		diags.AddWarning("Some people are left out", fmt.Sprintf(
			"%d people match, and the list block's limit is %d. Raise limit to get them all.", len(people), req.Limit))
		people = people[:req.Limit]
	}

	var results []list.ListResult
	if len(diags) > 0 {
		results = append(results, list.ListResult{Diagnostics: diags})
	}
	for _, person := range people {
		model := importedModel(person)
		result := req.NewListResult(ctx)
		result.DisplayName = fmt.Sprintf("%s (%s)", model.email(), person.Status)
		result.Diagnostics.Append(result.Identity.Set(ctx, model.identity())...)
		if req.IncludeResource {
			model.encode(ctx, &result.Resource.Raw, &result.Diagnostics)
		}
		results = append(results, result)
	}
	stream.Results = slices.Values(results)
}
