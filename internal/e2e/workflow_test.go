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
)

// staffResource is an avara_staff that is named after its product.
func staffResource(product string, arguments ...string) string {
	return fmt.Sprintf("resource \"avara_staff\" %q {\nproduct = %[1]q\n%s\n}\n", product, strings.Join(arguments, "\n"))
}

// TestAccWorkflow follows the guide, from a local state to a job that exports its own list.
func TestAccWorkflow(t *testing.T) {
	r := newRepository(t, staffExample...)
	r.check(os.WriteFile(filepath.Join(r.Dir, "export-staff"), []byte("#!/bin/sh\ncat \"$HR_EXPORT\"\n"), 0o700))
	export := filepath.Join(t.TempDir(), "export")
	r.Env = append(r.Env, "HR_EXPORT="+export)
	r.Sandbox.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Forbidden, Times: 1})
	r.run("apply -auto-approve")
	r.commit(0)
	r.runs(red, "Add a backend")

	r.addBackend()
	r.run("init -migrate-state -force-copy")
	r.run("plan -out=tfplan")
	r.commit(0)
	if personal := regexp.MustCompile(`.*(tfstate|tfplan|\.csv|\.terraform).*`).FindAllString(r.git("ls-files"), -1); personal != nil {
		t.Errorf("these were committed: %q", personal)
	}
	r.runs(red, "SUMMARY This run failed") // The export is missing.

	r.check(os.WriteFile(export, []byte(r.read(staffExample[1])), 0o600))
	r.runs(green, "SUMMARY avara_staff.viewer Nothing needs attention")
	r.expectAccess(3, "amara.diallo ben.okafor chloe.martin")

	r.check(os.WriteFile(export, []byte(strings.ReplaceAll(r.read(export), "Leave,", "Terminated,")), 0o600))
	r.context["inputs.max_removals"] = "0"
	log, summary, passed := r.runWorkflow()
	if r.expect(summary, "This run failed"); passed || strings.Contains(summary, "Invite") {
		t.Errorf("the run passed, or the summary shows an earlier report: %s", summary)
	}
	r.context["inputs.approve"] = "0123456789ab, " + r.approvalCode(log)
	r.runs(green, "- Deactivate Ben Okafor")
	r.expectAccess(3, "amara.diallo chloe.martin")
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
	r.runs(red, "max_age", "SUMMARY This run failed")
	r.expectAccess(0, "")

	r.put(list, plainHeader+amaraPlain+benPlain)
	r.commit(2 * day)
	r.runs(green)
	r.expectAccess(2, "amara.diallo ben.okafor")
}

func TestAccWorkflowPassesApprovalCodesAsText(t *testing.T) {
	r := newRepository(t, examples+"provider/provider.tf")
	r.addBackend()
	r.check(os.WriteFile(filepath.Join(r.Dir, "export-staff"), []byte("#!/bin/sh\nprintenv AVARA_APPROVE >&2\nexit 1\n"), 0o700))
	r.commit(0)
	const codes = `a1b2, "c3d4",$HOME`
	r.context["inputs.approve"] = codes
	r.runs(red, codes)
}
