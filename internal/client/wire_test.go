package client

import (
	"encoding/json"
	"maps"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
)

// exampleWith lays a JSON object over the example reply, and removes the named fields.
func exampleWith(t *testing.T, changes string, remove ...string) string {
	t.Helper()
	var reply, overlay fields
	wantError(t, json.Unmarshal([]byte(exampleReply), &reply), "")
	wantError(t, json.Unmarshal([]byte(changes), &overlay), "")
	maps.Copy(reply, overlay)
	for _, name := range remove {
		delete(reply, name)
	}
	body, err := json.Marshal(reply)
	wantError(t, err, "")
	return string(body)
}

func pageOf(records ...string) handler {
	list := "[" + strings.Join(records, ",") + "]"
	return replying(200, `{"hasMore":false,"users":`+list+`,"invitations":`+list+`}`)
}

func TestOddInvitationKeepsWhatCanBeRead(t *testing.T) {
	sound, err := viewerAPI(t, replying(200, exampleReply)).Invitation(t.Context(), invitationID)
	wantError(t, err, "")
	for name, tc := range map[string]struct {
		reply      string
		change     func(*Invitation)
		unreadable []string
	}{
		"new things":     {exampleWith(t, `{"status":"paused","shoeSize":42}`), func(i *Invitation) { i.Status = "paused" }, nil},
		"new role":       {exampleWith(t, `{"clinicRole":"Astronaut"}`), func(i *Invitation) { i.Profile.ClinicRole = "Astronaut" }, nil},
		"null role":      {exampleWith(t, `{"clinicRole":null}`), func(i *Invitation) { i.Profile.ClinicRole = "" }, nil},
		"missing role":   {exampleWith(t, `{}`, "clinicRole"), func(i *Invitation) { i.Profile.ClinicRole = "" }, nil},
		"null expiry":    {exampleWith(t, `{"expiry":null}`), func(i *Invitation) { i.Expiry = time.Time{} }, nil},
		"malformed role": {exampleWith(t, `{"clinicRole":7}`), func(i *Invitation) { i.Profile.ClinicRole = "" }, []string{"clinicRole"}},
		"missing flag":   {exampleWith(t, `{}`, "canManageStudies"), func(i *Invitation) { i.Profile.CanManageStudies = false }, []string{"canManageStudies"}},
		"null level":     {exampleWith(t, `{"level":null}`), func(i *Invitation) { i.Profile.Level = "" }, []string{"level"}},
		"blank email":    {exampleWith(t, `{"email":" "}`), func(i *Invitation) { i.Email = "" }, []string{"email"}},
		"unsafe user ID": {exampleWith(t, `{"userId":"../`+userID+`"}`), func(i *Invitation) { i.UserID = "" }, []string{"userId"}},
		"two fields": {
			exampleWith(t, `{"status":1,"expiry":"soon"}`), func(i *Invitation) { i.Status, i.Expiry = "", time.Time{} }, []string{"status", "expiry"},
		},
	} {
		t.Run(name, func(t *testing.T) {
			want := sound
			tc.change(&want)
			want.Unreadable = tc.unreadable

			direct, err := viewerAPI(t, replying(200, tc.reply)).Invitation(t.Context(), invitationID)
			wantError(t, err, "")
			listed, err := viewerAPI(t, pageOf(tc.reply, exampleReply)).Invitations(InvitationFilter{}).All(t.Context())
			wantError(t, err, "")
			if diff := cmp.Diff([]Invitation{want, sound, want}, append(listed, direct)); diff != "" {
				t.Error(diff)
			}
		})
	}
}

func TestOddUserKeepsWhatCanBeRead(t *testing.T) {
	want, err := viewerAPI(t, replying(200, exampleReply)).User(t.Context(), userID)
	wantError(t, err, "")
	want.Profile.FirstName, want.Profile.ClinicRole, want.Unreadable = "", "", []string{"lastLoginAt", "firstName"}

	api := viewerAPI(t, replying(200, exampleWith(t, `{"lastLoginAt":17,"firstName":null,"clinicRole":null}`)))
	direct, err := api.User(t.Context(), userID)
	wantError(t, err, "")
	invited, err := api.Invite(t.Context(), want.Email, want.Profile)
	wantError(t, err, "")
	if diff := cmp.Diff([]User{want, want}, []User{direct, invited}); diff != "" {
		t.Error(diff)
	}
}

func TestOnlyAListEntryMayLackItsID(t *testing.T) {
	ctx := t.Context()
	noID := exampleWith(t, `{"userId":"dr.chen@hospital.org"}`, "invitationId")

	users, err := viewerAPI(t, pageOf(noID)).Users(UserFilter{}).All(ctx)
	if err != nil || users[0].ID != "" || users[0].Email != "dr.chen@hospital.org" || !cmp.Equal(users[0].Unreadable, []string{"userId"}) {
		t.Errorf("got %+v, %v", users, err)
	}
	invitations, err := viewerAPI(t, pageOf(noID)).Invitations(InvitationFilter{}).All(ctx)
	if err != nil || invitations[0].ID != "" || !cmp.Equal(invitations[0].Unreadable, []string{"invitationId", "userId"}) {
		t.Errorf("got %+v, %v", invitations, err)
	}

	api := viewerAPI(t, replying(200, noID))
	_, updateErr := api.UpdateInvitation(ctx, invitationID, Patch{})
	for _, err := range []error{read(ctx, api), invite(ctx, api), updateErr} {
		wantError(t, err, "Id is missing or malformed")
		if wantKinds(t, err, ErrUnclear); strings.Contains(err.Error(), "chen") {
			t.Errorf("%v names a person", err)
		}
	}

	for _, anonymous := range []string{exampleWith(t, `{"email":""}`, "userId", "invitationId"), "null"} {
		api := viewerAPI(t, pageOf(exampleReply, anonymous))
		_, err := api.Users(UserFilter{}).All(ctx)
		wantError(t, err, "neither a valid userId nor an email")
		_, err = api.Invitations(InvitationFilter{}).All(ctx)
		wantError(t, err, "neither a valid invitationId nor an email")
	}
}

func TestReplyAboutAnotherRecordIsRejected(t *testing.T) {
	api := viewerAPI(t, replying(200, strings.ReplaceAll(exampleReply, "_1234", "_4321")))
	_, err := api.Invitation(t.Context(), invitationID)
	wantError(t, err, "another record")
	wantError(t, read(t.Context(), api), "another record")
}
