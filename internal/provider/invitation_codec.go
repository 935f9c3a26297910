package provider

import (
	"context"
	"errors"
	"reflect"
	"slices"

	"github.com/hashicorp/terraform-plugin-framework/attr"
	"github.com/hashicorp/terraform-plugin-framework/diag"
	"github.com/hashicorp/terraform-plugin-framework/types"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// The framework's Get and Set parse the model's tags again on every call, and
// compile a regular expression for each. These two do the same job, with the tags read once.

var invitationFields = slices.DeleteFunc(reflect.VisibleFields(reflect.TypeFor[invitationModel]()), func(field reflect.StructField) bool {
	return field.Anonymous
})

// decodeInvitation converts a configuration, a plan or a state.
func decodeInvitation(ctx context.Context, raw tftypes.Value, diags *diag.Diagnostics) invitationModel {
	model := invitationModel{ReinviteWhen: types.SetNull(types.StringType)} // A zero set has no element type.
	var values map[string]tftypes.Value
	err := raw.As(&values)
	for _, field := range invitationFields {
		target := reflect.ValueOf(&model).Elem().FieldByIndex(field.Index)
		zero, _ := reflect.TypeAssert[attr.Value](target)
		value, fieldErr := zero.Type(ctx).ValueFromTerraform(ctx, values[field.Tag.Get("tfsdk")])
		if err = errors.Join(err, fieldErr); err == nil {
			target.Set(reflect.ValueOf(value))
		}
	}
	if err != nil {
		diags.AddError("Cannot read the resource's values", sentence(err))
	}
	return model
}

// encode replaces a plan or a state.
func (m *invitationModel) encode(ctx context.Context, raw *tftypes.Value, diags *diag.Diagnostics) {
	values := make(map[string]tftypes.Value, len(invitationFields))
	for _, field := range invitationFields {
		value, _ := reflect.TypeAssert[attr.Value](reflect.ValueOf(m).Elem().FieldByIndex(field.Index))
		converted, err := value.ToTerraformValue(ctx)
		if err != nil {
			diags.AddError("Cannot write the resource's values", sentence(err))
			return
		}
		values[field.Tag.Get("tfsdk")] = converted
	}
	*raw = tftypes.NewValue(raw.Type(), values)
}
