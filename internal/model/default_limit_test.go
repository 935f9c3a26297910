package model

import (
	"fmt"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// trackUsers fills a product with users and then invitees, and tracks them all.
func (s *scenario) trackUsers(users, invitees int) {
	s.t.Helper()
	s.configs = populate(s.t, s.Sandbox, users+invitees, nil)
	for i := range users {
		check(s.t, s.Trigger(sandbox.Viewer, staffAddress(i), sandbox.Accept))
	}
	s.importByEmail(s.configs)
}

// waysToEndAccess has each change of configuration that deactivates a user.
var waysToEndAccess = map[string]func(s *scenario, name string){
	"destroy":    func(s *scenario, name string) { delete(s.configs, name) },
	"suspension": func(s *scenario, name string) { s.configs[name] = s.configs[name].flag("active", false) },
	"new email":  func(s *scenario, name string) { s.configs[name] = person("other." + name) },
	"create": func(s *scenario, name string) {
		delete(s.state, name)
		s.configs[name] = s.configs[name].flag("active", false).flag("adopt_existing", true)
	},
}

func TestDefaultLimit(t *testing.T) {
	for _, tc := range []struct{ users, invitees, most int }{{20, 0, 5}, {79, 30, 7}} {
		for way, endAccess := range waysToEndAccess {
			t.Run(fmt.Sprint(way, " among ", tc.users), func(t *testing.T) {
				runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
					s.trackUsers(tc.users, tc.invitees)
					for i := range tc.most {
						endAccess(s, staffAddress(i))
					}
					for i := range tc.invitees {
						endAccess(s, staffAddress(tc.users+i))
					}
					s.mustPlanInParallel(s.configs)

					endAccess(s, staffAddress(tc.most))
					enough := tc.most + 1 + tc.invitees
					wantText(t, s.plan(t.Context(), s.configs).errorText(), staffAddress(tc.most), fmt.Sprintf("AVARA_MAX_REMOVALS=%d\n", enough),
						fmt.Sprintf("At least %d people would lose access to Viewer, and the limit is %d", tc.most+1, tc.most))

					// A saved plan needs the raised limit no longer.
					s.settings = s.settings.number("max_removals", enough)
					changes := s.mustPlanInParallel(s.configs)
					s.settings = s.settings.without("max_removals")
					if out := s.apply(t.Context(), changes); out.failed() {
						t.Error(out.errorText())
					}
				})
			})
		}
	}
}

func TestEachProductHasItsOwnDefaultLimit(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.trackUsers(80, 0)
		for i := range 6 {
			check(t, s.Add(sandbox.AutoScribe, staffAddress(i), "", sandbox.Accept))
			s.configs[fmt.Sprint("scribe", i)] = person(staffAddress(i)).text("product", sandbox.AutoScribe).flag("adopt_existing", true).flag("active", false)
			delete(s.configs, staffAddress(10+i))
		}
		errs := s.plan(t.Context(), s.configs).errorText()
		wantText(t, errs, "At least 6 people would lose access to AutoScribe, and the limit is 5", "AVARA_MAX_REMOVALS=12")
		if strings.Contains(errs, "Viewer") {
			t.Errorf("Viewer is within its limit: %s", errs)
		}
	})
}

func TestDefaultLimitReadsTheListsOnlyAboveFive(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.trackUsers(80, 0)
		s.skipRefresh = true
		for i := range 5 {
			waysToEndAccess["suspension"](s, staffAddress(i))
		}
		s.TakeRequests()
		s.mustPlanInParallel(s.configs)
		s.expectRequests("a plan of 5 deactivations", 0)

		waysToEndAccess["suspension"](s, staffAddress(5))
		s.mustPlanInParallel(s.configs)
		s.Inject(sandbox.Fault{Route: sandbox.ListUsers, Reply: sandbox.Outage})
		wantText(t, s.plan(t.Context(), s.configs).errorText(), "Cannot check max_removals", "could not read from Avara")
	})
}
