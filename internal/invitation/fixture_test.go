package invitation

import (
	"errors"
	"fmt"
	"net/http"
	"testing"
	"testing/synctest"
	"time"

	"golang.org/x/sync/errgroup"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

var (
	radiologist = profile.Profile{FirstName: "Sam", LastName: "Sample", ClinicRole: "Radiologist", Level: profile.Member}
	accepts     = []sandbox.Event{sandbox.Accept}
	everyStatus = [][]sandbox.Event{nil, accepts, {sandbox.Expire}, {sandbox.Revoke}, {sandbox.Reject}, {sandbox.Accept, sandbox.Deactivate}}
)

// fixture is a sandbox on a fake clock, at 100 ms a request.
type fixture struct {
	*sandbox.Sandbox
	t         *testing.T
	transport http.RoundTripper
	workers   int
}

func runFixture(t *testing.T, config sandbox.Config, body func(*testing.T, *fixture)) {
	t.Helper()
	t.Parallel()
	config.Latency = 100 * time.Millisecond
	synctest.Test(t, func(t *testing.T) {
		s := sandbox.New(config)
		body(t, &fixture{Sandbox: s, t: t, transport: s, workers: 10})
	})
}

func (f *fixture) check(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

// newRun knows nothing of earlier ones.
func (f *fixture) newRun() *Clinic {
	c, err := client.New(client.Config{BaseURL: "http://127.0.0.1", APIKey: sandbox.DefaultKey, MaxRetries: client.DefaultMaxRetries, Transport: f.transport})
	f.check(err)
	return NewClinic(access.NewWriters(c, directory.ListDelay), NewCalls(QuietPeriod))
}

func address(i int) string {
	return fmt.Sprintf("p%05d@clinic.example", i)
}

// add puts people in the clinic, to whom the histories happen in turn.
func (f *fixture) add(from, to int, histories ...[]sandbox.Event) {
	for i := from; i < to; i++ {
		f.check(f.Add(sandbox.Viewer, address(i), "", histories[i%len(histories)]...))
	}
}

// run does one thing for each of so many people, in a new run, as Terraform
// would. It returns the results and the requests.
func (f *fixture) run(count int, do func(*Clinic, int) (directory.Person, error)) ([]directory.Person, []sandbox.Request) {
	f.t.Helper()
	f.TakeRequests()
	clinic, people := f.newRun(), make([]directory.Person, count)
	var group errgroup.Group
	group.SetLimit(f.workers)
	for n := range count {
		i := n * 7919 % count // Terraform's order is not the list's.
		group.Go(func() (err error) {
			people[i], err = do(clinic, i)
			return err
		})
	}
	f.check(group.Wait())
	return people, f.TakeRequests()
}

func (f *fixture) importAll(count int) ([]directory.Person, []sandbox.Request) {
	return f.run(count, func(c *Clinic, i int) (directory.Person, error) {
		person, err := c.Directory(profile.Viewer).Find(f.t.Context(), directory.Ref{Email: address(i)})
		if err != nil {
			return person, err
		}
		return c.Directory(profile.Viewer).Refresh(f.t.Context(), person)
	})
}

func (f *fixture) refreshAll(known []directory.Person) ([]directory.Person, []sandbox.Request) {
	return f.run(len(known), func(c *Clinic, i int) (directory.Person, error) {
		return c.Directory(profile.Viewer).Refresh(f.t.Context(), known[i])
	})
}

func (f *fixture) createAll(count int) ([]directory.Person, []sandbox.Request) {
	return f.run(count, func(c *Clinic, i int) (directory.Person, error) {
		outcome, err := c.Create(f.t.Context(), Request{Product: profile.Viewer, Email: address(i), Profile: radiologist})
		return outcome.Person, errors.Join(err, outcome.Warning)
	})
}

func (f *fixture) atMost(work string, requests []sandbox.Request, most int) {
	f.t.Helper()
	f.t.Logf("%s: %d requests", work, len(requests))
	if len(requests) > most {
		f.t.Errorf("%s took %d requests, want at most %d", work, len(requests), most)
	}
}

func (f *fixture) sameStatuses(got, want []directory.Person) {
	f.t.Helper()
	for i := range want {
		if got[i].Status != want[i].Status || got[i].UserID != want[i].UserID {
			f.t.Fatalf("%s is %s, want %s", address(i), got[i].Status, want[i].Status)
		}
	}
}
