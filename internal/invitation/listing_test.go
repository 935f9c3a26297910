package invitation

import (
	"context"
	"errors"
	"net/http"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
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
			_, err := f.newRun().Create(t.Context(), Request{Product: profile.Viewer, Email: address(100), Profile: radiologist})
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
		// One page, three failed ones, three early direct reads, and the 50 people on the second page.
		f.atMost("the plan", requests, 1+3+3+50)
	})
}

func TestCancelledListIsTakenUpAgain(t *testing.T) {
	runFixture(t, sandbox.Config{}, func(t *testing.T, f *fixture) {
		f.add(0, 250, accepts)
		clinic := f.newRun()
		ctx, cancel := context.WithTimeout(t.Context(), 150*time.Millisecond)
		defer cancel()
		if _, err := clinic.Directory(profile.Viewer).Everyone(ctx, nil); !errors.Is(err, context.DeadlineExceeded) {
			t.Fatalf("got %v", err)
		}
		if everyone, err := clinic.Directory(profile.Viewer).Everyone(t.Context(), nil); err != nil || len(everyone) != 250 {
			t.Errorf("%d people, %v", len(everyone), err)
		}
	})
}

func TestRunSeesItsOwnWrites(t *testing.T) {
	runFixture(t, sandbox.Config{}, func(t *testing.T, f *fixture) {
		f.add(0, 4, nil, accepts)
		clinic := f.newRun()
		everyone, err := clinic.Directory(profile.Viewer).Everyone(t.Context(), nil)
		f.check(err)

		doctor := radiologist
		doctor.ClinicRole = "Doctor"
		for i := range 2 {
			_, err = clinic.Change(t.Context(), everyone[i], Change{Profile: doctor, Fields: []string{"clinic_role"}})
			f.check(err)
			outcome, err := clinic.Remove(t.Context(), everyone[i+2], Removal{Email: address(i + 2)})
			f.check(errors.Join(err, outcome.Warning))
		}
		for i, want := range []string{"sent Doctor", "accepted Doctor", "revoked Radiologist", "deactivated Radiologist"} {
			person, err := clinic.Directory(profile.Viewer).Refresh(t.Context(), everyone[i])
			if got := string(person.Status) + " " + person.Profile.ClinicRole; got != want || err != nil {
				t.Errorf("%s is %q, want %q: %v", address(i), got, want, err)
			}
		}
	})
}

func TestListThatCompletesDuringAFalse404StillCounts(t *testing.T) {
	runFixture(t, sandbox.Config{}, func(t *testing.T, f *fixture) {
		f.add(0, 1, accepts)
		known, _ := f.importAll(1)
		dir := f.newRun().Directory(profile.Viewer)
		f.Inject(sandbox.Fault{Route: sandbox.GetUser, Reply: func(w http.ResponseWriter, r *http.Request) {
			_, err := dir.Everyone(t.Context(), nil) // as another resource might, meanwhile
			f.check(err)
			sandbox.ProxyNotFound(w, r)
		}})
		if person, err := dir.Refresh(t.Context(), known[0]); err != nil || person.Status != directory.Accepted {
			t.Errorf("status %s, error %v", person.Status, err)
		}
	})
}
