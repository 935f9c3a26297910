package model

import (
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestPlanWarnings(t *testing.T) {
	accept := []sandbox.Event{sandbox.Accept}
	for name, tc := range map[string]struct {
		before, after object
		events        []sandbox.Event
		changes       int
		want          []string
	}{
		"expired":         {person(ada), person(ada), harness.Lapses["expired"], 1, []string{"A new invitation will be sent", ada + " has expired"}},
		"revoked":         {person(ada), person(ada), harness.Lapses["revoked"], 1, []string{"A new invitation will be sent", "was revoked"}},
		"rejected":        {person(ada), person(ada), harness.Lapses["rejected"], 0, []string{"No access", `add "rejected" to reinvite_when`}},
		"deactivated":     {person(ada), person(ada), harness.Lapses["deactivated"], 0, []string{"No access", "has been deactivated"}},
		"left expired":    {person(ada).reinviteWhen(), person(ada).reinviteWhen(), harness.Lapses["expired"], 0, []string{"No access", "has expired"}},
		"reactivation":    {person(ada), person(ada).reinviteWhen("deactivated"), harness.Lapses["deactivated"], 1, []string{"will be reactivated"}},
		"destroy":         {person(ada), nil, accept, 1, []string{"will be deactivated", ada}},
		"pending":         {person(ada), nil, nil, 1, []string{"will be revoked", "deactivated instead"}},
		"new address":     {person(ada), person("eve@clinic.example"), accept, 1, []string{"will be deactivated", ada}},
		"unknown address": {person(ada), person(ada).unknown("email"), accept, 1, []string{"unknown until apply", "-target"}},
		"not an owner":    {person(ada), person(ada).text("level", "owner"), accept, 1, []string{"the apply will fail", "is not one"}},
		"let go":          {person(ada).flag("revoke_access_on_destroy", false), nil, accept, 1, []string{"will keep their access"}},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.configs["ada"] = tc.before
				s.hire(tc.events...)
				plan := s.plan(t.Context(), map[string]object{"ada": tc.after})
				wantText(t, plan.warnings["ada"], tc.want...)
				if plan.failed() || len(plan.changes) != tc.changes {
					t.Errorf("%d changes, want %d\n%s", len(plan.changes), tc.changes, plan.errorText())
				}
			})
		})
	}
}

func TestLapseBetweenPlanAndApplyWarns(t *testing.T) {
	for _, event := range []sandbox.Event{sandbox.Expire, sandbox.Reject, sandbox.Erase} {
		t.Run(string(event), func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.hire()
				plan := s.plan(t.Context(), map[string]object{"ada": person(ada).text("suffix1", "MD")})
				s.happen(event)
				out := s.apply(t.Context(), plan.changes)
				wantText(t, out.warnings["ada"], "Edit saved in state only", ada)
				if writes := harness.DescribeWrites(s.TakeRequests()); out.failed() || len(writes) > 0 || s.state["ada"].get("suffix1") != "MD" {
					t.Errorf("writes %v, errors %v, state %v", writes, out.errors, s.state["ada"].object)
				}
			})
		})
	}
}

func TestAnOwnerDoesNotBlockTheRest(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.configs["leaver"] = person("leaver@clinic.example")
		s.hire(sandbox.Accept)
		check(t, s.Edit(sandbox.Viewer, ada, `{"level": "owner"}`))
		delete(s.configs, "leaver")

		plan := s.plan(t.Context(), s.configs)
		wantText(t, plan.warnings["ada"], "the apply will fail", `set level = "owner"`)
		wantText(t, s.apply(t.Context(), plan.changes).errors["ada"], "is the owner")
		if s.Person(sandbox.Viewer, "leaver@clinic.example").HasAccess() {
			t.Error("the leaver still has access")
		}
	})
}

func TestUnknownReinviteWhenNeverGuesses(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Reject)
		s.configs["ada"] = person(ada).with("reinvite_when", tftypes.NewValue(tftypes.Set{ElementType: tftypes.String}, tftypes.UnknownValue))
		wantText(t, s.plan(t.Context(), s.configs).errorText(), "reinvite_when not known yet")
	})
}

func TestDoubtfulNPIIsAWarning(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		out := newOutcome()
		resp, err := s.start(t.Context(), out).ValidateResourceConfig(t.Context(), &tfprotov6.ValidateResourceConfigRequest{
			TypeName: resourceType, Config: person(ada).text("product", "autoscribe").text("npi_number", "1234567890").encodeResource(),
		})
		if !out.note("ada", resp.Diagnostics, err) {
			t.Error(out.errorText())
		}
		wantText(t, out.warnings["ada"], "Doubtful npi_number")
	})
}

// As after a run that was cut short between an adoption and the destroy of the outgoing instance.
func TestPlanRefusesToDestroyAccessThatAnotherResourceKeeps(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		s.parallelism = 1
		for _, name := range []string{"a planned first", "z planned last"} {
			s.state[name] = s.state["ada"]
			wantText(t, s.plan(t.Context(), s.configs).errorText(), "would lock them out", "terraform state rm")
			delete(s.state, name)
		}
	})
}

// The lists can be read, but the status of this person takes one more request.
func TestPlanSaysThatALookupFailed(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{SharedUser: true, InviteesListed: true}}, func(t *testing.T, s *scenario) {
		check(t, s.Add(sandbox.AutoScribe, ada, "", sandbox.Accept, sandbox.SignIn))
		check(t, s.Add(sandbox.Viewer, ada, "", sandbox.Expire))
		s.Inject(sandbox.Fault{Route: sandbox.GetUser, Reply: sandbox.Outage})
		wantText(t, s.plan(t.Context(), s.configs).warnings["ada"], "Creates not checked", "503")
	})
}

func TestNewViewerResourceWithoutDashboardAccessWarns(t *testing.T) {
	const warning = "may be unable to sign in"
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		leftOut := person(ada).without("has_dashboard_access")
		s.configs["ada"] = leftOut
		s.hire()
		for name, config := range map[string]object{
			"left-out":   leftOut,
			"false":      leftOut.flag("has_dashboard_access", false),
			"true":       leftOut.flag("has_dashboard_access", true),
			"autoscribe": leftOut.text("product", sandbox.AutoScribe),
			"suspended":  leftOut.flag("active", false),
			"held":       leftOut.text("hold", "bad row"),
		} {
			s.configs[name] = config.text("email", name+"@clinic.example")
		}
		plan := s.plan(t.Context(), s.configs)
		for name := range s.configs {
			if got := plan.warnings[name]; strings.Contains(got, warning) != (name == "left-out") {
				t.Errorf("%s has the warnings %q", name, got)
			}
		}
	})
}
