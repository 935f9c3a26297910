package provider

import (
	"slices"
	"strings"
	"time"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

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

func textOrNull(text string) types.String {
	if text == "" {
		return types.StringNull()
	}
	return types.StringValue(text)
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

func textSet[T ~string](texts []T) types.Set {
	elements := make([]attr.Value, len(texts))
	for i, text := range texts {
		elements[i] = types.StringValue(string(text))
	}
	return types.SetValueMust(types.StringType, elements)
}

func hasUnknown(set types.Set) bool {
	return set.IsUnknown() || slices.ContainsFunc(set.Elements(), attr.Value.IsUnknown)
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
