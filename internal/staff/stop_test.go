package staff

import (
	"errors"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// withUsers is a clinic under the default limits, in which the job has had so many users as current.
func withUsers(t *testing.T, count int, test func(*clinic)) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.withStatuses()
		c.addByHand(0, count, sandbox.Accept)
		c.apply(active(0, count))
		c.settings.Limits = Limits{}
		test(c)
	})
}

func withStatus(status string, from, to int) string {
	return strings.ReplaceAll(people(from, to), "\n", ","+status+",\n")
}

func active(from, to int) string {
	return withStatus("Active", from, to)
}

// locums saves an extra list, whose rows are followed by a start and an end date.
func (c *clinic) locums(rows string) {
	c.extraLists = []List{{
		Path:    c.save("locums.csv", "ID,Email,First name,Last name,Role,Start date,End date\n"+rows),
		Options: roster.Options{ExtraList: "locums", Columns: map[string]string{"employee_id": "ID"}},
	}}
}

func booked(dates string, from, to int) string {
	return strings.ReplaceAll(people(from, to), "\n", ","+dates+"\n")
}

func (c *clinic) dismiss(addresses ...string) {
	c.settings.Dismissed = map[string]string{}
	for _, address := range addresses {
		c.settings.Dismissed[address] = "Gross misconduct"
	}
}

// expectChanges applies a list, and expects a successful write for each of some sentences' beginnings.
func (c *clinic) expectChanges(rows string, want ...string) {
	c.t.Helper()
	var got []string
	for _, attempt := range c.apply(rows) {
		c.check(attempt.Err)
		got = append(got, attempt.Sentence())
	}
	if slices.Sort(got); !slices.EqualFunc(got, want, strings.HasPrefix) {
		c.t.Fatalf("the changes are %q, want %q\n%s", got, want, c.Report)
	}
}

const stopped = "Failed, as the run was stopped."

func (c *clinic) approve() {
	_, rest, _ := strings.Cut(c.Report, EnvApprove+"=")
	c.settings.Limits.Approved = strings.Fields(rest)[:1]
}

func TestStoppedRunEndsOnlyWhatIsBeyondDoubt(t *testing.T) {
	const dismissal, leaver = "Deactivate Sam0 Sample (0): dismissed (Gross misconduct)", "Deactivate Sam1 Sample (1): status is Terminated"
	first := active(0, 1) + withStatus("Terminated", 1, 2) + withStatus("Leave", 2, 3) // The fourth row is missing.
	for name, tc := range map[string]struct {
		rest    string
		changes []string
		cause   string
	}{
		"too many hires":    {active(4, 60), []string{dismissal, leaver}, "max_additions"},
		"too many removals": {active(4, 25), []string{dismissal}, "max_removals"},
		"too many edits":    {strings.ReplaceAll(active(4, 30), "Scribe", "Surgeon"), []string{dismissal}, "the limit on edits"},
	} {
		t.Run(name, func(t *testing.T) {
			withUsers(t, 30, func(c *clinic) {
				c.dismiss(p0)
				c.expectChanges(first+tc.rest, tc.changes...)
				c.expectReport(stopped, tc.cause+" in Viewer", "Sam2 Sample (2): status is Leave", "Sam3 Sample (3): no longer on the list", EnvApprove)

				c.approve()
				c.apply(first + tc.rest)
				c.expectReport(green)
				c.expectAccess(emailOf(3), false)
			})
		})
	}
}

func TestDismissalsCountAgainstNoLimit(t *testing.T) {
	withUsers(t, 30, func(c *clinic) {
		c.settings.Limits.Removals = new(int32(0))
		c.dismiss(emailOf(0), emailOf(1))
		c.policy.Overrides = []reconcile.Override{{Key: emailOf(2), Blocked: true}}
		if attempts := c.apply(active(0, 30)); len(attempts) != 3 {
			t.Errorf("%d attempts", len(attempts))
		}
		c.expectReport(green)
	})
}

