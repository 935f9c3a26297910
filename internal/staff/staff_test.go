package staff

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"os"
	"path/filepath"
	"reflect"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/reconcile"
	"github.com/avara-community/terraform-provider-avara/internal/roster"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

type clinic struct {
	*sandbox.Sandbox
	t *testing.T
	State

	dir        string
	header     string
	options    roster.Options
	maxAge     time.Duration
	policy     reconcile.Policy
	extraLists []List
	columns    []string // people_columns
	settings   Settings

	seen []reconcile.Account // by the last plan
}

// onFakeClock starts a clinic whose only limit is that on edits.
func onFakeClock(t *testing.T, config sandbox.Config, test func(*clinic)) {
	synctest.Test(t, func(t *testing.T) {
		many := new(int32(10_000))
		test(&clinic{
			Sandbox: sandbox.New(config), t: t, dir: t.TempDir(),
			settings: Settings{Limits: Limits{Removals: many, Additions: many, IsForOneRun: true}},
		})
	})
}

func (c *clinic) check(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

func (c *clinic) job() Job {
	api, err := client.New(client.Config{BaseURL: "http://localhost", APIKey: sandbox.DefaultKey, MaxRetries: client.DefaultMaxRetries, Transport: c.Sandbox})
	c.check(err)
	return NewJob(access.NewWriters(api, directory.ListDelay), profile.Viewer, c.settings)
}

// save writes a file, and dates it by the fake clock.
func (c *clinic) save(name, content string) string {
	path := filepath.Join(c.dir, name)
	c.check(errors.Join(os.WriteFile(path, []byte(content), 0o600), os.Chtimes(path, time.Now(), time.Now())))
	return path
}

// configure writes the main list, and returns the configuration that reads it.
func (c *clinic) configure(rows string) Config {
	main := List{Path: c.save("staff.csv", cmp.Or(c.header, "ID,Email,First name,Last name,Role")+"\n"+rows), MaxAge: c.maxAge, Options: c.options}
	main.Options.Columns = map[string]string{"employee_id": "ID"}
	maps.Copy(main.Options.Columns, c.options.Columns)
	c.policy.Product = profile.Viewer
	return Config{Lists: append([]List{main}, c.extraLists...), Zone: time.UTC, Policy: c.policy, PeopleColumns: c.columns}
}

// try makes the calls of a refresh and a plan.
func (c *clinic) try(config Config) (Plan, error) {
	job := c.job()
	if !c.IsEmpty() {
		refreshed, err := job.Refresh(c.t.Context(), c.State)
		if err != nil {
			return Plan{}, err
		}
		c.keep(refreshed)
	}
	return job.Plan(c.t.Context(), config, c.State)
}

// keep stores a state as Terraform would.
func (c *clinic) keep(state State) {
	encoded, err := state.Memory.Encode()
	c.check(err)
	c.State = state
	c.Memory, err = DecodeMemory(encoded)
	c.check(err)
}

func (c *clinic) plan(rows string) Plan {
	c.t.Helper()
	plan, err := c.try(c.configure(rows))
	c.check(err)
	c.seen = plan.memory.Accounts
	return plan
}

func (c *clinic) apply(rows string) []Attempt {
	c.t.Helper()
	return c.applyPlan(c.plan(rows))
}

func (c *clinic) applyPlan(plan Plan) []Attempt {
	c.t.Helper()
	state, attempts, err := c.job().Apply(c.t.Context(), plan)
	c.check(err)
	c.keep(state)
	return attempts
}

func people(from, to int) string {
	var rows strings.Builder
	for i := from; i < to; i++ {
		fmt.Fprintf(&rows, "%d,p%[1]d@clinic.example,Sam%[1]d,Sample,Scribe\n", i)
	}
	return rows.String()
}

func TestRequestsGrowWithPages(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.apply(people(0, 1000))
		if requests := len(c.TakeRequests()); requests > 1030 || len(c.Emails()) != 1000 {
			t.Errorf("%d requests for %d invitations", requests, len(c.Emails()))
		}
		for i := range 1000 {
			c.check(c.Trigger(sandbox.Viewer, fmt.Sprintf("p%d@clinic.example", i), sandbox.Accept))
		}
		if plan := c.plan(people(0, 1000)); len(plan.Changes)+plan.MemoryUpdates > 0 || len(c.Requests()) > 24 {
			t.Errorf("a quiet day has %d requests and the changes %q", len(c.Requests()), plan.Sentences())
		}
	})
}

