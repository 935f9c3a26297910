// Package server serves the provider as a plugin, and wraps the framework's
// server where the framework is too slow or has no hook.
package server

import (
	"cmp"
	"context"
	"errors"
	"os"
	"runtime"
	"strings"
	"sync"

	"github.com/hashicorp/terraform-plugin-framework/provider"
	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
)

// Address is the provider's source address.
const Address = "registry.terraform.io/avara-community/avara"

// Serve runs the plugin until Terraform stops it. With debug, it waits for Terraform to attach.
func Serve(p provider.Provider, debug bool) error {
	var options []tf6server.ServeOpt
	if debug {
		options = append(options, tf6server.WithManagedDebug())
	}

	// The framework allocates megabytes for each resource. The ballast counts as
	// live heap, so a small run rarely collects garbage. Raising GOGC instead
	// would multiply the memory use of a large run.
	ballast := make([]byte, 32<<20)
	defer runtime.KeepAlive(ballast)

	logging := loggingEnabled()
	if err := limitLogs(logging); err != nil {
		return err
	}
	return tf6server.Serve(Address, func() tfprotov6.ProviderServer { return New(p, logging) }, options...)
}

// loggingEnabled reports whether Terraform keeps the provider's log.
// As in Terraform, TF_LOG_PROVIDER wins over TF_LOG.
func loggingEnabled() bool {
	level := cmp.Or(os.Getenv("TF_LOG_PROVIDER"), os.Getenv("TF_LOG"))
	return level != "" && !strings.EqualFold(level, "off")
}

// limitLogs sets log levels through the environment, the only way that the SDK offers.
func limitLogs(logging bool) error {
	// The protocol's log repeats each diagnostic, and diagnostics name people. The framework's
	// has the path of each value, and with it the keys of a map and the elements of a set.
	err := errors.Join(os.Setenv("TF_LOG_SDK_PROTO", "off"), os.Setenv("TF_LOG_SDK_FRAMEWORK", "off"))
	if err != nil {
		return err
	}
	if logging {
		return nil
	}
	// By default, the SDK writes every trace line for Terraform to parse and discard.
	return os.Setenv("TF_LOG_SDK", "off")
}

// New returns the provider's plugin server.
func New(p provider.Provider, logging bool) tfprotov6.ProviderServer {
	framework := providerserver.NewProtocol6(p)()
	lists, ok := framework.(listingServer)
	if !ok {
		return framework
	}
	server := schemaServer{lists, sync.OnceValue(func() tftypes.Type {
		resp, _ := framework.GetProviderSchema(context.Background(), &tfprotov6.GetProviderSchemaRequest{}) // The framework returns no error.
		return resp.ResourceSchemas["avara_invitation"].ValueType()
	})}
	if logging {
		return server
	}
	return quietServer{server}
}

type listingServer interface {
	tfprotov6.ProviderServer
	tfprotov6.ListResourceServer
}

// schemaServer does two things with the schemas that the framework cannot.
type schemaServer struct {
	listingServer
	stateType func() tftypes.Type // of avara_invitation
}

// GetProviderSchema declares the access review's lists of addresses as sets. The
// framework compares each element of a set with every other, which takes minutes for
// 10,000. Sets and lists are the same on the wire, so the framework is told that they are lists.
func (s schemaServer) GetProviderSchema(ctx context.Context, req *tfprotov6.GetProviderSchemaRequest) (*tfprotov6.GetProviderSchemaResponse, error) {
	resp, err := s.listingServer.GetProviderSchema(ctx, req)
	if err != nil || resp.DataSourceSchemas["avara_access_review"] == nil {
		return resp, err
	}
	for _, attribute := range resp.DataSourceSchemas["avara_access_review"].Block.Attributes {
		if list, ok := attribute.Type.(tftypes.List); ok {
			attribute.Type = tftypes.Set{ElementType: list.ElementType}
		}
	}
	return resp, nil
}

// UpgradeResourceState gives older state the default of a newer argument, which would
// otherwise plan as a change. The framework can do that only with a new schema
// version, and then `terraform show` fails on the old state until an apply.
func (s schemaServer) UpgradeResourceState(ctx context.Context, req *tfprotov6.UpgradeResourceStateRequest) (*tfprotov6.UpgradeResourceStateResponse, error) {
	if req.TypeName == "avara_staff" && req.RawState != nil {
		req.RawState.JSON = upgradeStaff(req.RawState.JSON)
	}
	if req.TypeName == "avara_invitation" && req.RawState != nil && req.Version == 0 {
		if state, err := s.upgrade(req.RawState); err == nil {
			return &tfprotov6.UpgradeResourceStateResponse{UpgradedState: &state}, nil
		}
	}
	return s.listingServer.UpgradeResourceState(ctx, req) // The framework says what is wrong.
}

func (s schemaServer) upgrade(raw *tfprotov6.RawState) (tfprotov6.DynamicValue, error) {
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
