package provider

import (
	"context"
	"maps"

	"github.com/hashicorp/terraform-plugin-framework-validators/datasourcevalidator"
	"github.com/hashicorp/terraform-plugin-framework/datasource"
	"github.com/hashicorp/terraform-plugin-framework/datasource/schema"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/path"
	"github.com/hashicorp/terraform-plugin-framework/schema/validator"
	"github.com/hashicorp/terraform-plugin-framework/types"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

type dataAttributes = map[string]schema.Attribute

// dataSource is a data source that reads from one product. Model holds its arguments and its results.
type dataSource[Model any] struct {
	*run
	name        string
	description string
	attributes  dataAttributes // apart from product
	lookupKeys  []string       // the arguments of which exactly one must be given, if any
	read        func(context.Context, query, *Model)
}

// query is what a data source reads from, and where it reports problems.
type query struct {
	*directory.Directory
	product profile.Product
	diags   *diag.Diagnostics
}

func (d *dataSource[Model]) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_" + d.name
}

func (d *dataSource[Model]) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	d.attributes["product"] = schema.StringAttribute{MarkdownDescription: productDescription, Optional: true, Computed: true, Validators: productValidators}
	resp.Schema = schema.Schema{MarkdownDescription: d.description, Attributes: d.attributes}
}

func (d *dataSource[Model]) ConfigValidators(context.Context) []datasource.ConfigValidator {
	var paths []path.Expression
	for _, name := range d.lookupKeys {
		paths = append(paths, path.MatchRoot(name))
	}
	if paths == nil {
		return nil
	}
	return []datasource.ConfigValidator{datasourcevalidator.ExactlyOneOf(paths...)}
}

func (d *dataSource[Model]) Configure(_ context.Context, req datasource.ConfigureRequest, _ *datasource.ConfigureResponse) {
	d.run, _ = req.ProviderData.(*run)
}

func (d *dataSource[Model]) Read(ctx context.Context, req datasource.ReadRequest, resp *datasource.ReadResponse) {
	defer d.calls.Begin()()
	var model Model
	var product types.String
	resp.Diagnostics.Append(req.Config.Get(ctx, &model)...)
	resp.Diagnostics.Append(req.Config.GetAttribute(ctx, path.Root("product"), &product)...)
	if d.requireConnection(&resp.Diagnostics); resp.Diagnostics.HasError() {
		return
	}
	d.read(ctx, query{d.clinic.Directory(productOf(product)), productOf(product), &resp.Diagnostics}, &model)
	if !resp.Diagnostics.HasError() {
		resp.Diagnostics.Append(resp.State.Set(ctx, &model)...)
	}
}

// profileOutputs describes the profile, the email address and the given text attributes. The others are added last.
func profileOutputs(descriptions map[string]string, others dataAttributes) dataAttributes {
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
	maps.Copy(attributes, others)
	return attributes
}

func output(description string) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Computed: true}
}

func textsOutput(description string) schema.ListAttribute {
	return schema.ListAttribute{MarkdownDescription: description, ElementType: types.StringType, Computed: true}
}

func filter(description string, validators ...validator.String) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Optional: true, Validators: validators}
}

// lookupKey is an output that can also be given, to look a record up by.
func lookupKey(description string, check stringCheck) schema.StringAttribute {
	return schema.StringAttribute{MarkdownDescription: description, Optional: true, Computed: true, Validators: checked(check)}
}

func listOutput(description string, attributes dataAttributes) schema.ListNestedAttribute {
	return schema.ListNestedAttribute{
		MarkdownDescription: description,
		Computed:            true,
		NestedObject:        schema.NestedAttributeObject{Attributes: attributes},
	}
}

type clinicRolesDataSource struct{}

func (clinicRolesDataSource) Metadata(_ context.Context, req datasource.MetadataRequest, resp *datasource.MetadataResponse) {
	resp.TypeName = req.ProviderTypeName + "_clinic_roles"
}

func (clinicRolesDataSource) Schema(_ context.Context, _ datasource.SchemaRequest, resp *datasource.SchemaResponse) {
	resp.Schema = schema.Schema{
		MarkdownDescription: "The clinic roles that this release of the provider knows. Avara has no endpoint for them.",
		Attributes:          dataAttributes{"roles": textsOutput("The roles, in Avara's order.")},
	}
}

func (clinicRolesDataSource) Read(ctx context.Context, _ datasource.ReadRequest, resp *datasource.ReadResponse) {
	resp.Diagnostics.Append(resp.State.SetAttribute(ctx, path.Root("roles"), profile.Roles)...)
}
