package model

import (
	"context"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var slowLists = sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true, ListDelay: 25 * time.Second}}

func TestUnclearInviteSendsOneEmail(t *testing.T) {
	for name, reply := range map[string]http.HandlerFunc{
		"drop": sandbox.Drop, "time-out": sandbox.Hang, "503": sandbox.Outage, "408": sandbox.Respond(408, ""),
		"broken body": sandbox.BreakOff, "login page": sandbox.LoginPage, "no fields": sandbox.EmptyObject,
		"told to retry": sandbox.Respond(500, "", "X-Should-Retry", "true"),
	} {
		for when, after := range map[string]bool{"before": false, "after": true} {
			t.Run(name+" "+when, func(t *testing.T) {
				runScenario(t, slowLists, func(_ *testing.T, s *scenario) {
					s.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: reply, After: after, Times: 1})
					s.mustApply(s.configs)
					s.expect(1, true, true)
					s.mustPlanEmpty(s.configs)
				})
			})
		}
	}
}

func TestInviteIsResentNoMoreThanAllowed(t *testing.T) {
	for name, tc := range map[string]struct {
		reply http.HandlerFunc
		want  int
	}{
		"max_retries":    {sandbox.Outage, 3},
		"x-should-retry": {sandbox.Respond(500, "", "X-Should-Retry", "false"), 1},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.settings = s.settings.number("max_retries", 2)
				s.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: tc.reply})
				wantText(t, s.tryApply(s.configs).errorText(), "HTTP 50")
				if got := len(harness.DescribeWrites(s.TakeRequests())); got != tc.want {
					t.Errorf("%d invites, want %d", got, tc.want)
				}
			})
		})
	}
}

func TestInterruptedInviteIsTrackedAndUntainted(t *testing.T) {
	config := slowLists
	config.Latency = time.Second
	runScenario(t, config, func(t *testing.T, s *scenario) {
		plan := s.plan(t.Context(), s.configs)
		// Two lists come first, so this falls while the invite is on its way.
		ctx, cancel := context.WithCancel(t.Context())
		time.AfterFunc(2500*time.Millisecond, cancel)
		out := s.apply(ctx, plan.changes)
		wantText(t, out.warnings["ada"], "ID not known yet")
		if out.failed() || s.state["ada"].tainted {
			t.Fatalf("errors: %s", out.errorText())
		}
		s.mustPlanEmpty(s.configs)
		if got, want := s.state["ada"].get("id"), s.Person(sandbox.Viewer, ada).InvitationID; got != want {
			t.Errorf("id = %q, want %q", got, want)
		}
	})
}

func TestUnlistedInvitationIsNotTakenForAnAcceptance(t *testing.T) {
	config := slowLists
	config.InviteesListed = true
	runScenario(t, config, func(t *testing.T, s *scenario) {
		s.Inject(sandbox.Fault{Route: sandbox.ListInvitations, Reply: sandbox.Forbidden, Skip: surveys, Times: 1})
		s.mustApply(s.configs)
		clear(s.state) // as after a hard kill
		s.mustApply(map[string]object{"ada": person(ada).flag("adopt_existing", true)})
		if got := s.state["ada"].get("status"); got != "sent" {
			t.Errorf("status = %q", got)
		}
		s.expect(1, true, true)
	})
}

func TestFieldIgnoredOnInviteWarnsAndDoesNotTaint(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = person(ada).text("suffix1", "MD")
		s.Inject(sandbox.Fault{Route: sandbox.Invite, IgnoreField: "suffix1"})
		wantText(t, s.mustApply(s.configs).warnings["ada"], "did not store suffix1")
		s.mustApply(s.configs)
		if got, want := harness.DescribeWrites(s.TakeRequests()), []string{harness.Invite, harness.PatchInvitation + `{"suffix1":"MD"}`}; !slices.Equal(got, want) {
			t.Errorf("writes = %q", got)
		}
	})
}

