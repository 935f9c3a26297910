// Command terraform-provider-avara is the plugin that Terraform starts.
package main

import (
	"flag"
	"log"
	"os"
	"runtime"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tfprotov6/tf6server"

	"github.com/avara-community/terraform-provider-avara/internal/provider"
)

// version is set by the linker.
var version = "dev"

func main() {
	var options []tf6server.ServeOpt
	debug := flag.Bool("debug", false, "wait for Terraform to attach, so that a debugger can too")
	if flag.Parse(); *debug {
		options = append(options, tf6server.WithManagedDebug())
	}

	// The framework makes megabytes of garbage for each resource. Counted as live
	// heap, this makes collections rare in a small run; a higher GOGC would
	// multiply the memory of a large one.
	ballast := make([]byte, 10<<20)
	defer runtime.KeepAlive(ballast)

	logging := os.Getenv("TF_LOG") != "" || os.Getenv("TF_LOG_PROVIDER") != ""
	if err := limitLogs(logging); err != nil {
		log.Fatal(err)
	}

	server := func() tfprotov6.ProviderServer { return provider.NewServer(version, logging) }
	if err := tf6server.Serve(provider.Address, server, options...); err != nil {
		log.Fatal(err)
	}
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
