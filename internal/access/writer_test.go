package access

import (
	"context"
	"errors"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const ada = "ada@clinic.example"

var (
	doctor     = profile.Profile{FirstName: "Ada", LastName: "Okafor", ClinicRole: "Doctor", Level: profile.Member}
	toDoctor   = client.Patch{To: doctor, Fields: []string{"clinic_role"}}
	user       = []sandbox.Event{sandbox.Accept}
	formerUser = []sandbox.Event{sandbox.Accept, sandbox.Deactivate}
)

type faults = []sandbox.Fault

func lostReply(route sandbox.Route) sandbox.Fault {
	return sandbox.Fault{Route: route, Reply: sandbox.Drop, After: true, Times: 1}
}

func refusal(route sandbox.Route) sandbox.Fault {
	return sandbox.Fault{Route: route, Reply: sandbox.Respond(http.StatusBadRequest, `{"message":"no"}`)}
}

// clinic is a sandbox on a fake clock, and one run's writer for it.
type clinic struct {
	*sandbox.Sandbox
	Writer
	t *testing.T
}

func inClinic(t *testing.T, name string, readings sandbox.Readings, body func(*testing.T, *clinic)) {
	t.Run(name, func(t *testing.T) {
		synctest.Test(t, func(t *testing.T) {
			c := &clinic{Sandbox: sandbox.New(sandbox.Config{Readings: readings, Latency: 100 * time.Millisecond}), t: t}
			api, err := client.New(client.Config{BaseURL: "http://127.0.0.1", APIKey: sandbox.DefaultKey, MaxRetries: 2, Transport: c.Sandbox})
			c.check(err)
			c.Writer = NewWriters(api, directory.ListDelay)[profile.Viewer]
			c.check(c.Add(sandbox.Viewer, "colleague@clinic.example", ""))
			body(t, c)
		})
	})
}

func (c *clinic) check(err error) {
	c.t.Helper()
	if err != nil {
		c.t.Fatal(err)
	}
}

// addAda puts Ada in the clinic as a radiologist, and returns her as the run reads her.
func (c *clinic) addAda(history ...sandbox.Event) directory.Person {
	c.t.Helper()
	c.check(c.Add(sandbox.Viewer, ada, "", history...))
	person, err := c.dir.Find(c.t.Context(), directory.Ref{Email: ada})
	c.check(err)
	return person
}

func (c *clinic) truth() sandbox.Person {
	return c.Person(sandbox.Viewer, ada)
}

func (c *clinic) isDoctor() bool {
	return string(c.truth().Profile["clinicRole"]) == `"Doctor"`
}

func TestInviteSendsAtMostOneEmail(t *testing.T) {
	lostRequest := sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Drop, Times: 1}
	for name, tc := range map[string]struct {
		faults    faults
		listDelay time.Duration
		emails    int
		want      error
	}{
		"no fault":                     {emails: 1},
		"a lost request":               {faults: faults{lostRequest}, emails: 1},
		"a lost reply":                 {faults: faults{lostReply(sandbox.Invite)}, emails: 1},
		"a lost reply, and late lists": {faults: faults{lostReply(sandbox.Invite)}, listDelay: directory.ListDelay / 2, emails: 1},
		"a lost reply, and no lists":   {faults: faults{lostReply(sandbox.Invite), {Reply: sandbox.Outage}}, emails: 1, want: ErrInviteUnconfirmed},
		"every request lost":           {faults: faults{{Route: sandbox.Invite, Reply: sandbox.Drop}}, want: client.ErrUnclear},
		"a refusal":                    {faults: faults{refusal(sandbox.Invite)}, want: ErrInviteRefused},
	} {
		// This Avara would send a second email if it were asked to.
		inClinic(t, name, sandbox.Readings{SecondInvitation: true, ListDelay: tc.listDelay}, func(t *testing.T, c *clinic) {
			c.check(c.dir.Survey(t.Context()))
			before := len(c.Emails())
			c.Inject(tc.faults...)
			outcome, err := c.Invite(t.Context(), ada, doctor)
			if emails := len(c.Emails()) - before; emails != tc.emails || !errors.Is(err, tc.want) {
				t.Fatalf("%d emails and %v, want %d and %v", emails, err, tc.emails, tc.want)
			}
			if err == nil && (!outcome.Tracked || outcome.Person.UserID != c.truth().UserID || !c.isDoctor()) {
				t.Errorf("got %+v, and Avara has %+v", outcome, c.truth())
			}
		})
	}
}

