package model

import (
	"context"
	"maps"
	"slices"
	"sync"

	"github.com/avara-community/terraform-provider-avara/internal/provider"
	"github.com/avara-community/terraform-provider-avara/internal/provider/server"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

var schemas = sync.OnceValue(func() *tfprotov6.GetProviderSchemaResponse {
	return must(server.New(provider.New("test", provider.Settings{}), false).GetProviderSchema(context.Background(), &tfprotov6.GetProviderSchemaRequest{}))
})

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// object is a block's values. Its setters return a copy, and nil is null.
type object map[string]tftypes.Value

func person(email string) object {
	return object{}.text("email", email).text("first_name", "Sam").text("last_name", "Sample").text("clinic_role", "Radiologist").
		flag("has_dashboard_access", false)
}

func (o object) with(name string, value tftypes.Value) object {
	changed := maps.Clone(o)
	changed[name] = value
	return changed
}

func (o object) text(name, value string) object {
	return o.with(name, tftypes.NewValue(tftypes.String, value))
}

func (o object) flag(name string, value bool) object {
	return o.with(name, tftypes.NewValue(tftypes.Bool, value))
}

func (o object) number(name string, value int) object {
	return o.with(name, tftypes.NewValue(tftypes.Number, value))
}

func (o object) unknown(name string) object {
	return o.with(name, tftypes.NewValue(tftypes.String, tftypes.UnknownValue))
}

func (o object) reinviteWhen(statuses ...string) object {
	return o.with("reinvite_when", tftypes.NewValue(tftypes.Set{ElementType: tftypes.String}, stringValues(statuses)))
}

func stringValues(texts []string) []tftypes.Value {
	values := []tftypes.Value{}
	for _, text := range texts {
		values = append(values, tftypes.NewValue(tftypes.String, text))
	}
	return values
}

func (o object) without(name string) object {
	changed := maps.Clone(o)
	delete(changed, name)
	return changed
}

// get returns an attribute's text, or "" if it has none.
func (o object) get(name string) string {
	var text string
	if value, ok := o[name]; ok {
		_ = value.As(&text)
	}
	return text
}

// address returns the person's first address.
func (o object) address() string {
	return personAt(profile.Email(o.get("email")))
}

func (o object) reinvites(status string) bool {
	statuses := stringValues([]string{"expired", "revoked"})
	if value, ok := o["reinvite_when"]; ok {
		_ = value.As(&statuses)
	}
	return slices.ContainsFunc(statuses, tftypes.NewValue(tftypes.String, status).Equal)
}

func (o object) held() bool {
	return o.get("hold") != ""
}

func (o object) is(name string) bool {
	var value bool
	return !o[name].IsNull() && o[name].As(&value) == nil && value
}

func (o object) encodeResource() *tfprotov6.DynamicValue {
	return o.encode(schemas().ResourceSchemas[resourceType])
}

func (o object) encode(schema *tfprotov6.Schema) *tfprotov6.DynamicValue {
	objectType := schema.ValueType()
	value := tftypes.NewValue(objectType, nil)
	if o != nil {
		values := maps.Clone(o)
		for _, attribute := range schema.Block.Attributes {
			if _, set := o[attribute.Name]; !set {
				values[attribute.Name] = tftypes.NewValue(attribute.ValueType(), nil)
			}
		}
		value = tftypes.NewValue(objectType, map[string]tftypes.Value(values))
	}
	return new(must(tfprotov6.NewDynamicValue(objectType, value)))
}

func decodeResource(encoded *tfprotov6.DynamicValue) object {
	return decodeObject(encoded, schemas().ResourceSchemas[resourceType].ValueType())
}

func decodeObject(encoded *tfprotov6.DynamicValue, objectType tftypes.Type) object {
	if encoded == nil {
		return nil
	}
	value := must(encoded.Unmarshal(objectType))
	if value.IsNull() {
		return nil
	}
	var values map[string]tftypes.Value
	err := value.As(&values)
	return must(values, err)
}
