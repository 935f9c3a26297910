// Command terraform-provider-avara is the plugin that Terraform starts.
package main

import (
	"flag"
	"log"

	"github.com/avara-community/terraform-provider-avara/internal/provider"
	"github.com/avara-community/terraform-provider-avara/internal/provider/server"
)

// version is set by the linker.
var version = "dev"

func main() {
	debug := flag.Bool("debug", false, "wait for Terraform to attach, so that a debugger can too")
	flag.Parse()

	if err := server.Serve(provider.New(version, provider.Settings{}), *debug); err != nil {
		log.Fatal(err)
	}
}
