package model

import (
	"fmt"
	"maps"
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// These tests cover employee_id.

func employee(product, id, firstName string) object {
	return person(ada).text("product", product).text("employee_id", id).text("first_name", firstName)
}

// applyWithoutWrites also expects the next plan to be empty, and returns the first one's warnings.
func (s *scenario) applyWithoutWrites(t *testing.T, configs staff) string {
	t.Helper()
	s.TakeRequests()
	plan := s.plan(t.Context(), configs)
	out := s.apply(t.Context(), plan.changes)
	if writes := harness.DescribeWrites(s.TakeRequests()); plan.failed() || out.failed() || len(writes) > 0 {
		t.Fatalf("writes %v, errors %s%s", writes, plan.errorText(), out.errorText())
	}
	s.mustPlanEmpty(configs)
	return fmt.Sprint(plan.warnings)
}

func TestSettingOrRemovingAnIDWritesNothing(t *testing.T) {
	underEveryReading(t, func(t *testing.T, s *scenario, product string) {
		s.mustApply(s.configs)
		for _, config := range []object{employee(product, "7", "Sam"), employee(product, "8", "Sam"), s.configs["ada"]} {
			s.applyWithoutWrites(t, staff{"ada": config})
		}
	})
}

func TestEmployeeKeepsTheirAccountAtANewAddress(t *testing.T) {
	underEveryReading(t, func(t *testing.T, s *scenario, product string) {
		s.configs["ada"] = employee(product, "7", "Sam")
		s.join(product)
		s.limit(0)
		s.configs["ada"] = s.configs["ada"].text("email", adaMarried)
		s.mustPlanEmpty(s.configs)
		wantText(t, s.applyWithoutWrites(t, s.configs), "still has the old address", ada, adaMarried, "dashboard")
		wantText(t, s.plan(t.Context(), s.configs, "ada").errorText(), "-var max_removals=1 -var max_additions=1")
		wantText(t, s.plan(t.Context(), staff{adaMarried: s.configs["ada"]}).errorText(), movedBlockNeeded)

		// Avara follows while she is on leave.
		s.limit(1)
		s.mustApply(staff{"ada": s.configs["ada"].flag("active", false)})
		s.changeAddress(product, ada, adaMarried)
		s.mustApply(s.configs)
		if warnings := s.applyWithoutWrites(t, s.configs); warnings != "map[]" || s.state["ada"].get("email") != adaMarried {
			t.Errorf("state has %s; warnings %s", s.state["ada"].get("email"), warnings)
		}
		if !s.Person(product, adaMarried).Active || len(s.Emails()) != 1 {
			t.Errorf("she is %+v; emails %v", s.Person(product, adaMarried), s.Emails())
		}
	})
}

func TestNewAddressStartsANewAccountOnlyIfAsked(t *testing.T) {
	for name, tc := range map[string]struct {
		before, after []sandbox.Event // the plan
		replace       []string
		moves         bool
	}{
		"pending":                 {moves: true},
		"expired":                 {before: harness.Lapses["expired"], moves: true},
		"-replace":                {before: accepts, replace: []string{"ada"}, moves: true},
		"accepted since the plan": {after: accepts},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.configs["ada"] = employee(sandbox.Viewer, "7", "Sam")
				s.hire(tc.before...)
				plan := s.plan(t.Context(), staff{"ada": s.configs["ada"].text("email", adaMarried)}, tc.replace...)
				s.happen(tc.after...)
				out := s.apply(t.Context(), plan.changes)
				if old, moved := s.Person(sandbox.Viewer, ada), s.Person(sandbox.Viewer, adaMarried); old.HasAccess() == tc.moves || moved.HasAccess() != tc.moves || out.failed() == tc.moves {
					t.Errorf("the old address has %+v, and the new one %+v\n%s", old, moved, out.errorText())
				}
			})
		})
	}
}

// inEachArrangement runs body with the name of the new ID's resource: the same one, or one that is planned earlier or later.
func inEachArrangement(t *testing.T, body func(t *testing.T, s *scenario, product, name string)) {
	t.Helper()
	for _, name := range []string{"ada", "a", "z"} {
		t.Run(name, func(t *testing.T) {
			underEveryReading(t, func(t *testing.T, s *scenario, product string) {
				s.staleDestroys, s.configs["ada"] = true, employee(product, "C1", "Julia")
				body(t, s, product, name)
			})
		})
	}
}

