// Command terraform-provider-avara is the plugin that Terraform starts.
package main

import (
	"flag"
	"log"
	"os"
	"os/signal"
	"syscall"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/provider"
	"github.com/avara-community/terraform-provider-avara/internal/provider/server"
)

// version is set by the linker.
var version = "dev"

func main() {
	debug := flag.Bool("debug", false, "wait for Terraform to attach, so that a debugger can too")
	flag.Parse()

	if !*debug {
		leaveSIGTERMToTerraform()
	}
	if err := server.Serve(provider.New(version, provider.Settings{}), *debug); err != nil {
		log.Fatal(err)
	}
}

// leaveSIGTERMToTerraform treats SIGTERM as the plugin SDK treats Ctrl-C. A service
// manager sends it to Terraform and the provider at once. Terraform then asks the
// provider to stop and saves its answer, so the provider must still be there.
//
// If Terraform has died, or dies first, nobody will ask. The signal then ends the provider.
func leaveSIGTERMToTerraform() {
	terraform := os.Getppid()
	terminated := make(chan os.Signal, 1)
	signal.Notify(terminated, syscall.SIGTERM)
	go func() {
		<-terminated
		for os.Getppid() == terraform { // An orphan gets another parent.
			time.Sleep(100 * time.Millisecond)
		}
		os.Exit(1)
	}()
}
