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

const shiftWarning = "moves to another resource, as happens"

// countList numbers the people as count does.
func countList(first, end int, adopt bool) staff {
	list := staff{}
	for i := first; i < end; i++ {
		list[fmt.Sprintf("staff[%02d]", i-first)] = person(staffAddress(i)).flag("adopt_existing", adopt)
	}
	return list
}

func TestOnlyTheLeaverOfACountListLosesAccess(t *testing.T) {
	for people, adopt := range map[int]bool{3: false, 14: true} {
		for _, lastFirst := range []bool{false, true} {
			t.Run(fmt.Sprintf("%d users, last first: %t", people, lastFirst), func(t *testing.T) {
				runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
					s.mustApply(countList(0, people, adopt))
					s.happenToAll(people, accepts...)
					s.limit(1)
					shorter := countList(1, people, adopt)
					plan := s.plan(t.Context(), shorter)
					if warnings := fmt.Sprint(plan.warnings); plan.failed() || strings.Count(warnings, shiftWarning) != people-1 {
						t.Fatalf("warnings %s, errors %s", warnings, plan.errorText())
					}
					if wantText(t, fmt.Sprint(plan.warnings), "Use for_each"); lastFirst {
						slices.Reverse(plan.changes)
					}
					if out := s.apply(t.Context(), plan.changes); out.failed() || len(s.Emails()) != people {
						t.Fatalf("%d emails, errors %s", len(s.Emails()), out.errorText())
					}
					for i := range people {
						if active := s.Person(sandbox.Viewer, staffAddress(i)).Active; active != (i > 0) {
							t.Errorf("%s is active: %t", staffAddress(i), active)
						}
					}
					s.mustPlanEmpty(shorter)
				})
			})
		}
	}
}

// Only the destroy could restore a lock-out that Avara does not show. If Terraform skips it, no later run may pass.
func TestShiftWhoseDestroyIsSkippedStopsTheNextPlan(t *testing.T) {
	for name, inviteFails := range map[string]bool{"the destroy runs": false, "it is skipped": true} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true}}, func(t *testing.T, s *scenario) {
				s.configs["ada"], s.createFirst = employee(sandbox.Viewer, "7", "Julia"), true
				s.hire(sandbox.Accept, sandbox.Deactivate)
				hire := employee(sandbox.Viewer, "6", "Bo").text("email", "bo@clinic.example").text("last_name", "Lind")
				shifted := staff{"ada": hire, "next": s.configs["ada"]}
				plan := s.plan(t.Context(), shifted)
				wantText(t, fmt.Sprint(plan.warnings), shiftWarning, "reactivated")
				if inviteFails {
					s.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Outage})
				}
				slices.SortFunc(plan.changes, func(a, b change) int { return strings.Compare(b.name, a.name) })
				s.parallelism = 1
				out := s.apply(t.Context(), plan.changes)
				if active := s.Person(sandbox.Viewer, ada).Active; out.failed() != inviteFails || active != inviteFails {
					t.Fatalf("active: %t, errors %s", active, out.errorText())
				}
				if s.Heal(); inviteFails {
					wantText(t, s.plan(t.Context(), shifted).errorText(), "Two resources for one person", ada)
				}
			})
		})
	}
}

func TestShiftThatWouldHarmSomeoneFailsThePlan(t *testing.T) {
	for name, tc := range map[string]struct {
		events []sandbox.Event
		level  string
	}{
		"pending":    {nil, "member"},
		"declined":   {harness.Lapses["rejected"], "member"},
		"locked out": {harness.Lapses["deactivated"], "member"},
		"the owner":  {accepts, "owner"},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.configs["ada"] = employee(sandbox.Viewer, "7", "Julia")
				s.configs["a leaver"] = employee(sandbox.Viewer, "6", "Bo").text("email", "bo@clinic.example").text("last_name", "Lind")
				if s.hire(tc.events...); tc.level == "owner" {
					check(t, s.Edit(sandbox.Viewer, ada, `{"level": "owner"}`))
				}
				errs := s.plan(t.Context(), staff{"a leaver": s.configs["ada"].text("level", tc.level)}).errorText()
				wantText(t, errs, movedBlockNeeded, "use for_each", "terraform state rm", ada)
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

func TestUserWhomOnlyStateKnowsNeedsAMovedBlock(t *testing.T) {
	inEitherOrder(t, sandbox.Readings{AcceptedGone: true}, func(t *testing.T, s *scenario, newName string) {
		s.hire(sandbox.Accept)
		s.setActive(false, "deactivated", 1)
		wantText(t, s.plan(t.Context(), staff{newName: person(ada)}).errorText(), movedBlockNeeded, ada)
	})
}
