package invitation

import (
	"slices"
	"strings"
	"testing"
	"testing/synctest"

	"github.com/avara-community/terraform-provider-avara/internal/access"
	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/limit"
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
	action     Operation
	has, wants string
	adjust     func(*Intent)
}

func suspended(i *Intent)  { i.Wants.Suspended = true }
func endsAccess(i *Intent) { i.Wants.Suspended, i.Wants.Adopt = true, true }

type planFixture struct {
	*sandbox.Sandbox
	t *testing.T
}

func newPlanFixture(t *testing.T) planFixture {
	f := planFixture{sandbox.New(sandbox.Config{}), t}
	for name, events := range histories {
		f.check(f.Add(sandbox.Viewer, name+domain, "", events...))
	}
	return f
}

func (f planFixture) check(err error) {
	f.t.Helper()
	if err != nil {
		f.t.Fatal(err)
	}
}

func (f planFixture) clinic() *Clinic {
	api, err := client.New(client.Config{BaseURL: "http://127.0.0.1", APIKey: sandbox.DefaultKey, MaxRetries: 2, Transport: f.Sandbox})
	f.check(err)
	return NewClinic(access.NewWriters(api, directory.ListDelay), NewCalls(QuietPeriod))
}

func (f planFixture) intents(steps []step) []Intent {
	var intents []Intent
	for _, s := range steps {
		intent := Intent{Operation: s.action}
		if s.has != "" {
			person, err := f.clinic().Directory(profile.Viewer).Find(f.t.Context(), directory.Ref{Email: s.has + domain})
			f.check(err)
			intent.Has = Tracked{Person: person, Removal: Removal{Email: s.has + domain}}
		}
		if s.wants != "" {
			intent.Wants.Request = Request{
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
func (f planFixture) plan(most Limits, intents []Intent) (findings []Finding) {
	calls := NewCalls(QuietPeriod)
	checker, results := NewChecker(f.clinic(), calls, most, nil), make(chan Answer)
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

func inEitherOrder(t *testing.T, name string, steps []step, body func(*testing.T, planFixture, []Intent)) {
	reversed := slices.Clone(steps)
	slices.Reverse(reversed)
	for order, steps := range map[string][]step{"": steps, ", reversed": reversed} {
		t.Run(name+order, func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) {
				f := newPlanFixture(t)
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
		"a hire":                        {[]step{{OpCreate, "", "new", nil}}, nil},
		"a rehire":                      {[]step{{OpCreate, "", "deactivated", nil}}, []Kind{AlreadyKnown}},
		"a leaver":                      {[]step{{OpDestroy, "accepted", "", nil}}, []Kind{AccessRemoved}},
		"a leaver without access":       {[]step{{OpDestroy, "expired", "", nil}}, nil},
		"two new at one email address":  {[]step{{OpCreate, "", "new", nil}, {OpCreate, "", "new", nil}}, nil},
		"two kept at one email address": {[]step{{OpKeep, "sent", "sent", nil}, {OpKeep, "sent", "sent", nil}}, []Kind{DuplicateEmail}},
		"destroyed and kept":            {[]step{{OpDestroy, "accepted", "", nil}, {OpKeep, "accepted", "accepted", nil}}, []Kind{LockOut, AccessRemoved}},
		"ended and kept":                {[]step{{OpCreate, "", "accepted", endsAccess}, {OpKeep, "accepted", "former", nil}}, []Kind{AlreadyKnown, LockOut}},
		"rename of a user":              {[]step{{OpDestroy, "accepted", "", nil}, {OpCreate, "", "accepted", nil}}, []Kind{HandedOver}},
		"rename of someone pending":     {[]step{{OpDestroy, "sent", "", nil}, {OpCreate, "", "sent", nil}}, []Kind{KeyChanged}},
		"someone pending, and an unknown email address": {
			[]step{{OpDestroy, "sent", "", nil}, {OpCreate, "", "", func(i *Intent) { i.Wants.Product, i.Wants.Unknown.Email = profile.Viewer, true }}},
			[]Kind{KeyChanged, UnknownEmail},
		},
	} {
		inEitherOrder(t, name, tc.steps, func(t *testing.T, f planFixture, intents []Intent) {
			got := kindsOf(f.plan(Limits{}, intents))
			if strings.HasPrefix(name, "rename") && intents[0].Operation == OpCreate {
				got = got[1:] // The create cannot know of the destroy yet, and says whom it finds.
			}
			if !slices.Equal(got, tc.want) {
				t.Errorf("got %q, want %q", got, tc.want)
			}
		})
	}
}

// countedBy returns the people whom a limit of 0 refuses.
func countedBy(name string, findings []Finding) string {
	for _, finding := range findings {
		for _, excess := range finding.Excess {
			if excess.Limit == name {
				return strings.ReplaceAll(strings.Join(excess.People, " "), domain, "")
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
		"no change": {steps: []step{{OpKeep, "accepted", "accepted", nil}}},
		"destroys": {
			steps: []step{{OpDestroy, "accepted", "", nil}, {OpDestroy, "sent", "", nil}, {OpDestroy, "expired", "", nil}}, removals: "accepted sent",
		},
		"a user is let go":      {steps: []step{{OpDestroy, "accepted", "", func(i *Intent) { i.Has.Removal.KeepUser = true }}}},
		"a suspension":          {steps: []step{{OpSuspend, "accepted", "accepted", suspended}}, removals: "accepted"},
		"a stranger":            {steps: []step{{OpCreate, "", "accepted", endsAccess}}, removals: "accepted"},
		"a future starter":      {steps: []step{{OpCreate, "", "new", endsAccess}}},
		"hires":                 {steps: []step{{OpCreate, "", "new", nil}, {OpCreate, "", "deactivated", nil}}, additions: "deactivated new"},
		"a reactivation":        {steps: []step{{OpReactivate, "deactivated", "deactivated", nil}}, additions: "deactivated"},
		"a resend":              {steps: []step{{OpReplace, "expired", "expired", nil}}},
		"another email address": {steps: []step{{OpReplace, "accepted", "new", nil}}, removals: "accepted", additions: "new"},
		"a rename":              {steps: []step{{OpDestroy, "accepted", "", nil}, {OpCreate, "", "accepted", nil}}},
		"a rename and a suspension": {
			steps: []step{{OpDestroy, "accepted", "", nil}, {OpCreate, "", "accepted", suspended}}, removals: "accepted",
		},
	} {
		inEitherOrder(t, name, tc.steps, func(t *testing.T, f planFixture, intents []Intent) {
			findings := f.plan(Limits{Removals: new(int32(0)), Additions: new(int32(0))}, intents)
			removals, additions := countedBy(limit.MaxRemovals, findings), countedBy(limit.MaxAdditions, findings)
			if removals != tc.removals || additions != tc.additions {
				t.Errorf("removals %q and additions %q, want %q and %q", removals, additions, tc.removals, tc.additions)
			}
		})
	}
}
