package provider

import (
	"context"
	"fmt"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework-validators/listvalidator"
	"github.com/hashicorp/terraform-plugin-framework/diag"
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
				Validators:          []validator.List{listvalidator.SizeAtLeast(1), listvalidator.NoNullValues(), listvalidator.ValueStringsAre(oneOf(directory.Statuses)...)},
			},
		},
	}
}

func (r *invitationResource) List(ctx context.Context, req list.ListRequest, stream *list.ListResultsStream) {
	people, diags := r.everyone(ctx, req)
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

	stream.Results = func(push func(list.ListResult) bool) {
		if len(diags) > 0 && !push(list.ListResult{Diagnostics: diags}) {
			return
		}
		for _, person := range people {
			model, result := importedModel(person), req.NewListResult(ctx)
			result.DisplayName = fmt.Sprintf("%s (%s)", model.address(), person.Status)
			result.Diagnostics.Append(result.Identity.Set(ctx, model.identity())...)
			if req.IncludeResource {
				result.Diagnostics.Append(result.Resource.Set(ctx, &model)...)
			}
			if !push(result) {
				return
			}
		}
	}
}

func (r *invitationResource) everyone(ctx context.Context, req list.ListRequest) ([]directory.Person, diag.Diagnostics) {
	var config invitationListModel
	diags := req.Config.Get(ctx, &config)
	dir := r.directory(config.Product, &diags)
	if diags.HasError() {
		return nil, diags
	}
	people, err := dir.Everyone(ctx, textsOf[directory.Status](config.Status.Elements()))
	if err != nil {
		diags.Append(failure("Cannot list people", string(productOf(config.Product)), err))
	}
	return people, diags
}
