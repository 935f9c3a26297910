package directory

import (
	"fmt"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// history is what has happened at one address, and where that leaves it.
type history struct {
	steps string // sandbox events, and "invite". The prefix "other:" means the other product.
	truth Status

	// undecidable gives the status that is read instead, or "", where a reader with no memory
	// gets the same records as for a history that has that status.
	undecidable func(sandbox.Readings) Status
}

func reusesID(r sandbox.Readings) bool {
	return r.SameUserID || r.SharedUser
}

// leavesNoTrace reports whether accepting leaves neither an invitation nor a sign-in.
func leavesNoTrace(r sandbox.Readings) bool {
	return r.AcceptedGone && r.NoLoginOnAccept
}

func when(condition bool, status Status) Status {
	if condition {
		return status
	}
	return ""
}

// A user with a lapsed invitation and no trace of the accepted one is the same as a listed invitee.
func looksLapsed(status Status) func(sandbox.Readings) Status {
	return func(r sandbox.Readings) Status {
		return when(reusesID(r) && leavesNoTrace(r) && r.InviteesListed, status)
	}
}

var histories = []history{
	{steps: "invite", truth: Sent},
	{steps: "invite expire", truth: Expired},
	{steps: "invite revoke", truth: Revoked},
	{steps: "invite reject", truth: Rejected},
	{steps: "invite erase", truth: Uninvited},
	{steps: "invite accept", truth: Accepted},
	{steps: "invite accept sign-in", truth: Accepted},
	{steps: "invite accept deactivate reactivate", truth: Accepted},
	{steps: "invite revoke invite", truth: Sent},
	{steps: "invite expire invite reject", truth: Rejected},
	{steps: "invite revoke invite accept sign-in", truth: Accepted},
	{steps: "invite accept sign-in invite", truth: Accepted},
	{steps: "other:invite other:accept other:sign-in invite", truth: Sent},
	{steps: "other:invite other:accept other:sign-in invite revoke", truth: Revoked},
	{steps: "invite revoke invite accept", truth: Accepted, undecidable: looksLapsed(Revoked)},
	{steps: "invite expire invite accept", truth: Accepted, undecidable: looksLapsed(Expired)},
	{steps: "invite accept invite", truth: Accepted, undecidable: func(r sandbox.Readings) Status {
		// Only the user record is left of the first invitation. It is no proof beside a pending one, which may have made it.
		return when(reusesID(r) && leavesNoTrace(r), Sent)
	}},
	{steps: "invite accept sign-in deactivate", truth: Deactivated, undecidable: func(r sandbox.Readings) Status {
		if r.DeactivatedListed {
			return Accepted // Nothing in the record differs.
		}
		return when(r.AcceptedGone, Uninvited) // No record is left.
	}},
	{steps: "invite accept sign-in deactivate invite", truth: Sent, undecidable: func(r sandbox.Readings) Status {
		return when(r.DeactivatedListed, Accepted)
	}},
}

func historyAddress(i int) string {
	return fmt.Sprintf("p%d@clinic.example", i)
}

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func newDirectory(s *sandbox.Sandbox) *Directory {
	return New(must(client.New(client.Config{BaseURL: "http://localhost", APIKey: sandbox.DefaultKey, Transport: s})), profile.Viewer, ListDelay)
}

// play runs all histories side by side, a step a minute, and calls afterStep after each.
func play(t *testing.T, s *sandbox.Sandbox, afterStep func()) {
	for n := range 6 {
		for i, h := range histories {
			steps := strings.Fields(h.steps)
			if n >= len(steps) {
				continue
			}
			product := sandbox.Viewer
			step, isOther := strings.CutPrefix(steps[n], "other:")
			if isOther {
				product = sandbox.AutoScribe
			}
			var err error
			if step == "invite" {
				err = s.Add(product, historyAddress(i), "")
			} else {
				err = s.Trigger(product, historyAddress(i), sandbox.Event(step))
			}
			if err != nil {
				t.Fatalf("%s: %v", h.steps, err)
			}
		}
		time.Sleep(time.Minute)
		afterStep()
	}
}

func underEveryReading(t *testing.T, test func(*testing.T, sandbox.Readings, *sandbox.Sandbox)) {
	for bits := range 64 {
		var r sandbox.Readings
		var name []string
		for i, flag := range []*bool{&r.SameUserID, &r.InviteesListed, &r.DeactivatedListed, &r.AcceptedGone, &r.NoLoginOnAccept, &r.SharedUser} {
			if *flag = bits&(1<<i) != 0; *flag {
				name = append(name, strings.Fields("same-user-id invitees-listed deactivated-listed accepted-gone no-login-on-accept shared-user")[i])
			}
		}
		t.Run(strings.Join(name, ","), func(t *testing.T) {
			synctest.Test(t, func(t *testing.T) { test(t, r, sandbox.New(sandbox.Config{Readings: r})) })
		})
	}
}

func bestStatus(people []Person, address string) Status {
	people = slices.DeleteFunc(slices.Clone(people), func(p Person) bool { return p.Email != address })
	if len(people) == 0 {
		return Uninvited
	}
	return slices.MinFunc(people, Compare).Status
}

func TestEveryReaderAgreesWithTheSandbox(t *testing.T) {
	underEveryReading(t, func(t *testing.T, readings sandbox.Readings, s *sandbox.Sandbox) {
		play(t, s, func() {})
		// As in any real clinic, plain invitees far outnumber the odd cases.
		for i := range 5 {
			must(0, s.Add(sandbox.Viewer, historyAddress(100+i), ""))
		}
		dir := newDirectory(s)
		accounts, everyone := must(newDirectory(s).Accounts(t.Context(), nil)), must(dir.Everyone(t.Context(), nil))
		var reviewed []Person
		for _, r := range must(dir.Review(t.Context(), ReviewPolicy{})).People {
			reviewed = append(reviewed, r.Person)
		}
		for i, h := range histories {
			address, want := historyAddress(i), h.truth
			if truth := s.Person(sandbox.Viewer, address); truth.Active != (want == Accepted) || truth.HasAccess() != want.HasAccess() {
				t.Fatalf("%s: the sandbox has %+v, which is not %s", h.steps, truth, want)
			}
			if h.undecidable != nil && h.undecidable(readings) != "" {
				want = h.undecidable(readings)
			}
			readers := map[string][]Person{"Accounts": accounts, "Everyone": everyone, "PeopleAt": must(dir.PeopleAt(t.Context(), address))}
			if j := slices.IndexFunc(everyone, func(p Person) bool { return p.Email == address }); j >= 0 {
				readers["Refresh"] = []Person{must(newDirectory(s).Refresh(t.Context(), everyone[j]))}
				readers["Reread"] = []Person{must(newDirectory(s).Reread(t.Context(), everyone[j]))}
			}
			for reader, people := range readers {
				if got := bestStatus(people, address); got != want {
					t.Errorf("%s: %s says %s, want %s", h.steps, reader, got, want)
				}
			}
			if got := bestStatus(reviewed, address); got.HasAccess() != want.HasAccess() || got.HasAccess() && got != want {
				t.Errorf("%s: Review says %s, want %s", h.steps, got, want)
			}
		}
	})
}

// A reader that has seen each step can be misled only by a deactivation that Avara does not show,
// and by an invitation that vanishes while Avara may be deleting accepted ones.
func TestAccountsWithAMemoryAgreeWithTheSandbox(t *testing.T) {
	underEveryReading(t, func(t *testing.T, readings sandbox.Readings, s *sandbox.Sandbox) {
		var accounts []Person
		play(t, s, func() { accounts = must(newDirectory(s).Accounts(t.Context(), accounts)) })
		for i, h := range histories {
			want := h.truth
			switch {
			case readings.DeactivatedListed && strings.Contains(h.steps, "sign-in deactivate"):
				want = Accepted
			case readings.AcceptedGone && h.steps == "invite erase":
				want = Deactivated // the same as accepting, and being deactivated
			}
			if got := bestStatus(accounts, historyAddress(i)); got != want {
				t.Errorf("%s: got %s, want %s", h.steps, got, want)
			}
		}
	})
}

// Former users whose accepted invitation is gone look like invitees whom Avara hides, and can come to outnumber the real ones.
func TestWhoeverDeclinedStaysSoAsOthersAccept(t *testing.T) {
	s := sandbox.New(sandbox.Config{Readings: sandbox.Readings{SameUserID: true, InviteesListed: true, AcceptedGone: true}})
	declined, pending := historyAddress(3), historyAddress(4)
	for i := range 3 {
		must(0, s.Add(sandbox.Viewer, historyAddress(i), "", sandbox.Expire))
		must(0, s.Add(sandbox.Viewer, historyAddress(i), "", sandbox.Accept, sandbox.Deactivate))
	}
	must(0, s.Add(sandbox.Viewer, declined, "", sandbox.Reject))
	must(0, s.Add(sandbox.Viewer, pending, ""))
	must(0, s.Add(sandbox.Viewer, historyAddress(5), "", sandbox.Accept))
	accounts := must(newDirectory(s).Accounts(t.Context(), nil))

	must(0, s.Trigger(sandbox.Viewer, pending, sandbox.Accept))
	if got := bestStatus(must(newDirectory(s).Accounts(t.Context(), accounts)), declined); got != Rejected {
		t.Errorf("got %s, want %s", got, Rejected)
	}
}