func TestGoneNeedsProof(t *testing.T) {
	notFound := sandbox.Respond(404, `{"message":"not found"}`)
	for name, faults := range map[string][]sandbox.Fault{
		"401":          {{Reply: sandbox.Respond(401, "")}},
		"403":          {{Reply: sandbox.Forbidden}},
		"503":          {{Reply: sandbox.Outage}},
		"proxy 404":    {{Reply: sandbox.ProxyNotFound}},
		"JSON 404":     {{Reply: notFound}},
		"login page":   {{Reply: sandbox.LoginPage}},
		"no fields":    {{Reply: sandbox.EmptyObject}},
		"half of list": {{Reply: notFound, Times: 1}, {Reply: sandbox.BreakOff}},
	} {
		for status, events := range map[string][]sandbox.Event{"sent": nil, "accepted": {sandbox.Accept}} {
			t.Run(name+" "+status, func(t *testing.T) {
				runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
					s.hire(events...)
					s.Inject(faults...)
					wantText(t, s.plan(t.Context(), s.configs).errorText(), "Cannot refresh")
					s.Inject(faults...)
					wantText(t, s.apply(t.Context(), []change{{name: "ada", destroy: true}}).errorText(), "Access not removed")
					s.expect(1, true, true)
				})
			})
		}
	}
}

func TestStray404IsCheckedAgainstTheList(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		check(t, s.Edit(sandbox.Viewer, ada, `{"email": "ada.eze@clinic.example"}`))
		s.Inject(sandbox.Fault{Route: sandbox.GetUser, Reply: sandbox.ProxyNotFound})
		s.mustApply(nil)
		s.expect(1, false, false)
	})
}

func TestRotatedKey(t *testing.T) {
	for name, tc := range map[string]struct {
		acceptedGone bool
		want         string
	}{
		"an invitation names the clinic": {false, ""},
		"nothing names the clinic":       {true, "nothing shows that it leads to the same clinic"},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: sandbox.Readings{AcceptedGone: tc.acceptedGone}}, func(t *testing.T, s *scenario) {
				s.hire(sandbox.Accept)
				s.happen(sandbox.Deactivate)
				s.settings = s.settings.text("api_key", "sk_rotated")
				s.transport = roundTripper(func(r *http.Request) (*http.Response, error) {
					r.Header.Set("Authorization", "Bearer "+sandbox.DefaultKey)
					return s.RoundTrip(r)
				})
				got := s.plan(t.Context(), s.configs).errorText()
				if deactivated := s.state["ada"].get("status") == "deactivated"; !strings.Contains(got, tc.want) || deactivated != (tc.want == "") {
					t.Errorf("errors %q, deactivated %t", got, deactivated)
				}
			})
		})
	}
}

func TestUnconfirmedRemovalKeepsThePerson(t *testing.T) {
	for name, reply := range map[string]http.HandlerFunc{
		"success false": sandbox.Decline, "404": sandbox.ProxyNotFound, "503": sandbox.Outage, "no fields": sandbox.EmptyObject,
	} {
		for route, events := range map[sandbox.Route][]sandbox.Event{sandbox.RevokeInvitation: nil, sandbox.DeactivateUser: {sandbox.Accept}} {
			t.Run(name+" "+string(route), func(t *testing.T) {
				runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
					s.hire(events...)
					s.Inject(sandbox.Fault{Route: route, Reply: reply})
					wantText(t, s.tryApply(nil).errorText(), "Access not removed", ada)
					s.expect(1, true, true)

					// A lost reply is no failure once the record shows the effect.
					s.Heal()
					s.Inject(sandbox.Fault{Route: route, Reply: sandbox.Drop, After: true, Times: 1})
					s.mustApply(nil)
					s.expect(1, false, false)
				})
			})
		}
	}
}

