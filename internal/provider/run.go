package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// run is what one plan or one apply shares. Terraform configures the provider
// anew for each, so nothing is kept between them.
type run struct {
	clinic *lifecycle.Clinic // nil while the key or the base URL is unknown
	claims *planClaims
}

func (r *run) connected() bool {
	return r != nil && r.clinic != nil
}

// staff returns a product's people, or nil after an error.
func (r *run) staff(product types.String, diags *diag.Diagnostics) *lifecycle.Staff {
	if !r.connected() {
		diags.AddError("Provider configuration not known yet",
			"This needs Avara now, but api_key or base_url depends on a value that is unknown until apply. "+
				"For a data source, add depends_on for the resource that gives the value. Otherwise apply that resource first, with -target.")
		return nil
	}
	return r.clinic.Staff(productOf(product))
}

type resourceBase struct{ *run }

func (b *resourceBase) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	b.run, _ = req.ProviderData.(*run)
}

type dataSourceBase struct{ *run }

func (b *dataSourceBase) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	b.run, _ = req.ProviderData.(*run)
}
