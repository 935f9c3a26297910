package directory

import (
	"slices"
	"testing"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

// A user of both products changes their email address, and the old one is invited again.
func TestAReviewOmitsNoUserWhoseOldAddressWasInvitedAgain(t *testing.T) {
	const former, current = "ada@clinic.example", "ada.okafor@clinic.example"
	for name, events := range map[string][]sandbox.Event{
		"pending": nil, "revoked": {sandbox.Revoke}, "expired": {sandbox.Expire}, "declined": {sandbox.Reject},
	} {
		t.Run(name, func(t *testing.T) {
			underEveryReading(t, func(t *testing.T, _ sandbox.Readings, s *sandbox.Sandbox) {
				must(0, s.Add(sandbox.Viewer, former, "", sandbox.Accept, sandbox.SignIn))
				must(0, s.Add(sandbox.AutoScribe, former, "", sandbox.Accept, sandbox.SignIn))
				must(0, s.Edit(sandbox.Viewer, former, `{"email": "`+current+`"}`))
				time.Sleep(time.Hour)
				must(0, s.Add(sandbox.Viewer, former, "", events...))
				time.Sleep(time.Hour)

				want := []string{current + " accepted"}
				if events == nil {
					want = append(want, former+" sent")
				}
				review := must(newDirectory(s).Review(t.Context(), ReviewPolicy{CheckExpected: true}))
				var got []string
				for _, person := range review.People {
					got = append(got, person.Email+" "+string(person.Status))
				}
				if !slices.Equal(got, want) || len(review.Unexpected) != len(want) {
					t.Errorf("got %q, of whom %q are unexpected; want %q, all unexpected", got, review.Unexpected, want)
				}
			})
		})
	}
}
