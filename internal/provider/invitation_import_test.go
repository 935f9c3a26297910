package provider

import (
	"context"
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/hashicorp/terraform-plugin-go/tfprotov6"
	"github.com/hashicorp/terraform-plugin-go/tftypes"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/knownvalue"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfversion"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestAccImport_byEachID(t *testing.T) {
	for product, prefix := range map[string]string{sandbox.Viewer: "", sandbox.AutoScribe: "autoscribe/"} {
		t.Run(product, func(t *testing.T) {
			c := newClinic(t, sandbox.Readings{})
			var config string
			var checks resource.ConfigPlanChecks
			for _, name := range []string{"invitation", "user", "email"} {
				for status, events := range map[string][]sandbox.Event{"sent": nil, "accepted": {sandbox.Accept}} {
					email := name + "." + status + "@clinic.example"
					check(t, c.Add(product, strings.ToUpper(email), `{"firstName": "Ada", "lastName": "Obi", "clinicRole": "Surgeon", "phoneNumber": "5550100123"}`, events...))
					truth := c.Person(product, email)
					id := map[string]string{"invitation": truth.InvitationID, "user": truth.UserID, "email": strings.Replace(email, "clinic", "Clinic", 1)}[name]

					config += named(name+status, fmt.Sprintf("email = %q", email), fmt.Sprintf("product = %q", product), `phone_number = "555-010-0123"`)
					config += fmt.Sprintf("import {\n to = avara_invitation.%s\n id = %q\n}\n", name+status, prefix+id)
					checks.PreApply = append(checks.PreApply, plancheck.ExpectResourceAction("avara_invitation."+name+status, plancheck.ResourceActionNoop))
				}
			}
			c.run(resource.TestStep{Config: config, ConfigPlanChecks: checks, ConfigStateChecks: expect(c.wrote())})
		})
	}
}

func TestAccImport_command(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	c.run(
		resource.TestStep{Config: invitation(`suffix1 = "MD"`)},
		resource.TestStep{ResourceName: adaResource, ImportState: true, ImportStateVerify: true},
		resource.TestStep{ResourceName: adaResource, ImportState: true, ImportStateId: "autoscribe/" + ada, ExpectError: says(`"`+ada+`"`, `"autoscribe"`)},
		resource.TestStep{ResourceName: adaResource, ImportState: true, ImportStateId: "inv_../../users", ExpectError: says("Invalid import ID", "32 hex digits")},
	)
}

func TestAccImport_byIdentity(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	c.versions = []tfversion.TerraformVersionCheck{tfversion.SkipBelow(tfversion.Version1_12_0)}
	c.run(
		resource.TestStep{
			Config: invitation(`product = "autoscribe"`),
			ConfigStateChecks: expect(statecheck.ExpectIdentity(adaResource, map[string]knownvalue.Check{
				"product": knownvalue.StringExact("autoscribe"), "user_id": knownvalue.StringRegexp(anyID),
			})),
		},
		resource.TestStep{ResourceName: adaResource, ImportState: true, ImportStateKind: resource.ImportBlockWithResourceIdentity},
	)
}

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

func FuzzImportID(f *testing.F) {
	const hex = "0123456789abcdef0123456789abcdef"
	for _, seed := range []string{"inv_" + hex, "autoscribe/usr_" + hex, "AutoScribe/A/b@clinic.example", "inv_" + hex + "/..", "usr_" + hex + "\n", "viewer/", ""} {
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, id string) {
		product, ref, err := parseImportID(id)
		if err != nil {
			return
		}
		name := ref.InvitationID + ref.UserID + ref.Email
		if !strings.HasSuffix(strings.TrimSpace(id), name) || ref.Email == "" && anyID.FindString(strings.ToLower(name)) != strings.ToLower(name) {
			t.Errorf("%q became %+v", id, ref)
		}
		if named := strings.HasPrefix(strings.ToLower(strings.TrimSpace(id)), "autoscribe/"); named != (product == profile.AutoScribe) {
			t.Errorf("%q is in %s", id, product)
		}
	})
}
