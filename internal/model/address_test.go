package model

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// These tests cover a user whose address changes in Avara.

const adaMarried = "ada.eze@clinic.example"

func (s *scenario) join(product string) {
	s.t.Helper()
	s.mustApply(s.configs)
	for _, event := range accepts {
		check(s.t, s.Trigger(product, ada, event))
	}
	time.Sleep(time.Hour)
	s.mustPlanEmpty(s.configs)
}

func (s *scenario) changeAddress(product, from, to string) {
	s.t.Helper()
	check(s.t, s.Edit(product, from, fmt.Sprintf(`{"email": %q}`, to)))
}

func TestAddressThatChangesInAvaraAndInTheExport(t *testing.T) {
	for name, tc := range map[string]struct {
		parallelism int
		newName     string
	}{
		"destroy first": {1, "z"}, "in parallel": {10, "z"}, "in parallel, create first": {10, "a"},
	} {
		t.Run(name, func(t *testing.T) {
			underEveryReading(t, func(t *testing.T, s *scenario, product string) {
				s.join(product)
				userID := s.Person(product, ada).UserID
				s.changeAddress(product, ada, adaMarried)
				s.parallelism, s.staleDestroys, s.skipRefresh = tc.parallelism, true, true
				s.limit(0)

				renamed := staff{tc.newName: person(adaMarried).text("product", product)}
				s.apply(t.Context(), s.mustPlanInParallel(renamed))
				s.mustPlanEmpty(renamed)
				if got := s.Person(product, adaMarried); !got.Active || s.state[tc.newName].get("user_id") != userID || len(s.Emails()) != 1 {
					t.Errorf("she is %+v; emails %v", got, s.Emails())
				}
			})
		})
	}
}

func TestDomainChangeLocksNobodyOut(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true}}, func(t *testing.T, s *scenario) {
		s.track(8, accepts...)
		s.mustPlanEmpty(s.configs)
		moved := staff{}
		for address := range s.configs {
			s.changeAddress(sandbox.Viewer, address, "new."+address)
			moved["new."+address] = person("new." + address)
		}
		s.staleDestroys = true
		s.limit(0)
		s.mustApply(moved)
		s.mustPlanEmpty(moved)
		for address := range moved {
			if !s.Person(sandbox.Viewer, address).Active || len(s.Emails()) != 8 {
				t.Errorf("%s is %+v; %d emails", address, s.Person(sandbox.Viewer, address), len(s.Emails()))
			}
		}
	})
}

func TestReviewKnowsAUserByID(t *testing.T) {
	underEveryReading(t, func(t *testing.T, s *scenario, product string) {
		s.join(product)
		s.changeAddress(product, ada, adaMarried)
		ids := stringValues([]string{s.state["ada"].get("user_id")})
		config := object{}.text("product", product).with("expected_user_ids", tftypes.NewValue(tftypes.Set{ElementType: tftypes.String}, ids))
		if review := s.review(config); wordsOf(review["unexpected"])+wordsOf(review["missing"]) != "" {
			t.Errorf("unexpected %s, missing %s", review["unexpected"], review["missing"])
		}

		check(t, s.Add(product, ada, `{"firstName": "Stranger"}`))
		time.Sleep(time.Second) // for lists that lag
		if review := s.review(config); wordsOf(review["unexpected"]) != ada || wordsOf(review["missing"]) != "" {
			t.Errorf("with a stranger at her former address: unexpected %s, missing %s", review["unexpected"], review["missing"])
		}
	})
}

func TestReactivationUnderAnotherNameShowsBoth(t *testing.T) {
	const both = `from "Sam Sample" to "Jorge Sample"`
	jorge := person(ada).text("first_name", "Jorge")
	t.Run("by a create", func(t *testing.T) {
		runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
			check(t, s.Add(sandbox.Viewer, ada, "", sandbox.Accept, sandbox.Deactivate))
			wantText(t, s.plan(t.Context(), staff{"ada": jorge}).warnings["ada"], both)
		})
	})
	t.Run("after an edit that waited in state", func(t *testing.T) {
		runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
			s.hire(sandbox.Accept)
			s.mustApply(staff{"ada": jorge.flag("active", false)})
			wantText(t, s.plan(t.Context(), staff{"ada": jorge}).warnings["ada"], both)
		})
	})
	t.Run("of a user whom only state knows", func(t *testing.T) {
		runScenario(t, sandbox.Config{Readings: sandbox.Readings{AcceptedGone: true}}, func(t *testing.T, s *scenario) {
			s.hire(sandbox.Accept)
			s.setActive(false, "deactivated", 1)
			plan := s.plan(t.Context(), staff{"jorge": jorge.text("employee_id", "8").flag("adopt_existing", true)})
			wantText(t, plan.warnings["ada"]+plan.warnings["jorge"], both)
		})
	})
}

func TestRenameWhoseDeactivationTimesOutNeverReportsAccessFalsely(t *testing.T) {
	readings := sandbox.Readings{DeactivatedListed: true, AcceptedGone: true}
	for _, createFirst := range []bool{true, false} {
		t.Run(fmt.Sprint("create first: ", createFirst), func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: readings}, func(t *testing.T, s *scenario) {
				s.parallelism, s.staleDestroys, s.settings = 1, true, s.settings.number("max_retries", 0)
				s.hire()
				renamed := person(ada).flag("adopt_existing", true)
				changes := s.plan(t.Context(), staff{"a": renamed.flag("active", false)}).changes
				if !createFirst {
					slices.Reverse(changes)
				}
				s.happen(sandbox.Accept)
				s.Inject(sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Hang, After: true, Times: 1})
				wantText(t, s.apply(t.Context(), changes).errorText(), "no reply")

				out := s.tryApply(staff{"a": renamed})
				if active := s.Person(sandbox.Viewer, ada).Active; !active && !out.failed() {
					t.Errorf("the apply succeeded, and she has no access: %v", out.warnings)
				}
			})
		})
	}
}

func TestInvitationIsNotTakenForOneToTheUsersFormerAddress(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true, SameUserID: true}}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept, sandbox.Deactivate)
		s.changeAddress(sandbox.Viewer, ada, adaMarried)
		s.mustApply(staff{"ada": person(adaMarried)})
		if got := s.state["ada"]; got.get("status") != "sent" || got.get("id") != s.Person(sandbox.Viewer, ada).InvitationID {
			t.Errorf("state has %s, %s", got.get("id"), got.get("status"))
		}
	})
}

func TestNewcomersInvitationDoesNotKeepTheFormerHolderIn(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true, SameUserID: true, AcceptedGone: true}}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = employee(sandbox.Viewer, "1", "Julia")
		s.join(sandbox.Viewer)
		s.changeAddress(sandbox.Viewer, ada, adaMarried)
		s.createFirst = true
		wantText(t, s.mustApply(staff{"ada": employee(sandbox.Viewer, "2", "Jorge")}).warnings["ada"], "leads to an existing account")
		if s.Person(sandbox.Viewer, ada).Active {
			t.Error("Julia is still active")
		}
	})
}
