package main

import (
	"context"
	"encoding/json"
	"net/http"
	"slices"

	"github.com/avara-community/terraform-provider-avara/internal/client"
)

// observeClearedRole sends a null role to the trial's own invitation, and then puts the role back.
func (t *trial) observeClearedRole(ctx context.Context, invitationID string) {
	status, body := t.raw(ctx, http.MethodPatch, "/users/invitations/"+invitationID, `{"clinicRole": null}`)
	var reply struct {
		ClinicRole *string `json:"clinicRole"`
	}
	switch {
	case status/100 == 4:
		t.note(15, "a null role is refused with %d", status)
		return
	case status == http.StatusOK && json.Unmarshal([]byte(body), &reply) == nil:
		t.note(15, "a null role is %s", either(reply.ClinicRole == nil, "stored", "ignored"))
	}

	// The invitation stays in the clinic's history, where a null role could trip up other software.
	ctx, release := client.WithGrace(ctx, cleanupGrace)
	defer release()
	if _, err := t.api.UpdateInvitation(ctx, invitationID, client.Patch{To: trialProfile, Fields: []string{"clinic_role"}}); err != nil {
		t.say("WARNING: %s may be left without a role: %v", invitationID, err)
	}
}

func (t *trial) observeRoles(users []client.User) {
	roleless := 0
	for _, user := range users {
		if user.Profile.ClinicRole == "" && !slices.Contains(user.Unreadable, "clinicRole") {
			roleless++
		}
	}
	if len(users) > 0 {
		t.note(15, "null for %d of %d users", roleless, len(users))
	}
}

// observeLogins can prove only that accepting leaves lastLoginAt null: whoever has one may have signed in later.
func (t *trial) observeLogins(invitations []client.Invitation, users []client.User) {
	accepted, withoutLogin := 0, 0
	for _, user := range users {
		hasAccepted := slices.ContainsFunc(invitations, func(inv client.Invitation) bool { return inv.UserID == user.ID && isAccepted(inv) })
		if !hasAccepted || user.ID == "" || slices.Contains(user.Unreadable, "lastLoginAt") {
			continue
		}
		if accepted++; user.LastLoginAt.IsZero() {
			withoutLogin++
		}
	}
	switch {
	case withoutLogin > 0:
		t.note(14, "still null for %d of %d users who accepted", withoutLogin, accepted)
	case accepted > 0:
		t.note(14, "set for %d of %[1]d users who accepted, but they may have signed in since", accepted)
	}
}
