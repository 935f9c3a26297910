// Package provider holds the schemas, plans, state and diagnostics.
package provider

import (
	"context"
	"fmt"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// Address is the provider's source address.
const Address = "registry.terraform.io/avara-community/avara"

var (
	_ provider.ProviderWithFunctions     = (*avaraProvider)(nil)
	_ provider.ProviderWithListResources = (*avaraProvider)(nil)
)

type avaraProvider struct {
	version string

	// Tests replace these two.
	listDelay time.Duration
	newClient func(client.Config) (*client.Client, error)
}

func newProvider(version string) *avaraProvider {
	return &avaraProvider{version: version, listDelay: directory.ListDelay, newClient: client.New}
}

func (p *avaraProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = "avara", p.version
}

func (p *avaraProvider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	var model providerModel
	if resp.Diagnostics.Append(req.Config.Get(ctx, &model)...); resp.Diagnostics.HasError() {
		return
	}
	current := &run{limits: model.limits(&resp.Diagnostics), claims: newPlanClaims(), moves: newPlanMoves(), reads: newPlanReads()}
	resp.ResourceData, resp.DataSourceData, resp.ListResourceData = current, current, current

	// The environment is no stand-in for these: it may lead to another clinic.
	if model.APIKey.IsUnknown() || model.BaseURL.IsUnknown() {
		if req.ClientCapabilities.DeferralAllowed {
			resp.Deferred = &provider.Deferred{Reason: provider.DeferredReasonProviderConfigUnknown}
		}
		return
	}

	config := model.clientConfig(&resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	config.UserAgent = fmt.Sprintf("terraform-provider-avara/%s Terraform/%s", p.version, req.TerraformVersion)
	api, err := p.newClient(config)
	if err != nil {
		resp.Diagnostics.AddError("Invalid provider configuration", sentence(err))
		return
	}
	current.clinic = lifecycle.New(api, p.listDelay)
}

func (*avaraProvider) Resources(context.Context) []func() resource.Resource {
	return []func() resource.Resource{
		func() resource.Resource { return &invitationResource{} },
	}
}

func (*avaraProvider) ListResources(context.Context) []func() list.ListResource {
	return []func() list.ListResource{
		func() list.ListResource { return &invitationResource{} },
	}
}

func (*avaraProvider) DataSources(context.Context) []func() datasource.DataSource {
	return []func() datasource.DataSource{
		func() datasource.DataSource { return &invitationDataSource{} },
		func() datasource.DataSource { return &invitationsDataSource{} },
		func() datasource.DataSource { return &userDataSource{} },
		func() datasource.DataSource { return &usersDataSource{} },
		func() datasource.DataSource { return clinicRolesDataSource{} },
		func() datasource.DataSource { return &accessReviewDataSource{} },
	}
}

func (*avaraProvider) Functions(context.Context) []func() function.Function {
	return []func() function.Function{
		func() function.Function { return rosterFunction{} },
	}
}
