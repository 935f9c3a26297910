package server

import (
	"context"
	"encoding/json"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
)

// upgradingServer gives older state the default of a newer argument, which would
// otherwise plan as a change. The framework can do that only with a new schema
// version, and then `terraform show` fails on the old state until an apply.
type upgradingServer struct{ listingServer }

func (s upgradingServer) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	var attributes map[string]json.RawMessage
	// The framework reports state that is not JSON.
	if req.RawState != nil && json.Unmarshal(req.RawState.JSON, &attributes) == nil && attributes != nil {
		if active := attributes["active"]; active == nil || string(active) == "null" {
			attributes["active"] = json.RawMessage("true")
			upgraded, err := json.Marshal(attributes)
			if err != nil {
				return nil, err
			}
			req.RawState.JSON = upgraded
		}
	}
	return s.listingServer.UpgradeResourceState(ctx, req)
}