func TestNewIDWithTheSameNameIsTheSamePerson(t *testing.T) {
	inEachArrangement(t, func(t *testing.T, s *scenario, product, name string) {
		s.mustApply(s.configs)
		id, current := 0, "ada"
		renumber := func(adjust func(object) object, status string) {
			t.Helper()
			s.mustApply(staff{current: adjust(employee(product, s.state[current].get("employee_id"), "Julia"))})
			if id++; name != "ada" {
				name = map[byte]string{'a': "z", 'z': "a"}[name[0]] + fmt.Sprint(id) // so that the order alternates
			}
			s.limit(0)
			renumbered := staff{name: adjust(employee(product, fmt.Sprint(id), "Julia"))}
			// By itself, a create finds a suspended user only if Avara hides the user and keeps their invitation.
			if status == "deactivated" && name != current && (s.readings.AcceptedGone || s.readings.DeactivatedListed) {
				wantText(t, s.plan(t.Context(), renumbered).errorText(), movedBlockNeeded)
				s.state = map[string]instance{name: s.state[current]}
			}
			s.applyWithoutWrites(t, renumbered)
			current = name
			if s.limit(1); s.state[name].get("status") != status {
				t.Fatalf("status %q, want %s", s.state[name].get("status"), status)
			}
		}
		asIs := func(o object) object { return o }
		renumber(asIs, "sent")
		for _, event := range accepts {
			check(t, s.Trigger(product, ada, event))
		}
		renumber(asIs, "accepted")
		renumber(func(o object) object { return o.flag("active", false) }, "deactivated")
		renumber(asIs, "accepted")
		check(t, s.Edit(product, ada, `{"level": "owner"}`))
		renumber(func(o object) object { return o.text("level", "owner") }, "accepted")
		if !s.Person(product, ada).Active || len(s.Emails()) != 1 {
			t.Errorf("she is %+v; emails %v", s.Person(product, ada), s.Emails())
		}
	})
}

func TestNewIDDoesNotEmailSomeoneWhoDeclined(t *testing.T) {
	inEachArrangement(t, func(t *testing.T, s *scenario, product, name string) {
		s.mustApply(s.configs)
		check(t, s.Trigger(product, ada, sandbox.Reject))
		s.applyWithoutWrites(t, staff{name: employee(product, "101", "Julia")})
	})
}

func TestNewIDPassesWithoutTheHalvesMeetingInTheApply(t *testing.T) {
	for _, destroyFirst := range []bool{false, true} {
		t.Run(fmt.Sprint("destroy first: ", destroyFirst), func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.hire()
				changes := s.plan(t.Context(), staff{"101": employee(sandbox.Viewer, "101", "Sam")}).changes
				if s.parallelism = 1; destroyFirst {
					slices.Reverse(changes)
				}
				out := s.apply(t.Context(), changes)
				if writes := harness.DescribeWrites(s.TakeRequests()); out.failed() || len(writes) > 0 || s.state["101"].get("status") != "sent" {
					t.Errorf("writes %v, errors %s", writes, out.errorText())
				}
				s.expect(1, true, true)
			})
		})
	}
}

func (s *scenario) expectJuliaDeactivated(t *testing.T, product string) {
	t.Helper()
	if got := s.Person(product, ada); got.HasAccess() || got.Profile.Text("firstName") != "Julia" || len(s.Emails()) != 1 || len(s.state) > 0 {
		t.Errorf("the account is %+v; emails %v; %d in state", got, s.Emails(), len(s.state))
	}
}

func TestNewIDAndNameIsSomeoneElse(t *testing.T) {
	inEachArrangement(t, func(t *testing.T, s *scenario, product, name string) {
		s.join(product)
		jorge := staff{name: employee(product, "205", "Jorge")}
		s.limit(0)
		wantText(t, s.plan(t.Context(), jorge).errorText(), "-var max_removals=1 -var max_additions=1")
		s.limit(1)
		plan := s.plan(t.Context(), jorge)
		for _, text := range []string{fmt.Sprint(plan.warnings), s.apply(t.Context(), plan.changes).errorText()} {
			wantText(t, text, `"Julia Sample"`, `"Jorge Sample"`, "another email address", "adopt_existing")
		}
		s.expectJuliaDeactivated(t, product)
	})
}

func TestInvitationOfSomeoneElseIsRevokedAndSentAgain(t *testing.T) {
	inEachArrangement(t, func(t *testing.T, s *scenario, product, name string) {
		s.mustApply(s.configs)
		first, jorge := s.Person(product, ada), staff{name: employee(product, "205", "Jorge")}
		s.mustApply(jorge)
		s.mustPlanEmpty(jorge)
		if got := s.Person(product, ada); got.Pending != 1 || got.InvitationID == first.InvitationID || got.Profile.Text("firstName") != "Jorge" || len(s.Emails()) != 2 {
			t.Errorf("the address has %+v; emails %v", got, s.Emails())
		}
	})
}

// A lost apply has invited Jorge, under the user ID of the invitation that Julia declined.
func TestPlanNamesAUserBehindSomeoneElsesInvitation(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true, SameUserID: true, DeactivatedListed: true}}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = employee(sandbox.Viewer, "7", "Julia")
		s.hire(sandbox.Reject)
		before, jorge := maps.Clone(s.state), staff{"ada": employee(sandbox.Viewer, "205", "Jorge")}
		s.mustApply(jorge)
		s.happen(sandbox.Accept, sandbox.Deactivate)
		s.state = before
		wantText(t, fmt.Sprint(s.plan(t.Context(), jorge).warnings), "it reactivates them")
	})
}

