package provider

import (
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

var productValidators = oneOf(profile.Products)

// stringCheck makes a validator of a function that says what is wrong.
type stringCheck func(string) error

func (stringCheck) Description(context.Context) string {
	return "value must be well formed"
}

func (c stringCheck) MarkdownDescription(ctx context.Context) string {
	return c.Description(ctx)
}

func (c stringCheck) ValidateString(_ context.Context, req validator.StringRequest, resp *validator.StringResponse) {
	if !isSet(req.ConfigValue) {
		return
	}
	if err := c(req.ConfigValue.ValueString()); err != nil {
		resp.Diagnostics.AddAttributeError(req.Path, "Invalid "+req.Path.String(), sentence(err))
	}
}

func checked(check stringCheck) []validator.String {
	return []validator.String{check}
}

func oneOf[T ~string](values []T) []validator.String {
	return []validator.String{stringvalidator.OneOf(names(values)...)}
}

func subsetOf(statuses []directory.Status) []validator.Set {
	return []validator.Set{setvalidator.NoNullValues(), setvalidator.ValueStringsAre(oneOf(statuses)...)}
}

func checkDate(text string) error {
	if _, err := time.Parse(time.DateOnly, text); err != nil {
		return fmt.Errorf("%q is not a date in the form YYYY-MM-DD", text)
	}
	return nil
}

func checkLevelFilter(level string) error {
	if !slices.Contains(profile.Levels, profile.Level(level)) {
		return fmt.Errorf("%q is not a level; use %s", level, choices(profile.Levels))
	}
	return nil
}
