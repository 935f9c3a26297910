package provider

import (
	"context"

	"github.com/hashicorp/terraform-plugin-framework-validators/datasourcevalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

type dataAttributes = map[string]schema.Attribute

// profileOutputs describes the profile, the address and the given text attributes.
func profileOutputs(descriptions map[string]string) dataAttributes {
	attributes := dataAttributes{"email": output("The address that Avara has for the person.")}
	for _, field := range profile.TextFields {
		attributes[field.Name] = output(field.Description)
	}
	for _, field := range profile.FlagFields {
		attributes[field.Name] = schema.BoolAttribute{MarkdownDescription: field.Description, Computed: true}
	}
	for name, description := range descriptions {
		attributes[name] = output(description)
	}
	return attributes
}

func output(description string) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Computed: true}
}

func setOutput(description string) schema.SetAttribute {
	return schema.SetAttribute{MarkdownDescription: description, ElementType: types.StringType, Computed: true}
}

func filter(description string, check stringCheck) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Optional: true, Validators: checked(check)}
}

// lookupKey is an output that can also be given, to look a record up by.
func lookupKey(description string, check stringCheck) schema.StringAttribute {
	key := filter(description, check)
	key.Computed = true
	return key
}

func productInput() schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: productDescription, Optional: true, Computed: true, Validators: productValidators}
}

func listOutput(description string, attributes dataAttributes) schema.ListNestedAttribute {
	return schema.ListNestedAttribute{
		MarkdownDescription: description,
		Computed:            true,
		NestedObject:        schema.NestedAttributeObject{Attributes: attributes},
	}
}

func exactlyOneOf(names ...string) []datasource.ConfigValidator {
	var paths []path.Expression
	for _, name := range names {
		paths = append(paths, path.MatchRoot(name))
	}
	return []datasource.ConfigValidator{datasourcevalidator.ExactlyOneOf(paths...)}
}

type clinicRolesDataSource struct{}

func (clinicRolesDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_clinic_roles"
}

func (clinicRolesDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "The clinic roles that this release of the provider knows. Avara has no endpoint for them.",
		Attributes: dataAttributes{
			"roles": schema.ListAttribute{MarkdownDescription: "The roles, in Avara's order.", ElementType: types.StringType, Computed: true},
		},
	}
}

func (clinicRolesDataSource) Read(ctx context.Context, _ datasource.ReadRequest, resp *datasource.ReadResponse) {
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("roles"), profile.Roles)...)
}