func TestLeaverWaitsOnlyForAListThatHadThem(t *testing.T) {
	withUsers(t, 3, func(c *clinic) {
		c.locums(booked(",", 1, 2) + booked(",2000-01-02", 7, 8) + booked(",", 8, 9))
		c.apply(active(0, 3))
		time.Sleep(72 * time.Hour)
		c.check(os.Remove(c.extraLists[0].Path))

		rows := withStatus("Terminated", 0, 2) + active(2, 4)
		c.expectChanges(rows, "Deactivate Sam0")
		c.expectReport(stopped, `Cannot use the staff list "locums"`,
			"wait to lose access:\n\n- Deactivate Sam1 Sample (1): status is Terminated\n- Deactivate Sam7 Sample (7, locums): last day was 2000-01-02\n\n")
		c.expectText(c.PeopleCSV, "Sam8 Sample,p8@clinic.example,locums,invited,\"A list cannot be used", "not done yet: Invite Sam3")
		if strings.Contains(c.Report, "Sam8 Sample (8, locums): no longer") {
			t.Errorf("a list in trouble has missing rows:\n%s", c.Report)
		}

		c.locums(booked(",", 1, 2) + booked(",", 8, 9))
		c.expectChanges(rows, "Deactivate Sam7", "Invite Sam3")
	})
}

func TestListThatIsTooOldEndsNobodysAccess(t *testing.T) {
	withUsers(t, 2, func(c *clinic) {
		c.maxAge = time.Hour
		config := c.configure(withStatus("Terminated", 0, 1) + active(1, 2))
		time.Sleep(2 * time.Hour)
		plan, err := c.try(config)
		if c.check(err); plan.Stop == nil || len(plan.Changes) > 0 {
			t.Errorf("the stop is %v, and the changes %q", plan.Stop, plan.Sentences())
		}
	})
}

func TestMemoryLearnsNothingFromAStoppedRun(t *testing.T) {
	withUsers(t, 12, func(c *clinic) {
		c.check(c.Edit(sandbox.Viewer, p0, `{"level": "admin"}`))
		c.expectChanges(active(2, 12), "Deactivate Sam0", "Deactivate Sam1")

		// The run makes leavers of nobody: not of the two whose rows are missing, nor of two hires.
		c.dismiss(emailOf(11))
		c.expectChanges(withStatus("Terminated", 0, 11)+withStatus("Terminated", 12, 14), "Deactivate Sam11")
		c.dismiss()
		c.expectChanges(active(0, 11)+active(12, 14), "Invite Sam12", "Invite Sam13", "Reactivate Sam0", "Reactivate Sam1 ")
		c.expectLevel("admin")

		// The third row has been missing since that run only.
		if counts := c.plan(active(0, 14)).Counts(); counts != (reconcile.Counts{Additions: 1}) {
			t.Errorf("the counts are %+v", counts)
		}
	})
}

func TestNewArgumentsExemptOnlyTheirOwnEdits(t *testing.T) {
	withUsers(t, 30, func(c *clinic) {
		c.header += ",Level"
		c.options.Columns["level"] = "Level"
		levels := func(level string) string { return strings.ReplaceAll(active(0, 30), "\n", ","+level+"\n") }
		c.apply(levels(""))

		c.policy.Overrides = []reconcile.Override{{Key: p0, Blocked: true}}
		c.policy.StudyManagers = reconcile.Set{"Scribe": true}
		c.expectChanges(levels("admin"), "Deactivate Sam0")
		c.expectReport(stopped, "29 people would get another name")

		// The stop has saved the new arguments, and their edits are still exempt.
		if attempts := c.apply(levels("")); len(attempts) != 29 {
			t.Errorf("%d attempts:\n%s", len(attempts), c.Report)
		}
	})
}

func TestNewPathExemptsNoEdit(t *testing.T) {
	withUsers(t, 12, func(c *clinic) {
		config := c.configure(active(0, 12))
		config.Lists[0].Path = c.save("tomorrow.csv", c.header+"\n"+strings.ReplaceAll(active(0, 12), "Scribe", "Surgeon"))
		if plan, err := c.try(config); err != nil || plan.Stop == nil {
			t.Errorf("the error is %v, and the changes %q", err, plan.Sentences())
		}
	})
}

