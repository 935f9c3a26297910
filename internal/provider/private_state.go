package provider

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
)

// The keys of private state.
const (
	memoKey      = "memo"      // a directory.Memo
	successorKey = "successor" // a lifecycle.Successor, from the plan of a replacement to its Delete
)

// privateState stands for a type that the framework keeps internal.
type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

type privateValue interface {
	directory.Memo | *lifecycle.Successor
}

// loadPrivate returns the zero value if the state has none.
func loadPrivate[T privateValue](ctx context.Context, private privateState, key string, diags *diag.Diagnostics) (value T) {
	stored, getDiags := private.GetKey(ctx, key)
	if diags.Append(getDiags...); stored == nil {
		return value
	}
	if err := json.Unmarshal(stored, &value); err != nil {
		diags.AddError("Damaged state", "The resource's private state cannot be read. Remove it from state and import it again.\n\n"+sentence(err))
	}
	return value
}

func savePrivate[T privateValue](ctx context.Context, private privateState, key string, value T, diags *diag.Diagnostics) {
	encoded, err := json.Marshal(value)
	if err != nil {
		diags.AddError("Cannot write private state", sentence(err))
		return
	}
	diags.Append(private.SetKey(ctx, key, encoded)...)
}
