package model

import (
	"fmt"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// These tests cover lock time-outs, repeated requests, missing sign-ins and odd records.

const formerAdmin = `{"level": "admin", "hasDashboardAccess": true}`

func (s *scenario) expectLevel(want string) {
	s.t.Helper()
	if got := s.Person(sandbox.Viewer, ada).Profile.Text("level"); got != want {
		s.t.Fatalf("Ada's level is %s, want %s", got, want)
	}
}

func TestOneLockTimeOutChangesNothing(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true, LockTimeouts: true}}, func(t *testing.T, s *scenario) {
		check(t, s.Add(sandbox.Viewer, ada, "", harness.Lapses["deactivated"]...))
		s.configs["ada"] = person(ada).flag("adopt_existing", true)
		s.mustApply(s.configs)
		s.expect(0, true, true)
		s.mustPlanEmpty(s.configs)
		s.mustApply(nil)
		s.expect(0, false, false)
	})
}

func TestReactivationInDoubtEndsTrackedWithTheProfile(t *testing.T) {
	for name, tc := range map[string]struct {
		repeatSucceeds bool
		fault          sandbox.Fault
		want           string
	}{
		"repeat succeeds":  {true, sandbox.Fault{}, "may have reactivated"},
		"first reply lost": {false, sandbox.Fault{Reply: sandbox.Drop, After: true, Times: 1}, "may have reactivated"},
		"every reply lost": {false, sandbox.Fault{Reply: sandbox.Drop, After: true}, "could not be completed"},
		"no second answer": {false, sandbox.Fault{Reply: sandbox.Outage, Skip: 1}, "may have reactivated"},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true, RepeatSucceeds: tc.repeatSucceeds}}, func(t *testing.T, s *scenario) {
				check(t, s.Add(sandbox.Viewer, ada, formerAdmin, harness.Lapses["deactivated"]...))
				tc.fault.Route = sandbox.ReactivateUser
				s.Inject(tc.fault)
				out := s.tryApply(s.configs)
				wantText(t, out.errors["ada"]+out.warnings["ada"], tc.want)
				s.expect(0, true, true)
				s.expectLevel("member")
			})
		})
	}
}

func TestReactivationInDoubtNeverDeactivates(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{RepeatSucceeds: true}}, func(t *testing.T, s *scenario) {
		check(t, s.Add(sandbox.Viewer, ada, formerAdmin, sandbox.Accept))
		s.Inject(sandbox.Fault{Route: sandbox.UpdateUser, Reply: sandbox.Outage})
		for range 2 {
			wantText(t, s.tryApply(s.configs).errorText(), "their old profile")
			s.expect(0, true, true)
		}
	})
}

func TestUserIsLeftAloneOnceAvaraIsSeenToHideTheDeactivated(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{RepeatSucceeds: true}}, func(t *testing.T, s *scenario) {
		check(t, s.Add(sandbox.Viewer, ada, formerAdmin, sandbox.Accept))
		check(t, s.Add(sandbox.Viewer, "left@clinic.example", "", harness.Lapses["deactivated"]...))
		time.Sleep(time.Hour)
		wantText(t, s.tryApply(s.configs).errorText(), "import {")
		if writes := harness.DescribeWrites(s.TakeRequests()); len(writes) > 0 {
			t.Errorf("the apply wrote %v", writes)
		}
	})
}

func TestDestroyWarnsOfOtherAccessWithoutASignIn(t *testing.T) {
	for i := range 8 {
		readings := sandbox.Readings{NoLoginOnAccept: true, SameUserID: i&1 > 0, AcceptedGone: i&2 > 0, InviteesListed: i&4 > 0}
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: readings}, func(t *testing.T, s *scenario) {
				s.hire()
				if warnings := s.mustApply(nil).warnings["ada"]; warnings != "" {
					t.Errorf("the destroy of a pending invitation warns: %s", warnings)
				}
				s.hire(sandbox.Revoke)
				check(t, s.Add(sandbox.Viewer, ada, "", sandbox.Accept))
				wantText(t, s.mustApply(nil).warnings["ada"], "may still have access", ada)
			})
		})
	}
}

func TestOddRecordBlocksNobodyElse(t *testing.T) {
	const odd = "odd@clinic.example"
	for field, change := range map[string]string{
		"clinicRole": `{"clinicRole": null}`, "level": `{"level": null}`, "canManageStudies": `{"canManageStudies": "yes"}`,
	} {
		for status, events := range map[string][]sandbox.Event{"sent": nil, "accepted": {sandbox.Accept}} {
			t.Run(field+" "+status, func(t *testing.T) {
				runScenario(t, sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true, NullRole: true}}, func(t *testing.T, s *scenario) {
					check(t, s.Add(sandbox.Viewer, odd, "", events...))
					check(t, s.Edit(sandbox.Viewer, odd, change))
					s.configs["odd"] = person(odd)
					out, truth := s.tryApply(s.configs), s.Person(sandbox.Viewer, odd)
					s.expect(1, true, true)
					wantText(t, out.errors["odd"], map[string]string{"sent": truth.InvitationID, "accepted": truth.UserID}[status])
				})
			})
		}
	}
}

func TestOddRecordOfATrackedPerson(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = person(ada).flag("can_manage_studies", true)
		s.hire(sandbox.Accept)
		check(t, s.Edit(sandbox.Viewer, ada, `{"canManageStudies": null}`))
		wantText(t, s.plan(t.Context(), s.configs).warnings["ada"], "cannot be read in full", s.Person(sandbox.Viewer, ada).UserID, "canManageStudies")
		s.mustPlanEmpty(s.configs)
		s.mustApply(nil)
		s.expect(1, false, false)
	})
}

func TestImportNamesValuesThatValidationRefuses(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{NullRole: true}}, func(t *testing.T, s *scenario) {
		check(t, s.Add(sandbox.Viewer, ada, `{"phoneNumber": "5550100"}`, sandbox.Accept))
		wantText(t, s.importAda(&tfprotov6.ImportResourceStateRequest{ID: ada}).warnings["ada"], ada, "phone_number: A phone number needs 10", "clinic_role")
		s.mustApply(s.configs)
		s.mustPlanEmpty(s.configs)
	})
}

func TestForbiddenPointsAtTheProduct(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.Inject(sandbox.Fault{Reply: sandbox.Forbidden})
		wantText(t, s.tryApply(s.configs).errorText(), "may lack the product", `"autoscribe"`, "AVARA_API_KEY")
	})
}

func TestDestroyWithALostReplyLeavesNobodyLockedOut(t *testing.T) {
	for _, name := range []string{"ada", "a"} { // the same resource, or a new one
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true}}, func(t *testing.T, s *scenario) {
				s.parallelism = 1
				s.hire(sandbox.Accept)
				s.Inject(sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Drop, After: true})
				wantText(t, s.tryApply(nil).errorText(), "Access not removed")
				s.Heal()
				s.mustApply(map[string]object{name: person(ada)})
				s.expect(1, true, true)
			})
		})
	}
}
