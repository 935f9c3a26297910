package staff

import (
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var emptyList = sandbox.Respond(http.StatusOK, `{"users": [], "invitations": [], "hasMore": false}`)

func emailOf(i int) string {
	return fmt.Sprintf("p%d@clinic.example", i)
}

// happen makes events happen to some of the people whom the job has invited.
func (c *clinic) happen(from, to int, events ...sandbox.Event) {
	c.t.Helper()
	for i := from; i < to; i++ {
		for _, event := range events {
			c.check(c.Trigger(sandbox.Viewer, emailOf(i), event))
		}
	}
}

// addByHand invites people in the dashboard.
func (c *clinic) addByHand(from, to int, events ...sandbox.Event) {
	c.t.Helper()
	for i := from; i < to; i++ {
		c.check(c.Add(sandbox.Viewer, emailOf(i), fmt.Sprintf(`{"firstName": "Sam%d", "clinicRole": "Scribe"}`, i), events...))
	}
}

// settleUsers gives the job so many users, all of whom it remembers as such.
func (c *clinic) settleUsers(count int) {
	c.t.Helper()
	c.apply(people(0, count))
	c.happen(0, count, sandbox.Accept)
	time.Sleep(time.Hour)
	c.apply(people(0, count))
}

func (c *clinic) wantQuiet(rows string) {
	c.t.Helper()
	if plan := c.plan(rows); len(plan.Changes)+len(plan.Attention) > 0 {
		c.t.Errorf("changes %.300q, attention %.300q", fmt.Sprint(plan.Sentences()), fmt.Sprint(plan.Attention))
	}
}

// onceAndAlways runs a test with a fault that a second pass gets past, and with one that only direct reads do.
func onceAndAlways(t *testing.T, readings sandbox.Readings, fault sandbox.Fault, test func(*clinic, sandbox.Fault)) {
	for name, times := range map[string]int{"once": 1, "always": 0} {
		t.Run(name, func(t *testing.T) {
			fault.Times = times
			onFakeClock(t, sandbox.Config{Readings: readings}, func(c *clinic) { test(c, fault) })
		})
	}
}

func TestLeaverWhomTheUserListOmits(t *testing.T) {
	onceAndAlways(t, sandbox.Readings{}, sandbox.Fault{Route: sandbox.ListUsers, Omit: emailOf(0)}, func(c *clinic, fault sandbox.Fault) {
		c.settleUsers(3)
		c.Inject(fault)
		if c.apply(people(1, 3)); c.Person(sandbox.Viewer, emailOf(0)).HasAccess() {
			c.t.Error("they still have access")
		}
	})
}

func TestEmptyUserListForgetsNoDeactivation(t *testing.T) {
	readings := sandbox.Readings{DeactivatedListed: true}
	onceAndAlways(t, readings, sandbox.Fault{Route: sandbox.ListUsers, Reply: emptyList}, func(c *clinic, fault sandbox.Fault) {
		c.settleUsers(4)
		c.apply(people(3, 4))
		c.Inject(fault)
		c.apply(people(3, 4))
		c.Heal()
		if results := c.apply(people(0, 1) + people(3, 4)); len(results) != 1 || !c.Person(sandbox.Viewer, emailOf(0)).HasAccess() {
			c.t.Errorf("one reactivation was due, and the results are %+v", results)
		}
	})
}

func TestEmptyInvitationListMakesNobodyAUser(t *testing.T) {
	readings := sandbox.Readings{InviteesListed: true, Expiry: 24 * time.Hour}
	onceAndAlways(t, readings, sandbox.Fault{Route: sandbox.ListInvitations, Reply: emptyList}, func(c *clinic, fault sandbox.Fault) {
		c.apply(people(0, 4))
		c.happen(1, 2, sandbox.Expire)
		c.happen(2, 3, sandbox.Reject)
		c.happen(3, 4, sandbox.Revoke)
		time.Sleep(time.Hour)
		c.plan(people(0, 4))
		c.Inject(fault)
		c.plan(people(0, 4))
		c.Heal()
		if c.apply(people(1, 3)); c.Person(sandbox.Viewer, emailOf(0)).HasAccess() || c.Person(sandbox.Viewer, emailOf(1)).Pending != 1 {
			c.t.Errorf("one revocation and one resend were due, and the emails are %v", c.Emails())
		}
		c.wantNoUsers()
	})
}

func (c *clinic) wantNoUsers() {
	c.t.Helper()
	for _, account := range c.seen {
		if account.Status.Joined() {
			c.t.Errorf("%s is %s, but has never accepted", account.Email, account.Status)
		}
	}
}

func TestEmptyInvitationListMakesNoStrangerAUser(t *testing.T) {
	for name, remembered := range map[string]int{"first run": 0, "later run": 1} {
		t.Run(name, func(t *testing.T) {
			onFakeClock(t, sandbox.Config{Readings: sandbox.Readings{InviteesListed: true}}, func(c *clinic) {
				if remembered > 0 {
					c.apply(people(0, remembered))
				}
				c.addByHand(1, 2)
				// In a later run both passes are empty, so the stranger's invitation has to be looked up.
				c.Inject(sandbox.Fault{Route: sandbox.ListInvitations, Reply: emptyList, Times: 1 + remembered})
				if c.plan(people(0, 2)); len(c.seen) != 1+remembered {
					c.t.Errorf("accounts: %+v", c.seen)
				}
				c.wantNoUsers()
			})
		})
	}
}

func TestUnstableOrderLosesNobodyWhoIsRemembered(t *testing.T) {
	for _, times := range []int{2, 0} {
		onFakeClock(t, sandbox.Config{}, func(c *clinic) {
			c.settleUsers(150)
			c.Inject(sandbox.Fault{Route: sandbox.ListUsers, Unstable: true, Times: times})
			if plan := c.plan(people(0, 149)); len(plan.Changes) != 1 || len(plan.Attention) > 0 {
				c.t.Errorf("%d changes, and %d need attention", len(plan.Changes), len(plan.Attention))
			}
			if c.apply(people(0, 149)); c.Person(sandbox.Viewer, emailOf(149)).HasAccess() {
				c.t.Error("the leaver still has access")
			}
		})
	}
}

// The 50 people on the second page are new to the job, so only the list itself shows that it is incomplete.
func TestIncompleteListIsReadAgainOrFails(t *testing.T) {
	for name, fault := range map[string]sandbox.Fault{
		"users in an unstable order":       {Route: sandbox.ListUsers, Unstable: true},
		"users without a cursor":           {Route: sandbox.ListUsers, NoCursor: true},
		"invitations in an unstable order": {Route: sandbox.ListInvitations, Unstable: true},
		"invitations without a cursor":     {Route: sandbox.ListInvitations, NoCursor: true},
	} {
		for _, isFirstRun := range []bool{true, false} {
			t.Run(fmt.Sprintf("%s, first run %t", name, isFirstRun), func(t *testing.T) {
				onFakeClock(t, sandbox.Config{Readings: sandbox.Readings{AcceptedGone: true}}, func(c *clinic) {
					var events []sandbox.Event
					if fault.Route == sandbox.ListUsers {
						events = append(events, sandbox.Accept)
					}
					if c.addByHand(0, 100, events...); !isFirstRun {
						c.apply(people(0, 100))
					}
					c.addByHand(100, 150, events...)

					c.Inject(fault)
					if _, err := c.job().Refresh(c.t.Context(), c.State); err == nil || !strings.Contains(err.Error(), "still incomplete") {
						c.t.Errorf("a lasting fault gives the error %v", err)
					}
					c.Heal()
					passing := fault
					passing.Times = 4
					c.Inject(passing)
					c.wantQuiet(people(0, 150))
				})
			})
		}
	}
}

func TestHiddenFormerUserMakesNoInviteeAUser(t *testing.T) {
	readings := sandbox.Readings{SameUserID: true, InviteesListed: true, AcceptedGone: true}
	onFakeClock(t, sandbox.Config{Readings: readings}, func(c *clinic) {
		c.addByHand(3, 4, sandbox.Accept, sandbox.Deactivate)
		c.apply(people(0, 3))
		for i, event := range []sandbox.Event{sandbox.Revoke, sandbox.Expire, sandbox.Reject} {
			c.happen(i, i+1, event)
		}
		c.addByHand(3, 4)
		c.plan(people(0, 4))
		c.wantNoUsers()
	})
}

func TestApplyInvitesNobodyOnTheStrengthOfOnePass(t *testing.T) {
	onFakeClock(t, sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true}}, func(c *clinic) {
		c.settleUsers(1)
		plan := c.plan(people(0, 2))
		c.addByHand(1, 2)
		c.Inject(sandbox.Fault{Route: sandbox.ListInvitations, Omit: emailOf(1), Times: 1})
		if _, results, err := c.job().Apply(c.t.Context(), plan); err != nil || len(results) != 1 || len(c.Emails()) != 1 {
			c.t.Errorf("emails %v, results %+v, error %v", c.Emails(), results, err)
		}
	})
}

