// Command schema prints the provider's schema as `terraform providers schema -json`
// does, for tfplugindocs. The CLI would leave out whatever its version does not know.
package main

import (
	"context"
	"encoding/json"
	"fmt"
	"os"
	"strings"

	tfjson "github.com/hashicorp/terraform-json"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/zclconf/go-cty/cty"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/provider"
	"github.com/avara-community/terraform-provider-avara/internal/provider/server"
)

func main() {
	harness.Main(run)
}

func run(ctx context.Context) error {
	plugin := server.New(provider.New("docs", provider.Settings{}), false)
	schemas, err := plugin.GetProviderSchema(ctx, &tfprotov6.GetProviderSchemaRequest{})
	if err != nil {
		return err
	}
	identities, err := plugin.GetResourceIdentitySchemas(ctx, &tfprotov6.GetResourceIdentitySchemasRequest{})
	if err != nil {
		return err
	}
	if problems := append(schemas.Diagnostics, identities.Diagnostics...); len(problems) > 0 {
		return fmt.Errorf("%s: %s", problems[0].Summary, problems[0].Detail)
	}
	return json.NewEncoder(os.Stdout).Encode(tfjson.ProviderSchemas{
		FormatVersion: "1.0",
		Schemas: map[string]*tfjson.ProviderSchema{"avara": {
			ConfigSchema:            schema(schemas.Provider),
			ResourceSchemas:         each(schemas.ResourceSchemas, schema),
			DataSourceSchemas:       each(schemas.DataSourceSchemas, schema),
			ListResourceSchemas:     each(schemas.ListResourceSchemas, schema),
			Functions:               each(schemas.Functions, function),
			ResourceIdentitySchemas: each(identities.IdentitySchemas, identity),
		}},
	})
}

func each[From, To any](values map[string]From, convert func(From) To) map[string]To {
	converted := map[string]To{}
	for name, value := range values {
		converted[name] = convert(value)
	}
	return converted
}

func schema(s *tfprotov6.Schema) *tfjson.Schema {
	return &tfjson.Schema{Block: &tfjson.SchemaBlock{Description: s.Block.Description, Attributes: attributes(s.Block.Attributes)}}
}

func attributes(from []*tfprotov6.SchemaAttribute) map[string]*tfjson.SchemaAttribute {
	converted := map[string]*tfjson.SchemaAttribute{}
	for _, a := range from {
		attribute := &tfjson.SchemaAttribute{Description: a.Description, Required: a.Required, Optional: a.Optional, Computed: a.Computed, Sensitive: a.Sensitive}
		if a.NestedType == nil {
			attribute.AttributeType = ctyType(a.Type)
		} else {
			attribute.AttributeNestedType = &tfjson.SchemaNestedAttributeType{
				Attributes: attributes(a.NestedType.Attributes), NestingMode: tfjson.SchemaNestingMode(strings.ToLower(a.NestedType.Nesting.String())),
			}
		}
		converted[a.Name] = attribute
	}
	return converted
}

func function(f *tfprotov6.Function) *tfjson.FunctionSignature {
	signature := &tfjson.FunctionSignature{Summary: f.Summary, Description: f.Description, ReturnType: ctyType(f.Return.Type)}
	for _, p := range f.Parameters {
		signature.Parameters = append(signature.Parameters, parameter(p))
	}
	if p := f.VariadicParameter; p != nil {
		signature.VariadicParameter = parameter(p)
	}
	return signature
}

func parameter(p *tfprotov6.FunctionParameter) *tfjson.FunctionParameter {
	return &tfjson.FunctionParameter{Name: p.Name, Description: p.Description, Type: ctyType(p.Type)}
}

func identity(s *tfprotov6.ResourceIdentitySchema) *tfjson.IdentitySchema {
	converted := &tfjson.IdentitySchema{Attributes: map[string]*tfjson.IdentityAttribute{}}
	for _, a := range s.IdentityAttributes {
		converted.Attributes[a.Name] = &tfjson.IdentityAttribute{
			IdentityType: ctyType(a.Type), Description: a.Description, RequiredForImport: a.RequiredForImport, OptionalForImport: a.OptionalForImport,
		}
	}
	return converted
}

// ctyType goes through JSON, which the two type systems share.
func ctyType(from tftypes.Type) cty.Type {
	var converted cty.Type
	encoded, err := json.Marshal(from)
	if err == nil {
		err = json.Unmarshal(encoded, &converted)
	}
	if err != nil {
		panic(err)
	}
	return converted
}
