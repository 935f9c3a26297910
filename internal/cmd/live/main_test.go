package main

import (
	"context"
	"errors"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/sandbox"
)

const mailbox = "terraform-test@clinic.example"

func runAgainst(ctx context.Context, s *sandbox.Sandbox) (string, error) {
	var out strings.Builder
	err := run(ctx, &out, client.Config{BaseURL: "http://127.0.0.1", APIKey: sandbox.DefaultKey, Transport: s}, mailbox)
	return out.String(), err
}

func TestReportsTheSandboxsReadings(t *testing.T) {
	for _, tc := range []struct {
		readings sandbox.Readings
		want     []string
	}{
		{sandbox.Readings{}, []string{
			"real invitation emails", "ok  clean-up", "address: refused with 409", "among users: absent", "invitation: kept", "PATCH refused with 409",
			"within 0s", "oldest first; expired ones shown", "middleName kept", "phoneNumber refused with 400", "never expires; a 404 is JSON", "two users",
			"twice: not seen", "A 409: the record's state\n", "set for 1 of 1 users who accepted", "a null role is ignored; null for 0 of 2 users",
		}},
		{sandbox.Readings{
			SecondInvitation: true, SameUserID: true, InviteesListed: true, AcceptedGone: true, RefusalStatus: 422, SoftRefusal: true, ListDelay: 3 * time.Second,
			NewestFirst: true, HideExpired: true, Normalise: true, ErrorBody: "html", Expiry: 48 * time.Hour, SharedUser: true,
			NullRole: true,
		}, []string{
			"address: a second invitation", "invitation: the same", "among users: present", "accepted invitation: not seen", "422; revoke refused with success: false",
			"within 3.8s", "newest first; expired ones hidden", "middleName normalized", "phoneNumber normalized", "after 48h0m0s; a 404 is not JSON", "one user",
			"A 409: not seen", "a null role is stored; null for 3 of 4 users",
		}},
		{sandbox.Readings{LockTimeouts: true, RefusalStatus: 400, NoLoginOnAccept: true, RepeatSucceeds: true}, []string{
			"address: refused with 400", "middleName kept", "A 409: a lock time-out (", "still null for 1 of 1 users who accepted", "a null role is ignored",
		}},
	} {
		synctest.Test(t, func(t *testing.T) {
			s := sandbox.New(sandbox.Config{Readings: tc.readings})
			setupErr := errors.Join(
				s.Add(sandbox.Viewer, "late@clinic.example", "", sandbox.Expire),
				s.Add(sandbox.Viewer, "both@clinic.example", "", sandbox.Accept),
				s.Add(sandbox.AutoScribe, "both@clinic.example", "", sandbox.Accept),
			)
			out, err := runAgainst(t.Context(), s)
			if err := errors.Join(setupErr, err); err != nil || s.Person(sandbox.Viewer, mailbox).HasAccess() {
				t.Fatalf("%v\n%s", err, out)
			}
			if role := s.Person(sandbox.Viewer, mailbox).Profile.Text("clinicRole"); role != trialProfile.ClinicRole {
				t.Errorf("the invitation is left with the role %q", role)
			}
			for _, write := range sandbox.Writes(s.Requests()) {
				if !strings.Contains(write.Path, "/invitations/") && !strings.Contains(write.Body, mailbox) {
					t.Errorf("a write to a user: %v", write)
				}
			}
			for _, want := range tc.want {
				if !strings.Contains(out, want) {
					t.Errorf("%q is missing from:\n%s", want, out)
				}
			}
		})
	}
}

func TestCountsALockOnAWrite(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := sandbox.New(sandbox.Config{})
		s.Inject(sandbox.Fault{Route: sandbox.Invite, Reply: sandbox.Locked, Times: 1})
		out, err := runAgainst(t.Context(), s)
		if err != nil || len(s.Emails()) != 1 || !strings.Contains(out, "A 409: the record's state; a lock time-out (1 seen)") {
			t.Errorf("%v, emails %v\n%s", err, s.Emails(), out)
		}
	})
}

func TestCleansUpAfterCtrlC(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := sandbox.New(sandbox.Config{Readings: sandbox.Readings{ListDelay: 20 * time.Second}})
		ctx, cancel := context.WithTimeout(t.Context(), timeToObject+time.Second)
		defer cancel()
		out, err := runAgainst(ctx, s)
		if err == nil || len(s.Emails()) != 1 || s.Person(sandbox.Viewer, mailbox).HasAccess() {
			t.Errorf("%v, emails %v\n%s", err, s.Emails(), out)
		}
	})
}

func TestLeavesARealPersonAlone(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := sandbox.New(sandbox.Config{})
		if err := s.Add(sandbox.Viewer, mailbox, "", sandbox.Accept); err != nil {
			t.Fatal(err)
		}
		_, err := runAgainst(t.Context(), s)
		if writes := sandbox.Writes(s.Requests()); err == nil || !strings.Contains(err.Error(), "belongs to nobody") || len(writes) > 0 {
			t.Errorf("%v, writes %v", err, writes)
		}
	})
}
