package provider

import (
	"context"
	"slices"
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
			Name:                "options",
			MarkdownDescription: "An optional object with any of `columns`, `statuses`, `hold_problems`, `only`, `except`, `roles`, `default_role`, `today`, `date_order` and `sheet`.",
			AllowNullValue:      true,
		},
		Return: function.MapReturn{ElementType: memberType(ctx)},
	}
}

func (rosterFunction) Run(ctx context.Context, req function.RunRequest, resp *function.RunResponse) {
	var encoded string
	var rest []types.Dynamic
	if resp.Error = req.Arguments.Get(ctx, &encoded, &rest); resp.Error != nil {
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
