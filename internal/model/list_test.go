package model

import (
	"context"
	"fmt"
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func (e *engine) list(config object, limit int64) (displayNames []string, out *outcome) {
	ctx := context.Background()
	out = newOutcome()
	server, _ := e.start(ctx, out).(tfprotov6.ListResourceServer)
	stream := must(server.ListResource(ctx, &tfprotov6.ListResourceRequest{
		TypeName: resourceType, Config: config.encode(schemas().ListResourceSchemas[resourceType]), IncludeResource: true, Limit: limit,
	}))
	for result := range stream.Results {
		if out.note("list", result.Diagnostics, nil); result.Resource == nil {
			continue
		}
		if identity := decodeObject(result.Identity.IdentityData, identityType); identity.get("user_id") != decodeResource(result.Resource).get("user_id") {
			e.t.Fatalf("%s has the identity %v", result.DisplayName, identity)
		}
		displayNames = append(displayNames, result.DisplayName)
	}
	return displayNames, out
}

func TestListGivesOneResultForEachPerson(t *testing.T) {
	for i, readings := range harness.EveryReading {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: readings}, func(t *testing.T, s *scenario) {
				check(t, s.Add(sandbox.Viewer, "Cy@clinic.example", "", sandbox.Reject))
				check(t, s.Add(sandbox.Viewer, ada, "", sandbox.Expire))
				check(t, s.Add(sandbox.Viewer, ada, "", sandbox.Accept))
				check(t, s.Add(sandbox.Viewer, "bo@clinic.example", ""))
				check(t, s.Add(sandbox.AutoScribe, "di@clinic.example", ""))

				pending := object{"status": tftypes.NewValue(tftypes.List{ElementType: tftypes.String}, stringValues([]string{"sent"}))}
				for _, tc := range []struct {
					config object
					want   []string
				}{
					{object{}, []string{ada + " (accepted)", "bo@clinic.example (sent)", "cy@clinic.example (rejected)"}},
					{pending, []string{"bo@clinic.example (sent)"}},
					{object{}.text("product", "autoscribe"), []string{"di@clinic.example (sent)"}},
				} {
					if got, out := s.list(tc.config, 100); !slices.Equal(got, tc.want) {
						t.Errorf("%v gives %q\n%s", tc.config, got, out.errorText())
					}
				}
			})
		})
	}
}

func TestListSaysWhatItLeavesOut(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		populate(t, s.Sandbox, 120, nil)
		got, out := s.list(object{}, 100)
		if wantText(t, out.warnings["list"], "120 people match", "Raise limit"); len(got) != 100 {
			t.Errorf("%d results", len(got))
		}

		s.Inject(sandbox.Fault{Route: sandbox.ListInvitations, Reply: sandbox.Outage, Skip: 1})
		got, out = s.list(object{}, 1000)
		if wantText(t, out.errorText(), "Cannot list people"); len(got) > 0 {
			t.Errorf("%d results from half a list", len(got))
		}
	})
}
