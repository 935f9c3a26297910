// Command demo takes three people through their life cycle, with the real CLI
// and the sandbox. Run it from the top of the repository.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const (
	amara = "amara.diallo@clinic.example"
	ben   = "ben.okafor@clinic.example"
	chloe = "chloe.martin@clinic.example"
)

func main() {
	harness.Main(run)
}

func run(ctx context.Context) error {
	example, err := os.ReadFile("examples/demo/main.tf")
	if err != nil {
		return err
	}
	h, err := harness.New(ctx)
	if err != nil {
		return err
	}
	defer h.Close()
	fmt.Println("Building the provider and starting the sandbox. No email is sent.")
	if err := h.BuildProvider(ctx); err != nil {
		return err
	}
	w, err := h.NewWorkspace(sandbox.Config{})
	if err != nil {
		return err
	}
	defer w.Close()

	for i, step := range steps(ctx, w, string(example)) {
		fmt.Printf("\n━━ %d. %s\n", i+1, step.title)
		if err := step.prepare(); err != nil {
			return err
		}
		if err := show(ctx, w, step.command); err != nil {
			return err
		}
	}
	for _, email := range []string{amara, ben, chloe} {
		if w.Sandbox.Person(sandbox.Viewer, email).HasAccess() {
			return fmt.Errorf("%s still has access", email)
		}
	}
	fmt.Printf("\nNobody has access any more, and %d emails would have gone out.\n", len(w.Sandbox.Emails()))
	return nil
}

type step struct {
	title   string
	prepare func() error
	command string
}

func steps(ctx context.Context, w *harness.Workspace, example string) []step {
	nothing := func() error { return nil }
	return []step{
		{"Invite three people (examples/demo/main.tf)", func() error {
			if err := w.Write("main.tf", example); err != nil {
				return err
			}
			_, err := w.Run(ctx, "init")
			return err
		}, "apply -auto-approve"},
		{"Change Ben's role", func() error {
			return w.Write("main.tf", strings.Replace(example, "Registered Nurse", "Nurse Manager", 1))
		}, "apply -auto-approve"},
		{"Amara accepts, and Chloé's invitation expires", func() error {
			return errors.Join(w.Sandbox.Trigger(sandbox.Viewer, amara, sandbox.Accept), w.Sandbox.Trigger(sandbox.Viewer, chloe, sandbox.Expire))
		}, "apply -auto-approve"},
		{"Nothing is left to do", nothing, "plan -detailed-exitcode"},
		{"Remove everyone", nothing, "destroy -auto-approve"},
	}
}

// show runs a command in view, then prints the writes that it became.
func show(ctx context.Context, w *harness.Workspace, command string) error {
	fmt.Printf("\n$ terraform %s\n", command)
	cmd := w.Command(ctx, strings.Fields(command)...)
	cmd.Stdout, cmd.Stderr = os.Stdout, os.Stderr
	if err := cmd.Run(); err != nil {
		return fmt.Errorf("terraform %s: %w", command, err)
	}
	writes := sandbox.Writes(w.Sandbox.TakeRequests())
	fmt.Printf("\nWrites that the API received: %d\n", len(writes))
	for _, write := range writes {
		fmt.Println(" ", write.Method, write.Path, write.Body)
	}
	return nil
}
