// Package server serves the provider as a plugin, and wraps the framework's
// server where the framework is too slow or has no hook.
package server

import (
	"github.com/hashicorp/terraform-plugin-framework/provider"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
)

// New returns the provider's plugin server. One that is not logging does
// without the loggers in each call's context: the framework spends much of its
// time on them, and holds every context until the run ends.
func New(p provider.Provider, logging bool) tfprotov6.ProviderServer {
	framework := providerserver.NewProtocol6(p)()
	lists, ok := framework.(listingServer)
	if !ok {
		return framework
	}
	server := newUpgradingServer(largeSetServer{lists})
	if logging {
		return server
	}
	return quietServer{server}
}

type listingServer interface {
	tfprotov6.ProviderServer
	tfprotov6.ListResourceServer
}
