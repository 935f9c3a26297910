// Command sandbox serves a stand-in for Avara's API on this machine.
package main

import (
	"context"
	"flag"
	"fmt"
	"log"
	"os"
	"os/signal"
	"syscall"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const instructions = `The sandbox is ready. It sends no email and forgets everything when it stops (Ctrl-C).

Point Terraform at it from another shell, with no api_key or base_url in the provider block:

  export AVARA_BASE_URL=%[1]s AVARA_API_KEY=%[2]s

Act as an invited person (accept, reject or sign-in), and see what was sent:

  curl -X POST %[1]s/sandbox/accept/amara.diallo@clinic.example
  curl %[1]s/sandbox/emails
  curl %[1]s/sandbox/requests
`

func main() {
	log.SetFlags(0)
	url, stop, err := start(os.Args[1:])
	if err != nil {
		log.Fatalf("Cannot start the sandbox: %v. Choose another address with -listen.", err)
	}
	defer stop()
	fmt.Printf(instructions, url, sandbox.DefaultKey)

	ctx, release := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	defer release()
	<-ctx.Done()
}

// start serves the sandbox that a command line describes.
func start(args []string) (url string, stop func(), err error) {
	var config sandbox.Config
	flags := flag.NewFlagSet("sandbox", flag.ExitOnError)
	address := flags.String("listen", "127.0.0.1:8642", "loopback `address` to listen on")
	flags.StringVar(&config.ClinicID, "clinic-id", sandbox.DefaultClinicID, "the clinic's `ID`; change it to act as another clinic")
	flags.DurationVar(&config.Latency, "latency", 0, "time added to every API request")
	flags.IntVar(&config.RateLimit, "rate-limit", 0, "API `requests` allowed in each second; 0 for no limit")
	config.AddFlags(flags)
	_ = flags.Parse(args) // It exits on an error.
	return sandbox.New(config).Listen(*address)
}