func TestInviteAfterAnEarlierOne(t *testing.T) {
	inClinic(t, "expired", sandbox.Readings{}, func(t *testing.T, c *clinic) {
		c.addAda(sandbox.Expire)
		c.check(c.dir.Survey(t.Context()))
		if _, err := c.Invite(t.Context(), ada, doctor); err != nil || c.truth().Pending != 1 {
			t.Errorf("got %v, and Avara has %+v", err, c.truth())
		}
	})
	inClinic(t, "a former user's", sandbox.Readings{SecondInvitation: true, SameUserID: true, AcceptedGone: true}, func(t *testing.T, c *clinic) {
		c.check(c.Add(sandbox.Viewer, ada, "", formerUser...))
		time.Sleep(time.Hour)
		c.check(c.dir.Survey(t.Context()))
		if outcome, err := c.Invite(t.Context(), ada, doctor); err != nil || !errors.Is(outcome.Warning, ErrAccountReused) {
			t.Errorf("got %v, and the warning %v", err, outcome.Warning)
		}
	})
}

func TestEdit(t *testing.T) {
	for name, tc := range map[string]struct{ before, meanwhile []sandbox.Event }{
		"an invitation":      {},
		"a user":             {before: user},
		"accepted meanwhile": {meanwhile: user},
	} {
		inClinic(t, name, sandbox.Readings{}, func(t *testing.T, c *clinic) {
			known := c.addAda(tc.before...)
			for _, event := range tc.meanwhile {
				c.check(c.Trigger(sandbox.Viewer, ada, event))
			}
			want := known.Profile
			want.ClinicRole = "Doctor"
			if edited, err := c.Writer.Edit(t.Context(), known, toDoctor); err != nil || edited.Profile != want || !c.isDoctor() {
				t.Errorf("got %+v and %v, and Avara has %+v", edited.Profile, err, c.truth())
			}
		})
	}
	inClinic(t, "an ignored field", sandbox.Readings{}, func(t *testing.T, c *clinic) {
		c.Inject(sandbox.Fault{Route: sandbox.UpdateUser, IgnoreField: "clinicRole"})
		_, err := c.Writer.Edit(t.Context(), c.addAda(user...), toDoctor)
		if !errors.Is(err, ErrIgnored) {
			t.Errorf("got %v", err)
		}
	})
}

func TestOwnerIsLeftAlone(t *testing.T) {
	inClinic(t, "owner", sandbox.Readings{}, func(t *testing.T, c *clinic) {
		owner := c.addAda(user...)
		owner.Profile.Level = profile.Owner
		c.TakeRequests()
		_, editErr := c.Writer.Edit(t.Context(), owner, client.Patch{To: doctor, Fields: []string{"level"}})
		_, endErr := c.EndAccess(t.Context(), owner)
		if !errors.Is(editErr, ErrOwner) || !errors.Is(endErr, ErrOwner) || len(c.Requests()) > 0 {
			t.Errorf("got %v and %v after the requests %v", editErr, endErr, c.Requests())
		}
	})
}

func TestEndAccess(t *testing.T) {
	for name, tc := range map[string]struct {
		before, meanwhile []sandbox.Event
		readings          sandbox.Readings
		faults            faults
		status            directory.Status
		want              error
	}{
		"an invitation":          {status: directory.Revoked},
		"a lost revoke reply":    {faults: faults{lostReply(sandbox.RevokeInvitation)}, status: directory.Revoked},
		"a refused revoke":       {faults: faults{refusal(sandbox.RevokeInvitation)}, status: directory.Sent, want: ErrNotRevoked},
		"accepted meanwhile":     {meanwhile: user, status: directory.Deactivated},
		"a user":                 {before: user, status: directory.Deactivated},
		"a user who stays shown": {before: user, readings: sandbox.Readings{DeactivatedListed: true}, status: directory.Deactivated},
		"deactivated meanwhile":  {before: user, meanwhile: formerUser[1:], status: directory.Deactivated},
		"a refused deactivation": {before: user, faults: faults{refusal(sandbox.DeactivateUser)}, status: directory.Accepted, want: ErrNotDeactivated},
	} {
		inClinic(t, name, tc.readings, func(t *testing.T, c *clinic) {
			known := c.addAda(tc.before...)
			for _, event := range tc.meanwhile {
				c.check(c.Trigger(sandbox.Viewer, ada, event))
			}
			c.Inject(tc.faults...)
			ended, err := c.EndAccess(t.Context(), known)
			if !errors.Is(err, tc.want) || ended.Status != tc.status || c.truth().HasAccess() != tc.status.HasAccess() {
				t.Errorf("got %s and %v, and Avara has %+v", ended.Status, err, c.truth())
			}
			if later, err := c.dir.Reread(t.Context(), ended); err != nil || later.Status != tc.status {
				t.Errorf("a later read gives %s and %v", later.Status, err)
			}
		})
	}
}

