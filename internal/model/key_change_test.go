package model

import (
	"fmt"
	"maps"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// These tests cover what an employee ID promises when keys, rows and invitations change behind Terraform's back.

func TestManyNewKeysGiveOneErrorWithEveryBlock(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		const people = 30
		before, after := staff{}, staff{}
		for i := range people {
			config := person(staffAddress(i)).text("first_name", fmt.Sprint("Kim", i))
			before[fmt.Sprint("00", 500+i)], after[fmt.Sprint(500+i)] = config.text("employee_id", fmt.Sprint("00", 500+i)), config.text("employee_id", fmt.Sprint(500+i))
		}
		s.mustApply(before)
		s.happenToAll(people, accepts...)
		s.limit(5)
		plan := s.plan(t.Context(), after)
		if errs := plan.errorText(); len(plan.errors) != 1 || strings.Count(errs, "moved {") != people || strings.Contains(errs, "max_removals") {
			t.Fatal(errs)
		}
		wantText(t, plan.errorText(), "from = avara_invitation.staff[\"00507\"]\n    to   = avara_invitation.staff[\"507\"]")
	})
}

func TestDamagedIDKeepsAccessInAnyOrder(t *testing.T) {
	for _, destroyFirst := range []bool{false, true} {
		t.Run(fmt.Sprint("destroy first: ", destroyFirst), func(t *testing.T) {
			underEveryReading(t, func(t *testing.T, s *scenario, product string) {
				s.configs["ada"] = employee(product, "7", "Julia")
				s.join(product)
				s.TakeRequests()
				damaged := staff{"a": toggleHold(employee(product, ada, "Julia"))}
				s.parallelism = 1
				changes := s.mustPlanInParallel(damaged)
				if destroyFirst {
					slices.Reverse(changes)
				}
				out := s.apply(t.Context(), changes)
				if writes := harness.DescribeWrites(s.TakeRequests()); out.failed() || len(writes) > 0 || s.state["a"].get("status") != "accepted" || len(s.state) != 1 {
					t.Errorf("writes %v, errors %s, state %v", writes, out.errorText(), s.state)
				}
			})
		})
	}
}

func TestMovedBlockForACorrectedIDNamesTheHeldKey(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		julia := employee(sandbox.Viewer, "7", "Julia")
		s.configs["ada"] = julia
		s.hire(accepts...)
		s.mustApply(staff{"ada": toggleHold(employee(sandbox.Viewer, ada, "Julia"))}) // as after a moved block
		s.parallelism = 1
		wantText(t, s.plan(t.Context(), staff{"z": julia}).errorText(), `from = avara_invitation.staff["`+ada+`"]`, `to   = avara_invitation.staff["7"]`)
	})
}

// An interrupted change of key leaves both resources in state, where no moved block can help.
func TestLeftoverResourceBesideAResendIsForgotten(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Expire)
		leftover, renamed := s.state["ada"], staff{"z": person(ada)}
		s.mustApply(renamed)
		s.state["ada"] = leftover
		s.happen(sandbox.Revoke)
		errs := s.plan(t.Context(), renamed).errorText()
		if !strings.Contains(errs, "terraform state rm") || strings.Contains(errs, "moved {") {
			t.Fatal(errs)
		}
		delete(s.state, "ada")
		s.mustApply(renamed)
		s.expect(3, true, true)
	})
}

func TestHeldRehireIsReactivatedOnceCleared(t *testing.T) {
	underEveryReading(t, func(t *testing.T, s *scenario, product string) {
		if s.readings.AcceptedGone && !s.readings.DeactivatedListed {
			t.Skip("the user leaves no trace")
		}
		rehire := employee(product, "7", "Julia")
		s.configs["ada"] = rehire
		s.join(product)
		s.mustApply(nil)
		if s.mustApply(staff{"ada": toggleHold(rehire)}); s.Person(product, ada).Active {
			t.Fatal("she is active while held")
		}
		s.setActive(true, "accepted", 1)
	})
}

func TestRowThatIsTypedOver(t *testing.T) {
	const other = "other@clinic.example"
	for name, tc := range map[string]struct {
		firstName, lastName string
		replaced            bool
		wantError           string
	}{
		"a new hire":    {"Jorge", "Novak", true, ""},
		"a marriage":    {"Julia", "Novak", false, ""},
		"a sister, too": {"Jules", "Sample", false, "one person or two"},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.configs["ada"] = employee(sandbox.Viewer, "7", "Julia")
				s.hire(accepts...)
				out := s.tryApply(staff{"ada": employee(sandbox.Viewer, "7", tc.firstName).text("last_name", tc.lastName).text("email", other)})
				wantText(t, out.errorText(), tc.wantError)
				former, newcomer := s.Person(sandbox.Viewer, ada), s.Person(sandbox.Viewer, other)
				if former.Profile.Text("firstName") != "Julia" || former.Active == tc.replaced || newcomer.HasAccess() != tc.replaced || out.failed() != (tc.wantError != "") {
					t.Errorf("the former holder is %+v, and the new email address has %+v\n%s", former, newcomer, out.errorText())
				}
			})
		})
	}
}

func TestNewKeyDoesNotSettleWhoARelativeIs(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = employee(sandbox.Viewer, "7", "Julia")
		s.hire(accepts...)
		wantText(t, s.plan(t.Context(), staff{adaMarried: employee(sandbox.Viewer, "7", "Jules").text("email", adaMarried)}).errorText(), movedBlockNeeded)
	})
}

