package e2e

import (
	"archive/zip"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"go.yaml.in/yaml/v3"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// TestAccWorkflow runs the documented workflow's commands, each time as on a new runner.
func TestAccWorkflow(t *testing.T) {
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("the workflow is for a Linux runner")
	}
	w := newWorkspace(t, sandbox.Readings{}, staffExample...)
	w.zipProvider("terraform-provider-avara_0.0.0-SNAPSHOT-1a2b3c4_linux_amd64.zip")
	runs := func(inputs map[string]string, green bool, phrases ...string) string {
		t.Helper()
		log, summary, passed := w.runWorkflow(inputs)
		if passed != green {
			t.Fatalf("passed: %t\n%s", passed, log)
		}
		w.expect(log+"SUMMARY "+summary, phrases...)
		return summary
	}
	runs(nil, false, "Add a backend")

	// The test has no S3.
	w.copy(examples + "schedule/backend.tf")
	w.check(w.Write("backend_override.tf", `terraform {
  backend "local" { path = "`+filepath.Join(t.TempDir(), "state")+`" }
}`))
	w.Sandbox.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Forbidden, Times: 1})
	runs(nil, false, "SUMMARY     Failed, and left for the next run")
	runs(nil, true, "SUMMARY     Nothing needs attention.")
	w.expectAccess(3, "amara.diallo ben.okafor chloe.martin")

	w.check(os.WriteFile(filepath.Join(w.Dir, "export-staff"), []byte("#!/bin/sh\nhead -2 hr.csv\n"), 0o700))
	w.check(w.Write("hr.csv", w.read(staffExample[1])))
	if summary := runs(map[string]string{"max_removals": "1"}, false, "exceeds max_removals", "SUMMARY     This run failed"); strings.Contains(summary, "Invite") {
		t.Errorf("the summary shows an earlier report: %s", summary)
	}
	w.addByHand("Eve", "Stone", "eve")
	runs(nil, false, "SUMMARY     Needs attention:\n    - Eve Stone", "- Deactivate Ben Okafor")
	w.expectAccess(3, "amara.diallo eve")
}

func (w workspace) zipProvider(name string) {
	file, err := os.Create(filepath.Join(w.Dir, name))
	w.check(err)
	header := &zip.FileHeader{Name: "terraform-provider-avara_v0.0.0-SNAPSHOT-1a2b3c4"}
	header.SetMode(0o755)
	archive := zip.NewWriter(file)
	entry, err := archive.CreateHeader(header)
	w.check(err)
	_, err = io.WriteString(entry, w.read(cli.Provider))
	w.check(errors.Join(err, archive.Close(), file.Close()))
}

// runWorkflow plays GitHub's part for the steps that are commands.
func (w workspace) runWorkflow(inputs map[string]string) (log, summary string, passed bool) {
	var workflow struct {
		Jobs map[string]struct {
			Env   map[string]string
			Steps []struct {
				ID, If, Run string
				Env         map[string]string
			}
		}
	}
	w.check(yaml.Unmarshal([]byte(w.read(examples+"schedule/avara.yml")), &workflow))
	w.check(os.RemoveAll(filepath.Join(w.Dir, ".terraform")))
	home, err := os.MkdirTemp("", "runner-")
	w.check(err)
	defer os.RemoveAll(home)
	summaryFile := filepath.Join(home, "summary")

	values := map[string]string{"terraform": cli.CLI, "${{ secrets.AVARA_API_KEY }}": sandbox.DefaultKey}
	for name, value := range inputs {
		values["${{ inputs."+name+" }}"] = value
	}
	base := slices.DeleteFunc(slices.Clone(w.Env), func(variable string) bool {
		return strings.HasPrefix(variable, "TF_") || strings.HasPrefix(variable, "XDG_") || strings.HasPrefix(variable, "AVARA_API_KEY")
	})
	job, passed := workflow.Jobs["apply"], true
	for _, step := range job.Steps {
		if step.Run == "" || !passed && step.If != "${{ always() }}" {
			continue
		}
		command := exec.CommandContext(w.t.Context(), "bash", "-e", "-c", step.Run)
		command.Dir, command.Env = w.Dir, append(slices.Clone(base), "HOME="+home, "GITHUB_STEP_SUMMARY="+summaryFile, "TF_CLI_ARGS=-no-color")
		for _, env := range []map[string]string{job.Env, step.Env} {
			for name, value := range env {
				if known, ok := values[value]; ok || strings.HasPrefix(value, "${{") {
					value = known
				}
				command.Env = append(command.Env, name+"="+value)
			}
		}
		output, err := command.CombinedOutput()
		if log, passed = log+string(output), passed && err == nil; err == nil {
			values["${{ steps."+step.ID+".outcome }}"] = "success"
		}
	}
	return log, w.read(summaryFile), passed
}