func TestAcceptanceJustBeforeTheWrite(t *testing.T) {
	const doctorPatch = `{"clinicRole":"Doctor"}`
	for name, tc := range map[string]struct {
		config object
		want   []string
	}{
		"edit":    {person(ada).text("clinic_role", "Doctor"), []string{harness.PatchInvitation + doctorPatch, harness.PatchUser + doctorPatch}},
		"destroy": {nil, []string{harness.Revoke, harness.Deactivate}},
	} {
		t.Run(name, func(t *testing.T) {
			// A 409 would be retried as a lock time-out.
			runScenario(t, sandbox.Config{Readings: sandbox.Readings{RefusalStatus: http.StatusBadRequest}}, func(t *testing.T, s *scenario) {
				s.hire()
				s.transport = roundTripper(func(r *http.Request) (*http.Response, error) {
					if r.Method != http.MethodGet && s.Person(sandbox.Viewer, ada).Pending > 0 {
						s.happen(sandbox.Accept)
					}
					return s.RoundTrip(r)
				})
				s.mustApply(map[string]object{"ada": tc.config})
				if got := harness.DescribeWrites(s.TakeRequests()); !slices.Equal(got, tc.want) {
					t.Errorf("writes = %q", got)
				}
			})
		})
	}
}

func TestRenameInEitherOrder(t *testing.T) {
	for name, tc := range map[string]struct {
		createFirst, adopt bool
		wantError          string
	}{
		"destroy first":          {false, false, ""},
		"create first, adopting": {true, true, ""},
		"create first":           {true, false, "add a moved block"},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: sandbox.Readings{AcceptedGone: true}}, func(t *testing.T, s *scenario) {
				s.hire(sandbox.Accept)
				s.parallelism = 1
				changes := s.mustPlanInParallel(staff{"renamed": person(ada).flag("adopt_existing", tc.adopt)})
				if tc.createFirst {
					slices.Reverse(changes)
				}
				out := s.apply(t.Context(), changes)
				if wantText(t, out.errorText(), tc.wantError); out.failed() != (tc.wantError != "") {
					t.Errorf("errors: %q", out.errorText())
				}
				s.expect(1, true, true)
			})
		})
	}
}

func TestFailedUndoKeepsThePersonInState(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		check(t, s.Add(sandbox.Viewer, ada, `{"canManageStudies": true}`, sandbox.Accept, sandbox.Deactivate))
		s.Inject(sandbox.Fault{Route: sandbox.UpdateUser, Reply: sandbox.Outage}, sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Outage})
		wantText(t, s.tryApply(s.configs).errorText(), "could not be deactivated again", "old permissions")
		s.expect(0, true, true)
	})
}

func TestEditBeforeTheIDIsKnownStillIgnoresOlderInvitations(t *testing.T) {
	readings := sandbox.Readings{SameUserID: true, AcceptedGone: true, SharedUser: true, ListDelay: 20 * time.Second}
	runScenario(t, sandbox.Config{Readings: readings}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Revoke)
		ctx, interrupt := context.WithCancel(t.Context())
		defer interrupt()
		s.transport = roundTripper(func(r *http.Request) (*http.Response, error) {
			if len(s.Emails()) == 2 {
				interrupt()
			}
			return s.RoundTrip(r)
		})
		s.apply(ctx, s.plan(t.Context(), s.configs).changes)
		if s.transport = s.Sandbox; s.state["ada"].get("status") != "sent" || s.state["ada"].get("id") != "" {
			t.Fatalf("want a pending person with no ID, got %v", s.state["ada"].object)
		}

		s.happen(sandbox.Accept)
		s.configs["ada"] = person(ada).text("suffix1", "MD")
		s.skipRefresh = true
		s.mustApply(s.configs)
		s.skipRefresh = false
		s.mustPlanEmpty(s.configs)
		if got := s.state["ada"].get("status"); got != "accepted" {
			t.Errorf("status %q", got)
		}
	})
}

func TestUnfinishedReactivationIsNotTakenForALockOut(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true}}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = person(ada).flag("adopt_existing", true)
		s.hire(sandbox.Accept)
		s.Inject(sandbox.Fault{Route: sandbox.ReactivateUser, Reply: sandbox.EmptyObject, Times: 1})
		wantText(t, s.apply(t.Context(), s.plan(t.Context(), s.configs, "ada").changes).errorText(), "could not be completed")
		s.createFirst = true
		s.mustApply(s.configs)
		s.expect(1, true, true)
	})
}
