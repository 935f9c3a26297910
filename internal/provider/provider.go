// Package provider holds the schemas, plans, state and diagnostics.
package provider

import (
	"cmp"
	"context"
	"fmt"
	"net/http"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/plan"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

var (
	_ provider.ProviderWithFunctions     = (*avaraProvider)(nil)
	_ provider.ProviderWithListResources = (*avaraProvider)(nil)
)

type avaraProvider struct {
	version string
	Settings
	staff staffRun
}

// Settings are what tests replace, to run without a network or without long waits.
type Settings struct {
	Transport   http.RoundTripper
	ListDelay   time.Duration
	QuietPeriod time.Duration
}

// New returns the provider. The zero Settings are those of a release.
func New(version string, settings Settings) provider.Provider {
	settings.ListDelay = cmp.Or(settings.ListDelay, directory.ListDelay)
	settings.QuietPeriod = cmp.Or(settings.QuietPeriod, lifecycle.QuietPeriod)
	return &avaraProvider{version: version, Settings: settings}
}

func (p *avaraProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName, resp.Version = "avara", p.version
}

func (p *avaraProvider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	var model providerModel
	if resp.Diagnostics.Append(req.Config.Get(ctx, &model)...); resp.Diagnostics.HasError() {
		return
	}
	current := &run{calls: lifecycle.NewCalls(p.QuietPeriod)}
	switch {
	// The environment is no stand-in for an unknown value: it may lead to another clinic.
	case !model.APIKey.IsUnknown() && !model.BaseURL.IsUnknown():
		if api := p.newClient(model, req.TerraformVersion, &resp.Diagnostics); api != nil {
			current.clinic = lifecycle.New(api, current.calls, p.ListDelay)
		}
	case req.ClientCapabilities.DeferralAllowed:
		resp.Deferred = &provider.Deferred{Reason: provider.DeferredReasonProviderConfigUnknown}
	}
	limits := model.limits(&resp.Diagnostics)
	current.checker = plan.New(current.clinic, current.calls, limits)
	p.staff.begin(staff.Limits{Removals: limits.Removals, Additions: limits.Additions})
	resp.ResourceData, resp.DataSourceData, resp.ListResourceData = current, current, current
}

// newClient returns nil after an error.
func (p *avaraProvider) newClient(model providerModel, terraformVersion string, diags *diag.Diagnostics) *client.Client {
	config := model.clientConfig(diags)
	if diags.HasError() {
		return nil
	}
	config.UserAgent = fmt.Sprintf("terraform-provider-avara/%s Terraform/%s", p.version, terraformVersion)
	config.Transport = p.Transport
	api, err := client.New(config)
	if err != nil {
		diags.AddError("Invalid provider configuration", sentence(err))
	}
	return api
}

func (p *avaraProvider) Resources(context.Context) []func() resource.Resource {
	return []func() resource.Resource{
		func() resource.Resource { return &invitationResource{} },
		func() resource.Resource { return &staffResource{staffRun: &p.staff} },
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
