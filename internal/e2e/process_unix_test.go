//go:build unix

package e2e

import (
	"bytes"
	"io"
	"net/http"
	"os"
	"os/exec"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// applyUntilInvite starts an apply in a process group of its own. It returns
// once Avara has answered some invites, and is holding the next one open.
func (w workspace) applyUntilInvite(apply *exec.Cmd, answered int) {
	w.t.Helper()
	reached := make(chan struct{}, 1)
	w.Sandbox.Inject(sandbox.Fault{Route: sandbox.Invite, Skip: answered, Reply: func(rw http.ResponseWriter, r *http.Request) {
		select {
		case reached <- struct{}{}:
		default:
		}
		sandbox.Hang(rw, r)
	}})
	apply.SysProcAttr = &syscall.SysProcAttr{Setpgid: true}
	w.check(apply.Start())
	w.t.Cleanup(func() {
		if w.t.Failed() {
			_ = syscall.Kill(-apply.Process.Pid, syscall.SIGKILL)
		}
	})
	select {
	case <-reached:
	case <-time.After(2 * time.Minute):
		w.t.Fatal("the apply did not reach its invites")
	}
}

func TestAccSIGTERMToTheProcessGroupSavesTheRun(t *testing.T) {
	const hires, answered = 20, 5
	w := newStaffWorkspace(t, sandbox.Readings{})
	w.list()
	w.run("apply -auto-approve")
	w.list(numbered("%d Sam Hire%[1]d p%[1]d Active", hires)...)

	var output bytes.Buffer
	apply := w.Command(t.Context(), "apply", "-auto-approve")
	apply.Stdout, apply.Stderr = &output, &output
	w.applyUntilInvite(apply, answered)
	w.check(syscall.Kill(-apply.Process.Pid, syscall.SIGTERM))
	if err := apply.Wait(); err == nil {
		t.Errorf("the apply succeeded: %s", &output)
	}
	if logged, sent := strings.Count(w.staffState().Log, ",invite,"), len(w.Sandbox.Emails()); logged != answered || sent != answered {
		t.Errorf("%d invitations were logged and %d sent, want %d\n%s", logged, sent, answered, &output)
	}
}

func TestAccSIGTERMEndsAProviderWhoseTerraformIsGone(t *testing.T) {
	for name, signals := range map[string]func(terraform int) []error{
		"Terraform dies first": func(terraform int) []error {
			return []error{syscall.Kill(terraform, syscall.SIGKILL), syscall.Kill(-terraform, syscall.SIGTERM)}
		},
		"Terraform dies while it stops": func(terraform int) []error {
			return []error{syscall.Kill(-terraform, syscall.SIGTERM), syscall.Kill(terraform, syscall.SIGKILL)}
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorkspace(t, sandbox.Readings{}, staffExample...)

			// The provider inherits Terraform's standard input, so this pipe ends when both have exited.
			exited, inherited, err := os.Pipe()
			w.check(err)
			defer exited.Close()
			apply := w.Command(t.Context(), "apply", "-auto-approve")
			apply.Stdin = inherited
			w.applyUntilInvite(apply, 0)
			w.check(inherited.Close())

			for _, err := range signals(apply.Process.Pid) {
				w.check(err)
			}
			_ = apply.Wait() // It was killed.
			w.check(exited.SetReadDeadline(time.Now().Add(time.Minute)))
			if _, err := io.ReadAll(exited); err != nil {
				t.Errorf("the provider is still running: %v", err)
			}
		})
	}
}
