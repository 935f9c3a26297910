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

func (j *jobInCLI) prepare(day staffDay) {
	j.check(j.Write("staff.csv", day.export))
	j.configureStaff("exempt = " + roster.QuoteList(day.exempt))
}

func (j *jobInCLI) code(day staffDay) string {
	j.prepare(day)
	output, _ := j.Run(j.t.Context(), "plan") // It fails if there is a code.
	return strings.TrimPrefix(regexp.MustCompile(`AVARA_APPROVE=\w+`).FindString(output), "AVARA_APPROVE=")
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
	state := j.staffState()
	outcome = staffOutcome{attention: state.Attention, notes: strings.Contains(output.String(), "Some changes were not made")}
	if err != nil || strings.HasPrefix(state.Report, "Failed") {
		outcome.failure = output.String()
	}
	if j.runs++; j.runs%5 == 0 {
		if plan, err := j.Run(j.t.Context(), "plan", "-detailed-exitcode"); err != nil {
			outcome.unsettled = plan
		}
	}
	return outcome
}
