package model

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// A plan's verdict must not depend on how fast Avara answers.

var accepts = []sandbox.Event{sandbox.Accept, sandbox.SignIn}

// atEachSpeed runs body with a function that slows Avara down.
func atEachSpeed(t *testing.T, body func(t *testing.T, s *scenario, slowDown func())) {
	t.Helper()
	throttle := sandbox.Respond(http.StatusTooManyRequests, "{}", "Retry-After", "4")
	for name, slowDown := range map[string]func(*scenario){
		"fast":      func(*scenario) {},
		"throttled": func(s *scenario) { s.Inject(sandbox.Fault{Reply: throttle, Times: 1}) },
		"latency":   func(s *scenario) { s.SetLatency(3200 * time.Millisecond) },
		"paced": func(s *scenario) {
			s.settings = s.settings.with("requests_per_second", tftypes.NewValue(tftypes.Number, 0.5))
		},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.staleDestroys = true
				body(t, s, func() { slowDown(s) })
			})
		})
	}
}

// track applies so many people, to each of whom the events then happen.
func (s *scenario) track(count int, events ...sandbox.Event) {
	s.t.Helper()
	clear(s.configs)
	for i := range count {
		s.configs[staffAddress(i)] = person(staffAddress(i))
	}
	s.mustApply(s.configs)
	s.happenToAll(count, events...)
}

func (s *scenario) happenToAll(count int, events ...sandbox.Event) {
	s.t.Helper()
	for i := range count {
		for _, event := range events {
			check(s.t, s.Trigger(sandbox.Viewer, staffAddress(i), event))
		}
	}
}

func (s *scenario) limit(most int) {
	s.settings = s.settings.number("max_removals", most).number("max_additions", most)
}

func TestResendsAndFutureStartersNeverHoldUpALeaver(t *testing.T) {
	atEachSpeed(t, func(t *testing.T, s *scenario, slowDown func()) {
		s.track(6)
		s.happenToAll(5, sandbox.Expire)
		delete(s.configs, staffAddress(5))
		for i := 10; i < 15; i++ {
			s.configs[staffAddress(i)] = person(staffAddress(i)).flag("active", false).flag("adopt_existing", true)
		}
		s.limit(3)
		slowDown()
		plan := s.plan(t.Context(), s.configs)
		slowDown()
		if out := s.apply(t.Context(), plan.changes); plan.failed() || out.failed() || len(s.Emails()) != 11 || s.Person(sandbox.Viewer, staffAddress(5)).HasAccess() {
			t.Errorf("%d emails, and the errors %s%s", len(s.Emails()), plan.errorText(), out.errorText())
		}
	})
}

func TestEndingAccessAtAManagedUsersNewAddressIsRefused(t *testing.T) {
	const changed = "ada.eze@clinic.example"
	setUp := func(s *scenario) {
		s.hire(sandbox.Accept)
		check(s.t, s.Edit(sandbox.Viewer, ada, `{"email": "`+changed+`"}`))
		s.configs["a stranger"] = person(changed).flag("active", false).flag("adopt_existing", true)
	}
	atEachSpeed(t, func(t *testing.T, s *scenario, slowDown func()) {
		setUp(s)
		slowDown()
		wantText(t, s.tryApply(s.configs).errorText(), "would lock them out")
	})
	t.Run("outage", func(t *testing.T) {
		runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
			setUp(s)
			s.Inject(sandbox.Fault{Route: sandbox.ListInvitations, Reply: sandbox.Outage})
			wantText(t, s.plan(t.Context(), s.configs).errorText(), "Cannot check whose access", "HTTP 503")
			s.Heal()
			s.configs["a stranger"] = s.configs["a stranger"].unknown("email")
			wantText(t, s.plan(t.Context(), s.configs).errorText(), "Cannot check whose access", "unknown until apply")
		})
	})
}

