package e2e

import (
	"fmt"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"regexp"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const (
	green = true
	red   = false

	plainHeader = "Email,First name,Last name,Role\n"
	amaraPlain  = amara + ",Amara,Diallo,Radiologist\n"
	benPlain    = ben + ",Ben,Okafor,Scribe\n"
	chloePlain  = chloe + ",Chloe,Martin,Scribe\n"
)

// staffResource is an avara_staff that is named after its product.
func staffResource(product string, arguments ...string) string {
	return fmt.Sprintf("resource \"avara_staff\" %q {\nproduct = %[1]q\n%s\n}\n", product, strings.Join(arguments, "\n"))
}

// TestAccWorkflow follows the guide, from a local state to a job that fetches its own list.
func TestAccWorkflow(t *testing.T) {
	r := newRepository(t, staffExample...)
	r.Sandbox.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Forbidden, Times: 1})
	r.run("apply -auto-approve")
	r.commit(0)
	r.runs(red, "Add a backend")

	r.addBackend()
	r.run("init -migrate-state -force-copy")
	r.run("plan -out=tfplan")
	hr := r.addFetch()
	r.configure(strings.Replace(r.read(staffExample[0]), "/staff.csv", "/lists/staff.csv", 1))
	r.put("lists/locums.txt", plainHeader)
	r.commit(0)
	personal := regexp.MustCompile(`.*(tfstate|tfplan|\.csv|\.terraform|lists/).*`).FindAllString(r.git("ls-files"), -1)
	if personal != nil {
		t.Errorf("these were committed: %q", personal)
	}
	export := r.read(staffExample[1])
	hr.serve(export, 0)
	r.runs(green, "SUMMARY avara_staff.viewer Nothing needs attention")
	r.expectAccess(3, "amara.diallo ben.okafor chloe.martin")

	hr.serve(strings.ReplaceAll(export, "Leave,", "Terminated,"), 0)
	r.event.name = "workflow_dispatch"
	r.context["inputs.max_removals"] = "0"
	summary := r.runs(red, "SUMMARY This run failed")
	r.expect(summary, "max_removals", "Ben Okafor")
	r.expectAccess(3, "amara.diallo ben.okafor chloe.martin")

	r.context["inputs.approve"] = "0123456789ab, " + r.approvalCode(summary)
	r.runs(green, "- Deactivate Ben Okafor")
	r.expectAccess(3, "amara.diallo chloe.martin")
}

// reportIn returns a summary from the start of Viewer's report, or "" if it has none.
func (r *repository) reportIn(summary string) string {
	_, report, _ := strings.Cut(summary, "    avara_staff.viewer\n")
	return report
}

// newRunningJob returns a repository whose job has given Amara and Ben access, from a committed list.
func newRunningJob(t *testing.T) *repository {
	t.Helper()
	r := newRepository(t)
	r.addBackend()
	r.put("provider.tf", harness.RequiredProviders)
	r.configure(staffResource("viewer", `file = "staff.csv"`))
	r.put("staff.csv", plainHeader+amaraPlain+benPlain)
	r.commit(0, "staff.csv")
	r.runs(green)
	r.expectAccess(2, "amara.diallo ben.okafor")
	return r
}

func TestAccWorkflowAppliesOnlyTheTipOfTheDefaultBranch(t *testing.T) {
	r := newRunningJob(t)
	r.put("notes.txt", "")
	beforeDismissal := r.commit(0)
	r.git("checkout", "-b", "draft")
	r.put("staff.csv", plainHeader+amaraPlain+benPlain+chloePlain)
	draft := r.commit(0)
	r.git("checkout", defaultBranch)
	r.configure(staffResource("viewer", `file = "staff.csv"`, `overrides = { "`+ben+`" = { blocked = true } }`))
	dismissal := r.commit(0)

	r.event = workflowEvent{name: "push", branch: "draft", commit: draft}
	log, _, _ := r.runWorkflow()
	if log != "" {
		t.Errorf("a push to another branch started the job: %s", log)
	}

	for _, r.event = range []workflowEvent{
		{name: "push", branch: defaultBranch, commit: dismissal},
		{name: "push", branch: defaultBranch, commit: beforeDismissal},
		{name: "schedule", branch: defaultBranch, commit: beforeDismissal},
		{name: "workflow_dispatch", branch: "draft", commit: draft},
	} {
		r.runs(green, "Apply complete")
		r.expectAccess(2, "amara.diallo")
	}
}

