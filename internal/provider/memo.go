package provider

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-framework/diag"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
)

const memoKey = "memo"

// privateState stands for a type that the framework keeps internal.
type privateState interface {
	GetKey(ctx context.Context, key string) ([]byte, diag.Diagnostics)
	SetKey(ctx context.Context, key string, value []byte) diag.Diagnostics
}

// loadMemo returns the zero memo if the state has none.
func loadMemo(ctx context.Context, private privateState, diags *diag.Diagnostics) directory.Memo {
	var memo directory.Memo
	stored, getDiags := private.GetKey(ctx, memoKey)
	if diags.Append(getDiags...); stored == nil {
		return memo
	}
	if err := json.Unmarshal(stored, &memo); err != nil {
		diags.AddError("Damaged state", "The resource's private state cannot be read. Remove it from state and import it again.\n\n"+sentence(err))
	}
	return memo
}

func saveMemo(ctx context.Context, private privateState, memo directory.Memo, diags *diag.Diagnostics) {
	encoded, err := json.Marshal(memo)
	if err != nil {
		diags.AddError("Cannot write private state", sentence(err))
		return
	}
	diags.Append(private.SetKey(ctx, memoKey, encoded)...)
}
