package main

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"slices"
	"strings"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/client"
	"github.com/avara-community/terraform-provider-avara/internal/directory"
	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// questions are numbered as in the guide to the API's assumptions.
var questions = []string{
	"Inviting a pending address",
	"The user ID of a second invitation",
	"Someone who never accepted, among users",
	"A deactivated user, among users",
	"An accepted invitation",
	"A write in the wrong state",
	"A new invitation, in lists",
	"List order and expired invitations",
	"White space and phone punctuation",
	"Expiry and error bodies",
	"One person in both products",
	"Deactivating or reactivating twice", // It takes a real user, so the trial never sees it.
	"A 409",
	"lastLoginAt after accepting",
	"A null clinicRole",
}

func (t *trial) note(question int, format string, args ...any) {
	t.seen[question] = strings.TrimPrefix(t.seen[question]+"; "+fmt.Sprintf(format, args...), "; ")
}

func (t *trial) report() {
	if locks := t.locks.count(); locks > 0 {
		t.note(13, "a lock time-out (%d seen)", locks)
	}
	t.say("\nWhat the API did:")
	for i, question := range questions {
		t.say("%2d. %s: %s", i+1, question, cmp.Or(t.seen[i+1], "not seen"))
	}
}

func either(first bool, a, b string) string {
	if first {
		return a
	}
	return b
}

// verdict describes the answer to a request that might be refused.
func verdict(err error) string {
	failure, answered := errors.AsType[*client.Error](err)
	switch {
	case err == nil:
		return "accepted"
	case !answered || !errors.Is(err, client.ErrRefused):
		return "failed (" + err.Error() + ")"
	case failure.Status == http.StatusOK:
		return "refused with success: false"
	default:
		return fmt.Sprint("refused with ", failure.Status)
	}
}

func (t *trial) observeNew(person directory.Person) {
	if person.CreatedAt.IsZero() {
		return
	}
	t.note(7, "listed within %s of its creation, by this machine's clock", time.Since(person.CreatedAt).Round(100*time.Millisecond))
	t.note(10, "%s", either(person.Expiry.IsZero(), "never expires", "expires after "+person.Expiry.Sub(person.CreatedAt).Round(time.Hour).String()))
}

func (t *trial) observePending(ctx context.Context, person directory.Person) {
	if _, err := t.api.User(ctx, person.UserID); err == nil || errors.Is(err, client.ErrNotFound) {
		t.note(3, "%s", either(err == nil, "present", "absent"))
	}

	for field, value := range map[string]string{"middleName": " A  B ", "phoneNumber": "(555) 010-0123"} {
		status, body := t.raw(ctx, http.MethodPatch, "/users/invitations/"+person.InvitationID, fmt.Sprintf("{%q: %q}", field, value))
		if status == http.StatusOK {
			t.note(9, "%s %s", field, either(strings.Contains(body, value), "kept", "normalized"))
		} else {
			t.note(9, "%s refused with %d", field, status)
		}
	}
	t.observeClearedRole(ctx, person.InvitationID)

	second, err := t.api.Invite(ctx, t.mailbox, trialProfile)
	t.note(1, "%s", either(err == nil, "a second invitation", verdict(err)))
	if err == nil {
		t.note(2, "%s", either(second.ID == person.UserID, "the same", "new"))
	}
}

func (t *trial) observeRevoked(ctx context.Context, person directory.Person) {
	_, err := t.api.UpdateInvitation(ctx, person.InvitationID, client.Patch{To: trialProfile, Fields: []string{"first_name"}})
	revokeErr := t.api.RevokeInvitation(ctx, person.InvitationID)
	t.note(6, "PATCH %s; revoke %s", verdict(err), verdict(revokeErr))
	if errors.Is(err, client.ErrConflict) || errors.Is(revokeErr, client.ErrConflict) {
		t.note(13, "the record's state")
	}

	if status, body := t.raw(ctx, http.MethodGet, "/users/invitations/inv_"+strings.Repeat("0", 32), ""); status != 0 {
		t.note(10, "a %d is %s", status, either(json.Valid([]byte(body)), "JSON", "not JSON"))
	}
}

// observeClinic learns what it can from the first page of the clinic's own records.
func (t *trial) observeClinic(ctx context.Context) {
	invitations, _ := t.api.Invitations(client.InvitationFilter{Limit: client.PageSize}).Next(ctx)
	invitations = slices.DeleteFunc(invitations, func(inv client.Invitation) bool { return inv.Unreadable != nil })
	if len(invitations) > 1 {
		t.note(8, "%s first", either(invitations[0].CreatedAt.After(invitations[len(invitations)-1].CreatedAt), "newest", "oldest"))
	}
	if i := slices.IndexFunc(invitations, hasExpired); i >= 0 {
		if status, body := t.raw(ctx, http.MethodGet, "/users/invitations?userId="+invitations[i].UserID, ""); status == http.StatusOK {
			t.note(8, "expired ones %s by default", either(strings.Contains(body, invitations[i].ID), "shown", "hidden"))
		}
	}
	if slices.ContainsFunc(invitations, isAccepted) {
		t.note(5, "kept")
	}

	viewers, _ := t.api.Users(client.UserFilter{}).Next(ctx)
	scribes, _ := t.client.For(profile.AutoScribe).Users(client.UserFilter{}).Next(ctx)
	t.observeLogins(invitations, viewers)
	t.observeRoles(slices.Concat(viewers, scribes))

	// An odd record has zero values, which would match each other.
	isOdd := func(u client.User) bool { return u.ID == "" || u.Email == "" }
	scribes = slices.DeleteFunc(scribes, isOdd)
	for _, viewer := range slices.DeleteFunc(viewers, isOdd) {
		if i := slices.IndexFunc(scribes, func(u client.User) bool { return strings.EqualFold(u.Email, viewer.Email) }); i >= 0 {
			t.note(11, "%s", either(scribes[i].ID == viewer.ID, "one user", "two users"))
			return
		}
	}
}

func isAccepted(inv client.Invitation) bool {
	return inv.Status == string(directory.Accepted)
}

func hasExpired(inv client.Invitation) bool {
	return inv.Status == string(directory.Sent) && !inv.Expiry.IsZero() && inv.Expiry.Before(time.Now())
}
