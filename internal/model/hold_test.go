package model

import (
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const problem = "row 7: The row has no address."

// held is a resource as roster leaves it for a row of which nothing is certain.
func held(product string) object {
	return person("").text("product", product).text("first_name", "").text("last_name", "").text("clinic_role", "").text("hold", problem)
}

// applyHeld expects a warning in each plan, no write, and then no change.
func (s *scenario) applyHeld(t *testing.T, config object) {
	t.Helper()
	s.TakeRequests()
	s.configs["ada"] = config
	wantText(t, s.plan(t.Context(), s.configs).warnings["ada"], "on hold", problem)
	s.mustApply(s.configs)
	s.mustPlanEmpty(s.configs)
	wantText(t, s.plan(t.Context(), s.configs).warnings["ada"], "on hold", problem)
	if writes := harness.DescribeWrites(s.TakeRequests()); len(writes) > 0 {
		t.Fatalf("a held person got %v", writes)
	}
}

func TestHeldHireIsInvitedOnceCleared(t *testing.T) {
	underEveryReading(t, func(t *testing.T, s *scenario, product string) {
		cleared := s.configs["ada"].reinviteWhen()
		for _, config := range []object{held(product), held(product).text("email", ada)} {
			clear(s.state)
			if s.applyHeld(t, config); s.state["ada"].get("status") != "uninvited" {
				t.Fatalf("status %q", s.state["ada"].get("status"))
			}
		}
		s.configs["ada"] = cleared
		s.limit(0)
		wantText(t, s.plan(t.Context(), s.configs).errorText(), "max_additions=1")
		s.limit(1)
		s.setActive(true, "sent", 1)
	})
}

func TestHeldPersonGetsNothingNew(t *testing.T) {
	for status, tc := range map[string]struct {
		events []sandbox.Event
		emails int
	}{"sent": {nil, 1}, "accepted": {accepts, 1}, "expired": {harness.Lapses["expired"], 2}, "deactivated": {harness.Lapses["deactivated"], 1}} {
		t.Run(status, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				before := person(ada).text("middle_name", "Lee").reinviteWhen("expired", "deactivated")
				s.configs["ada"] = before
				s.hire(tc.events...)
				s.applyHeld(t, held(sandbox.AutoScribe).text("suffix1", "MD").flag("can_manage_studies", true).reinviteWhen("expired", "deactivated"))
				if got := s.state["ada"]; got.get("email") != ada || got.get("status") != status {
					t.Errorf("state has %q, %s", got.get("email"), got.get("status"))
				}

				// State already has these two, so the plan shows them in a warning.
				s.configs["ada"] = before.without("middle_name").text("suffix1", "MD")
				if len(tc.events) == 0 {
					wantText(t, s.plan(t.Context(), s.configs).warnings["ada"], "middle_name = null", `suffix1 = "MD"`)
				}
				s.mustApply(s.configs)
				s.mustPlanEmpty(s.configs)
				s.expect(tc.emails, true, true)
				if got := s.Person(sandbox.Viewer, ada).Profile; got.Text("middleName") != "" || got.Text("suffix1") != "MD" || got.Flag("canManageStudies") {
					t.Errorf("once cleared, Avara has %s", got)
				}
			})
		})
	}
}

func TestHoldNeverDelaysTheEndOfAccess(t *testing.T) {
	underEveryReading(t, func(t *testing.T, s *scenario, product string) {
		cleared := s.configs["ada"]
		s.join(product)
		s.mustApply(staff{"ada": held(product).flag("active", false)})
		if s.Person(product, ada).HasAccess() {
			t.Fatal("the suspension was held")
		}
		s.applyHeld(t, held(product))
		s.configs["ada"] = cleared
		s.setActive(true, "accepted", 1)

		s.applyHeld(t, held(product))
		if s.mustApply(nil); s.Person(product, ada).HasAccess() {
			t.Error("the destroy was held")
		}
	})
}

