package main

import (
	"context"
	"log"
	"net/http"
	"os"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	goversion "github.com/hashicorp/go-version"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The tests of this package run the provider as users do: as a process that the CLI starts.

var cli *harness.Harness

func TestMain(m *testing.M) {
	// The test binary serves as the provider, which spares a second build.
	if os.Getenv("TF_PLUGIN_MAGIC_COOKIE") != "" {
		main()
		return
	}
	self, err := os.Executable()
	if err == nil {
		cli, err = harness.New(context.Background())
	}
	if err != nil {
		log.Fatal(err)
	}
	defer cli.Close()
	if err := cli.UseProvider(self); err != nil {
		log.Panic(err)
	}
	m.Run()
}

const (
	amara = "amara.diallo@clinic.example"
	ben   = "ben.okafor@clinic.example"
	chloe = "chloe.martin@clinic.example"
)

type workspace struct {
	*harness.Workspace
	t *testing.T
}

// newWorkspace holds copies of the given files, and is initialised.
func newWorkspace(t *testing.T, readings sandbox.Readings, files ...string) workspace {
	t.Helper()
	t.Parallel()
	inner, err := cli.NewWorkspace(sandbox.Config{Readings: readings})
	w := workspace{inner, t}
	w.check(err)
	t.Cleanup(w.Close)
	// The race detector would pause for a second each time the provider exits.
	w.Env = append(w.Env, "GORACE=atexit_sleep_ms=0 halt_on_error=1")
	w.copy(files...)
	w.run("init")
	return w
}

func (w workspace) check(err error) {
	w.t.Helper()
	if err != nil {
		w.t.Fatal(err)
	}
}

func (w workspace) read(path string) string {
	w.t.Helper()
	content, err := os.ReadFile(path)
	w.check(err)
	return string(content)
}

func (w workspace) copy(files ...string) {
	w.t.Helper()
	for _, file := range files {
		w.check(w.Write(filepath.Base(file), w.read(file)))
	}
}

// run returns a command's output with its lines joined, as Terraform wraps them.
func (w workspace) run(command string) string {
	w.t.Helper()
	output, err := w.Run(w.t.Context(), strings.Fields(command)...)
	w.check(err)
	return strings.Join(strings.Fields(output), " ")
}

func (w workspace) expect(output string, phrases ...string) {
	w.t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(output, phrase) {
			w.t.Errorf("%q is missing from: %s", phrase, output)
		}
	}
}

func (w workspace) isTerraformFrom(minimum string) bool {
	w.t.Helper()
	match := regexp.MustCompile(`^Terraform v(\S+)`).FindStringSubmatch(w.run("version"))
	return match != nil && goversion.Must(goversion.NewVersion(match[1])).Core().GreaterThanOrEqual(goversion.Must(goversion.NewVersion(minimum)))
}

func TestAccLogsHoldNoPersonalData(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, "examples/provider/provider.tf")
	w.check(w.Write("main.tf", `resource "avara_invitation" "person" {
  product      = "autoscribe"
  email        = "wilhelmina@private.example"
  first_name   = "Wilhelmina"
  last_name    = "Quackenbush"
  clinic_role  = "Surgeon"
  phone_number = "5550100987"
  npi_number   = "1234567893"
}`))
	logFile := filepath.Join(w.Dir, "log")
	w.Env = append(w.Env, "TF_LOG=trace", "TF_LOG_PATH="+logFile)

	echo := sandbox.Respond(http.StatusBadRequest, `{"message":"Quackenbush 5550100987 1234567893 `+sandbox.DefaultKey+`"}`)
	w.Sandbox.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: echo, Times: 1})
	output, _ := w.Run(t.Context(), "apply", "-auto-approve")
	w.expect(output, "Quackenbush 5550100987", "[API key]")
	w.run("apply -auto-approve")
	w.check(w.Sandbox.Trigger(sandbox.AutoScribe, "wilhelmina@private.example", sandbox.Accept))
	w.expect(w.run("destroy -auto-approve"), "wilhelmina@private.example has accepted")

	logged := w.read(logFile)
	if !strings.Contains(logged, "path=/v1/autoScribe/users/revoke-access") {
		t.Error("the log holds no requests")
	}
	if leak := regexp.MustCompile(`(?i).*(wilhelmina|quackenbush|5550100987|1234567893|` + sandbox.DefaultKey + `).*`).FindString(logged); leak != "" {
		t.Errorf("the log holds: %s", leak)
	}
}

func TestAccCtrlCAfterTheInvite(t *testing.T) {
	if runtime.GOOS == "windows" {
		t.Skip("a process cannot be sent Ctrl-C")
	}
	w := newWorkspace(t, sandbox.Readings{SecondInvitation: true}, "examples/provider/provider.tf")
	w.check(w.Write("main.tf", `resource "avara_invitation" "ben" {
  email       = "`+ben+`"
  first_name  = "Ben"
  last_name   = "Okafor"
  clinic_role = "Scribe"
}`))
	ctx, interrupt := context.WithCancel(t.Context())
	w.Sandbox.Inject(sandbox.Fault{Route: sandbox.ListInvitations, Skip: 1, Times: 1, Reply: func(rw http.ResponseWriter, r *http.Request) {
		interrupt()
		sandbox.Hang(rw, r)
	}})
	output, _ := w.Run(ctx, "apply", "-auto-approve")
	w.expect(output, "Invitation ID not known yet")
	if w.run("plan -detailed-exitcode"); len(w.Sandbox.Emails()) != 1 {
		t.Errorf("emails: %v", w.Sandbox.Emails())
	}
}
