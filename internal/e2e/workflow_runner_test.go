package e2e

import (
	"archive/zip"
	"errors"
	"io"
	"maps"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"

	"go.yaml.in/yaml/v3"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// workflow is the part of GitHub's format that the example uses.
type workflow struct {
	On       map[string]yaml.Node
	Defaults struct{ Run struct{ Shell string } }
	Jobs     map[string]struct {
		If    string
		Env   map[string]string
		Steps []workflowStep
	}
}

type workflowStep struct {
	ID, If, Uses, Run string
	Env, With         map[string]string
	ContinueOnError   bool `yaml:"continue-on-error"`
}

var expression = regexp.MustCompile(`^\$\{\{ (.+) \}\}$`)

// defaultBranch is not called main, as the workflow may assume no name.
const defaultBranch = "production"

// workflowEvent is what starts a run. A re-run has the same event again.
type workflowEvent struct {
	name   string // schedule, push or workflow_dispatch
	branch string
	commit string
}

// repository is a clinic's Git repository, for which the test plays GitHub's part.
type repository struct {
	workspace
	context map[string]string // the value of each expression, such as inputs.approve
	event   workflowEvent
}

func newRepository(t *testing.T, files ...string) *repository {
	t.Helper()
	if runtime.GOOS != "linux" || runtime.GOARCH != "amd64" {
		t.Skip("the workflow is for a Linux runner")
	}
	for _, tool := range []string{"git", "jq", "curl"} {
		if _, err := exec.LookPath(tool); err != nil {
			t.Skipf("the workflow needs %s", tool)
		}
	}
	w := newWorkspace(t, sandbox.Readings{}, append(files, examples+"schedule/.gitignore")...)
	w.Env = slices.DeleteFunc(w.Env, func(variable string) bool { return strings.HasPrefix(variable, "GIT_") })
	w.Env = append(w.Env, "GIT_CONFIG_GLOBAL="+os.DevNull, "GIT_CONFIG_NOSYSTEM=1")
	r := &repository{
		workspace: w,
		context:   map[string]string{"secrets.AVARA_API_KEY": sandbox.DefaultKey},
		event:     workflowEvent{name: "schedule", branch: defaultBranch, commit: defaultBranch},
	}
	r.git("init", "--initial-branch", defaultBranch)

	// The zip from before an upgrade is still there, and its name sorts last. The script keeps a large binary out of Git.
	r.zipProvider("0.9.0", "#!/bin/sh\nexit 1\n")
	r.zipProvider("0.10.0", "#!/bin/sh\nexec '"+cli.Provider+"'\n")
	return r
}

func (r *repository) zipProvider(version, script string) {
	file, err := os.Create(filepath.Join(r.Dir, "terraform-provider-avara_"+version+"_linux_amd64.zip"))
	r.check(err)
	header := &zip.FileHeader{Name: "terraform-provider-avara_v" + version}
	header.SetMode(0o755)
	archive := zip.NewWriter(file)
	entry, err := archive.CreateHeader(header)
	r.check(err)
	_, err = io.WriteString(entry, script)
	r.check(errors.Join(err, archive.Close(), file.Close()))
}

// addBackend adds the example's backend, with a local file in place of S3.
func (r *repository) addBackend() {
	r.copy(examples + "schedule/backend.tf")
	r.put("backend_override.tf", `terraform {
  backend "local" { path = "`+filepath.Join(r.t.TempDir(), "state")+`" }
}`)
}

func (r *repository) put(name, content string) {
	r.t.Helper()
	r.check(os.MkdirAll(filepath.Join(r.Dir, filepath.Dir(name)), 0o700))
	r.check(r.Write(name, content))
}

func (r *repository) putScript(name, content string) {
	r.t.Helper()
	r.put(name, content)
	r.check(os.Chmod(filepath.Join(r.Dir, name), 0o700))
}

func (r *repository) git(args ...string) string {
	r.t.Helper()
	command := exec.CommandContext(r.t.Context(), "git", args...)
	command.Dir, command.Env = r.Dir, r.Env
	output, err := command.CombinedOutput()
	if err != nil {
		r.t.Fatalf("git %q: %v\n%s", args, err, output)
	}
	return string(output)
}

// commit commits the named files, and all that is not ignored, as a change of the given age. It returns the commit's ID.
func (r *repository) commit(age time.Duration, ignored ...string) string {
	r.t.Helper()
	r.git("add", "--all")
	r.git(append([]string{"add", "--force", "--"}, ignored...)...)
	date := time.Now().Add(-age).Format(time.RFC3339)
	r.git("-c", "user.name=HR", "-c", "user.email=hr@clinic.example", "commit", "--message", "Update", "--date", date)
	return strings.TrimSpace(r.git("rev-parse", "HEAD"))
}

// runs runs the workflow and returns its summary. The phrases are looked for in its log, the word SUMMARY, and its summary.
func (r *repository) runs(wantGreen bool, phrases ...string) string {
	r.t.Helper()
	log, summary, passed := r.runWorkflow()
	if passed != wantGreen {
		r.t.Fatalf("passed: %t\n%s", passed, log)
	}
	r.expect(strings.Join(strings.Fields(log+" SUMMARY "+summary), " "), phrases...)
	return summary
}

// runWorkflow runs the checkout and each step that is a command, as on a new runner.
// If the event starts no job, the log is empty.
func (r *repository) runWorkflow() (log, summary string, passed bool) {
	r.t.Helper()
	var flow workflow
	r.check(yaml.Unmarshal([]byte(r.read(examples+"schedule/avara.yml")), &flow))
	job := flow.Jobs["apply"]
	job.Env["CLI"] = cli.CLI
	context := r.contextOf(flow)
	_, isTrigger := flow.On[r.event.name]
	if !isTrigger || !holds(job.If, context) {
		return "", "", true
	}
	shell := []string{"-e"}
	if flow.Defaults.Run.Shell == "bash" {
		shell = append(shell, "-o", "pipefail")
	}

	home := r.t.TempDir()
	checkout := filepath.Join(home, "checkout")
	summaryFile := filepath.Join(home, "summary")
	runnerEnv := slices.DeleteFunc(slices.Clone(r.Env), func(variable string) bool {
		return strings.HasPrefix(variable, "TF_") || strings.HasPrefix(variable, "XDG_") || strings.HasPrefix(variable, "AVARA_API_KEY")
	})
	runnerEnv = append(runnerEnv, "HOME="+home, "RUNNER_TEMP="+r.t.TempDir(), "GITHUB_STEP_SUMMARY="+summaryFile, "no_proxy=127.0.0.1")

	passed = true
	for _, step := range job.Steps {
		isDue := step.If == "${{ always() }}" || (passed && holds(step.If, context))
		outcome := "success"
		switch {
		case strings.Contains(step.Run, "${{"):
			r.t.Fatalf("GitHub would paste a value into this script: %s", step.Run)
		case !isDue:
			outcome = "skipped"
		case strings.HasPrefix(step.Uses, "actions/checkout@"):
			r.checkOut(step, checkout)
		case step.Run != "":
			command := exec.CommandContext(r.t.Context(), "bash", slices.Concat(shell, []string{"-c", step.Run})...)
			command.Dir = checkout
			command.Env = slices.Concat(runnerEnv, evaluate(job.Env, context), evaluate(step.Env, context))
			output, err := command.CombinedOutput()
			log += string(output)
			if err != nil {
				outcome = "failure"
			}
		}
		context["steps."+step.ID+".outcome"] = outcome
		if outcome == "failure" && !step.ContinueOnError {
			passed = false
		}
	}
	return log, r.read(summaryFile), passed
}

// contextOf adds the event to the values of expressions. Only a manual run has inputs, and a scheduled one has no payload.
func (r *repository) contextOf(flow workflow) map[string]string {
	var trigger struct{ Inputs map[string]any }
	node := flow.On[r.event.name]
	if node.Kind == yaml.MappingNode {
		r.check(node.Decode(&trigger))
	}
	context := maps.Clone(r.context)
	maps.DeleteFunc(context, func(name, _ string) bool {
		input, isInput := strings.CutPrefix(name, "inputs.")
		return isInput && trigger.Inputs[input] == nil
	})
	context["github.event_name"] = r.event.name
	context["github.ref_name"] = r.event.branch
	if r.event.name != "schedule" {
		context["github.event.repository.default_branch"] = defaultBranch
	}
	return context
}

// checkOut does what actions/checkout does with no ref: it takes the event's commit, however old.
func (r *repository) checkOut(step workflowStep, dir string) {
	r.t.Helper()
	fetch := []string{"-C", dir, "fetch", "origin", r.event.commit}
	if step.With["fetch-depth"] != "0" {
		fetch = append(fetch, "--depth", "1")
	}
	r.git("init", dir)
	r.git("-C", dir, "remote", "add", "origin", "file://"+r.Dir)
	r.git(fetch...)
	r.git("-C", dir, "checkout", "-B", r.event.branch, "FETCH_HEAD")
}

// holds evaluates an if, which is empty or has comparisons joined by ||.
func holds(condition string, context map[string]string) bool {
	if condition == "" {
		return true
	}
	valueOf := func(operand string) string {
		if strings.HasPrefix(operand, "'") {
			return strings.Trim(operand, "'")
		}
		return context[operand]
	}
	for comparison := range strings.SplitSeq(expression.FindStringSubmatch(condition)[1], " || ") {
		parts := strings.Fields(comparison)
		isEqual := valueOf(parts[0]) == valueOf(parts[2])
		if isEqual == (parts[1] == "==") {
			return true
		}
	}
	return false
}

// evaluate turns an env block into variables. As on GitHub, an expression with no value is empty.
func evaluate(env, context map[string]string) (variables []string) {
	for name, value := range env {
		if match := expression.FindStringSubmatch(value); match != nil {
			value = context[match[1]]
		}
		variables = append(variables, name+"="+value)
	}
	return variables
}
