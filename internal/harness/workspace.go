package harness

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// Workspace is a Terraform working directory that points at a sandbox of its own.
type Workspace struct {
	Sandbox *sandbox.Sandbox
	Dir     string
	Env     []string

	cli  string
	stop func()
}

// NewWorkspace starts a sandbox and makes an empty directory for it.
func (h *Harness) NewWorkspace(config sandbox.Config) (*Workspace, error) {
	dir, err := os.MkdirTemp(h.dir, "workspace-")
	if err != nil {
		return nil, err
	}
	w := &Workspace{Sandbox: sandbox.New(config), Dir: dir, cli: h.CLI}
	url, stop, err := w.Sandbox.Listen("127.0.0.1:0")
	if err != nil {
		return nil, err
	}
	w.Env, w.stop = append(h.environment(), "AVARA_BASE_URL="+url, "AVARA_API_KEY="+sandbox.DefaultKey), stop
	return w, nil
}

// Close stops the sandbox.
func (w *Workspace) Close() {
	w.stop()
}

// Write puts a file into the directory.
func (w *Workspace) Write(name, content string) error {
	return os.WriteFile(filepath.Join(w.Dir, name), []byte(content), 0o600)
}

// Command prepares a CLI command, which is interrupted if the context ends.
func (w *Workspace) Command(ctx context.Context, args ...string) *exec.Cmd {
	cmd := exec.CommandContext(ctx, w.cli, args...)
	cmd.Dir, cmd.Env = w.Dir, append([]string{"TF_CLI_ARGS=-no-color", "TF_IN_AUTOMATION=1", "TF_INPUT=0"}, w.Env...)
	cmd.Cancel = func() error { return cmd.Process.Signal(os.Interrupt) }
	cmd.WaitDelay = 10 * time.Second
	return cmd
}

// Run runs a CLI command and returns its output, which an error repeats.
func (w *Workspace) Run(ctx context.Context, args ...string) (string, error) {
	output, err := w.Command(ctx, args...).CombinedOutput()
	if err != nil {
		err = fmt.Errorf("terraform %s: %w\n%s", strings.Join(args, " "), err, output)
	}
	return string(output), err
}
