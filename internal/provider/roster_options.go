package provider

import (
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// rosterOptions converts the arguments after the file. It returns nil if there
// are no options. The parameter is dynamic, because an object parameter can have
// no optional attributes, and would drop a misspelled one without a word.
func rosterOptions(arguments []types.Dynamic) (*roster.Options, error) {
	switch {
	case len(arguments) > 1:
		return nil, errors.New("roster takes one object of options; combine them with merge()")
	case len(arguments) == 0 || arguments[0].IsNull() || arguments[0].IsUnderlyingValueNull():
		return nil, nil
	}
	entries, err := optionEntries(arguments[0].UnderlyingValue(), func(value attr.Value) (attr.Value, error) { return value, nil })
	if err != nil {
		return nil, fmt.Errorf("the second argument %w", err)
	}
	var options roster.Options
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		switch value := entries[key]; key {
		case "columns":
			options.Columns, err = optionEntries(value, optionText)
		case "statuses":
			options.Statuses, err = optionEntries(value, optionText)
		case "hold_problems":
			options.HoldProblems, err = optionBool(value)
		case "only":
			options.Only, err = optionEntries(value, optionList)
		case "except":
			options.Except, err = optionEntries(value, optionList)
		case "roles":
			options.Roles, err = optionEntries(value, optionText)
		case "default_role":
			options.DefaultRole, err = optionText(value)
		case "today":
			options.Today, err = optionText(value)
		case "date_order":
			options.DateOrder, err = optionText(value)
		case "sheet":
			options.Sheet, err = optionText(value)
		default:
			err = errors.New("is unknown; the options are columns, statuses, hold_problems, only, except, roles, default_role, today, date_order and sheet")
		}
		if err != nil {
			return nil, fmt.Errorf("the option %q %w", key, err)
		}
	}
	return &options, options.Check()
}

// optionEntries converts an object or a map. Null has no entries.
func optionEntries[V any](value attr.Value, convert func(attr.Value) (V, error)) (map[string]V, error) {
	var elements map[string]attr.Value
	switch value := value.(type) {
	case types.Object:
		elements = value.Attributes()
	case types.Map:
		elements = value.Elements()
	default:
		if !value.IsNull() {
			return nil, errors.New("must be an object, as in { name = value }")
		}
	}
	entries := make(map[string]V, len(elements))
	for _, key := range slices.Sorted(maps.Keys(elements)) {
		var err error
		if entries[key], err = convert(elements[key]); err != nil {
			return nil, fmt.Errorf("has the entry %q, which %w", key, err)
		}
	}
	return entries, nil
}

// optionList refuses null, which could mean either no filter or no values.
func optionList(value attr.Value) ([]string, error) {
	list, ok := value.(interface{ Elements() []attr.Value })
	if !ok || value.IsNull() {
		return nil, errors.New(`must be a list, as in ["Active"]`)
	}
	var texts []string
	for _, element := range list.Elements() {
		text, err := optionText(element)
		if err != nil || element.IsNull() {
			return nil, errors.New(`must hold only strings; "" matches a blank`)
		}
		texts = append(texts, text)
	}
	return texts, nil
}

// optionBool converts a string as Terraform would. Null is false.
func optionBool(value attr.Value) (bool, error) {
	text, err := optionText(value)
	if err != nil || !value.IsNull() && text != "true" && text != "false" {
		return false, errors.New("must be true or false")
	}
	return text == "true", nil
}

// optionText converts a number or a bool as Terraform would. Null is "".
func optionText(value attr.Value) (string, error) {
	if value.IsNull() {
		return "", nil
	}
	switch value := value.(type) {
	case types.String:
		return value.ValueString(), nil
	case types.Bool:
		return strconv.FormatBool(value.ValueBool()), nil
	case types.Number:
		return value.ValueBigFloat().Text('f', -1), nil
	default:
		return "", errors.New("must be a string")
	}
}
