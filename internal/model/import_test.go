package model

import (
	"context"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var identityType = tftypes.Object{AttributeTypes: map[string]tftypes.Type{"product": tftypes.String, "user_id": tftypes.String}}

func byIdentity(identity object) *tfprotov6.ImportResourceStateRequest {
	data := must(tfprotov6.NewDynamicValue(identityType, tftypes.NewValue(identityType, map[string]tftypes.Value(identity))))
	return &tfprotov6.ImportResourceStateRequest{Identity: &tfprotov6.ResourceIdentityData{IdentityData: &data}}
}

func (s *scenario) importAda(req *tfprotov6.ImportResourceStateRequest) *outcome {
	return s.importAll(context.Background(), map[string]*tfprotov6.ImportResourceStateRequest{"ada": req})
}

func TestImportByIdentity(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		for product, given := range map[string]tftypes.Value{
			sandbox.Viewer: tftypes.NewValue(tftypes.String, nil), sandbox.AutoScribe: tftypes.NewValue(tftypes.String, "autoscribe"),
		} {
			check(t, s.Add(product, ada, "", sandbox.Accept))
			userID := s.Person(product, ada).UserID
			s.importAda(byIdentity(object{"product": given}.text("user_id", userID)))
			if identity := decodeObject(s.state["ada"].identity.IdentityData, identityType); identity.get("product") != product || identity.get("user_id") != userID {
				t.Errorf("identity = %v", identity)
			}
			s.mustPlanEmpty(map[string]object{"ada": person(ada).text("product", product)})
		}
		wantText(t, s.importAda(byIdentity(object{}.text("product", "pacs").text("user_id", "x"))).errorText(), `"pacs" is not a product`)
	})
}

func TestImportChoosesAmongInvitations(t *testing.T) {
	const pending = sandbox.Event("")
	for name, tc := range map[string]struct {
		readings sandbox.Readings
		history  []sandbox.Event
		want     int // which of them
		status   string
	}{
		"accepted":             {history: []sandbox.Event{sandbox.Revoke, sandbox.Accept, pending}, want: 1, status: "accepted"},
		"pending":              {history: []sandbox.Event{sandbox.Expire, pending}, want: 1, status: "sent"},
		"newest":               {readings: sandbox.Readings{SameUserID: true, InviteesListed: true}, history: []sandbox.Event{sandbox.Expire, sandbox.Reject}, want: 1, status: "rejected"},
		"no invitation":        {readings: sandbox.Readings{AcceptedGone: true}, history: []sandbox.Event{sandbox.Accept}, want: -1, status: "accepted"},
		"only a lapsed one is": {readings: sandbox.Readings{AcceptedGone: true, SameUserID: true}, history: []sandbox.Event{sandbox.Revoke, sandbox.Accept}, want: -1, status: "accepted"},
	} {
		t.Run(name, func(t *testing.T) {
			runScenario(t, sandbox.Config{Readings: tc.readings}, func(t *testing.T, s *scenario) {
				ids := map[int]string{}
				for i, event := range tc.history {
					time.Sleep(time.Hour)
					check(t, s.Add(sandbox.Viewer, ada, ""))
					if ids[i] = s.Person(sandbox.Viewer, ada).InvitationID; event != pending {
						s.happen(event)
					}
				}
				s.importAda(&tfprotov6.ImportResourceStateRequest{ID: ada})
				if got := s.state["ada"]; got.get("id") != ids[tc.want] || got.get("status") != tc.status {
					t.Errorf("imported %q, %s, of %v", got.get("id"), got.get("status"), ids)
				}
				s.mustPlanEmpty(s.configs)
			})
		})
	}
}

func TestImportByAnAddressThatTheUserHasChanged(t *testing.T) {
	runScenario(t, sandbox.Config{}, func(t *testing.T, s *scenario) {
		check(t, s.Add(sandbox.Viewer, ada, "", sandbox.Accept))
		check(t, s.Edit(sandbox.Viewer, ada, `{"email": "ada.eze@clinic.example"}`))
		for _, address := range []string{ada, "ada.eze@clinic.example"} {
			s.importAda(&tfprotov6.ImportResourceStateRequest{ID: address})
			s.mustPlanEmpty(map[string]object{"ada": person(address)})
		}
	})
}
