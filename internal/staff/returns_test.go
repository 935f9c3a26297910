package staff

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// Who comes back, and with what.

// withAdmin is a clinic of two users, of whom the dashboard has made the first an admin.
func withAdmin(t *testing.T, readings sandbox.Readings, test func(*clinic)) {
	onFakeClock(t, sandbox.Config{Readings: readings}, func(c *clinic) {
		c.withStatuses()
		c.addByHand(0, 2, sandbox.Accept)
		c.check(c.Edit(sandbox.Viewer, p0, `{"level": "admin", "hasDashboardAccess": true}`))
		c.apply(withStanding("Active", "Active"))
		test(c)
	})
}

func (c *clinic) expectLevel(want string) {
	c.t.Helper()
	if got := c.Person(sandbox.Viewer, p0); !got.Active || got.Profile.Text("level") != want {
		c.t.Errorf("want an active %s, got %+v", want, got)
	}
}

// without leaves out the first person's row.
func without(rows string) string {
	_, rest, _ := strings.Cut(rows, "\n")
	return rest
}

func (c *clinic) withLocum() {
	locums := List{Path: filepath.Join(c.dir, "locums.csv"), Options: roster.Options{ExtraList: "locums", DefaultRole: "Scribe"}}
	c.extraLists = []List{locums}
	c.check(os.WriteFile(locums.Path, []byte("Email,First name,Last name\n"+p0+",Sam0,Sample\n"), 0o600))
}

func TestRehireLosesOldPrivilegesAfterAFailedWrite(t *testing.T) {
	for _, readings := range []sandbox.Readings{{}, {DeactivatedListed: true}} {
		withAdmin(t, readings, func(c *clinic) {
			c.apply(withStanding("Terminated", "Active"))
			c.Inject(sandbox.Fault{Route: sandbox.UpdateUser, Reply: sandbox.Outage}, sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Outage})
			for runs := 0; runs == 0 || !strings.HasPrefix(c.Report, green); runs++ {
				if c.apply(withStanding("Active", "Active")); runs == 3 {
					t.Fatalf("the job stays red:\n%s", c.Report)
				} else if runs == 1 {
					c.Heal()
				}
			}
			c.expectLevel("member")
		})
	}
}

func TestBlockedLeaverComesBackAsAMember(t *testing.T) {
	withAdmin(t, sandbox.Readings{}, func(c *clinic) {
		c.policy.Overrides = []reconcile.Override{{Key: p0, Blocked: true}}
		c.apply(without(withStanding("Active", "Active")))
		c.apply(without(withStanding("Active", "Active", "Active")))
		c.policy.Overrides = nil
		c.apply(withStanding("Active", "Active", "Active"))
		c.expectLevel("member")
	})
}

func TestOldRowMakesNoLeaverOfAShortFile(t *testing.T) {
	withAdmin(t, sandbox.Readings{}, func(c *clinic) {
		rows := withStanding("Active", "Active") + "77," + p0 + ",Sam0,Sample,Scribe,Terminated,1998-06-30\n"
		for _, export := range []string{rows, without(rows), rows} {
			c.apply(export)
		}
		if c.expectLevel("admin"); strings.Contains(c.Memory.AccessCSV(), "1998") {
			t.Errorf("the record has the old end date:\n%s", c.Memory.AccessCSV())
		}
	})
}

func TestAnotherListUndoesNoSuspension(t *testing.T) {
	withAdmin(t, sandbox.Readings{}, func(c *clinic) {
		c.withLocum()
		onLeave := withStanding("Leave", "Active")
		for _, export := range []string{onLeave, withStanding("Leave (unpaid)", "Active"), strings.Replace(onLeave, "Sample,", "Sample,Jr,", 1)} {
			c.apply(export)
			c.expectAccess(p0, false)
		}
		c.options.Only = map[string][]string{"ID": {"1"}}
		c.apply(onLeave)
		c.expectAccess(p0, false)
		c.apply(withStanding("Active", "Active"))
		c.expectLevel("admin")
	})
}

func TestLockOutBetweenPlanAndApplyLasts(t *testing.T) {
	withAdmin(t, sandbox.Readings{}, func(c *clinic) {
		plan := c.plan(without(withStanding("Active", "Active")))
		c.happen(0, 1, sandbox.Deactivate)
		c.applyPlan(plan)
		c.apply(withStanding("Active", "Active"))
		c.expectAccess(p0, false)
		c.expectReport(red, "deactivated outside this job")
	})
}

func TestLeaversWithoutAnAccountCountAsReturns(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.withStatuses()
		c.apply(withStanding("Active", "Terminated", "Terminated"))
		c.apply(withStanding("Active"))
		if counts := c.plan(withStanding("Active", "Active", "Active", "Active")).Counts(); counts != (reconcile.Counts{Additions: 3, Returns: 2}) {
			t.Errorf("the counts are %+v", counts)
		}
		c.settings.Limits = Limits{}
		c.apply(withStanding("Active", "Active", "Active", "Active"))
		c.expectReport("Failed", "exceeds the limit on returns in Viewer")
	})
}

func TestReturnAfterADeactivationWhoseReplyWasLost(t *testing.T) {
	withAdmin(t, sandbox.Readings{DeactivatedListed: true}, func(c *clinic) {
		c.happen(0, 1, sandbox.SignIn)
		c.Inject(sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Drop, After: true})
		c.apply(withStanding("Leave", "Active"))
		c.Heal()
		c.apply(withStanding("Leave", "Active"))
		c.apply(withStanding("Active", "Active"))
		c.expectLevel("admin")
	})
}
