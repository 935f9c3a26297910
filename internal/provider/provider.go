// Package provider holds the schemas, plans, state and diagnostics.
package provider

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"net/http"
	"os"
	"slices"
	"strconv"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/float64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/int32validator"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/list"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/invitation"
	"github.com/avara-community/terraform-provider-avara/internal/limit"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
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
	settings.QuietPeriod = cmp.Or(settings.QuietPeriod, invitation.QuietPeriod)
	return &avaraProvider{version: version, Settings: settings}
}

func (p *avaraProvider) Metadata(_ context.Context, _ provider.MetadataRequest, resp *provider.MetadataResponse) {
	resp.TypeName = "avara"
	resp.Version = p.version
}

func (p *avaraProvider) Configure(ctx context.Context, req provider.ConfigureRequest, resp *provider.ConfigureResponse) {
	var model providerModel
	resp.Diagnostics.Append(req.Config.Get(ctx, &model)...)
	if resp.Diagnostics.HasError() {
		return
	}
	current := &run{calls: invitation.NewCalls(p.QuietPeriod)}
	switch {
	// An unknown value does not fall back to the environment, whose key may be another clinic's.
	case !model.APIKey.IsUnknown() && !model.BaseURL.IsUnknown():
		api := p.newClient(model, req.TerraformVersion, &resp.Diagnostics)
		if api != nil {
			current.writers = access.NewWriters(api, p.ListDelay)
			current.clinic = invitation.NewClinic(current.writers, current.calls)
		}
	case req.ClientCapabilities.DeferralAllowed:
		resp.Deferred = &provider.Deferred{Reason: provider.DeferredReasonProviderConfigUnknown}
	}
	limits := invitation.Limits{
		Removals:  readLimit("max_removals", model.MaxRemovals, envMaxRemovals, &resp.Diagnostics),
		Additions: readLimit("max_additions", model.MaxAdditions, envMaxAdditions, &resp.Diagnostics),
	}
	dismissed := model.dismissals(&resp.Diagnostics)
	current.checker = invitation.NewChecker(current.clinic, current.calls, limits, dismissed)
	p.staff.begin(limits, dismissed)

	resp.ResourceData = current
	resp.DataSourceData = current
	resp.ListResourceData = current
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
		newInvitationDataSource, newInvitationsDataSource, newUserDataSource, newUsersDataSource, newAccessReviewDataSource,
		func() datasource.DataSource { return clinicRolesDataSource{} },
	}
}

func (*avaraProvider) Functions(context.Context) []func() function.Function {
	return []func() function.Function{
		func() function.Function { return rosterFunction{} },
	}
}

// run is what one plan or one apply shares. Terraform configures the provider
// again for each, so nothing is kept between them.
type run struct {
	writers   access.Writers     // nil while the key or the base URL is unknown
	clinic    *invitation.Clinic // nil then too
	calls     *invitation.Calls
	checker   *invitation.Checker
	refreshed atomic.Bool // Terraform has refreshed a resource, which it never does in an apply
}

func (r *run) connected() bool {
	return r != nil && r.clinic != nil
}

// requireConnection adds an error if the provider cannot talk to Avara yet.
func (r *run) requireConnection(diags *diag.Diagnostics) {
	if !r.connected() {
		diags.AddError("Provider configuration not known yet",
			"This needs Avara now, but api_key or base_url depends on a value that is unknown until apply. "+
				"For a data source, add depends_on for the resource that gives the value. Otherwise apply that resource first, with -target.")
	}
}

// beginWrite starts a create, update or destroy.
func (r *run) beginWrite(diags *diag.Diagnostics) {
	if !r.checker.BeginWrite() {
		diags.AddError("Not applied", "This run exceeds max_removals or max_additions, so it changes nothing. Plan again.")
	}
	r.requireConnection(diags)
}

type resourceBase struct{ *run }

func (b *resourceBase) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	b.run, _ = req.ProviderData.(*run)
}

