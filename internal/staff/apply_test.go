package staff

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const p0 = "p0@clinic.example"

var (
	// Under these readings, only the reply to an invite shows a former user.
	formerUsersVanish = sandbox.Readings{AcceptedGone: true, SecondInvitation: true, SameUserID: true}
	lostInviteReply   = sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Drop, After: true, Times: 1}
)

func (c *clinic) expectAccess(address string, want bool) {
	c.t.Helper()
	if got := c.Person(sandbox.Viewer, address); got.HasAccess() != want {
		c.t.Errorf("%s is %+v", address, got)
	}
}

func (c *clinic) expectText(got string, want ...string) {
	c.t.Helper()
	for _, part := range want {
		if !strings.Contains(got, part) {
			c.t.Errorf("%q is not in:\n%s", part, got)
		}
	}
}

func TestApplyDoesNotInviteAnAddressThatWasInvitedSinceThePlan(t *testing.T) {
	onFakeClock(t, sandbox.Config{Readings: sandbox.Readings{SecondInvitation: true}}, func(c *clinic) {
		plan := c.plan(people(0, 2))
		c.check(c.Add(sandbox.Viewer, p0, ""))
		_, _, err := c.job().Apply(c.t.Context(), plan)
		if emails := c.Emails(); err != nil || len(emails) != 1 || emails[0].To == p0 {
			t.Errorf("the emails are %v, and the error %v", emails, err)
		}
	})
}

func TestApplyWritesNothingToAnotherClinic(t *testing.T) {
	for clinicID, want := range map[string]error{"another": directory.ErrOtherClinic, "": ErrUnprovenClinic} {
		onFakeClock(t, sandbox.Config{}, func(c *clinic) {
			c.apply(people(0, 1))
			c.check(c.Trigger(sandbox.Viewer, p0, sandbox.Accept))
			c.apply(people(0, 1))
			plan := c.plan(people(0, 2))
			if c.Sandbox = sandbox.New(sandbox.Config{ClinicID: clinicID}); clinicID != "" {
				c.check(c.Add(sandbox.Viewer, "other@clinic.example", ""))
			}
			plan.memory.Credential = "of an earlier key"
			if _, _, err := c.job().Apply(c.t.Context(), plan); !errors.Is(err, want) || len(c.Emails()) > 0 {
				t.Errorf("the emails are %v, and the error %v", c.Emails(), err)
			}
		})
	}
}

func TestInvitationMovesOnlyIfTheOldOneIsRevoked(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.apply(people(0, 1))
		moved := strings.Replace(people(0, 1), "p0@", "new@", 1)
		c.Inject(sandbox.Fault{Route: sandbox.RevokeInvitation, Reply: sandbox.Forbidden, Times: 1})
		c.apply(moved)
		c.expectAccess("new@clinic.example", false)
		c.apply(moved)
		c.expectAccess("new@clinic.example", true)
		c.expectAccess(p0, false)
	})
}

func TestInterruptedApplyRemembersWhatItDid(t *testing.T) {
	onFakeClock(t, sandbox.Config{Latency: time.Second}, func(c *clinic) {
		plan := c.plan(people(0, 30))
		ctx, interrupt := context.WithCancel(c.t.Context())
		c.Inject(sandbox.Fault{Route: sandbox.Invite, Skip: 12, Times: 1, Reply: func(w http.ResponseWriter, r *http.Request) {
			interrupt()
			sandbox.Forbidden(w, r)
		}})
		state, results, err := c.job().Apply(ctx, plan)
		c.check(err)
		memory := state.Memory
		sent := len(c.Emails())
		if sent < 12 || sent > 25 || len(memory.Accounts) != sent || len(memory.Allowed) != 30-sent {
			t.Errorf("%d emails, %d accounts, %d additions left", sent, len(memory.Accounts), len(memory.Allowed))
		}
		c.expectText(strings.Join(Failures(results), "\n"), "The run was interrupted")
	})
}

func TestInvitationIntoAFormerUsersAccountIsRevokedInTheEnd(t *testing.T) {
	onFakeClock(t, sandbox.Config{Readings: formerUsersVanish}, func(c *clinic) {
		c.check(c.Add(sandbox.Viewer, p0, "", sandbox.Accept, sandbox.Deactivate))
		c.Inject(sandbox.Fault{Route: sandbox.RevokeInvitation, Reply: sandbox.Forbidden, Times: 2})
		for range 2 {
			if failures := Failures(c.apply(people(0, 1))); len(failures) != 1 {
				t.Fatalf("the failures are %q", failures)
			}
		}
		c.apply(people(0, 1))
		c.expectAccess(p0, false)
		c.expectText(strings.Join(c.plan(people(0, 1)).Attention, "\n"), "leads to a former user's account")
		if len(c.Emails()) != 1 {
			t.Errorf("the emails are %v", c.Emails())
		}
	})
}

