// Command terraform-provider-avara is the plugin that Terraform starts.
package main

import (
	"flag"
	"log"

	"github.com/avara-community/terraform-provider-avara/internal/provider"
)

// version is set by the linker.
var version = "dev"

func main() {
	debug := flag.Bool("debug", false, "wait for Terraform to attach, so that a debugger can too")
	flag.Parse()

	if err := provider.Serve(version, *debug); err != nil {
		log.Fatal(err)
	}
}
