package e2e

import (
	"context"
	"fmt"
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
	t     *testing.T
	avara *sandbox.Sandbox
	dir   string
	state staff.State
}

func (j *jobInMemory) loseState() {
	j.state = staff.State{}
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
	plan, err := j.plan(day, config)
	if err != nil {
		return staffOutcome{failure: err.Error(), code: codeIn(err.Error())}
	}
	state, attempts, err := j.newJob(day).Apply(ctx, plan)
	if ctx.Err() != nil {
		return outcome
	}
	j.state = j.stored(state)
	outcome = staffOutcome{
		applied: true, failure: strings.Join(staff.Failures(attempts), "\n"), notes: len(attempts) > 0 && len(state.Memory.Notes) > 0,
		attention: plan.Attention, report: state.Report, accessCSV: state.Memory.AccessCSV(), peopleCSV: state.PeopleCSV,
	}
	switch {
	case err != nil:
		outcome.failure = err.Error()
	case plan.Stop != nil:
		outcome.stopped, outcome.failure, outcome.code = true, plan.Stop.Error()+outcome.failure, codeIn(plan.Stop.Error())
	case day.mustSettle && !plan.IsQuiet():
		next, err := j.plan(day, config)
		j.check(err)
		if !next.IsQuiet() || !slices.Equal(next.Attention, plan.Attention) {
			outcome.unsettled = fmt.Sprintf("The next plan has the changes %q. Its attention is %q, after %q.", next.Sentences(), next.Attention, plan.Attention)
		}
	}
	return outcome
}

// stored returns a state as it comes back from Terraform.
func (j *jobInMemory) stored(state staff.State) staff.State {
	encoded, err := state.Memory.Encode()
	j.check(err)
	state.Memory, err = staff.DecodeMemory(encoded)
	j.check(err)
	return state
}

// configure writes the files, and returns the arguments that the CLI's year has in HCL.
func (j *jobInMemory) configure(day staffDay) staff.Config {
	j.check(day.write(j.dir))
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
	policy := reconcile.Policy{Product: profile.Viewer, Admins: setOf(day.admins...), Exempt: setOf(day.exempt...), Adopt: setOf(day.adopt...)}
	if day.hasStudyManagers {
		policy.StudyManagers = setOf(studyManagers...)
	}
	for _, address := range day.blockedInOverrides() {
		policy.Overrides = append(policy.Overrides, reconcile.Override{Key: address, Blocked: true, Reason: blockReason})
	}
	for _, o := range day.overrides {
		policy.Overrides = append(policy.Overrides, reconcile.Override{
			Key: o.key, Until: o.until, Profile: profile.Profile{CanManageStudies: o.gives}, Fields: []string{"can_manage_studies"},
		})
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

func (j *jobInMemory) plan(day staffDay, config staff.Config) (plan staff.Plan, err error) {
	job, state := j.newJob(day), j.state
	if !state.IsEmpty() {
		if state, err = job.Refresh(j.t.Context(), state); err != nil {
			return plan, err
		}
	}
	return job.Plan(j.t.Context(), config, state)
}

func (j *jobInMemory) newJob(day staffDay) staff.Job {
	api, err := client.New(client.Config{BaseURL: "http://localhost", APIKey: sandbox.DefaultKey, MaxRetries: client.DefaultMaxRetries, Transport: j.avara})
	j.check(err)
	settings := staff.Settings{Limits: staff.Limits{Approved: strings.Fields(day.approval)}, Dismissed: map[string]string{}}
	for _, address := range day.dismissed {
		settings.Dismissed[address] = blockReason
	}
	return staff.NewJob(access.NewWriters(api, directory.ListDelay), profile.Viewer, settings)
}

func (j *jobInMemory) check(err error) {
	j.t.Helper()
	if err != nil {
		j.t.Fatal(err)
	}
}