func TestApplyObeysARateLimitAndRemovesFirst(t *testing.T) {
	onFakeClock(t, sandbox.Config{RateLimit: 10, Latency: 100 * time.Millisecond}, func(c *clinic) {
		c.apply(people(0, 40))
		c.TakeRequests()
		if failures := Failures(c.apply(people(40, 300))); len(failures) > 0 || len(c.Emails()) != 300 {
			t.Fatalf("%d emails, and the failures %q", len(c.Emails()), failures)
		}
		throttled, invited := 0, false
		for _, r := range c.Requests() {
			if r.Status == 429 {
				throttled++
			}
			if invited = invited || r.Method == "POST" && strings.HasSuffix(r.Path, "/users"); invited && strings.HasSuffix(r.Path, "/revoke") {
				t.Fatal("a removal came after an invitation")
			}
		}
		if throttled == 0 || throttled > len(c.Requests())/5 {
			t.Errorf("%d of %d requests were throttled", throttled, len(c.Requests()))
		}
	})
}

func TestNoSecondEmailWhileListsLag(t *testing.T) {
	readings := sandbox.Readings{SecondInvitation: true, ListDelay: 25 * time.Second}
	for name, faults := range map[string][]sandbox.Fault{
		"a rerun at once":           nil,
		"a lost reply":              {{Route: sandbox.Invite, Reply: sandbox.Drop, After: true, Times: 1}},
		"a lost reply, and no list": {{Route: sandbox.Invite, Reply: sandbox.Drop, After: true, Times: 1}, {Route: sandbox.ListInvitations, Skip: 2, Reply: sandbox.Forbidden}},
	} {
		t.Run(name, func(t *testing.T) {
			onFakeClock(t, sandbox.Config{Readings: readings}, func(c *clinic) {
				c.Inject(faults...)
				c.apply(people(0, 1))
				c.Heal()
				if c.apply(people(0, 1)); len(c.Emails()) != 1 {
					t.Errorf("emails: %v", c.Emails())
				}
				if c.apply(people(1, 2)); c.Person(sandbox.Viewer, "p0@clinic.example").HasAccess() {
					t.Error("the invitation outlives its row")
				}
			})
		})
	}
}

func TestExpiredInvitationIsSentAgainThreeTimes(t *testing.T) {
	for _, readings := range []sandbox.Readings{{Expiry: time.Hour}, {Expiry: time.Hour, SecondInvitation: true, SameUserID: true, InviteesListed: true, AcceptedGone: true}} {
		onFakeClock(t, sandbox.Config{Readings: readings}, func(c *clinic) {
			for range 7 {
				c.apply(people(0, 1))
				time.Sleep(24 * time.Hour)
			}
			if plan := c.plan(people(0, 1)); len(c.Emails()) != 4 || len(plan.Attention) > 0 {
				t.Errorf("%d emails, and the attention %q", len(c.Emails()), plan.Attention)
			}
		})
	}
}

func TestLeaverWhoJoinedWithoutATrace(t *testing.T) {
	readings := sandbox.Readings{SameUserID: true, InviteesListed: true, AcceptedGone: true, NoLoginOnAccept: true}
	onFakeClock(t, sandbox.Config{Readings: readings}, func(c *clinic) {
		const address = "p0@clinic.example"
		c.apply(people(0, 2))
		c.check(errors.Join(c.Trigger(sandbox.Viewer, "p1@clinic.example", sandbox.Accept), c.Trigger(sandbox.Viewer, address, sandbox.Revoke), c.Add(sandbox.Viewer, address, "", sandbox.Accept)))
		if c.apply(people(1, 2)); c.Person(sandbox.Viewer, address).HasAccess() {
			t.Error("they still have access")
		}
	})
}

func TestBelievedRefusalIsTriedAgainOnceAvaraHidesSomeone(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.apply(people(0, 3))
		c.check(errors.Join(c.Trigger(sandbox.Viewer, "p0@clinic.example", sandbox.Accept), c.Trigger(sandbox.Viewer, "p1@clinic.example", sandbox.Accept)))
		for _, fault := range []sandbox.Fault{{Route: sandbox.DeactivateUser, Reply: sandbox.Outage}, {Route: sandbox.DeactivateUser, Reply: sandbox.Decline}} {
			c.Inject(fault)
			c.apply(people(1, 3))
			c.Heal()
		}
		c.apply(people(2, 3))
		if c.apply(people(2, 3)); c.Person(sandbox.Viewer, "p0@clinic.example").HasAccess() {
			t.Error("they still have access")
		}
	})
}

func TestInvitationThatVanishes(t *testing.T) {
	const address = "p0@clinic.example"
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.apply(people(0, 2))
		c.check(c.Trigger(sandbox.Viewer, "p1@clinic.example", sandbox.Accept))
		c.Inject(sandbox.Fault{Route: sandbox.ListInvitations, Reply: sandbox.Respond(200, `{"invitations": [], "hasMore": false}`), Times: 1})
		if plan := c.plan(people(0, 2)); len(plan.Changes)+len(plan.Attention) > 0 {
			t.Errorf("a list that misses it gives %q and %q", plan.Sentences(), plan.Attention)
		}
		c.check(c.Trigger(sandbox.Viewer, address, sandbox.Erase))
		if c.apply(people(0, 2)); !c.Person(sandbox.Viewer, address).HasAccess() || len(c.Emails()) != 3 {
			t.Errorf("emails: %v", c.Emails())
		}
	})
}

