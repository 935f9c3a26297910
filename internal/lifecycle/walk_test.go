package lifecycle

import (
	"context"
	"errors"
	"net/http"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

type roundTripper func(*http.Request) (*http.Response, error)

func (f roundTripper) RoundTrip(r *http.Request) (*http.Response, error) { return f(r) }

// shiftPages deactivates the first user once a page has been read, so that user 100 slips between two.
func (f *fixture) shiftPages() {
	shifted := false
	f.transport = roundTripper(func(r *http.Request) (*http.Response, error) {
		if r.URL.Path == "/v1/viewer/users" && r.URL.Query().Has("cursor") && !shifted {
			shifted = true
			f.check(f.Trigger(sandbox.Viewer, address(0), sandbox.Deactivate))
		}
		return f.RoundTrip(r)
	})
}

func TestShiftingPagesLoseNobody(t *testing.T) {
	config := sandbox.Config{Readings: sandbox.Readings{AcceptedGone: true, SecondInvitation: true}}
	t.Run("refresh", func(t *testing.T) {
		runFixture(t, config, func(_ *testing.T, f *fixture) {
			f.add(0, 150, accepts)
			known, _ := f.importAll(150)
			f.shiftPages()
			people, _ := f.refreshAll(known)
			f.sameStatuses(people[1:], known[1:])
		})
	})
	t.Run("create", func(t *testing.T) {
		runFixture(t, config, func(t *testing.T, f *fixture) {
			f.add(0, 150, accepts)
			f.shiftPages()
			_, err := f.newRun().Grant(t.Context(), Request{Email: address(100), Profile: radiologist})
			if _, exists := errors.AsType[*ExistsError](err); !exists {
				t.Errorf("got %v and the emails %v", err, f.Emails())
			}
		})
	})
}

func TestBrokenListLeavesDirectReads(t *testing.T) {
	runFixture(t, sandbox.Config{}, func(_ *testing.T, f *fixture) {
		f.add(0, 150, accepts)
		known, _ := f.importAll(150)
		f.Inject(sandbox.Fault{Route: sandbox.ListUsers, Reply: sandbox.LoginPage, Skip: 1})
		people, requests := f.refreshAll(known)
		f.sameStatuses(people, known)
		f.atMost("the plan", requests, 1+maxFailures+freeMisses+50)
	})
}

func TestCancelledListIsTakenUpAgain(t *testing.T) {
	runFixture(t, sandbox.Config{}, func(t *testing.T, f *fixture) {
		f.add(0, 250, accepts)
		staff := f.newRun()
		ctx, cancel := context.WithTimeout(t.Context(), 150*time.Millisecond)
		defer cancel()
		if _, err := staff.Everyone(ctx, nil); !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("got %v", err)
		}
		if everyone, err := staff.Everyone(t.Context(), nil); err != nil || len(everyone) != 250 {
			t.Errorf("%d people, %v", len(everyone), err)
		}
	})
}

func TestRunSeesItsOwnWrites(t *testing.T) {
	runFixture(t, sandbox.Config{}, func(t *testing.T, f *fixture) {
		f.add(0, 4, nil, accepts)
		staff := f.newRun()
		everyone, err := staff.Everyone(t.Context(), nil)
		f.check(err)

		doctor := radiologist
		doctor.ClinicRole = "Doctor"
		for i := range 2 {
			_, err = staff.Change(t.Context(), everyone[i], doctor, false)
			f.check(errors.Join(err, staff.Remove(t.Context(), everyone[i+2], Removal{Email: address(i + 2)})))
		}
		for i, want := range []string{"sent Doctor", "accepted Doctor", "revoked Radiologist", "deactivated Radiologist"} {
			person, err := staff.Refresh(t.Context(), everyone[i])
			if got := string(person.Status) + " " + person.Profile.ClinicRole; got != want || err != nil {
				t.Errorf("%s is %q, want %q: %v", address(i), got, want, err)
			}
		}
	})
}
