package provider

import (
	"context"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/function"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/roster/suggest"
)

type rosterFunction struct{}

func (rosterFunction) Metadata(_ context.Context, _ function.MetadataRequest, resp *function.MetadataResponse) {
	resp.Name = "roster"
}

func (rosterFunction) Definition(ctx context.Context, _ function.DefinitionRequest, resp *function.DefinitionResponse) {
	resp.Definition = function.Definition{
		Summary: "Reads a staff list for for_each.",
		MarkdownDescription: "Reads a staff list, as CSV or as an .xlsx workbook, and leaves out people who have left. " +
			"Returns a map from employee ID, or else from lowercase address, to an object with `employee_id`, `email`, `active`, `problem`, " +
			"the profile arguments of `avara_invitation` with their defaults filled in, and `extra`, a map of the other columns.",
		Parameters: []function.Parameter{function.StringParameter{
			Name:                "file_base64",
			MarkdownDescription: "The file, from `filebase64()`, since `file()` refuses anything but UTF-8. At most 16 MiB.",
		}},
		VariadicParameter: function.DynamicParameter{
			Name: "options",
			MarkdownDescription: "An optional object with any of `columns`, `statuses`, `hold_problems`, `only`, `except`, `roles`, " +
				"`default_role`, `today`, `date_order` and `sheet`.",
			AllowNullValue: true,
		},
		Return: function.MapReturn{ElementType: memberType(ctx)},
	}
}

func (rosterFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var encoded string
	var rest []types.Dynamic
	resp.Error = req.Arguments.Get(ctx, &encoded, &rest)
	if resp.Error != nil {
		return
	}
	options, err := rosterOptions(rest)
	if err != nil {
		resp.Error = argumentError(1, err)
		return
	}
	members, err := roster.ReadBase64(encoded, options)
	if err != nil {
		resp.Error = argumentError(0, suggest.Explain(err))
		return
	}
	objectType := memberType(ctx)
	byKey := make(map[string]attr.Value, len(members))
	for _, member := range members {
		byKey[member.Key] = types.ObjectValueMust(objectType.AttrTypes, memberAttributes(member))
	}
	resp.Result = function.NewResultData(types.MapValueMust(objectType, byKey))
}

func argumentError(position int64, err error) *function.FuncError {
	// Terraform adds the final period.
	return function.NewArgumentFuncError(position, strings.TrimSuffix(err.Error(), "."))
}

func memberType(ctx context.Context) types.ObjectType {
	attributes := map[string]attr.Type{}
	for name, value := range memberAttributes(roster.Member{}) {
		attributes[name] = value.Type(ctx)
	}
	return types.ObjectType{AttrTypes: attributes}
}

func memberAttributes(member roster.Member) map[string]attr.Value {
	extra := make(map[string]attr.Value, len(member.Extra))
	for name, value := range member.Extra {
		extra[name] = types.StringValue(value)
	}
	// A value in doubt is "", because null would pass for "not set".
	text := func(name, value string) attr.Value {
		if slices.Contains(member.InDoubt, name) {
			return types.StringValue(value)
		}
		return textOrNull(value)
	}
	attributes := map[string]attr.Value{
		"employee_id": text(roster.EmployeeID, member.EmployeeID),
		"active":      types.BoolValue(!member.Suspended),
		"problem":     textOrNull(member.Problem),
		"email":       types.StringValue(member.Email),
		"extra":       types.MapValueMust(types.StringType, extra),
	}
	for _, field := range profile.TextFields {
		attributes[field.Name] = text(field.Name, *field.In(&member.Profile))
	}
	for _, field := range profile.FlagFields {
		attributes[field.Name] = types.BoolValue(*field.In(&member.Profile))
	}
	return attributes
}

// rosterOptions converts the arguments after the file, and returns nil if there are none. The parameter is dynamic
// because an object parameter cannot have optional attributes, and would silently drop a misspelled one.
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
	texts := map[string]*string{"default_role": &options.DefaultRole, "today": &options.Today, "date_order": &options.DateOrder, "sheet": &options.Sheet}
	mappings := map[string]*map[string]string{"columns": &options.Columns, "statuses": &options.Statuses, "roles": &options.Roles}
	filters := map[string]*map[string][]string{"only": &options.Only, "except": &options.Except}
	for _, key := range slices.Sorted(maps.Keys(entries)) {
		switch value := entries[key]; {
		case texts[key] != nil:
			*texts[key], err = optionText(value)
		case mappings[key] != nil:
			*mappings[key], err = optionEntries(value, optionText)
		case filters[key] != nil:
			*filters[key], err = optionEntries(value, optionList)
		case key == "hold_problems":
			options.HoldProblems, err = optionBool(value)
		default:
			err = errors.New("is unknown; the options are columns, statuses, hold_problems, only, except, roles, default_role, today, date_order and sheet")
		}
		if err != nil {
			return nil, fmt.Errorf("the option %q %w", key, err)
		}
	}
	return &options, options.Check(roster.Mode{})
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
		entry, err := convert(elements[key])
		if err != nil {
			return nil, fmt.Errorf("has the entry %q, which %w", key, err)
		}
		entries[key] = entry
	}
	return entries, nil
}

// optionList converts a list of strings. It refuses null, which could mean either no filter or no values.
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
	_, isString := value.(types.String)
	isTrue := text == "true" || (isString && text == "1")
	isFalse := text == "false" || (isString && text == "0") || value.IsNull()
	if err != nil || isTrue == isFalse {
		return false, errors.New("must be true or false")
	}
	return isTrue, nil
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
