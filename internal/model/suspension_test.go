package model

import (
	"context"
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func underEveryReading(t *testing.T, body func(t *testing.T, s *scenario, product string)) {
	t.Helper()
	for i, readings := range harness.EveryReading {
		for _, product := range []string{sandbox.Viewer, sandbox.AutoScribe} {
			if testing.Short() && (i > 0 || product == sandbox.AutoScribe) {
				continue
			}
			t.Run(fmt.Sprint(product, i), func(t *testing.T) {
				runScenario(t, sandbox.Config{Readings: readings}, func(t *testing.T, s *scenario) {
					s.configs["ada"] = person(ada).text("product", product)
					body(t, s, product)
				})
			})
		}
	}
}

// setActive applies Ada's active argument, and checks the result and that the next plan is silent.
func (s *scenario) setActive(active bool, status string, emails int) {
	s.t.Helper()
	s.configs["ada"] = s.configs["ada"].flag("active", active)
	s.mustApply(s.configs)
	plan := s.plan(context.Background(), s.configs)
	if plan.failed() || len(plan.changes) > 0 || len(plan.warnings) > 0 {
		s.t.Fatalf("the next plan has changes %v, errors %v, warnings %v", plan.changes, plan.errors, plan.warnings)
	}
	state := s.state["ada"]
	access := s.Person(state.get("product"), ada).HasAccess()
	if access != active || state.get("status") != status || len(s.Emails()) != emails {
		s.t.Fatalf("access %t, status %s, %d emails; want %t, %s, %d", access, state.get("status"), len(s.Emails()), active, status, emails)
	}
}

func TestSuspendingAUser(t *testing.T) {
	underEveryReading(t, func(t *testing.T, s *scenario, product string) {
		s.configs["ada"] = s.configs["ada"].reinviteWhen("deactivated")
		s.setActive(true, "sent", 1)
		check(t, s.Trigger(product, ada, sandbox.Accept))
		check(t, s.Trigger(product, ada, sandbox.SignIn))
		s.setActive(false, "deactivated", 1)

		s.configs["ada"] = s.configs["ada"].text("suffix1", "MD")
		s.TakeRequests()
		s.setActive(false, "deactivated", 1)
		if writes := sandbox.Writes(s.TakeRequests()); len(writes) > 0 {
			t.Errorf("an edit while suspended wrote %v", writes)
		}
		s.setActive(true, "accepted", 1)
		if got := s.Person(product, ada).Profile.Text("suffix1"); got != "MD" {
			t.Errorf("the suffix is %q after the reactivation", got)
		}

		s.setActive(false, "deactivated", 1)
		if s.mustApply(nil); len(s.state) > 0 || s.Person(product, ada).HasAccess() {
			t.Errorf("after the destroy, state is %v", s.state)
		}
	})
}

func TestSuspendingSomeoneWhoHasNotJoined(t *testing.T) {
	underEveryReading(t, func(_ *testing.T, s *scenario, _ string) {
		s.setActive(false, "uninvited", 0)
		s.setActive(true, "sent", 1)
		s.setActive(false, "revoked", 1)
		s.configs["ada"] = s.configs["ada"].reinviteWhen()
		s.setActive(true, "sent", 2)
	})
}

func TestSuspendingAStranger(t *testing.T) {
	for status, events := range map[string][]sandbox.Event{"revoked": nil, "deactivated": {sandbox.Accept, sandbox.SignIn}} {
		t.Run(status, func(t *testing.T) {
			underEveryReading(t, func(t *testing.T, s *scenario, product string) {
				check(t, s.Add(product, ada, "", events...))
				time.Sleep(time.Second) // for lists that lag
				s.configs["ada"] = s.configs["ada"].flag("active", false)
				wantText(t, s.tryApply(s.configs).errorText(), "adopt_existing")

				s.configs["ada"] = s.configs["ada"].flag("adopt_existing", true)
				wantText(t, s.plan(t.Context(), s.configs).warnings["ada"], "Access will be ended", ada)
				s.setActive(false, status, 0)
			})
		})
	}
}

func TestReactivationInTheDashboardIsPlannedBack(t *testing.T) {
	underEveryReading(t, func(t *testing.T, s *scenario, product string) {
		s.setActive(true, "sent", 1)
		check(t, s.Trigger(product, ada, sandbox.Accept))
		check(t, s.Trigger(product, ada, sandbox.SignIn))
		s.setActive(false, "deactivated", 1)
		time.Sleep(time.Hour)
		check(t, s.Trigger(product, ada, sandbox.Reactivate))
		check(t, s.Trigger(product, ada, sandbox.SignIn)) // the only sign, where deactivated users are listed
		s.setActive(false, "deactivated", 1)
	})
}

func TestUnconfirmedSuspensionIsTriedAgain(t *testing.T) {
	for route, events := range map[sandbox.Route][]sandbox.Event{sandbox.RevokeInvitation: nil, sandbox.DeactivateUser: {sandbox.Accept}} {
		t.Run(string(route), func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true}}, func(t *testing.T, s *scenario) {
				s.hire(events...)
				s.configs["ada"] = person(ada).flag("active", false)
				s.Inject(sandbox.Fault{Route: route, Reply: sandbox.Decline})
				wantText(t, s.tryApply(s.configs).errorText(), ada, "not today")
				s.expect(1, true, true)
				s.Heal()
				s.skipRefresh = true
				s.mustApply(s.configs)
				s.expect(1, false, true)
			})
		})
	}
}

