package provider

import (
	"context"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/resource"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

func (*invitationResource) ValidateConfig(ctx context.Context, req resource.ValidateConfigRequest, resp *resource.ValidateConfigResponse) {
	config := decodeInvitation(ctx, req.Config.Raw, &resp.Diagnostics)
	if resp.Diagnostics.HasError() {
		return
	}
	// Terraform validates again once unknown values are known.
	if config.held() || config.Hold.IsUnknown() {
		return
	}
	if err := profile.CheckEmail(config.address()); err != nil && isSet(config.Email) {
		resp.Diagnostics.AddAttributeError(path.Root("email"), "Invalid email", sentence(err))
	}
	undecided := config.unknown()
	if !slices.Contains(profile.Products, productOf(config.Product)) {
		undecided = append(undecided, "product")
	}
	if config.AllowUnlistedRole.IsUnknown() {
		undecided = append(undecided, "allow_unlisted_role")
	}

	rules := profile.Rules{Product: productOf(config.Product), AllowUnlistedRole: config.AllowUnlistedRole.ValueBool()}
	for _, problem := range rules.Check(config.profile()) {
		if slices.Contains(undecided, problem.Field) || slices.Contains(undecided, problem.Because) {
			continue
		}
		if problem.Because == "allow_unlisted_role" {
			problem.Message += " For a role that Avara has added lately, or retired, set allow_unlisted_role = true."
		}
		if problem.Warning {
			resp.Diagnostics.AddAttributeWarning(path.Root(problem.Field), "Doubtful "+problem.Field, problem.Message)
		} else {
			resp.Diagnostics.AddAttributeError(path.Root(problem.Field), "Invalid "+problem.Field, problem.Message)
		}
	}
}