func TestOverridesThatEndTogetherStopNothing(t *testing.T) {
	withUsers(t, 12, func(c *clinic) {
		for i := range 12 {
			c.policy.Overrides = append(c.policy.Overrides, studies(emailOf(i), "2000-01-01"))
		}
		c.apply(active(0, 12))
		time.Sleep(24 * time.Hour)
		if attempts := c.apply(active(0, 12)); len(attempts) != 12 {
			t.Errorf("%d attempts:\n%s", len(attempts), c.Report)
		}
	})
}

func studies(key, until string) reconcile.Override {
	return reconcile.Override{Key: key, Until: until, Profile: profile.Profile{CanManageStudies: true}, Fields: []string{"can_manage_studies"}}
}

func TestNewBookingIsNoReturn(t *testing.T) {
	const first = "1999-12-01,2000-01-02"
	for next, isNew := range map[string]bool{
		"2000-01-10,2000-01-31": true,  // announced while the first lasted
		"1999-12-01,2000-01-31": true,  // extended a day late
		"2000-01-10,":           true,  // for good
		"1999-12-01,2000-01-20": false, // the booking before it was cut short
		"1999-12-01,":           false,
	} {
		t.Run(next, func(t *testing.T) {
			withUsers(t, 2, func(c *clinic) {
				for _, dates := range []string{"1999-12-01,2000-01-20", first} {
					c.locums(booked(dates, 7, 9))
					c.apply(active(0, 2))
				}
				time.Sleep(72 * time.Hour)
				c.expectChanges(active(0, 2), "Deactivate Sam7", "Deactivate Sam8")
				if strings.HasPrefix(next, "2000") {
					c.locums(booked(next, 7, 9))
					c.apply(active(0, 2))
				}
				time.Sleep(7 * 24 * time.Hour)
				c.locums(booked(next, 7, 9))
				c.apply(active(0, 1) + withStatus("Terminated", 1, 2))
				c.expectAccess(emailOf(7), isNew)
				c.expectAccess(emailOf(1), false)
			})
		})
	}
}

func TestEmptyExtraListLocksNobodyOut(t *testing.T) {
	withUsers(t, 120, func(c *clinic) {
		c.locums(booked(",", 120, 132))
		c.apply(active(0, 120))
		c.locums("")
		c.expectChanges(active(0, 120))
		c.expectReport(stopped, "12 people would lose access as the list locums no longer has their row, and the limit is 5")

		c.locums(booked(",1999-12-01", 120, 126) + booked(",", 131, 132)) // An end date is no missing row.
		if attempts := c.apply(active(0, 120)); len(attempts) != 11 {
			t.Errorf("%d attempts:\n%s", len(attempts), c.Report)
		}
	})
}

func TestLimitShowsEveryChangeWithNewAdminsFirst(t *testing.T) {
	withUsers(t, 120, func(c *clinic) {
		c.header += ",Level"
		c.options.Columns["level"] = "Level"
		c.apply(strings.ReplaceAll(active(0, 120), "\n", ",\n"))
		c.apply(strings.Replace(strings.NewReplacer("Scribe", "Surgeon", "\n", ",\n").Replace(active(0, 120)), "Sam99,Sample,Surgeon,Active,,", "Sam99,Sample,Scribe,Active,,admin", 1))
		c.expectReport(stopped, "the limit is 12:\n\n- Edit Sam99 Sample (99): level member -> admin")
		if shown := strings.Count(c.Report, "\n- Edit "); shown != 120 {
			t.Errorf("the report has %d edits", shown)
		}
	})
}

func TestApprovedChangeThatFailedNeedsNoNewCode(t *testing.T) {
	withUsers(t, 30, func(c *clinic) {
		c.apply(active(10, 30))
		c.approve()
		c.Inject(sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Forbidden, Skip: 3})
		if failures := Failures(c.apply(active(10, 30))); len(failures) != 7 {
			t.Fatalf("the failures are %q", failures)
		}
		c.Heal()
		c.settings.Limits = Limits{}
		c.apply(active(16, 30))
		c.expectReport(stopped, "6 people would lose access")
		if attempts := c.apply(active(10, 30)); len(attempts) != 7 {
			t.Errorf("%d attempts:\n%s", len(attempts), c.Report)
		}
	})
}

