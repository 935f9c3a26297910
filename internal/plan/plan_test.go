package plan

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/lifecycle"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// The clinic of these tests has one person in each status, whose email address is named after it.
var histories = map[string][]sandbox.Event{
	"sent": nil, "accepted": {sandbox.Accept}, "expired": {sandbox.Expire}, "deactivated": {sandbox.Accept, sandbox.Deactivate},
}

const domain = "@clinic.example"

// step is an intent, with people given by the first part of their email address.
type step struct {
	action     Action
	has, wants string
	adjust     func(*Intent)
}

func suspended(i *Intent)  { i.Wants.Suspended = true }
func endsAccess(i *Intent) { i.Wants.Suspended, i.Wants.Adopt = true, true }

type fixture struct {
	*sandbox.Sandbox
	t *testing.T
}

func newFixture(t *testing.T) fixture {
	f := fixture{sandbox.New(sandbox.Config{}), t}
	for name, events := range histories {
		f.check(f.Add(sandbox.Viewer, name+domain, "", events...))
	}
	return f
}

func (f fixture) check(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f fixture) clinic() *lifecycle.Clinic {
	api, err := client.New(client.Config{BaseURL: "http://127.0.0.1", APIKey: sandbox.DefaultKey, MaxRetries: 2, Transport: f.Sandbox})
	f.check(err)
	return lifecycle.New(api, lifecycle.NewCalls(lifecycle.QuietPeriod), directory.ListDelay)
}

func (f fixture) intents(steps []step) []Intent {
	var intents []Intent
	for _, s := range steps {
		intent := Intent{Action: s.action}
		if s.has != "" {
			person, err := f.clinic().Directory(profile.Viewer).Find(f.t.Context(), directory.Ref{Email: s.has + domain})
			f.check(err)
			intent.Has = Tracked{Person: person, Removal: lifecycle.Removal{Email: s.has + domain}}
		}
		if s.wants != "" {
			intent.Wants.Request = lifecycle.Request{
				Product: profile.Viewer, Email: s.wants + domain, Profile: profile.Profile{FirstName: "Sam", LastName: "Sample"},
				ReinviteWhen: []directory.Status{directory.Expired},
			}
		}
		if s.adjust != nil {
			s.adjust(&intent)
		}
		intents = append(intents, intent)
	}
	return intents
}

// plan checks the intents as Terraform would: each starts once the earlier ones are done or waiting.
func (f fixture) plan(most Limits, intents []Intent) (findings []Finding) {
	calls := lifecycle.NewCalls(lifecycle.QuietPeriod)
	checker, results := New(f.clinic(), calls, most), make(chan Result)
	for _, intent := range intents {
		go func() {
			end := calls.Begin()
			result := checker.Check(f.t.Context(), intent)
			end()
			results <- result
		}()
		synctest.Wait()
	}
	for range intents {
		findings = append(findings, (<-results).Findings...)
	}
	return findings
}

func inEitherOrder(t *testing.T, name string, steps []step, body func(*testing.T, fixture, []Intent)) {
	reversed := slices.Clone(steps)
	slices.Reverse(reversed)
	for order, steps := range map[string][]step{"": steps, ", reversed": reversed} {
		t.Run(name+order, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				f := newFixture(t)
				body(t, f, f.intents(steps))
			})
		})
	}
}

func kindsOf(findings []Finding) []Kind {
	var kinds []Kind
	for _, finding := range findings {
		kinds = append(kinds, finding.Kind)
	}
	slices.Sort(kinds)
	return kinds
}

