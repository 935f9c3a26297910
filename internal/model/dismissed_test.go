package model

import (
	"fmt"
	"strings"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const (
	dismissedError = "A dismissed person's resource is active: "
	adasNewEmail   = "ada.new@clinic.example"
)

func (s *scenario) dismiss(email string) {
	reasons := map[string]tftypes.Value{email: tftypes.NewValue(tftypes.String, "Dismissed")}
	s.settings = s.settings.with("dismissed", tftypes.NewValue(tftypes.Map{ElementType: tftypes.String}, reasons))
}

func TestResourceOfADismissedUser(t *testing.T) {
	employee := person(ada).text("employee_id", "1")
	for name, tc := range map[string]struct {
		config  object
		refused bool
	}{
		"no change":             {employee, true},
		"held":                  {employee.text("hold", "bad row"), true},
		"active is unknown":     {employee.with("active", tftypes.NewValue(tftypes.Bool, tftypes.UnknownValue)), true},
		"another email address": {employee.text("email", adasNewEmail), true},
		"suspended":             {employee.flag("active", false), false},
		"held and suspended":    {employee.text("hold", "bad row").flag("active", false), false},
		"destroyed":             {nil, false},
		"passes to a hire":      {person("bo@clinic.example").text("employee_id", "2").text("first_name", "Bo").text("last_name", "Berg"), false},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
				s.configs["ada"] = employee
				s.hire(sandbox.Accept)
				s.dismiss(strings.ToUpper(ada))
				if tc.refused {
					wantText(t, s.plan(t.Context(), staff{"ada": tc.config}).errorText(), dismissedError+ada, "Set active = false")
					return
				}
				s.mustApply(staff{"ada": tc.config})
				if s.Person(sandbox.Viewer, ada).HasAccess() {
					t.Error("she still has access")
				}
			})
		})
	}
}

func TestDismissalHoldsAtEachOfAUsersEmailAddresses(t *testing.T) {
	for _, dismissed := range []string{ada, adasNewEmail} {
		for _, configured := range []string{ada, adasNewEmail} {
			t.Run(dismissed+" "+configured, func(t *testing.T) {
				runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
					s.hire(sandbox.Accept)
					check(t, s.Edit(sandbox.Viewer, ada, fmt.Sprintf(`{"email": %q}`, adasNewEmail)))
					configs := staff{"ada": person(configured).text("employee_id", "1")}
					s.mustApply(configs)
					s.dismiss(dismissed)
					wantText(t, s.plan(t.Context(), configs).errorText(), dismissedError+dismissed)
					clear(s.state) // so that a create would take her over
					wantText(t, s.plan(t.Context(), configs).errorText(), dismissedError+dismissed)
				})
			})
		}
	}
}

func TestDismissedPersonIsNotInvitedThroughAnUnknownValue(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		s.dismiss(ada)
		changes := s.mustPlanInParallel(staff{"1": person("bo@clinic.example"), "2": person(ada).unknown("email")})
		changes[1].config = person(ada)
		s.parallelism = 1 // so that the apply has begun to write
		wantText(t, s.apply(t.Context(), changes).errorText(), dismissedError+ada)
		s.expect(1, false, true)
	})
}