func TestApplyOfOneDismissalDoesNotGrowWithTheClinic(t *testing.T) {
	for _, readings := range []sandbox.Readings{{}, {DeactivatedListed: true}, {AcceptedGone: true}} {
		onFakeClock(t, sandbox.Config{Readings: readings}, func(c *clinic) {
			c.addByHand(0, 1000, sandbox.Accept)
			c.addByHand(1000, 1001)
			time.Sleep(time.Hour)
			c.apply(people(0, 1001))
			for _, who := range []string{p0, emailOf(1000)} {
				c.dismiss(p0, who)
				plan := c.plan(people(0, 1001))
				c.TakeRequests()
				c.applyPlan(plan)
				if c.expectAccess(who, false); len(c.Requests()) > 10 {
					t.Errorf("under %+v, the requests are %v", readings, c.Requests())
				}
			}
		})
	}
}

func TestSavedPlanIsRefusedOnceAnIncludedPersonHasLeft(t *testing.T) {
	withUsers(t, 2, func(c *clinic) {
		c.options.Only = map[string][]string{"ID": {"1"}}
		c.policy.Overrides = []reconcile.Override{{Key: p0, Include: true}}
		rows := withStanding("Active,2000-01-01", "Active")
		c.apply(rows)
		c.plan(rows)
		time.Sleep(24 * time.Hour)
		if _, err := c.job().Plan(t.Context(), c.configure(rows), c.State); !errors.Is(err, ErrOutOfDate) {
			t.Errorf("the second plan gives %v", err)
		}
		c.expectChanges(rows, "Deactivate Sam0 Sample (0): last day was 2000-01-01")
	})
}

func TestMainListThatLooksAbandoned(t *testing.T) {
	const day = 24 * time.Hour
	withUsers(t, 2, func(c *clinic) {
		config := c.configure(active(0, 2))
		for _, tc := range []struct {
			wait time.Duration
			want string
		}{{30 * day, "[]"}, {day, "last modified on 2000-01-01, over 30 days ago"}} {
			time.Sleep(tc.wait)
			plan, err := c.try(config)
			c.check(err)
			c.expectText(fmt.Sprint(plan.Attention), tc.want)
		}

		time.Sleep(58 * day)
		c.wantQuiet(active(0, 2))
		time.Sleep(day)
		c.apply(active(0, 2))
		c.expectReport(red, "The main list has not changed since 2000-01-01")
		c.maxAge = day
		c.wantQuiet(active(0, 2))
		c.maxAge = 0
		c.apply(active(0, 3))
		c.expectReport(green)
	})
}

func TestEmptyExtraListOfPeopleWhomTheMainListLeavesOut(t *testing.T) {
	withUsers(t, 120, func(c *clinic) {
		c.options.Except = map[string][]string{"Role": {"Other"}}
		rows := active(0, 120) + strings.ReplaceAll(active(120, 132), "Scribe", "Other")
		c.locums(booked(",", 120, 132))
		c.apply(rows)
		c.locums("")
		c.expectChanges(rows)
		c.expectReport(stopped, "the limit on missing rows")
	})
}

func TestStopWithoutAListSaysOnlyWhatItKnows(t *testing.T) {
	withUsers(t, 3, func(c *clinic) {
		c.locums(booked(",", 1, 2))
		c.apply(withStanding("Active", "Leave", "Active"))
		c.Inject(sandbox.Fault{Route: sandbox.DeactivateUser, Reply: sandbox.Forbidden, Times: 1})
		c.apply(withStanding("Terminated", "Leave", "Active"))
		c.dismiss(moved)
		c.expectChanges("")
		c.expectReport(stopped, "wait to lose access:\n\n- Deactivate Sam0 Sample (0)", "no account and no usable list has that email address")
		if strings.Contains(c.Report+c.PeopleCSV, "Reactivate") || strings.Contains(c.Report, "take it out") {
			t.Errorf("it guesses:\n%s%s", c.Report, c.PeopleCSV)
		}
	})
}