func TestOwnerCannotBeSuspended(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		check(t, s.Edit(sandbox.Viewer, ada, `{"level": "owner"}`))
		s.configs["ada"] = person(ada).text("level", "owner").flag("active", false)
		plan := s.plan(t.Context(), s.configs)
		wantText(t, plan.warnings["ada"], "An owner cannot be suspended")
		wantText(t, s.apply(t.Context(), plan.changes).errorText(), "hand ownership")
		s.expect(1, true, true)
	})
}

func TestSuspensionWarnsOfASharedUser(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{SharedUser: true}}, func(t *testing.T, s *scenario) {
		s.configs["reports"] = person(ada).text("product", sandbox.AutoScribe)
		s.hire(sandbox.Accept)
		check(t, s.Trigger(sandbox.AutoScribe, ada, sandbox.Accept))
		s.configs["ada"] = person(ada).flag("active", false)
		plan := s.plan(t.Context(), s.configs)
		wantText(t, plan.warnings["ada"]+plan.warnings["reports"], "One user in both products", ada)

		s.apply(t.Context(), plan.changes)
		s.configs["reports"] = s.configs["reports"].reinviteWhen("deactivated")
		plan = s.plan(t.Context(), s.configs)
		wantText(t, plan.warnings["ada"]+plan.warnings["reports"], "may undo their suspension in viewer")
	})
}

func TestSuspensionEndsAccessGivenInTheDashboard(t *testing.T) {
	for name, history := range map[string][]sandbox.Event{"uninvited": nil, "revoked": {}, "deactivated": {sandbox.Accept}} {
		for status, events := range map[string][]sandbox.Event{"revoked": nil, "deactivated": {sandbox.Accept}} {
			t.Run(name+", then "+status, func(t *testing.T) {
				runScenario(t, sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true}}, func(t *testing.T, s *scenario) {
					if history != nil {
						s.hire(history...)
					}
					emails := len(s.Emails())
					s.setActive(false, name, emails)
					time.Sleep(time.Minute)
					check(t, s.Add(sandbox.Viewer, ada, "", events...))
					s.mustPlanEmpty(s.configs) // Terraform did not give this access.

					s.configs["ada"] = s.configs["ada"].flag("adopt_existing", true)
					wantText(t, s.plan(t.Context(), s.configs).warnings["ada"], "Access will be ended")
					if name == "deactivated" {
						s.setActive(false, name, emails)
					} else {
						s.setActive(false, status, emails)
					}
				})
			})
		}
	}
}

func TestSuspensionByAdoptionEndsEveryInvitation(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true}}, func(t *testing.T, s *scenario) {
		check(t, s.Add(sandbox.Viewer, ada, "", sandbox.Accept))
		check(t, s.Add(sandbox.Viewer, ada, formerAdmin))
		if got := findingsOf(s.review(object{})); !slices.Equal(got, []string{"ada accepted: admin"}) {
			t.Errorf("the review has %q", got)
		}
		s.configs["ada"] = person(ada).flag("adopt_existing", true)
		s.setActive(false, "deactivated", 0)
	})
}

func TestSuspensionIsRememberedWithoutPrivateState(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true}}, func(_ *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		s.setActive(false, "deactivated", 1)
		tainted := s.state["ada"]
		tainted.tainted, tainted.private = true, nil
		s.state["ada"] = tainted
		s.setActive(false, "deactivated", 1)
	})
}

func TestSuspensionWithALostReplyCanBeUndone(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true}}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		s.Inject(sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Drop, After: true})
		wantText(t, s.tryApply(map[string]object{"ada": person(ada).flag("active", false)}).errorText(), ada)
		s.Heal()
		s.setActive(true, "accepted", 1)
	})
}

func TestSuspendingSomeoneWhoHasJustAccepted(t *testing.T) {
	readings := sandbox.Readings{DeactivatedListed: true, AcceptedGone: true, NoLoginOnAccept: true}
	runScenario(t, sandbox.Config{Readings: readings}, func(_ *testing.T, s *scenario) {
		s.configs["ada"] = person(ada).flag("adopt_existing", true)
		s.hire(sandbox.Accept)
		s.setActive(false, "deactivated", 1)
	})
}