func TestLeaverWhoIsInvitedAgainAfterThePlan(t *testing.T) {
	const address = "p0@clinic.example"
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.apply(people(0, 2))
		plan := c.plan(people(1, 2))
		c.check(errors.Join(c.Trigger(sandbox.Viewer, address, sandbox.Revoke), c.Add(sandbox.Viewer, address, "")))
		c.applyPlan(plan)
		c.expectText(fmt.Sprint(c.Memory.Notes), "invited them again")
	})
}

func TestHalfAMoveIsNoLockOut(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.apply(people(0, 1))
		c.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Forbidden, Times: 1})
		if failures := Failures(c.apply(strings.Replace(people(0, 1), "p0@", "typo@", 1))); len(failures) != 1 {
			t.Errorf("failures: %q", failures)
		}
		if c.apply(people(0, 1)); !c.Person(sandbox.Viewer, "p0@clinic.example").HasAccess() {
			t.Error("they were not invited again")
		}
	})
}

func TestReturnOfSomeoneWhoJoinedOnlyTheOtherProduct(t *testing.T) {
	const address = "p0@clinic.example"
	onFakeClock(t, sandbox.Config{Readings: sandbox.Readings{SharedUser: true}}, func(c *clinic) {
		c.apply(people(0, 2))
		c.check(c.Add(sandbox.AutoScribe, address, "", sandbox.Accept, sandbox.Deactivate))
		c.apply(people(1, 2))
		if failures := Failures(c.apply(people(0, 2))); len(failures) > 0 || c.Person(sandbox.Viewer, address).Pending != 1 {
			t.Errorf("failures: %q", failures)
		}
	})
}

func TestTwoPeopleWithOneIDAreBothHeld(t *testing.T) {
	onFakeClock(t, sandbox.Config{}, func(c *clinic) {
		c.apply(people(0, 2))
		if plan := c.plan(strings.Replace(people(0, 2), "1,p1", "0,p1", 1)); len(plan.Changes) > 0 || len(plan.Attention) != 2 {
			t.Errorf("changes %q, attention %q", plan.Sentences(), plan.Attention)
		}
	})
}

func TestLog(t *testing.T) {
	result := func(name string) Attempt {
		change := reconcile.Change{Person: reconcile.Listed{EmployeeID: "+1", FirstName: name, LastName: "Lee", Address: "a@b.example"}, Detail: "one\ntwo"}
		return Attempt{Result: reconcile.Result{Change: change}, Wrote: reconcile.Edit, At: time.Unix(0, 0)}
	}
	const line = "1970-01-01T00:00:00Z,'+1,'=cmd() Lee,a@b.example,edit,one two\n"
	full := logHeader + "oldest\n" + strings.Repeat("old\n", MaxRecords-1)
	if got := appendLog(full, []Attempt{result("=cmd()"), {Err: ErrInterrupted}}); got != logHeader+strings.Repeat("old\n", MaxRecords-1)+line {
		t.Errorf("the log has %d lines, and ends %q", strings.Count(got, "\n"), got[len(got)-100:])
	}
}

func TestMemoryKeepsAllThatReconcileReads(t *testing.T) {
	at := time.Unix(1e9, 0).UTC()
	belief := directory.Belief{DeactivatedByUs: &directory.LastSignIn{At: at}, Unconfirmed: directory.Reactivation}
	want := Memory{ClinicID: "clinic", Allowed: []string{"i"}, Accounts: []reconcile.Account{{
		Person: directory.Person{
			Memo:   directory.Memo{Email: "a", InvitedEmail: "b", InvitedAt: at, Earlier: []string{"c"}, Belief: belief},
			Status: directory.Deactivated, UserID: "d", InvitationID: "e", CreatedAt: at, MayHaveJoined: true, Unreadable: []string{"f"},
			Profile: profile.Profile{FirstName: "g", CanCreateReports: true},
		},
		Listed:    reconcile.Listed{EmployeeID: "h", Standing: reconcile.Standing{State: reconcile.Left, KeptOut: true}, Resends: 2, Adopted: true, StartDate: "j"},
		CurrentOn: []string{""}, Keys: []reconcile.Key{{Address: "k", InDismissed: true, IsProven: true}}, BeforeEdit: &profile.Profile{Level: "l"},
		Grants: reconcile.Grants{
			FromCells: []string{"m"}, FromRules: []string{"n"}, FromOverride: []string{"o"}, List: "p", Before: profile.Profile{Level: "q"}, HasBaseline: true,
		},
	}}}
	encoded, _ := want.Encode()
	if got, err := DecodeMemory(encoded); err != nil || !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, err := DecodeMemory([]byte(`{"version": 4}`)); !errors.Is(err, ErrNewerMemory) {
		t.Errorf("a newer version gives %v", err)
	}
}