func TestCreateTakesOverOnlyAUserOfItsOwnName(t *testing.T) {
	for _, listed := range []bool{false, true} {
		for name, tc := range map[string]struct {
			firstName, lastName string
			adopt, takesOver    bool
		}{
			"a rehire, respelled":            {"JÚLIA", "Married", false, true},
			"another first name":             {"Jorge", "Married", false, false},
			"the name she was invited under": {"Julia", "Sample", false, false},
			"adopt_existing":                 {"Jules", "Married", true, true},
		} {
			t.Run(fmt.Sprint(name, ", listed: ", listed), func(t *testing.T) {
				runScenario(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: listed}}, func(t *testing.T, s *scenario) {
					s.configs["ada"] = employee(sandbox.Viewer, "C1", "Julia")
					s.hire(accepts...)
					s.mustApply(staff{"ada": s.configs["ada"].text("last_name", "Married")})
					s.mustApply(nil)

					config := employee(sandbox.Viewer, "205", tc.firstName).text("last_name", tc.lastName).flag("adopt_existing", tc.adopt).flag("can_manage_studies", true)
					if !tc.takesOver { // Nor does a start date in the future get the account.
						s.mustApply(staff{"new": config.flag("active", false)})
					}
					out := s.tryApply(staff{"new": config})
					got := s.Person(sandbox.Viewer, ada)
					if got.Active != tc.takesOver || got.Profile.Flag("canManageStudies") != tc.takesOver || out.failed() == tc.takesOver || len(s.Emails()) != 1 {
						t.Errorf("the account is %+v\n%s", got, out.errorText())
					}
				})
			})
		}
	}
}

// An invitation to a user's former address could lead to their account.
func TestNewcomerIsNotInvitedAtAUsersFormerAddress(t *testing.T) {
	runScenario(t, sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true, SameUserID: true}}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = employee(sandbox.Viewer, "7", "Julia")
		s.join(sandbox.Viewer)
		s.changeAddress(sandbox.Viewer, ada, adaMarried)
		s.configs["ada"] = s.configs["ada"].text("email", adaMarried)
		s.configs["jorge"] = employee(sandbox.Viewer, "205", "Jorge")
		wantText(t, s.tryApply(s.configs).errorText(), `"Julia Sample"`, `"Jorge Sample"`, "another email address")
		if julia := s.Person(sandbox.Viewer, adaMarried); !julia.Active || julia.Profile.Text("firstName") != "Julia" || len(s.Emails()) != 1 {
			t.Errorf("she is %+v; emails %v", julia, s.Emails())
		}
	})
}

func TestFailedNameCheckNeverLeadsToATakeover(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = employee(sandbox.Viewer, "C1", "Julia")
		s.hire(accepts...)
		s.mustApply(nil)
		namesake := staff{"new": employee(sandbox.Viewer, "205", "Julia").text("last_name", "Other")}
		s.Inject(sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Outage})
		wantText(t, s.tryApply(namesake).errorText(), "could not be deactivated again")
		s.Heal()
		wantText(t, s.tryApply(namesake).errorText(), `"Julia Sample"`, `"Julia Other"`)
		s.expectJuliaDeactivated(t, sandbox.Viewer)
	})
}

func TestUnknownIdentityIsNeverGuessed(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = employee(sandbox.Viewer, "C1", "Julia")
		s.hire(accepts...)
		unknown := tftypes.NewValue(tftypes.String, tftypes.UnknownValue)
		for _, argument := range []string{"employee_id", "first_name"} {
			config := employee(sandbox.Viewer, "205", "Jorge").with(argument, unknown)
			wantText(t, s.plan(t.Context(), staff{"ada": config}).errorText(), argument+" not known yet")
			wantText(t, s.plan(t.Context(), staff{"new": config}).errorText(), movedBlockNeeded, "unknown until apply")
		}
	})
}

func TestNewcomerCannotAdoptAnAccountThatIsKept(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.configs["ada"] = employee(sandbox.Viewer, "7", "Julia")
		s.hire(accepts...)
		julia, jorge := s.configs["ada"].text("email", adaMarried), employee(sandbox.Viewer, "8", "Jorge")
		wantText(t, s.plan(t.Context(), staff{"ada": julia, "new": jorge.flag("adopt_existing", true)}).errorText(), "which another one keeps")
		wantText(t, s.tryApply(staff{"ada": julia, "new": jorge}).errors["new"], `belongs to "Julia Sample"`)
	})
}

func TestNewIDErasesNothingThatIsIgnored(t *testing.T) {
	for status, events := range map[string][]sandbox.Event{"sent": nil, "accepted": accepts} {
		t.Run(status, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.ignored, s.configs["ada"] = []string{"suffix1"}, employee(sandbox.Viewer, "C1", "Julia")
				s.hire(events...)
				check(t, s.Edit(sandbox.Viewer, ada, `{"suffix1": "MD"}`))
				wantText(t, s.applyWithoutWrites(t, staff{"101": employee(sandbox.Viewer, "101", "Julia")}), "already matches")
			})
		})
	}
}
