// Command demo runs a clinic from an HR export, with the real CLI and the
// sandbox. Run it from the top of the repository.
package main

import (
	"context"
	"errors"
	"fmt"
	"os"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const example = "examples/onboarding/main.tf"

func main() {
	harness.Main(run)
}

func run(ctx context.Context) error {
	config, err := os.ReadFile(example)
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

	d := &demo{Workspace: w, export: firstExport}
	if err := w.Write("main.tf", string(config)); err != nil {
		return err
	}
	if _, err := w.Run(ctx, "init"); err != nil {
		return err
	}
	fmt.Printf("The configuration is %s. Terraform's output is shortened.\n", example)
	for i, day := range days {
		fmt.Printf("\n━━ Day %d: %s\n\n", i+1, day.title)
		if err := day.run(d, ctx); err != nil {
			return fmt.Errorf("day %d: %w", i+1, err)
		}
	}
	return nil
}

// claim prints a statement about the day, or fails the demo if it is false.
func claim(holds bool, statement string) error {
	if !holds {
		return errors.New("this is not true: " + statement)
	}
	fmt.Println("\n✓", statement)
	return nil
}
