package provider

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework-validators/setvalidator"
	"github.com/hashicorp/terraform-plugin-framework-validators/stringvalidator"
	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

func isSet(value attr.Value) bool {
	return !value.IsNull() && !value.IsUnknown()
}

func orElse(value types.String, fallback string) string {
	if value.IsNull() {
		return fallback
	}
	return value.ValueString()
}

func textOrNull[T ~string](text T) types.String {
	if text == "" {
		return types.StringNull()
	}
	return types.StringValue(string(text))
}

func timeOrNull(t time.Time) types.String {
	if t.IsZero() {
		return types.StringNull()
	}
	return types.StringValue(t.UTC().Format(time.RFC3339Nano))
}

func timeOf(value types.String) time.Time {
	t, _ := time.Parse(time.RFC3339Nano, value.ValueString()) // null is the zero time
	return t
}

func productOf(value types.String) profile.Product {
	return profile.Product(orElse(value, string(profile.Viewer)))
}

func textsOf[T ~string](elements []attr.Value) []T {
	var texts []T
	for _, element := range elements {
		if text, ok := element.(types.String); ok {
			texts = append(texts, T(text.ValueString()))
		}
	}
	return texts
}

func elementsOf[T ~string](texts []T) []attr.Value {
	elements := make([]attr.Value, len(texts))
	for i, text := range texts {
		elements[i] = types.StringValue(string(text))
	}
	return elements
}

func textSet[T ~string](texts []T) types.Set {
	return types.SetValueMust(types.StringType, elementsOf(texts))
}

func textList(texts []string) types.List {
	return types.ListValueMust(types.StringType, elementsOf(texts))
}

func names[T ~string](values []T) []string {
	texts := make([]string, len(values))
	for i, value := range values {
		texts[i] = string(value)
	}
	return texts
}

// choices lists values for a description.
func choices[T ~string](values []T) string {
	last := len(values) - 1
	return "`" + strings.Join(names(values[:last]), "`, `") + "` or `" + string(values[last]) + "`"
}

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
