package staff

import (
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const green, red = "Nothing needs attention in Viewer.\n", "Needs attention in Viewer:\n"

func (c *clinic) expectReport(start string, parts ...string) {
	c.t.Helper()
	if c.expectText(c.Report, parts...); !strings.HasPrefix(c.Report, start) {
		c.t.Errorf("the report does not begin %q:\n%s", start, c.Report)
	}
}

// deactivatedUnseen is a clinic in which a manager has deactivated the first of two users, and Avara does not show it.
func deactivatedUnseen(t *testing.T, test func(*clinic)) {
	onFakeClock(t, sandbox.Config{Readings: sandbox.Readings{DeactivatedListed: true}}, func(c *clinic) {
		c.withStatuses()
		c.addByHand(0, 2, sandbox.Accept)
		c.apply(withStanding("Active", "Active"))
		c.happen(0, 1, sandbox.Deactivate)
		time.Sleep(time.Hour)
		test(c)
	})
}

func TestLeaverWhomAManagerDeactivatedFirst(t *testing.T) {
	deactivatedUnseen(t, func(c *clinic) {
		for _, tries := range []int{1, 1, 0} {
			if attempts := c.apply(withStanding("Terminated", "Active")); len(attempts) != tries {
				t.Errorf("%d attempts, want %d", len(attempts), tries)
			}
			c.expectReport(green, "has not confirmed their deactivation")
		}
		c.apply(withStanding("Active", "Active"))
		c.expectAccess(p0, true)
	})
}

func TestSignInDisprovesARefusal(t *testing.T) {
	for _, refusals := range []int{1, 2} {
		deactivatedUnseen(t, func(c *clinic) {
			for range refusals {
				c.apply(withStanding("Terminated", "Active"))
			}
			c.happen(0, 1, sandbox.Reactivate, sandbox.SignIn)
			c.Inject(sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Decline, Times: 1})
			c.apply(withStanding("Terminated", "Active"))
			c.expectReport("Failed", "They may still have access")
			c.apply(withStanding("Terminated", "Active"))
			if c.expectAccess(p0, false); !strings.HasPrefix(c.Report, green) || strings.Contains(c.Report, "not confirmed") {
				t.Errorf("the report is:\n%s", c.Report)
			}
		})
	}
}

func TestUnseenLockOutOutlastsALeave(t *testing.T) {
	for _, daysAway := range []int{1, 3} {
		deactivatedUnseen(t, func(c *clinic) {
			for range daysAway {
				c.apply(withStanding("Leave", "Active"))
			}
			c.apply(withStanding("Active", "Active"))
			c.expectAccess(p0, false)
			c.expectReport(red, "may have been deactivated outside this job")
			c.happen(0, 1, sandbox.Reactivate, sandbox.SignIn)
			c.apply(withStanding("Active", "Active"))
			c.expectReport(green)
		})
	}
}

func TestSkippedChangeIsNotGreen(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.apply(people(0, 2))
		plan := c.plan(people(1, 2))
		c.happen(0, 1, sandbox.Revoke)
		c.addByHand(0, 1)
		c.applyPlan(plan)
		c.expectReport(red, "someone has invited them again")
	})
}