func TestFirstPlanReadsTwice(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.addByHand(0, 2)
		c.Inject(sandbox.Fault{Route: sandbox.ListInvitations, Omit: emailOf(1), Times: 1})
		c.wantQuiet(people(0, 2))
	})
}

func TestQuietDayReadsEachListOnceAndSideBySide(t *testing.T) {
	const latency = 100 * time.Millisecond
	for _, readings := range []sandbox.Readings{{}, {AcceptedGone: true}, {DeactivatedListed: true}, {InviteesListed: true, AcceptedGone: true}} {
		onFakeClock(t, sandbox.Config{Readings: readings, Latency: latency}, func(c *clinic) {
			c.settleUsers(20)
			c.apply(people(0, 30))
			c.apply(people(10, 25)) // Ten users and five invitees leave.
			c.TakeRequests()
			start := time.Now()
			if c.wantQuiet(people(10, 25)); len(c.Requests()) != 2 || time.Since(start) != latency {
				c.t.Errorf("%+v: %s for %v", readings, time.Since(start), c.Requests())
			}
		})
	}
}

func TestFailedDirectReadFailsTheRefresh(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.settleUsers(2)
		c.Inject(sandbox.Fault{Route: sandbox.ListUsers, Omit: emailOf(0)}, sandbox.Fault{Route: sandbox.GetUser, Reply: sandbox.Outage})
		state, err := c.job().Refresh(c.t.Context(), c.State)
		memory := state.Memory
		if err == nil || slices.ContainsFunc(memory.Accounts, func(a reconcile.Account) bool { return a.Status != directory.Accepted }) {
			c.t.Errorf("error %v, accounts %+v", err, memory.Accounts)
		}
	})
}

func TestNobodyIsLookedForInAnotherClinic(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.settleUsers(20)
		c.Sandbox = sandbox.New(sandbox.Config{ClinicID: "another"})
		c.addByHand(0, 1)
		if _, err := c.job().Refresh(c.t.Context(), c.State); !errors.Is(err, directory.ErrOtherClinic) || len(c.Requests()) > 4 {
			c.t.Errorf("error %v after %d requests", err, len(c.Requests()))
		}
	})
}

func TestHalfAResendIsNoLockOut(t *testing.T) {
	onFakeClock(t, sandbox.Config{Readings: sandbox.Readings{Expiry: time.Hour, RefusalStatus: http.StatusBadRequest}}, func(c *clinic) {
		c.apply(people(0, 1))
		time.Sleep(2 * time.Hour)
		// Avara refuses the first invite, so the job revokes the expired invitation. The second invite fails.
		c.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Forbidden, Skip: 1, Times: 1})
		if failures := Failures(c.apply(people(0, 1))); len(failures) != 1 {
			c.t.Errorf("failures: %q", failures)
		}
		if c.apply(people(0, 1)); c.Person(sandbox.Viewer, emailOf(0)).Pending != 1 {
			c.t.Error("they were not invited again")
		}
	})
}