func TestFindings(t *testing.T) {
	for name, tc := range map[string]struct {
		steps []step
		want  []Kind // sorted
	}{
		"a hire":                        {[]step{{Create, "", "new", nil}}, nil},
		"a rehire":                      {[]step{{Create, "", "deactivated", nil}}, []Kind{AlreadyKnown}},
		"a leaver":                      {[]step{{Destroy, "accepted", "", nil}}, []Kind{Removal}},
		"a leaver without access":       {[]step{{Destroy, "expired", "", nil}}, nil},
		"two new at one email address":  {[]step{{Create, "", "new", nil}, {Create, "", "new", nil}}, nil},
		"two kept at one email address": {[]step{{Keep, "sent", "sent", nil}, {Keep, "sent", "sent", nil}}, []Kind{DuplicateEmail}},
		"destroyed and kept":            {[]step{{Destroy, "accepted", "", nil}, {Keep, "accepted", "accepted", nil}}, []Kind{LockOut, Removal}},
		"ended and kept":                {[]step{{Create, "", "accepted", endsAccess}, {Keep, "accepted", "former", nil}}, []Kind{AlreadyKnown, LockOut}},
		"rename of a user":              {[]step{{Destroy, "accepted", "", nil}, {Create, "", "accepted", nil}}, []Kind{Handover}},
		"rename of someone pending":     {[]step{{Destroy, "sent", "", nil}, {Create, "", "sent", nil}}, []Kind{KeyChanged}},
		"someone pending, and an unknown email address": {
			[]step{{Destroy, "sent", "", nil}, {Create, "", "", func(i *Intent) { i.Wants.Product, i.Wants.Unknown.Email = profile.Viewer, true }}},
			[]Kind{KeyChanged, UnknownEmail},
		},
	} {
		inEitherOrder(t, name, tc.steps, func(t *testing.T, f fixture, intents []Intent) {
			got := kindsOf(f.plan(Limits{}, intents))
			if strings.HasPrefix(name, "rename") && intents[0].Action == Create {
				got = got[1:] // The create cannot know of the destroy yet, and says whom it finds.
			}
			if !slices.Equal(got, tc.want) {
				t.Errorf("got %q, want %q", got, tc.want)
			}
		})
	}
}

// countedBy returns the people whom a limit of 0 refuses.
func countedBy(limit Limit, findings []Finding) string {
	for _, finding := range findings {
		for _, excess := range finding.Excess {
			if excess.Limit == limit {
				return strings.ReplaceAll(strings.Join(excess.Emails, " "), domain, "")
			}
		}
	}
	return ""
}

func TestCounts(t *testing.T) {
	for name, tc := range map[string]struct {
		steps               []step
		removals, additions string
	}{
		"no change":             {steps: []step{{Keep, "accepted", "accepted", nil}}},
		"destroys":              {steps: []step{{Destroy, "accepted", "", nil}, {Destroy, "sent", "", nil}, {Destroy, "expired", "", nil}}, removals: "accepted sent"},
		"a user is let go":      {steps: []step{{Destroy, "accepted", "", func(i *Intent) { i.Has.Removal.KeepUser = true }}}},
		"a suspension":          {steps: []step{{Suspend, "accepted", "accepted", suspended}}, removals: "accepted"},
		"a stranger":            {steps: []step{{Create, "", "accepted", endsAccess}}, removals: "accepted"},
		"a future starter":      {steps: []step{{Create, "", "new", endsAccess}}},
		"hires":                 {steps: []step{{Create, "", "new", nil}, {Create, "", "deactivated", nil}}, additions: "deactivated new"},
		"a reactivation":        {steps: []step{{Reactivate, "deactivated", "deactivated", nil}}, additions: "deactivated"},
		"a resend":              {steps: []step{{Replace, "expired", "expired", nil}}},
		"another email address": {steps: []step{{Replace, "accepted", "new", nil}}, removals: "accepted", additions: "new"},
		"a rename":              {steps: []step{{Destroy, "accepted", "", nil}, {Create, "", "accepted", nil}}},
		"a rename and a suspension": {
			steps: []step{{Destroy, "accepted", "", nil}, {Create, "", "accepted", suspended}}, removals: "accepted",
		},
	} {
		inEitherOrder(t, name, tc.steps, func(t *testing.T, f fixture, intents []Intent) {
			findings := f.plan(Limits{Removals: new(int32(0)), Additions: new(int32(0))}, intents)
			if removals, additions := countedBy(MaxRemovals, findings), countedBy(MaxAdditions, findings); removals != tc.removals || additions != tc.additions {
				t.Errorf("removals %q and additions %q, want %q and %q", removals, additions, tc.removals, tc.additions)
			}
		})
	}
}
