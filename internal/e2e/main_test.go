// Package e2e tests the provider as users run it: as a process that the CLI starts.
package e2e

import (
	"context"
	"flag"
	"log"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"testing"

	goversion "github.com/hashicorp/go-version"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const examples = "../../examples/"

var cli *harness.Harness

func TestMain(m *testing.M) {
	if flag.Parse(); testing.Short() {
		m.Run()
		return
	}
	var err error
	if cli, err = harness.New(context.Background()); err != nil {
		log.Fatal(err)
	}
	defer cli.Close()
	if err := cli.BuildProvider(context.Background()); err != nil {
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

// newWorkspace holds copies of the given files, and is initialized.
func newWorkspace(t *testing.T, readings sandbox.Readings, files ...string) workspace {
	t.Helper()
	if testing.Short() {
		t.Skip("it runs the real CLI")
	}
	t.Parallel()
	inner, err := cli.NewWorkspace(sandbox.Config{Readings: readings})
	w := workspace{inner, t}
	w.check(err)
	t.Cleanup(w.Close)
	// Each command is brief, and would spend much of its time collecting garbage.
	w.Env = append(w.Env, "GOGC=400")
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