const (
	envAPIKey       = "AVARA_API_KEY"
	envBaseURL      = "AVARA_BASE_URL"
	envMaxRemovals  = "AVARA_MAX_REMOVALS"
	envMaxAdditions = "AVARA_MAX_ADDITIONS"

	whereTheKeyGoes = "The key goes in the provider block's api_key, or else in the " + envAPIKey + " environment variable."
)

type providerModel struct {
	APIKey            types.String  `tfsdk:"api_key"`
	BaseURL           types.String  `tfsdk:"base_url"`
	MaxRetries        types.Int32   `tfsdk:"max_retries"`
	RequestTimeout    types.String  `tfsdk:"request_timeout"`
	RequestsPerSecond types.Float64 `tfsdk:"requests_per_second"`
	MaxRemovals       types.Int32   `tfsdk:"max_removals"`
	MaxAdditions      types.Int32   `tfsdk:"max_additions"`
	Dismissed         types.Map     `tfsdk:"dismissed"`
}

// dismissals returns the reason for each dismissal, by canonical email address.
func (m providerModel) dismissals(diags *diag.Diagnostics) map[string]string {
	reasons := m.Dismissed.Elements()
	if m.Dismissed.IsUnknown() || slices.ContainsFunc(slices.Collect(maps.Values(reasons)), attr.Value.IsUnknown) {
		diags.AddAttributeError(path.Root("dismissed"), "dismissed not known yet",
			"The plan shows whose access ends, so dismissed cannot depend on a value that is unknown until apply.")
		return nil
	}
	dismissed := map[string]string{}
	for _, key := range slices.Sorted(maps.Keys(reasons)) {
		reason, _ := reasons[key].(types.String) // The schema has checked the type.
		err := profile.CheckEmail(key)
		if err != nil {
			// A key that fits nobody goes into the attention, so that one typo does not keep the other lines from working.
			diags.AddAttributeWarning(path.Root("dismissed"), "A key of dismissed is not an email address", sentence(err))
		}
		address := profile.Email(key)
		dismissed[address] = cmp.Or(dismissed[address], profile.Text(reason.ValueString()))
	}
	return dismissed
}

func (*avaraProvider) Schema(_ context.Context, _ provider.SchemaRequest, resp *provider.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "Manages who may use the Avara radiology platform.",
		Attributes: map[string]schema.Attribute{
			"api_key": schema.StringAttribute{
				MarkdownDescription: "The clinic's API key. Defaults to the `" + envAPIKey + "` environment variable.",
				Optional:            true,
				Sensitive:           true,
			},
			"base_url": schema.StringAttribute{
				MarkdownDescription: fmt.Sprintf("Where the API is: an `https` URL, or an `http` one on this machine. "+
					"Defaults to the `%s` environment variable, or else `%s`.", envBaseURL, client.DefaultBaseURL),
				Optional:   true,
				Validators: []validator.String{stringCheck(client.CheckBaseURL)},
			},
			"dismissed": schema.MapAttribute{
				MarkdownDescription: "People who must have no access in either product, whatever any list, override or `exempt` says. " +
					"The key is any of the person's email addresses, and the value is the reason, for the records.",
				Optional:    true,
				ElementType: types.StringType,
			},
			"max_removals": limitArgument("take access or a pending invitation from", envMaxRemovals, fmt.Sprintf(
				"The default is %d in each product, or a tenth of its people if that is more. For `avara_invitation`, that default counts only users.",
				limit.DefaultRemovals)),
			"max_additions": limitArgument("invite or reactivate, not counting an expired invitation that is sent again", envMaxAdditions, fmt.Sprintf(
				"By default `avara_invitation` has no limit, and `avara_staff` allows %d, or a tenth of the people who have access if that is more.",
				reconcile.DefaultAdditions)),
			"max_retries": countArgument(fmt.Sprintf("How many times to retry a request that fails with a transient error. Defaults to `%d`.",
				client.DefaultMaxRetries)),
			"request_timeout": schema.StringAttribute{
				MarkdownDescription: fmt.Sprintf("How long to wait for each reply, such as `\"90s\"` or `\"2m\"`. Defaults to `\"%.0fs\"`.",
					client.DefaultTimeout.Seconds()),
				Optional:   true,
				Validators: []validator.String{stringCheck(checkTimeout)},
			},
			"requests_per_second": schema.Float64Attribute{
				MarkdownDescription: "A cap shared by the whole run. By default there is none, and the provider slows down when Avara asks it to.",
				Optional:            true,
				Validators:          []validator.Float64{float64validator.AtLeast(0.01)},
			},
		},
	}
}

