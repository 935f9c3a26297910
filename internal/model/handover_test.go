package model

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// These tests cover a person who passes from one resource to another, in each order that Terraform may choose.

func inEitherOrder(t *testing.T, readings sandbox.Readings, body func(t *testing.T, s *scenario, newName string)) {
	t.Helper()
	for order, newName := range map[string]string{"create first": "a", "destroy first": "z"} {
		t.Run(order, func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: readings}, func(t *testing.T, s *scenario) {
				s.parallelism = 1
				body(t, s, newName)
			})
		})
	}
}

func TestUnsafeHandoverFailsThePlan(t *testing.T) {
	for name, tc := range map[string]struct {
		events []sandbox.Event
		want   string
	}{
		"pending":     {nil, "another email"},
		"rejected":    {harness.Lapses["rejected"], "get access again"},
		"deactivated": {harness.Lapses["deactivated"], "get access again"},
		"expired":     {harness.Lapses["expired"], ""},
		"accepted":    {[]sandbox.Event{sandbox.Accept}, ""},
	} {
		t.Run(name, func(t *testing.T) {
			inEitherOrder(t, sandbox.Readings{}, func(t *testing.T, s *scenario, newName string) {
				s.staleDestroys = true
				s.mustApply(s.configs)
				s.happen(tc.events...)
				for _, config := range []object{person(ada), person(ada).unknown("email"), person(ada).unknown("product")} {
					plan := s.plan(t.Context(), map[string]object{newName: config})
					if wantText(t, plan.errorText(), tc.want); plan.failed() != (tc.want != "") {
						t.Errorf("errors: %q", plan.errorText())
					}
				}
			})
		})
	}
}

func TestRenameKeepsALockOutThatThePlanMissed(t *testing.T) {
	for _, listed := range []bool{false, true} {
		t.Run(fmt.Sprint("deactivated users listed: ", listed), func(t *testing.T) {
			inEitherOrder(t, sandbox.Readings{DeactivatedListed: listed}, func(t *testing.T, s *scenario, newName string) {
				s.hire(sandbox.Accept)
				plan := s.plan(t.Context(), map[string]object{newName: person(ada).flag("adopt_existing", true)})
				s.happen(sandbox.Deactivate)
				out := s.apply(t.Context(), plan.changes)
				wantText(t, out.errorText()+out.warnings["ada"]+out.warnings[newName], "deactivated")
				s.expect(1, false, true)
				if len(s.state) != 1 {
					t.Errorf("%d resources in state", len(s.state))
				}
			})
		})
	}
}

func TestRenameReportsALockOutThatItMayHaveUndone(t *testing.T) {
	for name, tc := range map[string]struct {
		fault sandbox.Fault
		fails bool
	}{
		"the repeat gets no reply": {sandbox.Fault{Route: sandbox.ReactivateUser, Skip: 1, Reply: sandbox.Drop}, true},
		"the first reply is lost":  {sandbox.Fault{Route: sandbox.ReactivateUser, Times: 1, After: true, Reply: sandbox.Drop}, false},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true}}, func(t *testing.T, s *scenario) {
				s.parallelism = 1 // "a" is created before "ada" is destroyed.
				s.settings = s.settings.number("max_retries", 2)
				s.hire(sandbox.Accept, sandbox.Deactivate)
				s.Inject(tc.fault)
				out := s.tryApply(map[string]object{"a": person(ada).flag("adopt_existing", true)})
				if wantText(t, out.errorText()+out.warnings["a"], ada, "may have reactivated"); out.failed() != tc.fails {
					t.Errorf("errors: %q", out.errorText())
				}
				s.expect(1, true, true)
			})
		})
	}
}

func TestFailedShiftNamesWhomItLeavesDeactivated(t *testing.T) {
	const bo = "bo@clinic.example"
	for name, boFirst := range map[string]bool{"already deactivated": true, "still active": false} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.parallelism, s.configs["bo"] = 1, person(bo)
				s.hire(sandbox.Accept)
				check(t, s.Trigger(sandbox.Viewer, bo, sandbox.Accept))
				changes := s.plan(t.Context(), map[string]object{"ada": person(bo)}).changes
				fault := sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Forbidden, Times: 1}
				if boFirst {
					slices.Reverse(changes)
					fault.Skip = 1
				}
				s.Inject(fault)
				errs := s.apply(t.Context(), changes).errors["ada"]
				if active := s.Person(sandbox.Viewer, bo).Active; active == boFirst || strings.Contains(errs, bo) != boFirst {
					t.Errorf("Bo is active: %t\n%s", active, errs)
				}
			})
		})
	}
}

func TestFailedEditInAReplacementLeavesTheUserActive(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		s.configs["ada"] = person(ada).text("suffix1", "MD")
		s.Inject(sandbox.Fault{Route: sandbox.UpdateUser, Reply: sandbox.Outage})
		wantText(t, s.apply(t.Context(), s.plan(t.Context(), s.configs, "ada").changes).errorText(), "their old profile")
		s.expect(1, true, true)
	})
}

func TestPlanOfCreatesDoesNotWaitForAvara(t *testing.T) {
	for name, fault := range map[string]sandbox.Fault{"no reply": {Reply: sandbox.Hang}, "outage": {Reply: sandbox.Outage}} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				for i := range 30 {
					s.configs[staffAddress(i)] = person(staffAddress(i))
				}
				s.Inject(fault)
				start := time.Now() // on the fake clock
				plan := s.plan(t.Context(), s.configs)
				if plan.failed() || len(plan.warnings) != 1 || time.Since(start) > 3*time.Second {
					t.Errorf("after %s: errors %v, warnings %v", time.Since(start), plan.errors, plan.warnings)
				}
			})
		})
	}
}

func TestPlanChecksThePersonWhoseInvitationVanished(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire()
		s.happen(sandbox.Erase)
		check(t, s.Add(sandbox.Viewer, ada, "", sandbox.Accept, sandbox.Deactivate))
		wantText(t, s.plan(t.Context(), s.configs).warnings["ada"], "will be reactivated", ada)
	})
}

func TestHandoverNamesADeactivatedUserWhomOnlyStateKnows(t *testing.T) {
	inEitherOrder(t, sandbox.Readings{AcceptedGone: true}, func(t *testing.T, s *scenario, newName string) {
		s.hire(sandbox.Accept)
		s.setActive(false, "deactivated", 1)
		plan := s.plan(t.Context(), map[string]object{newName: person(ada)})
		wantText(t, plan.warnings["ada"]+plan.warnings[newName], "A user may be reactivated", ada)
	})
}
