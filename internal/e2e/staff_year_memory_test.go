package e2e

import (
	"context"
	"fmt"
	"os"
	"path/filepath"
	"slices"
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
	t      *testing.T
	avara  *sandbox.Sandbox
	dir    string
	state  []byte
	config staff.Config // of the last apply
}

func (j *jobInMemory) loseState() {
	j.state = nil
}

func (*jobInMemory) wait(d time.Duration) {
	time.Sleep(d + time.Minute)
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

	config := j.configure(day)
	plan, err := j.plan(config)
	if err != nil {
		return staffOutcome{failure: err.Error()}
	}
	allowance := reconcile.Allowance{IsFirstApply: j.state == nil, HasNewArguments: !config.HasRulesOf(j.config)}
	if excesses, code := plan.Excesses(allowance, []string{day.approval}); len(excesses) > 0 {
		return staffOutcome{failure: fmt.Sprint("over a limit: ", excesses), code: code}
	}
	memory, attempts, applyErr := j.newJob().Apply(ctx, plan.Memory, plan.Plan)
	if ctx.Err() != nil {
		return outcome
	}
	j.config = config
	j.state, err = memory.Encode()
	j.check(err)
	outcome = staffOutcome{
		applied: true, failure: strings.Join(staff.Failures(attempts), "\n"), notes: len(attempts) > 0 && len(memory.Notes) > 0,
		attention: plan.Attention, report: plan.Report(memory, attempts), accessCSV: memory.AccessCSV(),
	}
	if applyErr != nil {
		outcome.failure = applyErr.Error()
	}
	if day.mustSettle && len(attempts)+plan.Relearned > 0 {
		next, err := j.plan(config)
		j.check(err)
		outcome.unsettled = strings.Join(staff.Sentences(next.Plan, false), "\n")
		if !slices.Equal(next.Attention, plan.Attention) {
			outcome.unsettled += strings.Join(next.Attention, "\n") + " (attention)"
		}
	}
	return outcome
}

// configure writes the files, and returns the arguments that the CLI's year has in HCL.
func (j *jobInMemory) configure(day staffDay) staff.Config {
	for name, content := range day.files() {
		j.check(os.WriteFile(filepath.Join(j.dir, name), []byte(content), 0o600))
	}
	main := staff.List{Path: filepath.Join(j.dir, "staff.csv"), Options: roster.Options{
		TimeZone: "UTC",
		Columns: map[string]string{
			"employee_id": "File Number", "status": "Position Status", "email": "Work Contact: Work Email", "clinic_role": "Job Title Description",
		},
		Statuses: map[string]string{"Active": roster.Active, "Leave": roster.Suspended, "Terminated": roster.Left},
		Roles:    map[string]string{"MRI Tech": "Imaging Technologist", "RN": "Registered Nurse"},
	}}
	locums := staff.List{Path: filepath.Join(j.dir, "locums.csv"), Options: roster.Options{
		ExtraList: "locums", TimeZone: "UTC",
		Columns:  map[string]string{"employee_id": "Locum No", "status": "Booking", "clinic_role": "Specialty", "end_date": "Until"},
		Statuses: map[string]string{"Booked": roster.Active, "Paused": roster.Suspended},
	}}
	policy := reconcile.Policy{
		Product: profile.Viewer, Admins: setOf(day.admins...), Exempt: setOf(day.exempt...), Adopt: setOf(day.adopt...),
		StudyManagers: setOf("Radiologist", "Imaging Technologist"),
	}
	for _, address := range day.blocked {
		policy.Overrides = append(policy.Overrides, reconcile.Override{Key: address, Blocked: true, Reason: blockReason})
	}
	return staff.Config{Lists: []staff.List{main, locums}, Zone: time.UTC, Policy: policy}
}

func setOf(values ...string) reconcile.Set {
	set := reconcile.Set{}
	for _, value := range values {
		set[value] = true
	}
	return set
}

func (j *jobInMemory) plan(config staff.Config) (staff.Plan, error) {
	before, err := staff.DecodeMemory(j.state)
	j.check(err)
	memory, err := j.newJob().Refresh(j.t.Context(), before)
	if err != nil {
		return staff.Plan{}, err
	}
	if j.state != nil {
		memory = config.Observe(memory)
		before = memory
	}
	lists, err := config.ReadLists(before)
	if err != nil {
		return staff.Plan{}, err
	}
	return config.Plan(lists, memory)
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
