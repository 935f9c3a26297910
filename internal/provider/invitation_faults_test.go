package provider

import (
	"testing"

	"github.com/hashicorp/terraform-plugin-testing/helper/resource"
	"github.com/hashicorp/terraform-plugin-testing/plancheck"

	"github.com/avara-community/terraform-provider-avara/internal/harness"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const (
	createFirst = `lifecycle { create_before_destroy = true }`
	surveys     = 2 // the plan's and the apply's
)

func TestAccInvitation_lostReply(t *testing.T) {
	c := newClinic(t, sandbox.Readings{SecondInvitation: true})
	c.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Drop, After: true})
	c.run(resource.TestStep{Config: invitationConfig(), ConfigStateChecks: expect(has("status", "sent"), c.wrote(harness.Invite), c.stands(1, true))})
}

func TestAccInvitation_lostReplyAndNoLookup(t *testing.T) {
	c := newClinic(t, sandbox.Readings{SecondInvitation: true})
	c.Inject(
		sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Outage, After: true},
		sandbox.Fault{Route: sandbox.ListInvitations, Reply: sandbox.Outage, Skip: surveys},
	)
	c.run(
		resource.TestStep{Config: invitationConfig(), ExpectError: says("may or may not have been sent", "Wait 30 seconds")},
		resource.TestStep{PreConfig: c.Heal, Config: invitationConfig(), ExpectError: says("import {")},
		resource.TestStep{Config: invitationConfig(adoptingFlag), ConfigStateChecks: expect(c.wrote(harness.Invite), c.stands(1, true))},
	)
}

func TestAccInvitation_failedLookup(t *testing.T) {
	c := newClinic(t, sandbox.Readings{SecondInvitation: true})
	c.Inject(sandbox.Fault{Route: sandbox.ListInvitations, Reply: sandbox.Outage, Skip: surveys, Times: 1})
	c.run(
		resource.TestStep{Config: invitationConfig(), ConfigStateChecks: expect(lacks("id"), has("status", "sent"))},
		resource.TestStep{
			Config: invitationConfig(), ConfigPlanChecks: plans(plancheck.ResourceActionNoop),
			ConfigStateChecks: expect(has("clinic_id", sandbox.DefaultClinicID), c.stands(1, true)),
		},
	)
}

func TestAccInvitation_outageLeavesStateAlone(t *testing.T) {
	c := newClinic(t, sandbox.Readings{})
	other := sandbox.New(sandbox.Config{Key: "sk_other", ClinicID: "other"})
	check(t, other.Add(sandbox.Viewer, "someone@other.example", ""))
	c.run(
		resource.TestStep{Config: invitationConfig()},
		resource.TestStep{
			PreConfig: func() { c.Inject(sandbox.Fault{Reply: sandbox.Outage}) },
			Config:    invitationConfig(), ExpectError: says("Cannot refresh access", ada, "HTTP 503: service unavailable"),
		},
		resource.TestStep{
			PreConfig: c.Heal, Config: invitationConfig() + providerBlock(c.url+"/wrong", sandbox.DefaultKey), ExpectError: says("HTTP 404", "Check base_url"),
		},
		resource.TestStep{Config: invitationConfig() + providerBlock(serve(t, other), "sk_other"), ExpectError: says("another clinic")},
		resource.TestStep{
			PreConfig: func() { c.Inject(sandbox.Fault{Route: sandbox.RevokeInvitation, Reply: sandbox.Decline, Times: 1}) },
			Config:    noResources, ExpectError: says("Access not removed", "still pending", "not today"),
		},
		resource.TestStep{Config: invitationConfig(), ConfigPlanChecks: plans(plancheck.ResourceActionNoop), ConfigStateChecks: expect(c.stands(1, true))},
	)
}

func TestAccInvitation_twoResourcesOneAddress(t *testing.T) {
	c := newClinic(t, sandbox.Readings{SecondInvitation: true})
	both := invitationConfig(adoptingFlag) + named("twin", adoptingFlag, `email = "ADA@clinic.example"`)
	c.run(
		resource.TestStep{Config: both, ExpectError: says("Cannot give access", "same email address and product")},
		resource.TestStep{PreConfig: c.must(c.stands(1, true)), Config: both, PlanOnly: true, ExpectError: says("Two resources for one person")},
		resource.TestStep{Config: noResources, ConfigStateChecks: expect(c.stands(1, false))},
	)
}

func TestAccInvitation_createBeforeDestroy(t *testing.T) {
	c := newClinic(t, sandbox.Readings{SecondInvitation: true, SameUserID: true})
	config := invitationConfig(createFirst, adoptingFlag)
	replaced := plans(plancheck.ResourceActionCreateBeforeDestroy)
	c.run(
		resource.TestStep{Config: config},
		resource.TestStep{
			PreConfig: c.after(sandbox.Expire), Config: config, ConfigPlanChecks: replaced,
			ConfigStateChecks: expect(c.wrote(harness.Invite, harness.Revoke), c.stands(2, true)),
		},
		resource.TestStep{Taint: []string{adaResource}, Config: config, ConfigPlanChecks: replaced, ConfigStateChecks: expect(c.wrote(), c.stands(2, true))},
		resource.TestStep{
			PreConfig: c.after(sandbox.Accept), Taint: []string{adaResource}, Config: config, ConfigPlanChecks: replaced,
			ConfigStateChecks: expect(c.stands(2, true)),
		},
	)
}

func TestAccInvitation_renamedWithoutMoved(t *testing.T) {
	c := newClinic(t, sandbox.Readings{AcceptedGone: true})
	c.run(
		resource.TestStep{Config: named("before")},
		resource.TestStep{
			PreConfig: c.after(sandbox.Accept), Config: invitationConfig(adoptingFlag), ConfigStateChecks: expect(has("status", "accepted"), c.stands(1, true)),
		},
	)
}