func TestAccWorkflowShowsNoEarlierGreenReport(t *testing.T) {
	r := newRunningJob(t)
	showsNoReport := func(phrases ...string) {
		t.Helper()
		summary := r.runs(red, "SUMMARY This run failed")
		r.expect(strings.Join(strings.Fields(summary), " "), phrases...)
		if r.reportIn(summary) != "" || strings.Contains(summary, "\x1b") {
			t.Errorf("the summary has an earlier report, or colors: %q", summary)
		}
	}

	// The plan fails.
	r.configure(staffResource("viewer", `file = "staff.csv"`, `extra_lists = { locums = { file = "locums.csv" } }`))
	r.commit(0)
	showsNoReport("locums.csv", "Nothing was applied")

	// The apply fails before it reaches the resource.
	r.put("staff.csv", plainHeader+amaraPlain+benPlain+"nobody@clinic.example,No,Role,\n")
	r.configure(staffResource("viewer", `file = "staff.csv"`, `depends_on = [terraform_data.first]`),
		beforeStaff("exit 1"))
	r.commit(0)
	showsNoReport("local-exec provisioner error")

	// The apply cannot read Avara, which fails once the plan is made.
	outage := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) {
		r.Sandbox.Inject(sandbox.Fault{Reply: sandbox.Forbidden})
	}))
	defer outage.Close()
	r.put("staff.csv", plainHeader+amaraPlain+benPlain+chloePlain)
	r.configure(staffResource("viewer", `file = "staff.csv"`, `depends_on = [terraform_data.first]`),
		beforeStaff("curl "+outage.URL))
	r.commit(0)
	showsNoReport("with avara_staff.viewer,", "HTTP 403")
}

// beforeStaff is a resource that runs a command in the apply.
func beforeStaff(command string) string {
	return fmt.Sprintf("resource \"terraform_data\" \"first\" {\nprovisioner \"local-exec\" { command = %q }\n}\n", command)
}

func TestAccWorkflowCountsEveryReport(t *testing.T) {
	r := newRepository(t, examples+"provider/provider.tf")
	var heartbeats atomic.Int32
	monitor := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { heartbeats.Add(1) }))
	defer monitor.Close()
	r.context["secrets.HEARTBEAT_URL"] = monitor.URL
	r.addBackend()
	r.commit(0)
	r.runs(red, "SUMMARY The state has no avara_staff")

	const secret = "only the state has this"
	r.configure(staffResource("viewer", `file = "staff.csv"`), `module "clinic" { source = "./clinic" }`,
		`resource "terraform_data" "other" { input = sensitive("`+secret+`") }`)
	r.put("clinic/main.tf", `module "reports" { source = "./reports" }`)
	r.put("clinic/reports/main.tf", harness.RequiredProviders+staffResource("autoscribe", `file = "staff.csv"`))
	r.put("staff.csv", plainHeader+amaraPlain)
	r.commit(0, "staff.csv")
	const inner = "module.clinic.module.reports.avara_staff.autoscribe "

	// A first apply only warns of a failed change.
	r.Sandbox.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Forbidden, Times: 1})
	r.runs(red, "Apply complete", "Failed")
	r.runs(green, "SUMMARY avara_staff.viewer Nothing needs attention", inner+"Nothing needs attention")

	// Only the first words of a report count.
	r.check(r.Sandbox.Add(sandbox.AutoScribe, "eve@clinic.example", `{"firstName": "Nothing needs attention"}`, sandbox.Accept))
	summary := r.runs(red, "SUMMARY avara_staff.viewer Nothing needs attention", inner+"Needs attention")
	if r.expect(summary, "eve@clinic.example"); strings.Contains(summary, secret) {
		t.Errorf("the summary shows more than the reports: %s", summary)
	}
	if calls := heartbeats.Load(); calls != 1 {
		t.Errorf("%d heartbeats after one green run", calls)
	}
}

func TestAccWorkflowDatesCommittedLists(t *testing.T) {
	const list, day = "from HR/Équipe [1].txt", 24 * time.Hour
	r := newRepository(t, examples+"provider/provider.tf")
	r.addBackend()
	r.configure(staffResource("viewer", `file = "`+list+`"`, `max_age = "72h"`))
	r.put(list, plainHeader+amaraPlain)
	r.commit(40 * day)

	// Neither is a change to the list, although its name, as a pattern, matches the first.
	r.put("from HR/Équipe 1.txt", "")
	r.check(os.Symlink(list, filepath.Join(r.Dir, "latest")))
	r.commit(0)
	r.expect(r.runs(red, "SUMMARY This run failed"), "max_age")
	r.expectAccess(0, "")

	r.put(list, plainHeader+amaraPlain+benPlain)
	r.commit(2 * day)
	r.runs(green)
	r.expectAccess(2, "amara.diallo ben.okafor")
}

func TestAccWorkflowPassesApprovalCodesAsText(t *testing.T) {
	r := newRepository(t, examples+"provider/provider.tf")
	r.addBackend()
	r.putScript("fetch-lists", "#!/bin/sh\nprintenv AVARA_APPROVE\n")
	r.commit(0)
	const codes = `a1b2, "c3d4",$HOME`
	r.event.name = "workflow_dispatch"
	r.context["inputs.approve"] = codes
	r.runs(red, codes)
}
