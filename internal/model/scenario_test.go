package model

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// scenario is an engine and a sandbox on a fake clock, for what the CLI cannot
// show: warnings, long waits and the order of parallel work.
type scenario struct {
	*engine
	*sandbox.Sandbox
	configs  map[string]object
	readings sandbox.Readings
}

func runScenario(t *testing.T, config sandbox.Config, body func(*testing.T, *scenario)) {
	t.Helper()
	t.Parallel()
	synctest.Test(t, func(t *testing.T) {
		s := sandbox.New(config)
		body(t, &scenario{newEngine(t, s), s, map[string]object{"ada": person(ada)}, config.Readings})
	})
}

func (e *engine) tryApply(configs map[string]object) *outcome {
	plan := e.plan(context.Background(), configs)
	if plan.failed() {
		return plan
	}
	return e.apply(context.Background(), plan.changes)
}

func (e *engine) mustApply(configs map[string]object) *outcome {
	e.t.Helper()
	out := e.tryApply(configs)
	if out.failed() {
		e.t.Fatalf("the apply failed:\n%s", out.errorText())
	}
	return out
}

// mustPlanInParallel lets the halves of a handover meet in the plan, whatever the apply's parallelism.
func (e *engine) mustPlanInParallel(configs map[string]object) []change {
	e.t.Helper()
	defer func(parallelism int) { e.parallelism = parallelism }(e.parallelism)
	e.parallelism = 10
	plan := e.plan(context.Background(), configs)
	if plan.failed() {
		e.t.Fatalf("the plan failed:\n%s", plan.errorText())
	}
	return plan.changes
}

func (e *engine) mustPlanEmpty(configs map[string]object) {
	e.t.Helper()
	plan := e.plan(context.Background(), configs)
	if plan.failed() || len(plan.changes) > 0 {
		e.t.Fatalf("the plan has %d changes\n%s", len(plan.changes), plan.errorText())
	}
}

// hire applies Ada's resource, makes events happen to her, and refreshes.
func (s *scenario) hire(events ...sandbox.Event) {
	s.t.Helper()
	s.mustApply(s.configs)
	s.happen(events...)
	s.plan(context.Background(), s.configs)
	s.TakeRequests()
}

func (s *scenario) happen(events ...sandbox.Event) {
	s.t.Helper()
	for _, event := range events {
		check(s.t, s.Trigger(sandbox.Viewer, ada, event))
	}
}

func (s *scenario) expect(emails int, access, tracked bool) {
	s.t.Helper()
	person := s.Person(sandbox.Viewer, ada)
	if got := len(s.Emails()); got != emails || person.HasAccess() != access || len(s.state) > 0 != tracked {
		s.t.Fatalf("%d emails, access %t, in state %t; want %d, %t, %t", got, person.HasAccess(), len(s.state) > 0, emails, access, tracked)
	}
}

func wantText(t *testing.T, got string, phrases ...string) {
	t.Helper()
	for _, phrase := range phrases {
		if !strings.Contains(got, phrase) {
			t.Errorf("got %q, want it to hold %q", got, phrase)
		}
	}
}

func staffAddress(i int) string {
	return fmt.Sprintf("p%05d@clinic.example", i)
}

// populate adds people from the dashboard, to whom the histories happen in turn,
// and returns a configuration that matches them.
func populate(t tester, s *sandbox.Sandbox, count int, histories ...[]sandbox.Event) map[string]object {
	t.Helper()
	configs := map[string]object{}
	for i := range count {
		check(t, s.Add(sandbox.Viewer, staffAddress(i), "", histories[i%len(histories)]...))
		configs[staffAddress(i)] = person(staffAddress(i))
	}
	return configs
}

const surveys = 2 // the plan's and the apply's
