package provider

import (
	"os"
	"runtime"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"
)

// Serve runs the plugin until Terraform stops it. With debug, it waits for Terraform to attach.
func Serve(version string, debug bool) error {
	var options []tf6server.ServeOpt
	if debug {
		options = append(options, tf6server.WithManagedDebug())
	}

	// The framework makes megabytes of garbage for each resource. Counted as live
	// heap, this makes collections rare in a small run; a higher GOGC would
	// multiply the memory of a large one.
	ballast := make([]byte, 10<<20)
	defer runtime.KeepAlive(ballast)

	logging := os.Getenv("TF_LOG") != "" || os.Getenv("TF_LOG_PROVIDER") != ""
	if err := limitLogs(logging); err != nil {
		return err
	}
	return tf6server.Serve(Address, func() tfprotov6.ProviderServer { return NewServer(version, logging) }, options...)
}

// limitLogs sets log levels through the environment, the only way that the SDK offers.
func limitLogs(logging bool) error {
	// The protocol log repeats each diagnostic, and diagnostics name people.
	if err := os.Setenv("TF_LOG_SDK_PROTO", "off"); err != nil || logging {
		return err
	}
	// Left alone, the SDK writes every trace line for Terraform to parse and discard.
	return os.Setenv("TF_LOG_SDK", "off")
}