func TestInvitationSentAgainByHandEndsWithTheEmployee(t *testing.T) {
	for name, tc := range map[string]struct {
		runBetween, suspended bool
		invitedAs             string
	}{
		"removed":                {false, false, "Julia"},
		"removed after a run":    {true, false, "Julia"},
		"suspended":              {false, true, "Julia"},
		"sent to another person": {false, false, "Jorge"},
	} {
		t.Run(name, func(t *testing.T) {
			underEveryReading(t, func(t *testing.T, s *scenario, product string) {
				s.staleDestroys, s.configs["ada"] = true, employee(product, "7", "Julia").reinviteWhen()
				s.mustApply(s.configs)
				check(t, s.Trigger(product, ada, sandbox.Revoke))
				check(t, s.Add(product, ada, fmt.Sprintf(`{"firstName": %q}`, tc.invitedAs), accepts...))
				time.Sleep(time.Minute)
				if tc.runBetween {
					s.mustApply(s.configs)
					s.mustPlanEmpty(s.configs)
					s.expectStatus(t, "accepted")
				}
				gone := staff{}
				if tc.suspended {
					gone["ada"] = s.configs["ada"].flag("active", false)
				}
				isHers := tc.invitedAs == "Julia"
				if s.limit(0); s.plan(t.Context(), gone).failed() != isHers {
					t.Error("max_removals counts the wrong people")
				}
				s.limit(1)
				if s.mustApply(gone); s.Person(product, ada).Active == isHers || len(s.Emails()) != 1 {
					t.Errorf("the account is %+v; emails %v", s.Person(product, ada), s.Emails())
				}
			})
		})
	}
}

func TestNewKeyDoesNotReactivateAnAccountFromAnotherInvitation(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = employee(sandbox.Viewer, "7", "Julia")
		s.hire(sandbox.Revoke)
		check(t, s.Add(sandbox.Viewer, ada, `{"firstName": "Julia"}`, sandbox.Accept, sandbox.Deactivate))
		wantText(t, s.plan(t.Context(), staff{"8": employee(sandbox.Viewer, "8", "Julia")}).errorText(), movedBlockNeeded)
	})
}

func (s *scenario) expectStatus(t *testing.T, want string) {
	t.Helper()
	if got := s.state["ada"].get("status"); got != want {
		t.Fatalf("status %q, want %q", got, want)
	}
}

func TestLostStateHeals(t *testing.T) {
	for status, events := range map[string][]sandbox.Event{"sent": nil, "accepted": accepts, "rejected": {sandbox.Reject}} {
		t.Run(status, func(t *testing.T) {
			underEveryReading(t, func(t *testing.T, s *scenario, product string) {
				s.configs["ada"] = employee(product, "7", "Julia")
				s.mustApply(s.configs)
				for _, event := range events {
					check(t, s.Trigger(product, ada, event))
				}
				time.Sleep(time.Minute)
				clear(s.state)
				wantText(t, s.plan(t.Context(), s.configs).warnings["ada"], "will be adopted", ada)
				s.mustApply(s.configs)
				s.mustPlanEmpty(s.configs)
				if s.expectStatus(t, status); len(s.Emails()) != 1 {
					t.Errorf("emails %v", s.Emails())
				}
			})
		})
	}
}

func TestFailedEditInAHandoverTaintsNobody(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = employee(sandbox.Viewer, "7", "Julia")
		s.hire(accepts...)
		renumbered := staff{"8": employee(sandbox.Viewer, "8", "Julia").text("suffix1", "MD")}
		s.Inject(sandbox.Fault{Route: sandbox.UpdateUser, Reply: sandbox.Outage})
		wantText(t, s.mustApply(renumbered).warnings["8"], "Profile not checked", "503")
		s.Heal()
		s.TakeRequests()
		s.mustApply(renumbered)
		if writes := harness.DescribeWrites(s.TakeRequests()); !slices.Equal(writes, []string{harness.PatchUser + `{"suffix1":"MD"}`}) {
			t.Errorf("the next apply wrote %v", writes)
		}
	})
}

func TestNamesakeAtAnotherEmailAddress(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		first, second := employee(sandbox.Viewer, "1", "Julia"), employee(sandbox.Viewer, "2", "Julia").text("email", adaMarried)
		both := staff{"1": first, "2": second}
		s.mustApply(both)
		for config := range maps.Values(both) {
			check(t, s.Trigger(sandbox.Viewer, config.get("email"), sandbox.Accept))
		}
		// Each has an account at her own email address, so neither is taken for the other.
		s.applyWithoutWrites(t, staff{"11": first.text("employee_id", "11"), "12": second.text("employee_id", "12")})

		moved := staff{"11": first.text("employee_id", "11"), "22": second.text("employee_id", "22").text("email", "third@clinic.example")}
		wantText(t, s.plan(t.Context(), moved).errorText(), movedBlockNeeded, "Only the name matches", `["12"]`, `["22"]`)
	})
}

func TestLapsedInvitationWithAHiddenUsersIDDoesNotHideTheirReactivation(t *testing.T) {
	readings := sandbox.Readings{SecondInvitation: true, SameUserID: true, AcceptedGone: true}
	runScenario(t, sandbox.Config{Readings: readings}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = employee(sandbox.Viewer, "7", "Julia")
		s.hire(accepts...)
		s.happen(sandbox.Deactivate)
		check(t, s.Add(sandbox.Viewer, ada, "", sandbox.Revoke))
		plan := s.plan(t.Context(), staff{"z": employee(sandbox.Viewer, "8", "Nora").flag("adopt_existing", true)})
		wantText(t, fmt.Sprint(plan.warnings), "A user may be reactivated", "Julia", "Nora")
	})
}