func countArgument(description string) schema.Int32Attribute {
	return schema.Int32Attribute{MarkdownDescription: description, Optional: true, Validators: []validator.Int32{int32validator.AtLeast(0)}}
}

func limitArgument(what, variable, defaults string) schema.Int32Attribute {
	return countArgument(fmt.Sprintf("The most people whom one run may %s. Over it, a plan of `avara_invitation` fails, and a run of `avara_staff` is stopped. "+
		"The `%s` environment variable overrides it, as for one run. %s", what, variable, defaults))
}

// readLimit reads one limit. Unlike for other settings, the environment overrides the configuration, so that one run can raise a limit.
func readLimit(name string, configured types.Int32, variable string, diags *diag.Diagnostics) *int32 {
	if configured.IsUnknown() {
		diags.AddAttributeError(path.Root(name), name+" not known yet",
			"A limit is checked in the plan, so it cannot depend on a value that is unknown until apply.")
	}
	text := strings.TrimSpace(os.Getenv(variable))
	if text == "" {
		return configured.ValueInt32Pointer()
	}
	number, err := strconv.ParseUint(text, 10, 31)
	if err != nil {
		diags.AddError("Invalid "+variable, fmt.Sprintf("The environment variable is %.40q. Set it to a number of people, such as 25, or unset it.", text))
	}
	return new(int32(number))
}

// newClient returns nil after an error. A time-out, a pace or a number of retries that is not known yet takes its default.
func (p *avaraProvider) newClient(m providerModel, terraformVersion string, diags *diag.Diagnostics) *client.Client {
	config := client.Config{
		APIKey:            strings.TrimSpace(orElse(m.APIKey, os.Getenv(envAPIKey))),
		BaseURL:           orElse(m.BaseURL, cmp.Or(strings.TrimSpace(os.Getenv(envBaseURL)), client.DefaultBaseURL)),
		MaxRetries:        client.DefaultMaxRetries,
		RequestsPerSecond: m.RequestsPerSecond.ValueFloat64(),
		UserAgent:         fmt.Sprintf("terraform-provider-avara/%s Terraform/%s", p.version, terraformVersion),
		Transport:         p.Transport,
	}
	if isSet(m.MaxRetries) {
		config.MaxRetries = int(m.MaxRetries.ValueInt32())
	}
	config.Timeout, _ = time.ParseDuration(m.RequestTimeout.ValueString()) // validated, or unset

	if err := client.CheckAPIKey(config.APIKey); err != nil {
		diags.AddAttributeError(path.Root("api_key"), "Missing or invalid API key", sentence(err)+" "+whereTheKeyGoes)
	}
	if err := client.CheckBaseURL(config.BaseURL); err != nil {
		diags.AddAttributeError(path.Root("base_url"), "Invalid base URL", sentence(err)+" It comes from base_url, or else from "+envBaseURL+".")
	}
	api, _ := client.New(config) // It fails only for those two.
	return api
}

func checkTimeout(text string) error {
	if timeout, err := time.ParseDuration(text); err != nil || timeout <= 0 {
		return fmt.Errorf(`%q is not a positive duration with a unit, such as "90s", "2m" or "72h"`, text)
	}
	return nil
}
