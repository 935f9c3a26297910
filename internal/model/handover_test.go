package model

import (
	"fmt"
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

const movedBlockNeeded = "needs a moved block"

// With -parallelism=1, a destroy that is planned first cannot learn of its create.
func TestRenamePassesOrAsksForAMovedBlock(t *testing.T) {
	for name, tc := range map[string]struct {
		events []sandbox.Event
		passes bool
	}{
		"pending":     {nil, false},
		"rejected":    {harness.Lapses["rejected"], false},
		"deactivated": {harness.Lapses["deactivated"], false},
		"expired":     {harness.Lapses["expired"], true},
		"accepted":    {[]sandbox.Event{sandbox.Accept}, true},
	} {
		t.Run(name, func(t *testing.T) {
			inEitherOrder(t, sandbox.Readings{}, func(t *testing.T, s *scenario, newName string) {
				s.staleDestroys = true
				s.mustApply(s.configs)
				s.happen(tc.events...)
				errs := s.plan(t.Context(), staff{newName: person(ada)}).errorText()
				if passes := tc.passes && newName == "a"; !passes {
					wantText(t, errs, movedBlockNeeded, "Sam Sample's key changed", "from = avara_invitation.OLD_NAME")
				} else if errs != "" {
					t.Error(errs)
				}
				for _, argument := range []string{"email", "product"} {
					wantText(t, s.plan(t.Context(), staff{newName: person(ada).unknown(argument)}).errorText(), movedBlockNeeded, "unknown until apply")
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
				changes := s.mustPlanInParallel(staff{newName: person(ada).flag("adopt_existing", true)})
				s.happen(sandbox.Deactivate)
				out := s.apply(t.Context(), changes)
				if !listed || newName == "a" { // Otherwise nothing shows the lock-out, and nothing touches it.
					wantText(t, out.errorText()+out.warnings["ada"]+out.warnings[newName], "deactivated")
				}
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

func TestShiftInACountListFailsThePlan(t *testing.T) {
	const bo = "bo@clinic.example"
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.configs["bo"] = person(bo)
		s.hire(sandbox.Accept)
		check(t, s.Trigger(sandbox.Viewer, bo, sandbox.Accept))
		wantText(t, s.plan(t.Context(), staff{"ada": person(bo)}).errorText(), movedBlockNeeded, "use for_each", "terraform state rm", bo)
	})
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

func TestUserWhomOnlyStateKnowsNeedsAMovedBlock(t *testing.T) {
	inEitherOrder(t, sandbox.Readings{AcceptedGone: true}, func(t *testing.T, s *scenario, newName string) {
		s.hire(sandbox.Accept)
		s.setActive(false, "deactivated", 1)
		wantText(t, s.plan(t.Context(), staff{newName: person(ada)}).errorText(), movedBlockNeeded, ada)
	})
}
