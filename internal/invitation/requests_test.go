package invitation

import (
	"errors"
	"net/http"
	"testing"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

func TestRequestsOfAPlan(t *testing.T) {
	for name, tc := range map[string]struct {
		managed, others, workers, most int
		histories                      [][]sandbox.Event
		readings                       sandbox.Readings
	}{
		"1,000 accepted":                 {1000, 0, 10, 60, [][]sandbox.Event{accepts}, sandbox.Readings{}},
		"1,000 in every status":          {1000, 0, 10, 60, everyStatus, sandbox.Readings{}},
		"1,000 in every status, in turn": {1000, 0, 1, 60, everyStatus, sandbox.Readings{InviteesListed: true, NewestFirst: true}},
		"300 pending among 1,000 users":  {300, 1000, 10, 25, [][]sandbox.Event{nil}, sandbox.Readings{}},
		"3 in a clinic of 20,000":        {3, 19_997, 10, 12, [][]sandbox.Event{accepts}, sandbox.Readings{}},
		"30 in a clinic of 20,000":       {30, 19_970, 10, 60, [][]sandbox.Event{accepts}, sandbox.Readings{NewestFirst: true}},
		"3 lapsed in a clinic of 20,000": {3, 19_997, 10, 12, everyStatus[3:], sandbox.Readings{}},
	} {
		t.Run(name, func(t *testing.T) {
			runFixture(t, sandbox.Config{Readings: tc.readings}, func(_ *testing.T, f *fixture) {
				f.add(0, tc.managed, tc.histories...)
				known, _ := f.importAll(tc.managed)
				f.add(tc.managed, tc.managed+tc.others, accepts)
				f.workers = tc.workers
				people, requests := f.refreshAll(known)
				f.sameStatuses(people, known)
				f.atMost("the plan", requests, tc.most)
			})
		})
	}
}

func TestRequestsOfAThousand(t *testing.T) {
	runFixture(t, sandbox.Config{}, func(t *testing.T, f *fixture) {
		known, requests := f.createAll(1000)
		f.atMost("create", requests, 2100)

		for i := range 900 {
			f.check(f.Trigger(sandbox.Viewer, address(i), sandbox.Accept))
		}
		people, requests := f.refreshAll(known)
		f.atMost("a plan after 900 accept", requests, 60)

		imported, requests := f.importAll(1000)
		f.sameStatuses(imported, people)
		f.atMost("import by email", requests, 100)

		imported, requests = f.run(1000, func(c *Clinic, i int) (directory.Person, error) {
			return c.Directory(profile.Viewer).Find(t.Context(), directory.Ref{UserID: known[i].UserID})
		})
		f.sameStatuses(imported, people)
		f.atMost("import by identity", requests, 100)

		doctor := radiologist
		doctor.ClinicRole = "Doctor"
		// The first has accepted since the plan, and the second is pending.
		for _, person := range []directory.Person{known[0], known[999]} {
			_, requests = f.run(1, func(c *Clinic, _ int) (directory.Person, error) {
				return c.Change(t.Context(), person, Change{Profile: doctor, Fields: []string{"clinic_role"}})
			})
			f.atMost("an edit", requests, 4)
			_, requests = f.run(1, func(c *Clinic, _ int) (directory.Person, error) {
				outcome, err := c.Remove(t.Context(), person, Removal{Email: person.Email})
				return person, errors.Join(err, outcome.Warning)
			})
			f.atMost("a destroy", requests, 4)
		}
	})
}

func TestRequestsOfTheLists(t *testing.T) {
	runFixture(t, sandbox.Config{}, func(t *testing.T, f *fixture) {
		f.add(0, 400, accepts, []sandbox.Event{sandbox.Accept, sandbox.Deactivate})
		former := []directory.Status{directory.Deactivated}
		for name, list := range map[string]func(*Clinic) ([]directory.Person, error){
			"everyone": func(c *Clinic) ([]directory.Person, error) {
				return c.Directory(profile.Viewer).Everyone(t.Context(), former)
			},
			"invitations": func(c *Clinic) ([]directory.Person, error) {
				return c.Directory(profile.Viewer).Invitations(t.Context(), client.InvitationFilter{}, former)
			},
		} {
			if people, err := list(f.newRun()); err != nil || len(people) != 200 {
				t.Errorf("%s: %d people, %v", name, len(people), err)
			}
			f.atMost(name, f.TakeRequests(), 30)
		}
	})
}

func TestUnderARateLimit(t *testing.T) {
	runFixture(t, sandbox.Config{RateLimit: 10}, func(t *testing.T, f *fixture) {
		known, requests := f.createAll(300)
		_, more := f.refreshAll(known)
		refused := 0
		for _, request := range append(requests, more...) {
			if request.Status == http.StatusTooManyRequests {
				refused++
			}
		}
		total := len(requests) + len(more)
		t.Logf("%d of %d requests refused", refused, total)
		if refused == 0 || refused*10 >= total || len(f.Emails()) != 300 {
			t.Errorf("%d of %d requests refused, %d emails", refused, total, len(f.Emails()))
		}
	})
}