func TestUsersWhomTheDashboardReactivatedCountAsRemovals(t *testing.T) {
	atEachSpeed(t, func(t *testing.T, s *scenario, slowDown func()) {
		s.track(5, sandbox.Accept, sandbox.Deactivate)
		s.plan(t.Context(), s.configs)
		s.happenToAll(5, sandbox.Reactivate)
		s.limit(3)
		s.skipRefresh = true
		slowDown()
		wantText(t, s.plan(t.Context(), nil).errorText(), "The plan exceeds max_removals", "5 people")
	})
}

func TestOutageIsBlamedAndNotTheLimit(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.track(5, sandbox.Expire)
		s.plan(t.Context(), s.configs)
		s.limit(3)
		s.skipRefresh = true
		s.Inject(sandbox.Fault{Reply: sandbox.Outage})
		for limit, configs := range map[string]staff{"max_additions": s.configs, "max_removals": nil} {
			errs := s.plan(t.Context(), configs).errorText()
			if wantText(t, errs, "Cannot check "+limit, "HTTP 503"); strings.Contains(errs, "-var") {
				t.Errorf("the error advises raising the limit: %s", errs)
			}
		}
		s.limit(5)
		if plan := s.plan(t.Context(), s.configs); plan.failed() {
			t.Errorf("the worst case is within the limits: %s", plan.errorText())
		}
	})
}

func TestUnknownValueCountsAsTheWorseOutcome(t *testing.T) {
	unknownFlag := tftypes.NewValue(tftypes.Bool, tftypes.UnknownValue)
	for name, tc := range map[string]struct {
		tracked bool
		edit    func(object) object
		want    string
	}{
		"active, adopting": {false, func(o object) object { return o.flag("adopt_existing", true).with("active", unknownFlag) }, "max_removals=8"},
		"active, renamed":  {true, func(o object) object { return o.with("active", unknownFlag) }, movedBlockNeeded},
		"adopt, suspended": {false, func(o object) object { return o.flag("active", false).with("adopt_existing", unknownFlag) }, "max_removals=8"},
		"adopt, active":    {false, func(o object) object { return o.with("adopt_existing", unknownFlag) }, "max_additions=8"},
		"email, renamed":   {true, func(o object) object { return o.unknown("email") }, movedBlockNeeded},
		"product, renamed": {true, func(o object) object { return o.unknown("product") }, movedBlockNeeded},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				configs, edited := populate(t, s.Sandbox, 8, accepts), staff{}
				if tc.tracked {
					s.importByEmail(configs)
				}
				for name, config := range configs {
					edited["new "+name] = tc.edit(config)
				}
				s.limit(3)
				wantText(t, s.plan(t.Context(), edited).errorText(), tc.want, "unknown until apply")
			})
		})
	}
}

func TestOnlyATrackedInvitationIsResentUncounted(t *testing.T) {
	t.Run("untracked", func(t *testing.T) {
		runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
			s.limit(3)
			wantText(t, s.plan(t.Context(), populate(t, s.Sandbox, 8, []sandbox.Event{sandbox.Expire})).errorText(), "max_additions=8")
		})
	})
	for event, want := range map[sandbox.Event]string{sandbox.Expire: "-var max_additions=4", sandbox.Accept: "-var max_removals=4 -var max_additions=4"} {
		t.Run("to another address under ignore_changes, after "+string(event), func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.track(4, event)
				var replace []string
				for name := range s.configs {
					if s.configs[name] = person("new." + name); event == sandbox.Accept {
						replace = append(replace, name)
					}
				}
				s.limit(3)
				s.ignored = []string{"email"}
				wantText(t, s.plan(t.Context(), s.configs, replace...).errorText(), want, "new."+staffAddress(0))
			})
		})
	}
}

func TestLimitErrorNamesFiftyPeople(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		clear(s.configs)
		for i := range 52 {
			s.configs[fmt.Sprint(i)] = person(staffAddress(i))
		}
		s.limit(3)
		wantText(t, s.plan(t.Context(), s.configs).errorText(), staffAddress(49)+" and 2 more")
	})
}
