// Command terraform-provider-avara is the plugin that Terraform starts.
package main

import (
	"context"
	"flag"
	"log"
	"os"

	"github.com/hashicorp/terraform-plugin-framework/providerserver"

	"github.com/avara-community/terraform-provider-avara/internal/provider"
)

// version is set by the linker.
var version = "dev"

func main() {
	debug := flag.Bool("debug", false, "wait for Terraform to attach, so that a debugger can too")
	flag.Parse()

	if err := limitLogs(); err != nil {
		log.Fatal(err)
	}
	options := providerserver.ServeOpts{Address: provider.Address, Debug: *debug}
	if err := providerserver.Serve(context.Background(), provider.New(version), options); err != nil {
		log.Fatal(err)
	}
}

// limitLogs sets log levels through the environment, the only way that the SDK offers.
func limitLogs() error {
	// The protocol log repeats each diagnostic, and diagnostics name people.
	silence := []string{"TF_LOG_SDK_PROTO"}

	// Left alone, the SDK writes every trace line for Terraform to parse and discard.
	if os.Getenv("TF_LOG") == "" && os.Getenv("TF_LOG_PROVIDER") == "" {
		silence = append(silence, "TF_LOG_SDK", "TF_LOG_SDK_FRAMEWORK")
	}
	for _, name := range silence {
		if err := os.Setenv(name, "off"); err != nil {
			return err
		}
	}
	return nil
}
