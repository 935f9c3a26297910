package model

import (
	"fmt"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

type staff = map[string]object

// trackEveryStatus tracks one person in each status, and two who have accepted.
func (s *scenario) trackEveryStatus() {
	s.t.Helper()
	histories := maps.Clone(harness.Lapses)
	histories["sent"], histories["accepted"], histories["other"] = nil, []sandbox.Event{sandbox.Accept}, []sandbox.Event{sandbox.Accept}
	clear(s.configs)
	for name := range histories {
		s.configs[name] = person(name + "@clinic.example").reinviteWhen()
	}
	s.mustApply(s.configs)
	for name, events := range histories {
		for _, event := range events {
			check(s.t, s.Trigger(sandbox.Viewer, name+"@clinic.example", event))
		}
	}
}

func TestLimitsCountPeople(t *testing.T) {
	const newcomer = "new@clinic.example"
	for name, tc := range map[string]struct {
		edit                func(staff)
		replace             []string
		removals, additions int
	}{
		"no change":      {edit: func(staff) {}},
		"edit":           {edit: func(c staff) { c["accepted"] = c["accepted"].text("suffix1", "MD") }},
		"destroy of all": {edit: func(c staff) { clear(c) }, removals: 3},
		"suspension of all": {removals: 3, edit: func(c staff) {
			for name := range c {
				c[name] = c[name].flag("active", false)
			}
		}},
		"another address": {edit: func(c staff) { c["accepted"] = person(newcomer) }, removals: 1, additions: 1},
		"unknown address": {edit: func(c staff) { c["new"] = person(newcomer).unknown("email") }, additions: 1},
		"both products": {additions: 1, edit: func(c staff) {
			c["a"], c["b"] = person(newcomer), person(newcomer).text("product", sandbox.AutoScribe)
		}},
		"not started yet":   {edit: func(c staff) { c["new"] = person(newcomer).flag("active", false) }},
		"resend of expired": {edit: func(c staff) { c["expired"] = c["expired"].reinviteWhen("expired") }},
		"return of the lapsed": {additions: 3, edit: func(c staff) {
			for name := range c {
				c[name] = c[name].reinviteWhen("expired", "revoked", "rejected", "deactivated")
			}
		}},
		"replace": {edit: func(staff) {}, replace: []string{"accepted", "expired", "sent", "deactivated"}, additions: 2},
	} {
		for _, parallelism := range []int{1, 10} {
			t.Run(fmt.Sprint(name, ", parallelism ", parallelism), func(t *testing.T) {
				runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
					s.trackEveryStatus()
					tc.edit(s.configs)
					s.parallelism, s.staleDestroys = parallelism, true
					within := s.settings.number("max_removals", tc.removals).number("max_additions", tc.additions)
					for limit, count := range map[string]int{"max_removals": tc.removals, "max_additions": tc.additions} {
						if count == 0 {
							continue
						}
						s.settings = within.number(limit, count-1)
						errs := s.plan(t.Context(), s.configs, tc.replace...).errorText()
						if wantText(t, errs, fmt.Sprintf("-var %s=%d", limit, count)); strings.Count(errs, "The plan exceeds") != 1 {
							t.Errorf("want one error, got %q", errs)
						}
					}
					s.settings = within
					if plan := s.plan(t.Context(), s.configs, tc.replace...); plan.failed() {
						t.Error(plan.errorText())
					}
				})
			})
		}
	}
}

func TestRenameIsNeitherARemovalNorAnAddition(t *testing.T) {
	if testing.Short() {
		t.Skip("it is a long run")
	}
	for _, prefix := range []string{"a", "z"} { // planned before the destroys, and after
		for i, readings := range harness.EveryReading {
			t.Run(fmt.Sprint(prefix, i), func(t *testing.T) {
				runScenario(t, sandbox.Config{Readings: readings}, func(t *testing.T, s *scenario) {
					before := populate(t, s.Sandbox, 30, []sandbox.Event{sandbox.Accept, sandbox.SignIn})
					time.Sleep(time.Second) // for lists that lag
					s.importByEmail(before)
					after := staff{}
					for name, config := range before {
						after[prefix+name] = config
					}
					s.parallelism, s.settings = 2, s.settings.number("max_removals", 0).number("max_additions", 0)
					if errs := s.plan(t.Context(), after).errorText(); prefix == "z" {
						wantText(t, errs, "The keys of 30 people changed")
						return
					} else if errs != "" {
						t.Error(errs)
					}
					delete(after, prefix+staffAddress(7))
					wantText(t, s.plan(t.Context(), after).errorText(), "1 person would lose access, and the limit is 0: "+staffAddress(7))
				})
			})
		}
	}
}

func TestLimitNeverStopsAnApplyHalfway(t *testing.T) {
	for name, tc := range map[string]struct {
		firstRevoked, emails int
	}{
		"exceeded after the first write":  {firstRevoked: 1, emails: 2},
		"exceeded before the first write": {firstRevoked: 0, emails: 0},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				configs := populate(t, s.Sandbox, 3, nil)
				for name := range configs {
					configs[name] = configs[name].flag("adopt_existing", true)
				}
				s.parallelism, s.settings = 1, s.settings.number("max_additions", 0)
				plan := s.plan(t.Context(), configs)

				// These adoptions turn into invitations.
				for i := tc.firstRevoked; i < len(configs); i++ {
					check(t, s.Trigger(sandbox.Viewer, staffAddress(i), sandbox.Revoke))
				}
				if out := s.apply(t.Context(), plan.changes); len(s.Emails()) != tc.emails || out.failed() != (tc.emails == 0) {
					t.Errorf("emails %v, errors %s", s.Emails(), out.errorText())
				}
			})
		})
	}
}

func TestUnknownLimitIsAnError(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.settings = s.settings.with("max_removals", tftypes.NewValue(tftypes.Number, tftypes.UnknownValue))
		wantText(t, s.plan(t.Context(), s.configs).errorText(), "max_removals not known yet")
	})
}

func TestUserWhoOnlyLooksPendingCountsAsAnAddition(t *testing.T) {
	readings := sandbox.Readings{DeactivatedListed: true, AcceptedGone: true, NoLoginOnAccept: true}
	runScenario(t, sandbox.Config{Readings: readings}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		s.mustApply(nil)
		// Her user is so new that its invitation could still be listed. Later, a create reactivates her.
		wantText(t, s.plan(t.Context(), s.configs).warnings["ada"], "seems to have a new invitation")
		s.limit(0)
		wantText(t, s.plan(t.Context(), s.configs).errorText(), "exceeds max_additions", "the limit is 0", ada)
	})
}

func TestNewKeyAfterAnUnconfirmedSuspensionCountsAsAnAddition(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true}}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		s.Inject(sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Drop, After: true})
		wantText(t, s.tryApply(nil).errorText(), ada)
		s.Heal()
		renamed := staff{"z": person(ada)}
		s.limit(0)
		wantText(t, s.plan(t.Context(), renamed).errorText(), "exceeds max_additions", "the limit is 0", ada)
		s.limit(1)
		s.mustApply(renamed)
		s.expect(1, true, true)
	})
}
