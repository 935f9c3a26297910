// Package harness drives the real Terraform CLI, for the demo, the benchmark
// and the tests. It is not part of the provider.
package harness

import (
	"context"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"github.com/hashicorp/go-version"
	"github.com/hashicorp/hc-install/product"
	"github.com/hashicorp/hc-install/releases"
)

const (
	module           = "github.com/avara-community/terraform-provider-avara"
	pinnedTerraform  = "1.15.9"
	envTerraformPath = "TF_ACC_TERRAFORM_PATH"
)

// RequiredProviders is the block that every configuration needs.
const RequiredProviders = `terraform {
  required_providers {
    avara = { source = "avara-community/avara" }
  }
}
`

// Harness is a temporary folder with a CLI configuration of its own.
type Harness struct {
	CLI      string
	Provider string // the binary that workspaces use
	dir      string
}

// New finds the CLI: at TF_ACC_TERRAFORM_PATH, else on PATH, else by installing a pinned release.
func New(ctx context.Context) (*Harness, error) {
	dir, err := os.MkdirTemp("", "avara-")
	if err != nil {
		return nil, err
	}
	h := &Harness{dir: dir}
	if h.CLI, err = h.findCLI(ctx); err == nil {
		config := fmt.Sprintf("provider_installation {\n  filesystem_mirror {\n    path = %q\n  }\n}\n", filepath.Join(dir, "plugins"))
		err = os.WriteFile(filepath.Join(dir, "terraformrc"), []byte(config), 0o600)
	}
	if err != nil {
		h.Close()
		return nil, err
	}
	return h, nil
}

// Close removes everything that the harness made.
func (h *Harness) Close() {
	_ = os.RemoveAll(h.dir)
}

func (h *Harness) findCLI(ctx context.Context) (string, error) {
	if path := os.Getenv(envTerraformPath); path != "" {
		return exec.LookPath(path)
	}
	if path, err := exec.LookPath("terraform"); err == nil {
		return path, nil
	}
	release := releases.ExactVersion{Product: product.Terraform, Version: version.Must(version.NewVersion(pinnedTerraform)), InstallDir: h.dir}
	path, err := release.Install(ctx)
	if err != nil {
		return "", fmt.Errorf("terraform is not on PATH, and installing %s failed: %w", pinnedTerraform, err)
	}
	return path, nil
}

// BuildProvider builds this module's provider, and makes it the one that workspaces use.
func (h *Harness) BuildProvider(ctx context.Context) error {
	binary := filepath.Join(h.dir, "provider")
	if output, err := exec.CommandContext(ctx, "go", "build", "-o", binary, module).CombinedOutput(); err != nil {
		return fmt.Errorf("building the provider: %w\n%s", err, output)
	}
	return h.UseProvider(binary)
}

// UseProvider makes a binary the provider that workspaces use.
func (h *Harness) UseProvider(binary string) error {
	content, err := os.ReadFile(binary)
	if err != nil {
		return err
	}
	h.Provider = binary
	name := "terraform-provider-avara"
	if runtime.GOOS == "windows" {
		name += ".exe"
	}
	for _, host := range []string{"registry.terraform.io", "registry.opentofu.org"} {
		dir := filepath.Join(h.dir, "plugins", host, "avara-community", "avara", "0.0.1", runtime.GOOS+"_"+runtime.GOARCH)
		if err := os.MkdirAll(dir, 0o700); err != nil {
			return err
		}
		if err := os.WriteFile(filepath.Join(dir, name), content, 0o700); err != nil {
			return err
		}
	}
	return nil
}

// Isolate prepares this process for terraform-plugin-testing: it removes what
// could lead to a real clinic, and names the CLI.
func (h *Harness) Isolate() error {
	env := append(h.environment(), envTerraformPath+"="+h.CLI, "TF_ACC_PROVIDER_NAMESPACE=avara-community")
	if strings.HasPrefix(filepath.Base(h.CLI), "tofu") {
		env = append(env, "TF_ACC_PROVIDER_HOST=registry.opentofu.org")
	}
	os.Clearenv()
	for _, variable := range env {
		if name, value, _ := strings.Cut(variable, "="); name != "" {
			if err := os.Setenv(name, value); err != nil {
				return err
			}
		}
	}
	return nil
}

// environment leaves out the user's Avara key and Terraform settings.
func (h *Harness) environment() []string {
	env := slices.DeleteFunc(os.Environ(), func(variable string) bool {
		return strings.HasPrefix(variable, "AVARA_") || strings.HasPrefix(variable, "TF_")
	})
	return append(env, "TF_CLI_CONFIG_FILE="+filepath.Join(h.dir, "terraformrc"), "CHECKPOINT_DISABLE=1")
}
