package model

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// These tests cover records that could be mistaken for one another.

func TestReusedAddressNeverGetsTheFormerHoldersAccount(t *testing.T) {
	for name, tc := range map[string]struct {
		listed    bool
		wantError string
	}{
		"former holder hidden": {false, ""},
		"former holder listed": {true, "now has another"},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true, DeactivatedListed: tc.listed}}, func(t *testing.T, s *scenario) {
				const private = "private@home.example"
				check(t, s.Add(sandbox.Viewer, ada, `{"firstName": "Former"}`, sandbox.Accept, sandbox.Deactivate))
				check(t, s.Edit(sandbox.Viewer, ada, `{"email": "`+private+`"}`))

				out := s.tryApply(map[string]object{"new hire": person(ada).flag("adopt_existing", true)})
				wantText(t, out.errorText(), tc.wantError)
				if former := s.Person(sandbox.Viewer, private); former.Active || former.Profile.Text("firstName") != "Former" {
					t.Errorf("the former holder is %+v", former)
				}
				if invited := len(s.Emails()) == 1; invited != (tc.wantError == "") {
					t.Errorf("emails: %v", s.Emails())
				}
			})
		})
	}
}

func TestReplaceKeepsAUserWhoChangedTheirAddress(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		check(t, s.Edit(sandbox.Viewer, ada, `{"email": "ada.eze@clinic.example"}`))
		s.apply(t.Context(), s.plan(t.Context(), s.configs, "ada").changes)
		s.expect(1, true, true)
	})
}

func TestOutageInAReplacementDoesNotForgetTheUser(t *testing.T) {
	for _, fault := range []sandbox.Fault{{Route: sandbox.GetUser, Skip: 1, Reply: sandbox.Outage}, {Route: sandbox.ReactivateUser, Reply: sandbox.Outage}} {
		t.Run(string(fault.Route), func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: sandbox.Readings{AcceptedGone: true, SecondInvitation: true}}, func(t *testing.T, s *scenario) {
				s.hire(sandbox.Accept)
				changes := s.plan(t.Context(), s.configs, "ada").changes
				s.Inject(fault)
				wantText(t, s.apply(t.Context(), changes).errorText(), "no access now", "next apply reactivates")
				s.Heal()
				s.mustApply(s.configs)
				s.expect(1, true, true)
			})
		})
	}
}

func TestDestroyWarnsOfAccessThroughAnotherInvitation(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Reject)
		check(t, s.Add(sandbox.Viewer, ada, "", sandbox.Accept))
		wantText(t, s.mustApply(nil).warnings["ada"], "may still have access", ada)
	})
}

func TestOneUserInBothProducts(t *testing.T) {
	readings := sandbox.Readings{SharedUser: true, DeactivatedListed: true, InviteesListed: true}
	runScenario(t, sandbox.Config{Readings: readings}, func(t *testing.T, s *scenario) {
		s.configs["reports"] = person(ada).text("product", "autoscribe")
		s.hire(sandbox.Expire)
		check(t, s.Trigger(sandbox.AutoScribe, ada, sandbox.Accept))

		// Her sign-in to AutoScribe is no acceptance in Viewer.
		s.mustApply(s.configs)
		s.happen(sandbox.Accept)

		s.parallelism = 1
		wantText(t, s.plan(t.Context(), map[string]object{"ada": person(ada)}).warnings["reports"], "may lock them out of viewer")
		s.mustApply(nil)
		s.expect(3, false, false)
	})
}

func TestReplacementCannotTakeAccessThatAnotherResourceKeeps(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		s.importAll(t.Context(), map[string]*tfprotov6.ImportResourceStateRequest{"heir": {ID: ada}})
		wantText(t, s.plan(t.Context(), map[string]object{"ada": person("bo@clinic.example"), "heir": person(ada)}).errorText(), "would lock them out")
	})
}
