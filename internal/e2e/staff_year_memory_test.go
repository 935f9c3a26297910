package e2e

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
	"github.com/avara-community/terraform-provider-avara/internal/staff"
)

// jobInMemory makes the calls that the resource makes.
type jobInMemory struct {
	t     *testing.T
	avara *sandbox.Sandbox
	dir   string
	state []byte
}

func (j *jobInMemory) loseState() {
	j.state = nil
}

func (*jobInMemory) wait(d time.Duration) {
	time.Sleep(d + time.Minute)
}

func (j *jobInMemory) code(day staffDay) string {
	_, code := j.plan(day).Excesses(reconcile.Allowance{IsFirstApply: j.state == nil}, nil)
	return code
}

func (j *jobInMemory) run(day staffDay, killed chan struct{}) (outcome staffOutcome) {
	time.Sleep(time.Minute)
	ctx, kill := context.WithCancel(j.t.Context())
	defer kill()
	go func() {
		select {
		case <-killed:
			kill()
		case <-ctx.Done():
		}
	}()

	plan := j.plan(day)
	if excesses, _ := plan.Excesses(reconcile.Allowance{IsFirstApply: j.state == nil}, []string{day.approval}); len(excesses) > 0 {
		return staffOutcome{failure: fmt.Sprint("over a limit: ", excesses)}
	}
	memory, results, err := j.newJob().Apply(ctx, plan.Memory, plan.Plan)
	if j.check(err); ctx.Err() != nil {
		return outcome
	}
	j.state, err = memory.Encode()
	j.check(err)
	outcome = staffOutcome{attention: plan.Attention, failure: strings.Join(staff.Failures(results), "\n"), notes: len(results) > 0 && len(memory.Notes) > 0}

	if len(results)+plan.Relearned > 0 {
		next := j.plan(day).Plan
		outcome.unsettled = strings.Join(staff.Sentences(next, false), "\n")
		if strings.Join(next.Attention, "\n") != strings.Join(plan.Attention, "\n") {
			outcome.unsettled += strings.Join(next.Attention, "\n") + " (attention)"
		}
	}
	return outcome
}

func (j *jobInMemory) plan(day staffDay) staff.Plan {
	list := staff.List{Path: filepath.Join(j.dir, "staff.csv"), Options: roster.Options{
		Columns:  map[string]string{"employee_id": "File Number", "status": "Position Status", "email": "Work Contact: Work Email", "clinic_role": "Job Title Description"},
		Statuses: map[string]string{"Active": roster.Active, "Leave": roster.Suspended, "Terminated": roster.Left},
		Roles:    map[string]string{"MRI Tech": "Imaging Technologist", "RN": "Registered Nurse"},
	}}
	j.check(os.WriteFile(list.Path, []byte(day.export), 0o600))
	policy := reconcile.Policy{Product: profile.Viewer, Admins: reconcile.Set{amara: true}, StudyManagers: reconcile.Set{"Imaging Technologist": true}, Exempt: reconcile.Set{}}
	for _, address := range day.exempt {
		policy.Exempt[address] = true
	}
	config := staff.Config{Lists: []staff.List{list}, Zone: time.UTC, Policy: policy}

	before, err := staff.DecodeMemory(j.state)
	j.check(err)
	memory, err := j.newJob().Refresh(j.t.Context(), before)
	if j.check(err); j.state != nil {
		memory = config.Observe(memory)
		before = memory
	}
	lists, err := config.ReadLists(before)
	j.check(err)
	plan, err := config.Plan(lists, memory)
	j.check(err)
	return plan
}

func (j *jobInMemory) newJob() staff.Job {
	api, err := client.New(client.Config{BaseURL: "http://localhost", APIKey: sandbox.DefaultKey, MaxRetries: client.DefaultMaxRetries, Transport: j.avara})
	j.check(err)
	return staff.NewJob(access.NewWriters(api, directory.ListDelay)[profile.Viewer])
}

func (j *jobInMemory) check(err error) {
	j.t.Helper()
	if err != nil {
		j.t.Fatal(err)
	}
}
