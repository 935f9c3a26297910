// Command demo runs a clinic from an HR export, with the real CLI and the
// sandbox. Run it from the top of the repository.
package main

import (
	"context"
	"errors"
	"fmt"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func main() {
	harness.Main(run)
}

func run(ctx context.Context) error {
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

	d := &demo{Workspace: w, export: firstExport}
	if err := d.addExample("onboarding/main.tf"); err != nil {
		return err
	}
	if _, err := w.Run(ctx, "init"); err != nil {
		return err
	}
	fmt.Println("The configuration is examples/onboarding/main.tf. Terraform's output is shortened.")
	for i, step := range steps {
		fmt.Printf("\n━━ %d. %s\n\n", i+1, step.title)
		if err := step.run(d, ctx); err != nil {
			return fmt.Errorf("step %d: %w", i+1, err)
		}
	}
	return nil
}

// claim prints a statement about the step, or fails the demo if it is false.
func claim(holds bool, statement string) error {
	if !holds {
		return errors.New("this is not true: " + statement)
	}
	fmt.Println("✓", statement)
	return nil
}