func TestReactivateIsCompleteOrUndone(t *testing.T) {
	failedEdit := refusal(sandbox.UpdateUser)
	for name, tc := range map[string]struct {
		faults faults
		active bool
		want   error
	}{
		"no fault":      {active: true},
		"a lost reply":  {faults: faults{lostReply(sandbox.ReactivateUser)}, active: true},
		"a refusal":     {faults: faults{refusal(sandbox.ReactivateUser)}, want: ErrNotReactivated},
		"a failed edit": {faults: faults{failedEdit}, want: client.ErrRefused},
		"a failed undo": {faults: faults{failedEdit, refusal(sandbox.DeactivateUser)}, active: true, want: ErrLeftActive},
	} {
		inClinic(t, name, sandbox.Readings{}, func(t *testing.T, c *clinic) {
			known := c.addAda(formerUser...)
			c.Inject(tc.faults...)
			outcome, err := c.Reactivate(t.Context(), Reactivation{User: known, Patch: toDoctor})
			if !errors.Is(err, tc.want) || c.truth().Active != tc.active || outcome.Tracked != tc.active || c.isDoctor() != (tc.want == nil) {
				t.Errorf("got %v, tracked %t, and Avara has %+v", err, outcome.Tracked, c.truth())
			}
		})
	}
}

// inInterruptedRun interrupts a write that hangs, alone and inside a batch's grace period.
// Either way, it must be over by the one deadline.
func inInterruptedRun(t *testing.T, name string, write func(context.Context, *testing.T, *clinic, directory.Person)) {
	const untilInterrupt = 10 * time.Second
	for suffix, inBatch := range map[string]bool{", alone": false, ", in a batch": true} {
		inClinic(t, name+suffix, sandbox.Readings{}, func(t *testing.T, c *clinic) {
			known := c.addAda(formerUser...)
			c.check(c.dir.Survey(t.Context()))
			deadline := time.Now().Add(untilInterrupt + client.InterruptGrace)
			ctx, cancel := context.WithTimeout(t.Context(), untilInterrupt)
			defer cancel()
			if inBatch {
				var release context.CancelFunc
				ctx, release = client.WithGrace(ctx, client.InterruptGrace)
				defer release()
			}
			write(ctx, t, c, known)
			if late := time.Since(deadline); late > 0 {
				t.Errorf("it ended %s after the deadline", late)
			}
		})
	}
}

func TestInterruptedWritesShareOneDeadline(t *testing.T) {
	hang := func(route sandbox.Route) sandbox.Fault { return sandbox.Fault{Route: route, Reply: sandbox.Hang} }
	inInterruptedRun(t, "an invite", func(ctx context.Context, t *testing.T, c *clinic, _ directory.Person) {
		c.Inject(hang(sandbox.Invite))
		if _, err := c.Invite(ctx, "ben@clinic.example", doctor); !errors.Is(err, ErrInviteUnconfirmed) {
			t.Errorf("got %v", err)
		}
	})
	inInterruptedRun(t, "a reactivation", func(ctx context.Context, t *testing.T, c *clinic, known directory.Person) {
		c.Inject(hang(sandbox.UpdateUser))
		outcome, err := c.Reactivate(ctx, Reactivation{User: known, Patch: toDoctor})
		if err == nil || outcome.Tracked || c.truth().Active {
			t.Errorf("got %v, tracked %t, and Avara has %+v", err, outcome.Tracked, c.truth())
		}
	})
	inInterruptedRun(t, "a tried reactivation", func(ctx context.Context, t *testing.T, c *clinic, known directory.Person) {
		c.Inject(hang(sandbox.UpdateUser))
		known.Belief = directory.Belief{}
		outcome, err := c.TryReactivate(ctx, known, doctor, doctor)
		if err == nil || outcome.Tracked || c.truth().Active {
			t.Errorf("got %v, tracked %t, and Avara has %+v", err, outcome.Tracked, c.truth())
		}
	})
	inInterruptedRun(t, "an undo", func(ctx context.Context, t *testing.T, c *clinic, known directory.Person) {
		c.Inject(hang(sandbox.UpdateUser), hang(sandbox.DeactivateUser))
		outcome, err := c.Reactivate(ctx, Reactivation{User: known, Patch: toDoctor})
		if !errors.Is(err, ErrLeftActive) || !outcome.Tracked {
			t.Errorf("got %v, tracked %t", err, outcome.Tracked)
		}
	})
}
