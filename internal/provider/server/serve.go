package server

import (
	"cmp"
	"os"
	"runtime"
	"strings"

	"github.com/hashicorp/terraform-plugin-framework/provider"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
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
	// The protocol log repeats each diagnostic, and diagnostics name people.
	if err := os.Setenv("TF_LOG_SDK_PROTO", "off"); err != nil || logging {
		return err
	}
	// By default, the SDK writes every trace line for Terraform to parse and discard.
	return os.Setenv("TF_LOG_SDK", "off")
}