func TestHeldRowWithANewKeyKeepsItsAccess(t *testing.T) {
	for status, events := range map[string][]sandbox.Event{"sent": nil, "accepted": accepts} {
		t.Run(status, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				mended := employee(sandbox.Viewer, "7", "Sam")
				s.configs["ada"] = mended
				s.hire(events...)
				s.limit(0)
				lostID := mended.text("employee_id", ada).text("last_name", "").text("clinic_role", "").text("hold", problem)
				wantText(t, s.applyWithoutWrites(t, staff{ada: lostID}), "They keep their access")
				s.applyWithoutWrites(t, staff{"ada": mended})

				// With an ID of its own, a row that has half a name could be a newcomer's.
				s.limit(1)
				wantText(t, s.plan(t.Context(), staff{"new": lostID.text("employee_id", "8")}).errorText(), movedBlockNeeded)

				// A held newcomer does not keep the address's former holder in.
				s.mustApply(staff{"new": lostID.text("employee_id", "8").text("first_name", "Jorge")})
				s.expect(1, false, true)
			})
		})
	}
}

func TestContractorKeepsAccessThroughOverlappingRows(t *testing.T) {
	for status, events := range map[string][]sandbox.Event{"sent": nil, "accepted": accepts} {
		t.Run(status, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				contractor, hired := employee(sandbox.Viewer, "C1", "Sam"), employee(sandbox.Viewer, "205", "Sam")
				hold := func(o object) object { return o.text("clinic_role", "").text("hold", problem) }
				s.configs["ada"] = contractor
				s.hire(events...)
				s.applyWithoutWrites(t, staff{"ada": hold(contractor).text("email", ""), "205": hold(hired).text("email", "")})
				s.applyWithoutWrites(t, staff{"205": hold(hired)})
				s.applyWithoutWrites(t, staff{"205": hired})
				s.expect(1, true, true)
			})
		})
	}
}

func TestHeldReturnDoesNotSuspendAgain(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		s.setActive(false, "deactivated", 1)
		s.happen(sandbox.Reactivate)
		s.applyHeld(t, held(sandbox.Viewer))
		s.expect(1, true, true)
	})
}

func TestTwoHeldRowsMayShareAnAddress(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		s.configs["twin"] = held(sandbox.Viewer).text("email", ada).flag("adopt_existing", true)
		s.applyHeld(t, s.configs["twin"])
	})
}

func TestHoldRefusesWhatItCannotPlan(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.hire(sandbox.Accept)
		wantText(t, s.plan(t.Context(), staff{"ada": held(sandbox.Viewer)}, "ada").errorText(), "cannot be replaced", problem)

		unknown := person(ada).with("hold", tftypes.NewValue(tftypes.String, tftypes.UnknownValue))
		if plan := s.plan(t.Context(), staff{"ada": unknown}); plan.failed() {
			t.Errorf("nothing is due, but: %s", plan.errorText())
		}
		wantText(t, s.plan(t.Context(), staff{"ada": unknown.text("suffix1", "MD")}).errorText(), "hold not known yet")
		wantText(t, s.plan(t.Context(), staff{"renamed": unknown}).errorText(), movedBlockNeeded, "unknown until apply")
	})
}

func TestOnlyAHoldSuspendsValidation(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		for hold, want := range map[string][]string{problem: nil, "": {"Invalid email", "Invalid first_name", "Invalid last_name", "Invalid clinic_role"}} {
			resp := must(s.start(t.Context(), newOutcome()).ValidateResourceConfig(t.Context(), &tfprotov6.ValidateResourceConfigRequest{
				TypeName: resourceType, Config: held(sandbox.Viewer).text("hold", hold).encodeResource(),
			}))
			var got []string
			for _, diagnostic := range resp.Diagnostics {
				got = append(got, diagnostic.Summary)
			}
			if !slices.Equal(got, want) {
				t.Errorf("hold = %q gives %q", hold, got)
			}
		}
	})
}
