//go:build unix

package e2e

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// TestAccStaffYear runs the documented example on each day's export, in a clinic that had users before.
// The readings share the days between them.
func TestAccStaffYear(t *testing.T) {
	for i, reading := range harness.EveryReading[:*readings] {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			reading.Expiry = 0 // Invitations expire as an event.
			w := newWorkspace(t, reading, staffExample...)
			newStaffYear(t, rand.New(rand.NewPCG(*seed, uint64(i))), w.Sandbox, reading, &jobInCLI{workspace: w}).live(*days / *readings)
		})
	}
}

type jobInCLI struct {
	workspace
	runs int
}

func (j *jobInCLI) loseState() {
	j.check(os.Remove(filepath.Join(j.Dir, "terraform.tfstate")))
}

func (*jobInCLI) wait(d time.Duration) {
	time.Sleep(d)
}

const locumsArguments = `
  time_zone = "UTC"
  extra_lists = {
    locums = {
      file     = "locums.csv"
      columns  = { employee_id = "Locum No", status = "Booking", clinic_role = "Specialty", end_date = "Until" }
      statuses = { Booked = "active", Paused = "suspended" }
    }
  }`

func (j *jobInCLI) prepare(day staffDay) {
	j.check(day.write(j.Dir))
	overrides, dismissed := "overrides = {\n", ""
	for _, address := range day.blockedInOverrides() {
		overrides += fmt.Sprintf("%q = { blocked = true, reason = %q }\n", address, blockReason)
	}
	for _, o := range day.overrides {
		overrides += fmt.Sprintf("%q = { can_manage_studies = %t, until = %q }\n", o.key, o.gives, o.until)
	}
	for _, address := range day.dismissed {
		dismissed += fmt.Sprintf("%q = %q\n", address, blockReason)
	}
	arguments := fmt.Sprintf("%s\nexempt = %s\nadopt = %s\n%s}%s",
		roster.QuoteList(day.admins), roster.QuoteList(day.exempt), roster.QuoteList(day.adopt), overrides, locumsArguments)
	edits := []string{`"active" # or`, `"suspended" # or`, `["` + amara + `"]`, arguments}
	j.check(j.Write("provider.tf", "provider \"avara\" {\ndismissed = {\n"+dismissed+"}\n}\n"))
	if !day.hasStudyManagers {
		edits = append(edits, "study_managers =", "# study_managers =")
	}
	j.configure(strings.NewReplacer(edits...).Replace(j.read(staffExample[0])))
}

func (j *jobInCLI) run(day staffDay, killed chan struct{}) (outcome staffOutcome) {
	j.prepare(day)
	var output strings.Builder
	apply := j.Command(j.t.Context(), "apply", "-auto-approve")
	apply.Stdout, apply.Stderr, apply.SysProcAttr = &output, &output, &syscall.SysProcAttr{Setpgid: true}
	apply.Env = append(slices.Clone(apply.Env), "AVARA_APPROVE="+day.approval)
	j.check(apply.Start())
	var err error
	ended := make(chan struct{})
	go func() {
		defer close(ended)
		err = apply.Wait()
	}()

	select {
	case <-killed:
		j.check(syscall.Kill(-apply.Process.Pid, syscall.SIGKILL))
		<-ended
		return outcome
	case <-ended:
	}
	printed := output.String()
	if hasPlanFailed := err != nil && !strings.Contains(printed, "avara_staff.viewer: Modifying..."); hasPlanFailed {
		return staffOutcome{failure: printed, code: codeIn(printed)}
	}
	state := j.staffState()
	outcome = staffOutcome{
		applied: true, notes: strings.Contains(printed, "Some changes were not made"),
		attention: state.Attention, report: state.Report, accessCSV: state.Access, peopleCSV: state.People,
		stopped: state.Stopped, code: codeIn(state.Report),
	}
	if err != nil || strings.HasPrefix(state.Report, "Failed") {
		outcome.failure = printed
	}
	if j.runs++; day.mustSettle && !state.Stopped && j.runs%5 == 0 {
		if plan, err := j.Run(j.t.Context(), "plan", "-detailed-exitcode"); err != nil {
			outcome.unsettled = plan
		}
	}
	return outcome
}
