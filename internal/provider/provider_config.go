package provider

import (
	"cmp"
	"context"
	"fmt"
	"os"
	"strconv"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/float64validator"
	"github.com/hashicorp/terraform-plugin-framework-validators/int32validator"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/provider/schema"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/plan"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
)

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
				MarkdownDescription: fmt.Sprintf("Where the API is: an `https` URL, or an `http` one on this machine. Defaults to the `%s` environment variable, or else `%s`.", envBaseURL, client.DefaultBaseURL),
				Optional:            true,
				Validators:          checked(client.CheckBaseURL),
			},
			"max_removals":  limitArgument("lose access or a pending invitation: by leaving the staff list, by a destroy, by `active = false`, or to another address.", envMaxRemovals, reconcile.DefaultRemovals),
			"max_additions": limitArgument("be invited or reactivated. Sending a tracked invitation again after it has expired does not count.", envMaxAdditions, reconcile.DefaultAdditions),
			"max_retries": schema.Int32Attribute{
				MarkdownDescription: fmt.Sprintf("How many times to retry a request that fails with a transient error. Defaults to `%d`.", client.DefaultMaxRetries),
				Optional:            true,
				Validators:          []validator.Int32{int32validator.AtLeast(0)},
			},
			"request_timeout": schema.StringAttribute{
				MarkdownDescription: fmt.Sprintf("How long to wait for each reply, such as `\"90s\"` or `\"2m\"`. Defaults to `\"%.0fs\"`.", client.DefaultTimeout.Seconds()),
				Optional:            true,
				Validators:          checked(checkTimeout),
			},
			"requests_per_second": schema.Float64Attribute{
				MarkdownDescription: "A cap shared by the whole run. By default there is none, and the provider slows down when Avara asks it to.",
				Optional:            true,
				Validators:          []validator.Float64{float64validator.AtLeast(0.01)},
			},
		},
	}
}

func limitArgument(what, variable string, staffDefault int) schema.Int32Attribute {
	return schema.Int32Attribute{
		MarkdownDescription: fmt.Sprintf("The plan fails if more people than this would %s The `%s` environment variable overrides it, as for one run. "+
			"With neither, `avara_invitation` has no limit, and `avara_staff` allows %d, or a tenth of the people who have access if that is more.", what, variable, staffDefault),
		Optional:   true,
		Validators: []validator.Int32{int32validator.AtLeast(0)},
	}
}

func (m providerModel) limits(diags *diag.Diagnostics) plan.Limits {
	return plan.Limits{
		Removals:  limit("max_removals", m.MaxRemovals, envMaxRemovals, diags),
		Additions: limit("max_additions", m.MaxAdditions, envMaxAdditions, diags),
	}
}

// limit lets the environment win, unlike other settings: it is how one run raises a configured limit.
func limit(name string, configured types.Int32, variable string, diags *diag.Diagnostics) *int32 {
	if configured.IsUnknown() {
		diags.AddAttributeError(path.Root(name), name+" not known yet", "A limit is checked in the plan, so it cannot depend on a value that is unknown until apply.")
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

// clientConfig takes the default for any tuning that is not known yet.
func (m providerModel) clientConfig(diags *diag.Diagnostics) client.Config {
	config := client.Config{
		APIKey:            strings.TrimSpace(orElse(m.APIKey, os.Getenv(envAPIKey))),
		BaseURL:           orElse(m.BaseURL, cmp.Or(strings.TrimSpace(os.Getenv(envBaseURL)), client.DefaultBaseURL)),
		MaxRetries:        client.DefaultMaxRetries,
		RequestsPerSecond: m.RequestsPerSecond.ValueFloat64(),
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
	return config
}

func checkTimeout(text string) error {
	if timeout, err := time.ParseDuration(text); err != nil || timeout <= 0 {
		return fmt.Errorf(`%q is not a positive duration with a unit, such as "90s", "2m" or "72h"`, text)
	}
	return nil
}
