package server

import (
	"context"
	"sync"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// upgradingServer gives older state the default of a newer argument, which would
// otherwise plan as a change. The framework can do that only with a new schema
// version, and then `terraform show` fails on the old state until an apply.
type upgradingServer struct {
	listingServer
	stateType func() tftypes.Type
}

func newUpgradingServer(inner listingServer) upgradingServer {
	return upgradingServer{inner, sync.OnceValue(func() tftypes.Type {
		resp, _ := inner.GetProviderSchema(context.Background(), &tfprotov6.GetProviderSchemaRequest{}) // The framework returns no error.
		return resp.ResourceSchemas["avara_invitation"].ValueType()
	})}
}

func (s upgradingServer) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	if req.TypeName == "avara_invitation" && req.RawState != nil && req.Version == 0 {
		if state, err := s.upgrade(req.RawState); err == nil {
			return &tfprotov6.UpgradeResourceStateResponse{UpgradedState: &state}, nil
		}
	}
	return s.listingServer.UpgradeResourceState(ctx, req) // The framework says what is wrong.
}

func (s upgradingServer) upgrade(raw *tfprotov6.RawState) (tfprotov6.DynamicValue, error) {
	var attributes map[string]tftypes.Value
	state, err := raw.UnmarshalWithOpts(s.stateType(), tfprotov6.UnmarshalOpts{ValueFromJSONOpts: tftypes.ValueFromJSONOpts{IgnoreUndefinedAttributes: true}})
	if err == nil {
		err = state.As(&attributes)
	}
	if err != nil {
		return tfprotov6.DynamicValue{}, err
	}
	if !state.IsNull() && attributes["active"].IsNull() {
		attributes["active"] = tftypes.NewValue(tftypes.Bool, true)
		state = tftypes.NewValue(s.stateType(), attributes)
	}
	return tfprotov6.NewDynamicValue(s.stateType(), state)
}
