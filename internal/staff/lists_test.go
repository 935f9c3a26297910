package staff

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestNewPermissionColumnWaitsForTheConfiguration(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.header = "ID,Email,First name,Last name,Role,Status"
		c.apply(strings.ReplaceAll(people(0, 2), "\n", ",Active\n"))
		c.header += ",Level"
		rows := strings.ReplaceAll(people(0, 2), "\n", ",Active,Admin\n")
		for range 2 {
			if attempts := c.apply(rows); len(attempts) > 0 {
				t.Fatalf("the job made the change %q", attempts[0].Sentence())
			}
			c.expectText(c.Report, "Needs attention", `has a new column, "Level", which the job ignores`)
		}
		c.options.Columns = map[string]string{"level": ""}
		c.wantQuiet(rows)
		c.options.Columns["level"] = "Level"
		if c.apply(rows); c.Person(sandbox.Viewer, p0).Profile.Text("level") != "admin" {
			t.Error("a column that is named gives no level")
		}
	})
}

func TestPermissionColumnOfAFirstApplyCounts(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		for i, level := range []string{"admin", "member", "admin"} {
			c.header = "ID,Email,First name,Last name,Role," + []string{"Level", "Level", "LEVEL"}[i]
			if c.apply(strings.ReplaceAll(people(0, 1), "\n", ","+level+"\n")); c.Person(sandbox.Viewer, p0).Profile.Text("level") != level {
				t.Errorf("they are no %s: %s", level, c.Report)
			}
		}
	})
}

// A plan under -refresh=false, like the second plan of an apply, has the memory of an earlier refresh.
func TestListsAreReadAsOfNow(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.header, c.options = "ID,Email,First name,Last name,Role,End date", roster.Options{TimeZone: "UTC"}
		rows := strings.Replace(people(0, 1), "\n", ",2000-01-02\n", 1) + strings.Replace(people(1, 2), "\n", ",\n", 1)
		c.apply(rows)
		c.plan(rows)
		config := c.configure(rows)
		read := func() error {
			_, err := c.job().Plan(t.Context(), config, c.State)
			return err
		}
		time.Sleep(30 * time.Hour)
		c.check(read())
		if config.Lists[0].MaxAge = 24 * time.Hour; !errors.Is(read(), ErrOutOfDate) {
			t.Error("max_age passes an old file")
		}
		time.Sleep(30 * time.Hour)
		if config.Lists[0].MaxAge = 0; !errors.Is(read(), ErrOutOfDate) {
			t.Errorf("after an end date, the error is %v", read())
		}
		c.apply(rows)
		c.expectAccess(p0, false)
	})
}

func TestEveryoneMayLeaveOnceTheJobHasAMemory(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.withStatuses()
		if _, err := c.try(c.configure(withStanding("Terminated"))); err == nil || !strings.Contains(err.Error(), "Every row is left out") {
			t.Errorf("a first apply gives %v", err)
		}
		c.apply(withStanding("Active"))
		c.apply(withStanding("Terminated"))
		c.expectAccess(p0, false)
	})
}

func TestExtraListMayBecomeEmpty(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		const header, lee = "Email,Name\n", "lee@locums.example"
		locums := List{Path: filepath.Join(c.dir, "locums.csv"), Options: roster.Options{ExtraList: "locums", DefaultRole: "Radiologist"}}
		locums.Options.Columns = map[string]string{"full_name": "Name"}
		c.extraLists = []List{locums}
		for _, rows := range []string{lee + ",Lee Park\n", ""} {
			c.check(os.WriteFile(locums.Path, []byte(header+rows), 0o600))
			c.apply(people(0, 1))
			c.expectAccess(lee, rows != "")
		}
	})
}

func TestUntilEndsAContract(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.withLocum()
		locums := &c.extraLists[0]
		c.check(os.WriteFile(locums.Path, []byte("Email,First name,Last name,Until\n"+p0+",Sam0,Sample,1999-12-01\n"), 0o600))
		c.apply(people(1, 2))
		c.expectAccess(p0, false)
		c.expectReport(red, "This looks like an end date")

		locums.Options.DefaultRole = ""
		c.State = State{}
		_, err := c.try(c.configure(people(1, 2)))
		c.expectText(fmt.Sprint(err), `end_date = "Until"`, "the clinic's time zone")
	})
}

func TestReportsCellTakesTheNPIFromElsewhere(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.header = "ID,Email,First name,Last name,Role,Create reports"
		c.apply(strings.ReplaceAll(people(0, 1), "\n", ",yes\n"))
		c.expectAccess(p0, true)
	})
}

func TestOverrideEndsTheHoldForAPreferredName(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.header, c.options.Columns = "ID,Email,First name,Last name,Role,Known as", map[string]string{"preferred_name": "Known as"}
		rows := booked("she/her", 0, 1) + booked("", 1, 2)
		c.expectChanges(rows, "Invite Sam1")
		c.expectReport(red, "is held")
		c.policy.Overrides = []reconcile.Override{{Key: p0, Profile: profile.Profile{FirstName: "Sam"}, Fields: []string{"first_name"}}}
		c.apply(rows)
		if c.expectReport(green); c.Person(sandbox.Viewer, p0).Profile.Text("firstName") != "Sam" {
			t.Errorf("they are %+v", c.Person(sandbox.Viewer, p0))
		}
	})
}
