package e2e

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var staffExample = []string{examples + "onboarding/main.tf", examples + "onboarding/staff.csv"}

// amaraRow is on every list, as the example makes her an admin.
const amaraRow = "1,Diallo,Amara," + amara + ",Active,Radiologist"

// newStaffWorkspace has the example, with leave as a suspension, and Amara as the owner.
func newStaffWorkspace(t *testing.T, readings sandbox.Readings) workspace {
	t.Helper()
	w := newWorkspace(t, readings, staffExample...)
	w.configureStaff()
	w.check(w.Sandbox.Add(sandbox.Viewer, amara, `{"firstName": "Amara", "lastName": "Diallo", "level": "owner"}`, sandbox.Accept))
	return w
}

func (w workspace) configureStaff(arguments ...string) {
	w.t.Helper()
	edits := strings.NewReplacer(`"active" # or`, `"suspended" # or`, "  admins ", strings.Join(arguments, "\n")+"\n  admins ")
	w.configure(edits.Replace(w.read(staffExample[0])))
}

// list writes the export, from rows such as "501 Ana Ruiz ana Active".
func (w workspace) list(people ...string) {
	w.t.Helper()
	rows := []string{amaraRow}
	for _, person := range people {
		f := strings.Fields(person)
		rows = append(rows, fmt.Sprintf("%s,%s,%s,%s@clinic.example,%s,RN", f[0], f[2], f[1], f[3], f[4]))
	}
	w.export(append(rows, "")...)
}

func numbered(format string, n int) (people []string) {
	for i := range n {
		people = append(people, fmt.Sprintf(format, i+10))
	}
	return people
}

func (w workspace) addByHand(first, last, name string, events ...sandbox.Event) {
	w.t.Helper()
	profile := fmt.Sprintf(`{"firstName": %q, "lastName": %q, "clinicRole": "Registered Nurse"}`, first, last)
	w.check(w.Sandbox.Add(sandbox.Viewer, name+"@clinic.example", profile, events...))
}

// applies expects an apply to succeed with exactly these writes, and the next plan to be empty.
func (w workspace) applies(writes ...string) string {
	w.t.Helper()
	w.Sandbox.TakeRequests()
	output := w.run("apply -auto-approve")
	got := harness.DescribeWrites(w.Sandbox.TakeRequests())
	if slices.Sort(got); !slices.Equal(got, slices.Sorted(slices.Values(writes))) {
		w.t.Fatalf("writes %q, want %q\n%s", got, writes, output)
	}
	w.run("plan -detailed-exitcode")
	return output
}

// approvalCode returns the code that the error of a limit prints.
func (w workspace) approvalCode(output string) string {
	w.t.Helper()
	match := regexp.MustCompile(`AVARA_APPROVE=(\w+)`).FindStringSubmatch(output)
	if match == nil {
		w.t.Fatalf("there is no code in: %s", output)
	}
	return match[1]
}

// withEnv returns the workspace with more variables, for its own commands only.
func (w workspace) withEnv(variables ...string) workspace {
	inner := *w.Workspace
	inner.Env = slices.Concat(w.Env, variables)
	return workspace{&inner, w.t}
}

type resourceChange struct {
	Before, After map[string]any
}

// plannedChange saves a plan as "saved", and returns what a policy check would see of its first resource.
func (w workspace) plannedChange(flags ...string) resourceChange {
	w.t.Helper()
	w.run("plan -out=saved " + strings.Join(flags, " "))
	var plan struct {
		Resources []struct{ Change resourceChange } `json:"resource_changes"`
	}
	output, err := w.Command(w.t.Context(), "show", "-json", "saved").Output()
	w.check(errors.Join(err, json.Unmarshal(output, &plan)))
	return plan.Resources[0].Change
}

type staffAttributes struct {
	Changes, Attention []string
	Report             string
	Log                string `json:"log_csv"`
	Access             string `json:"access_csv"`
	People             string `json:"people_csv"`
	Stopped            bool
}

func (w workspace) staffState() staffAttributes {
	w.t.Helper()
	var state struct {
		Resources []struct {
			Type      string
			Instances []struct{ Attributes staffAttributes }
		}
	}
	if content, err := os.ReadFile(filepath.Join(w.Dir, "terraform.tfstate")); err == nil && len(content) > 0 {
		w.check(json.Unmarshal(content, &state))
	}
	for _, resource := range state.Resources {
		if resource.Type == "avara_staff" {
			return resource.Instances[0].Attributes
		}
	}
	return staffAttributes{}
}

func (w workspace) expectAttention(parts ...string) {
	w.t.Helper()
	if got := w.staffState().Attention; !slices.EqualFunc(got, parts, strings.Contains) {
		w.t.Fatalf("attention is %q, want %q", got, parts)
	}
}