func TestAcceptedInvitationIntoAFormerUsersAccountNeedsAttention(t *testing.T) {
	onFakeClock(t, sandbox.Config{Readings: formerUsersVanish}, func(c *clinic) {
		c.check(c.Add(sandbox.Viewer, p0, "", sandbox.Accept, sandbox.Deactivate))
		c.Inject(sandbox.Fault{Route: sandbox.RevokeInvitation, Reply: sandbox.Forbidden, Times: 1})
		c.apply(people(0, 1))
		c.check(c.Trigger(sandbox.Viewer, p0, sandbox.Accept))
		for range 2 {
			c.apply(people(0, 1))
			c.expectText(strings.Join(c.plan(people(0, 1)).Attention, "\n"), "led to a former user's account")
		}
	})
}

func TestLostReplyDoesNotSkipTheCheckForAFormerUser(t *testing.T) {
	listed := formerUsersVanish
	listed.DeactivatedListed = true
	onFakeClock(t, sandbox.Config{Readings: listed}, func(c *clinic) {
		c.check(errors.Join(
			c.Add(sandbox.Viewer, p0, "", sandbox.Accept, sandbox.Deactivate),
			c.Edit(sandbox.Viewer, p0, `{"email": "moved@clinic.example"}`),
		))
		time.Sleep(time.Hour)
		c.Inject(lostInviteReply)
		c.expectText(strings.Join(Failures(c.apply(people(0, 1))), "\n"), "The job has revoked it")
		c.expectAccess(p0, false)
		if c.apply(people(0, 1)); len(c.Emails()) != 1 {
			t.Errorf("the emails are %v", c.Emails())
		}
	})
	onFakeClock(t, sandbox.Config{Readings: formerUsersVanish}, func(c *clinic) {
		c.check(c.Add(sandbox.Viewer, p0, "", sandbox.Accept, sandbox.Deactivate))
		c.Inject(lostInviteReply)
		c.expectText(c.apply(people(0, 1))[0].Note, "could not check")
	})
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.check(c.Add(sandbox.Viewer, "colleague@clinic.example", "", sandbox.Accept))
		c.Inject(lostInviteReply)
		if result := c.apply(people(0, 1))[0]; result.Note != "" || result.Err != nil {
			t.Errorf("where every user leaves a trace, the result is %+v", result)
		}
	})
}

func TestConfirmedRevocationIsLoggedAlthoughTheNextReadFails(t *testing.T) {
	for _, rows := range []string{people(1, 2), strings.Replace(people(0, 2), "p0@", "new@", 1)} {
		onFakeClock(t, sandbox.Config{}, func(c *clinic) {
			c.apply(people(0, 2))
			c.Inject(sandbox.Fault{Route: sandbox.GetInvitation, Skip: 1, Reply: sandbox.Forbidden})
			results := c.apply(rows)
			c.expectAccess(p0, false)
			c.expectText(appendLog("", results), p0+",revoke,")
			c.expectText(strings.Join(Failures(results), "\n"), "could not be read again")
		})
	}
}

func TestInviteThatAlwaysFailsWaitsForOneListDelay(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Outage})
		start := time.Now() // on the fake clock
		if failures := Failures(c.apply(people(0, 1))); len(failures) != 1 || time.Since(start) > directory.ListDelay {
			t.Errorf("after %s, the failures are %q", time.Since(start), failures)
		}
		c.Heal()
		c.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Outage, Times: 1})
		if failures := Failures(c.apply(people(0, 1))); len(failures) > 0 || len(c.Emails()) != 1 {
			t.Errorf("one failed request gives the failures %q and the emails %v", failures, c.Emails())
		}
	})
}

func TestUnfinishedEditsFailNoLimit(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.settleUsers(15)
		c.policy.StudyManagers = reconcile.Set{"Scribe": true}
		c.Inject(sandbox.Fault{Route: sandbox.UpdateUser, Reply: sandbox.Forbidden})
		c.apply(people(0, 15))
		if plan := c.plan(people(0, 15)); plan.Counts().Edits != 15 || plan.Stop != nil {
			t.Errorf("%d edits, and the stop %v", plan.Counts().Edits, plan.Stop)
		}
	})
}
