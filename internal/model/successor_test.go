package model

import (
	"fmt"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// forEachSuccessor runs body after Ada has been deactivated and invited again, outside Terraform.
func forEachSuccessor(t *testing.T, body func(*testing.T, *scenario)) {
	t.Helper()
	for name, tc := range map[string]struct {
		readings sandbox.Readings
		events   []sandbox.Event
	}{
		"pending":               {},
		"pending, same user ID": {readings: sandbox.Readings{SameUserID: true, AcceptedGone: true}},
		"accepted":              {events: []sandbox.Event{sandbox.Accept}},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: tc.readings}, func(t *testing.T, s *scenario) {
				s.parallelism = 1
				s.hire(sandbox.Accept)
				s.happen(sandbox.Deactivate)
				check(t, s.Add(sandbox.Viewer, ada, "", tc.events...))
				body(t, s)
			})
		})
	}
}

func TestRenameTakesOverNewerAccess(t *testing.T) {
	forEachSuccessor(t, func(t *testing.T, s *scenario) {
		renamed := map[string]object{"renamed": person(ada).flag("adopt_existing", true)}
		s.apply(t.Context(), s.mustPlanInParallel(renamed))
		s.mustPlanEmpty(renamed)
		s.mustApply(nil)
		s.expect(1, false, false)
	})
}

func TestReactivationStopsAtNewerAccess(t *testing.T) {
	forEachSuccessor(t, func(t *testing.T, s *scenario) {
		out := s.tryApply(map[string]object{"ada": person(ada).reinviteWhen("deactivated")})
		wantText(t, out.errorText(), "terraform state rm", fmt.Sprintf("id = %q", s.Person(sandbox.Viewer, ada).InvitationID))
		if writes := harness.DescribeWrites(s.TakeRequests()); len(writes) > 0 {
			t.Errorf("the apply wrote %v", writes)
		}
	})
}

func TestFailedSearchForNewerAccessKeepsTheUserInState(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.parallelism = 1
		s.hire(sandbox.Accept, sandbox.Deactivate)
		changes := s.mustPlanInParallel(staff{"renamed": person(ada).reinviteWhen("deactivated")})
		// The first listing is the check of the clinic.
		s.Inject(sandbox.Fault{Route: sandbox.ListInvitations, Reply: sandbox.Outage, Skip: 1})
		wantText(t, s.apply(t.Context(), changes).errorText(), "Cannot give access", "the next apply reactivates them")
		s.expect(1, false, true)
	})
}
