package provider

import (
	"context"
	"sync/atomic"

	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/resource"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/plan"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// run is what one plan or one apply shares. Terraform configures the provider
// again for each, so nothing is kept between them.
type run struct {
	clinic    *lifecycle.Clinic // nil while the key or the base URL is unknown
	calls     *lifecycle.Calls
	checker   *plan.Checker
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

// directory returns a product's directory, or nil after an error.
func (r *run) directory(product types.String, diags *diag.Diagnostics) *directory.Directory {
	if r.requireConnection(diags); !r.connected() {
		return nil
	}
	return r.clinic.Directory(productOf(product))
}

// hasOtherAccess reports whether someone whose access has ended was let in again,
// through an invitation that their resource should take over. Like a refresh, it
// is skipped under -refresh=false and in an apply.
func (r *run) hasOtherAccess(ctx context.Context, wants lifecycle.Request, known directory.Person, diags *diag.Diagnostics) bool {
	endsAnyAccess := wants.Suspended && wants.Adopt && !wants.Held
	followsEmployee := wants.EmployeeID != "" && wants.Email != "" && !wants.Held
	if known.Status.HasAccess() || !endsAnyAccess && !followsEmployee || !r.refreshed.Load() || !r.connected() {
		return false
	}
	other, found, err := r.clinic.Directory(known.Product).OtherAccessAt(ctx, wants.Email, known)
	if err != nil {
		diags.Append(failure("Cannot refresh access", wants.Email, err))
	}
	return found && profile.Email(other.Email) == wants.Email && (endsAnyAccess || wants.Recognizes(other))
}

type resourceBase struct{ *run }

func (b *resourceBase) Configure(_ context.Context, req resource.ConfigureRequest, _ *resource.ConfigureResponse) {
	b.run, _ = req.ProviderData.(*run)
}

type dataSourceBase struct{ *run }

func (b *dataSourceBase) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	b.run, _ = req.ProviderData.(*run)
}
