package e2e

import (
	"context"
	"net/http"
	"path/filepath"
	"regexp"
	"runtime"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestAccLogsHoldNoPersonalData(t *testing.T) {
	w := newWorkspace(t, sandbox.Readings{}, examples+"provider/provider.tf")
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
	w := newWorkspace(t, sandbox.Readings{SecondInvitation: true}, examples+"provider/provider.tf")
	w.check(w.Write("main.tf", `resource "avara_invitation" "ben" {
  email       = "`+ben+`"
  first_name  = "Ben"
  last_name   = "Okafor"
  clinic_role = "Scribe"
}`))
	ctx, interrupt := context.WithCancel(t.Context())
	// The plan and the apply each list once before the invite.
	w.Sandbox.Inject(sandbox.Fault{Route: sandbox.ListInvitations, Skip: 2, Times: 1, Reply: func(rw http.ResponseWriter, r *http.Request) {
		interrupt()
		sandbox.Hang(rw, r)
	}})
	output, _ := w.Run(ctx, "apply", "-auto-approve")
	w.expect(output, "Invitation ID not known yet")
	if w.run("plan -detailed-exitcode"); len(w.Sandbox.Emails()) != 1 {
		t.Errorf("emails: %v", w.Sandbox.Emails())
	}
}
