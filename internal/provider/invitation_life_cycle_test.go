package provider

import (
	"fmt"
	"slices"
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/compare"
	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"
	"github.com/hashicorp/terraform-plugin-testing/statecheck"
	"github.com/hashicorp/terraform-plugin-testing/tfjsonpath"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const (
	asDoctor     = `clinic_role = "Doctor"`
	doctorPatch  = `{"clinicRole":"Doctor"}`
	neverAgain   = `reinvite_when = []`
	alwaysAgain  = `reinvite_when = ["expired", "revoked", "rejected", "deactivated"]`
	adoptingFlag = `adopt_existing = true`
)

func TestAccInvitation_lifeCycleUnderEveryReading(t *testing.T) {
	for i, readings := range harness.EveryReading {
		t.Run(fmt.Sprint(i), func(t *testing.T) {
			c := newClinic(t, readings)
			sameUser := statecheck.CompareValue(compare.ValuesSame())
			c.run(
				resource.TestStep{
					Config: invitationConfig(), ConfigStateChecks: expect(has("status", "sent"), has("invited_source", "api"), c.wrote(harness.Invite)),
				},
				resource.TestStep{
					PreConfig:         c.after(sandbox.Expire),
					Config:            invitationConfig(),
					ConfigPlanChecks:  plans(plancheck.ResourceActionReplace),
					ConfigStateChecks: expect(c.wrote(harness.Revoke, harness.Invite), sameUser.AddStateValue(adaResource, tfjsonpath.New("user_id"))),
				},
				resource.TestStep{
					PreConfig: c.after(sandbox.Accept),
					Config:    invitationConfig(asDoctor),
					ConfigStateChecks: expect(has("status", "accepted"), c.wrote(harness.PatchUser+doctorPatch),
						sameUser.AddStateValue(adaResource, tfjsonpath.New("user_id"))),
				},
				resource.TestStep{
					Taint:  []string{adaResource},
					Config: invitationConfig(asDoctor),
					ConfigStateChecks: expect(c.wrote(harness.Deactivate, harness.Reactivate), c.stands(2, true),
						sameUser.AddStateValue(adaResource, tfjsonpath.New("user_id"))),
				},
				resource.TestStep{Config: noResources, ConfigStateChecks: expect(c.wrote(harness.Deactivate), c.stands(2, false))},
			)
		})
	}
}

func TestAccInvitation_lapsedAndLeftAlone(t *testing.T) {
	for status, events := range harness.Lapses {
		t.Run(status, func(t *testing.T) {
			c := newClinic(t, sandbox.Readings{})
			// The default leaves these two alone.
			setting := neverAgain
			if status == "rejected" || status == "deactivated" {
				setting = "reinvite_when = null"
			}
			var onDestroy []string
			if status == "expired" {
				onDestroy = append(onDestroy, harness.Revoke)
			}
			c.run(
				resource.TestStep{Config: invitationConfig(setting)},
				resource.TestStep{
					PreConfig:         c.after(events...),
					Config:            invitationConfig(setting, asDoctor),
					ConfigPlanChecks:  plans(plancheck.ResourceActionUpdate),
					ConfigStateChecks: expect(has("status", status), has("clinic_role", "Doctor"), c.wrote()),
				},
				resource.TestStep{Config: noResources, ConfigStateChecks: expect(c.wrote(onDestroy...), c.stands(1, false))},
			)
		})
	}
}

func TestAccInvitation_lapsedAndBroughtBack(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	c.run(
		resource.TestStep{Config: invitationConfig()},
		resource.TestStep{
			PreConfig: c.after(sandbox.Revoke), Config: invitationConfig(),
			ConfigPlanChecks: plans(plancheck.ResourceActionReplace), ConfigStateChecks: expect(c.wrote(harness.Invite)),
		},
		resource.TestStep{
			PreConfig: c.after(sandbox.Reject), Config: invitationConfig(alwaysAgain),
			ConfigPlanChecks: plans(plancheck.ResourceActionReplace), ConfigStateChecks: expect(c.wrote(harness.Invite)),
		},
		resource.TestStep{
			PreConfig: c.after(sandbox.Erase), Config: invitationConfig(alwaysAgain),
			ConfigPlanChecks: plans(plancheck.ResourceActionCreate), ConfigStateChecks: expect(c.wrote(harness.Invite)),
		},
		resource.TestStep{
			PreConfig: c.after(sandbox.Accept, sandbox.Deactivate), Config: invitationConfig(alwaysAgain, asDoctor),
			ConfigPlanChecks:  plans(plancheck.ResourceActionUpdate),
			ConfigStateChecks: expect(c.wrote(harness.Reactivate, harness.PatchUser+doctorPatch), has("status", "accepted"), c.stands(4, true)),
		},
	)
}

func TestAccInvitation_acceptsBetweenPlanAndApply(t *testing.T) {
	for name, tc := range map[string]struct {
		config, write string
		action        plancheck.ResourceActionType
	}{
		"edit":    {invitationConfig(asDoctor), harness.PatchUser + doctorPatch, plancheck.ResourceActionUpdate},
		"destroy": {noResources, harness.Deactivate, plancheck.ResourceActionDestroy},
	} {
		t.Run(name, func(t *testing.T) {
			c := newClinic(t, sandbox.Readings{AcceptedGone: true})
			c.run(
				resource.TestStep{Config: invitationConfig()},
				resource.TestStep{
					Config:            tc.config,
					ConfigPlanChecks:  plans(tc.action, checkFunc(func() error { c.after(sandbox.Accept)(); return nil })),
					ConfigStateChecks: expect(c.wrote(tc.write)),
				},
			)
		})
	}
}

func TestAccInvitation_destroyCanKeepAUser(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	c.keeps = []string{ada}
	keeping := invitationConfig(`revoke_access_on_destroy = false`)
	c.run(
		resource.TestStep{Config: keeping},
		resource.TestStep{Config: noResources, ConfigStateChecks: expect(c.wrote(harness.Invite, harness.Revoke))},
		resource.TestStep{Config: keeping},
		resource.TestStep{PreConfig: c.after(sandbox.Accept), Config: noResources, ConfigStateChecks: expect(c.wrote())},
	)
}

func TestAccInvitation_addressIsTaken(t *testing.T) {
	for status, tc := range map[string]struct {
		events []sandbox.Event
		writes []string
	}{
		"sent":     {nil, []string{harness.PatchInvitation + doctorPatch}},
		"accepted": {[]sandbox.Event{sandbox.Accept}, []string{harness.Reactivate, harness.PatchUser + doctorPatch}},
	} {
		t.Run(status, func(t *testing.T) {
			c := newClinic(t, sandbox.Readings{SecondInvitation: true})
			c.product = sandbox.AutoScribe
			check(t, c.Add(c.product, "Ada@Clinic.Example", `{"firstName": "Ada", "lastName": "Obi"}`, tc.events...))
			c.run(
				resource.TestStep{
					Config:      invitationConfig(`product = "autoscribe"`, asDoctor),
					ExpectError: says(ada, "import {", `id = "autoscribe/`+c.Person(c.product, ada).InvitationID+`"`),
				},
				resource.TestStep{
					PreConfig:         c.after(),
					Config:            invitationConfig(`product = "autoscribe"`, asDoctor, adoptingFlag),
					ConfigStateChecks: expect(has("status", status), has("invited_source", "dashboard"), c.wrote(tc.writes...), c.stands(0, true)),
				},
			)
		})
	}
}

func TestAccInvitation_lapsedInvitationIsNoObstacle(t *testing.T) {
	c := newClinic(t, sandbox.Readings{InviteesListed: true})
	for _, event := range []sandbox.Event{sandbox.Reject, sandbox.Revoke, sandbox.Expire} {
		check(t, c.Add(c.product, ada, "", event))
	}
	c.run(resource.TestStep{Config: invitationConfig(), ConfigStateChecks: expect(has("status", "sent"), c.stands(1, true))})
}

func TestAccInvitation_rehiring(t *testing.T) {
	for _, listed := range []bool{false, true} {
		t.Run(fmt.Sprint("deactivated users listed: ", listed), func(t *testing.T) {
			c := newClinic(t, sandbox.Readings{DeactivatedListed: listed})
			check(t, c.Add(c.product, ada, `{"firstName": "Ada", "lastName": "Obi", "clinicRole": "Surgeon", "canManageStudies": true}`,
				sandbox.Accept, sandbox.Deactivate))
			c.Inject(sandbox.Fault{Route: sandbox.UpdateUser, Reply: sandbox.Outage, Times: 1})
			c.run(
				resource.TestStep{Config: invitationConfig(), ExpectError: says("service unavailable", "deactivated again")},
				resource.TestStep{
					PreConfig: c.must(c.stands(0, false)),
					Config:    invitationConfig(),
					ConfigStateChecks: expect(has("status", "accepted"), c.stands(0, true), checkFunc(func() error {
						if c.Person(c.product, ada).Profile.Flag("canManageStudies") {
							return fmt.Errorf("%s came back with her old permission", ada)
						}
						return nil
					})),
				},
			)
		})
	}
}

func TestAccInvitation_owner(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	c.keeps = []string{ada}
	c.run(
		resource.TestStep{Config: invitationConfig()},
		resource.TestStep{
			PreConfig:   func() { c.after(sandbox.Accept)(); c.afterEdit(`{"level": "owner"}`)() },
			Config:      invitationConfig(),
			ExpectError: says("is the owner", `set level = "owner"`),
		},
		resource.TestStep{Config: invitationConfig(`level = "owner"`, asDoctor), ConfigStateChecks: expect(c.wrote(harness.PatchUser + doctorPatch))},
		resource.TestStep{Config: noResources, ExpectError: says("Access not removed", "is the owner", "revoke_access_on_destroy = false")},
		resource.TestStep{Config: invitationConfig(`level = "owner"`, asDoctor, `revoke_access_on_destroy = false`), ConfigStateChecks: expect(c.wrote())},
	)
}

func TestAccInvitation_whatReplaces(t *testing.T) {
	const married, other = `email = "ada.eze@clinic.example"`, `email = "someone.else@clinic.example"`
	c := newClinic(t, sandbox.Readings{})
	c.run(
		resource.TestStep{Config: invitationConfig()},
		resource.TestStep{
			PreConfig:        func() { c.after(sandbox.Accept)(); c.afterEdit(`{"email": "Ada.Eze@clinic.example"}`)() },
			Config:           invitationConfig(),
			ConfigPlanChecks: plans(plancheck.ResourceActionNoop),
		},
		resource.TestStep{
			Config: invitationConfig(married), ConfigPlanChecks: plans(plancheck.ResourceActionUpdate),
			ConfigStateChecks: expect(has("email", "ada.eze@clinic.example"), c.wrote()),
		},
		resource.TestStep{
			Config: invitationConfig(other), ConfigPlanChecks: plans(plancheck.ResourceActionReplace),
			ConfigStateChecks: expect(c.wrote(harness.Deactivate, harness.Invite)),
		},
		resource.TestStep{
			Config: invitationConfig(other, `product = "autoscribe"`), ConfigPlanChecks: plans(plancheck.ResourceActionReplace),
			ConfigStateChecks: expect(c.wrote(harness.Revoke, harness.Invite)),
		},
	)
	if !slices.Contains(c.Emails(), sandbox.Email{To: "someone.else@clinic.example", Product: sandbox.AutoScribe}) {
		t.Errorf("emails: %v", c.Emails())
	}
}
