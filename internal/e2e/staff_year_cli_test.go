//go:build unix

package e2e

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
)

// TestAccStaffYear runs the documented example on each day's export, in a clinic that had users before.
func TestAccStaffYear(t *testing.T) {
	for i, reading := range harness.EveryReading[:*readings] {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			reading.Expiry = 0 // Invitations expire as an event.
			w := newWorkspace(t, reading, staffExample...)
			newStaffYear(t, rand.New(rand.NewPCG(*seed, uint64(i))), w.Sandbox, reading, &jobInCLI{workspace: w}).live(*days)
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

var approvalCode = regexp.MustCompile(`AVARA_APPROVE=(\w+)`)

func (j *jobInCLI) prepare(day staffDay) {
	for name, content := range day.files() {
		j.check(j.Write(name, content))
	}
	overrides := "overrides = {\n"
	for _, address := range day.blocked {
		overrides += fmt.Sprintf("%q = { blocked = true, reason = %q }\n", address, blockReason)
	}
	arguments := fmt.Sprintf("%s\nexempt = %s\nadopt = %s\n%s}%s",
		roster.QuoteList(day.admins), roster.QuoteList(day.exempt), roster.QuoteList(day.adopt), overrides, locumsArguments)
	j.configure(strings.NewReplacer(`"active" # or`, `"suspended" # or`, `["`+amara+`"]`, arguments).Replace(j.read(staffExample[0])))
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
		if match := approvalCode.FindStringSubmatch(printed); match != nil {
			outcome.code = match[1]
		}
		outcome.failure = printed
		return outcome
	}
	state := j.staffState()
	outcome = staffOutcome{
		applied: true, notes: strings.Contains(printed, "Some changes were not made"),
		attention: state.Attention, report: state.Report, accessCSV: state.Access,
	}
	if err != nil || strings.HasPrefix(state.Report, "Failed") {
		outcome.failure = printed
	}
	if j.runs++; day.mustSettle && j.runs%5 == 0 {
		if plan, err := j.Run(j.t.Context(), "plan", "-detailed-exitcode"); err != nil {
			outcome.unsettled = plan
		}
	}
	return outcome
}
