package client

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"net/http/httptest"
	"net/url"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

const (
	testKey      = "sk_live_00112233445566778899aabbccddeeff"
	invitationID = "inv_1234567890abcdef1234567890abcdef"
	userID       = "usr_1234567890abcdef1234567890abcdef"

	// The example values of Avara's API reference.
	exampleReply = `{"canManageStudies": true, "clinicId": "550e8400-e29b-41d4-a716-446655440000", "clinicRole": "Radiologist",
		"createdAt": "2024-03-15T10:00:00Z", "email": "dr.chen@hospital.org", "expiry": "2024-04-15T00:00:00Z",
		"firstName": "Michael", "hasDashboardAccess": true, "invitationId": "` + invitationID + `",
		"invitedSource": "api", "inviterId": "` + userID + `", "lastName": "Chen", "level": "member",
		"status": "sent", "updatedAt": "2024-03-15T10:00:00Z", "userId": "` + userID + `",
		"invitedByApiKeyId": "550e8400-e29b-41d4-a716-446655440000", "middleName": "David", "phoneNumber": "5551234567",
		"suffix1": "MD", "suffix2": null}`
)

// handler serves requests in memory.
type handler http.HandlerFunc

func (h handler) RoundTrip(r *http.Request) (*http.Response, error) {
	recorder := httptest.NewRecorder()
	h(recorder, r)
	return recorder.Result(), r.Context().Err()
}

func replying(status int, body string, headers ...string) handler {
	return func(w http.ResponseWriter, _ *http.Request) {
		for i := 0; i < len(headers); i += 2 {
			w.Header().Set(headers[i], headers[i+1])
		}
		w.WriteHeader(status)
		_, _ = io.WriteString(w, body)
	}
}

func newTestClient(t *testing.T, config Config) *Client {
	t.Helper()
	config.APIKey, config.UserAgent = testKey, "test/1"
	if config.BaseURL == "" {
		config.BaseURL = "http://127.0.0.1"
	}
	c, err := New(config)
	if err != nil {
		t.Fatal(err)
	}
	return c
}

func viewerAPI(t *testing.T, h handler) API {
	t.Helper()
	return newTestClient(t, Config{Transport: h}).For(profile.Viewer)
}

// The expectations are the requests that Avara's TypeScript SDK sends.
func TestRequestsMatchTheVendorsSDK(t *testing.T) {
	ctx := t.Context()
	zoe := profile.Profile{FirstName: "Zoë", LastName: "O'Neil", ClinicRole: "Pathologists' Assistant", Level: "member"}
	const zoeJSON = `"firstName":"Zoë","lastName":"O'Neil","clinicRole":"Pathologists' Assistant",` +
		`"level":"member","canManageStudies":false,"hasDashboardAccess":false`
	const everyFilter = "GET /v1/viewer/users/invitations?status=sent%2Caccepted&expired=all&startDate=2026-01-01&endDate=2099-12-31&limit=1"

	var got []string
	c := newTestClient(t, Config{BaseURL: "http://127.0.0.1/gateway/", Transport: handler(func(w http.ResponseWriter, r *http.Request) {
		var body []byte
		wantType := ""
		if r.Method != http.MethodGet {
			body, _ = io.ReadAll(r.Body)
			wantType = "application/json"
		}
		if r.Header.Get("Content-Type") != wantType || r.Header.Get("Authorization") != "Bearer "+testKey || r.UserAgent() != "test/1" {
			t.Errorf("%s has the headers %v", r.URL, r.Header)
		}
		got = append(got, ordered(t, r.Method+" "+strings.TrimPrefix(r.URL.RequestURI(), "/gateway")+" "+string(body)))
		_, _ = io.WriteString(w, `{"invitations":[],"hasMore":true,"cursor":"MT8/Pz4+Pj4="}`)
	})})
	viewer := c.For(profile.Viewer)

	_, _ = viewer.Invite(ctx, "zoe+pacs@clinic.example", zoe)
	_, _ = viewer.Invitations(InvitationFilter{UserID: userID}).Next(ctx)
	_, _ = viewer.Invitation(ctx, invitationID)
	_, _ = viewer.UpdateInvitation(ctx, invitationID, Patch{
		profile.Profile{FirstName: "Unchanged", Level: "admin", HasDashboardAccess: true, MiddleName: "Anne", PhoneNumber: "555-010-0123"},
		[]string{"level", "has_dashboard_access", "middle_name", "phone_number"},
	})
	_, _ = viewer.UpdateInvitation(ctx, invitationID, Patch{zoe, []string{"middle_name", "can_manage_studies"}})
	_, _ = viewer.Invitations(InvitationFilter{Statuses: []string{"sent", "accepted"}, StartDate: "2026-01-01", EndDate: "2099-12-31", Limit: 1}).All(ctx)
	_ = viewer.RevokeInvitation(ctx, invitationID)
	_, _ = viewer.Users(UserFilter{Email: "ada+lab@clinic.example"}).Next(ctx)
	_, _ = viewer.User(ctx, userID)
	_, _ = viewer.UpdateUser(ctx, userID, Patch{profile.Profile{ClinicRole: "Nurse Manager"}, []string{"clinic_role", "suffix1"}})
	_ = viewer.Deactivate(ctx, userID)
	_ = viewer.Reactivate(ctx, userID)
	zoe.CanCreateReports, zoe.NPINumber = true, "1234567893"
	_, _ = c.For(profile.AutoScribe).Invite(ctx, "zoe@clinic.example", zoe)

	want := []string{
		`POST /v1/viewer/users {` + zoeJSON + `,"email":"zoe+pacs@clinic.example"}`,
		"GET /v1/viewer/users/invitations?userId=" + userID + "&expired=all",
		"GET /v1/viewer/users/invitations/" + invitationID,
		"PATCH /v1/viewer/users/invitations/" + invitationID + ` {"level":"admin","hasDashboardAccess":true,"middleName":"Anne","phoneNumber":"5550100123"}`,
		"PATCH /v1/viewer/users/invitations/" + invitationID + ` {"middleName":null,"canManageStudies":false}`,
		everyFilter,
		everyFilter + "&cursor=MT8%2FPz4%2BPj4%3D",
		`POST /v1/viewer/users/invitations/revoke {"invitationId":"` + invitationID + `"}`,
		"GET /v1/viewer/users?email=ada%2Blab%40clinic.example&limit=100",
		"GET /v1/viewer/users/" + userID,
		"PATCH /v1/viewer/users/" + userID + ` {"clinicRole":"Nurse Manager","suffix1":null}`,
		`POST /v1/viewer/users/revoke-access {"userId":"` + userID + `"}`,
		`POST /v1/viewer/users/reactivate {"userId":"` + userID + `"}`,
		`POST /v1/autoScribe/users {` + zoeJSON + `,"email":"zoe@clinic.example","canCreateReports":true,"npiNumber":"1234567893"}`,
	}
	for i := range want {
		want[i] = ordered(t, want[i])
	}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
}

// ordered sorts a request's query and body, whose order means nothing.
func ordered(t *testing.T, request string) string {
	t.Helper()
	parts := strings.SplitN(request+" ", " ", 3)
	target, err := url.Parse(parts[1])
	if err != nil {
		t.Fatal(err)
	}
	var body fields
	_ = json.Unmarshal([]byte(parts[2]), &body)
	return fmt.Sprintf("%s %s?%s %s", parts[0], target.Path, target.Query().Encode(), body)
}

func TestVendorsExampleReply(t *testing.T) {
	got, err := viewerAPI(t, replying(200, exampleReply)).Invitation(t.Context(), invitationID)
	if err != nil {
		t.Fatal(err)
	}
	const uuid = "550e8400-e29b-41d4-a716-446655440000"
	created := time.Date(2024, 3, 15, 10, 0, 0, 0, time.UTC)
	if diff := cmp.Diff(Invitation{
		ID: invitationID, UserID: userID, ClinicID: uuid, Email: "dr.chen@hospital.org", Status: "sent",
		InvitedSource: "api", InviterID: userID, InvitedByAPIKeyID: uuid,
		Expiry: time.Date(2024, 4, 15, 0, 0, 0, 0, time.UTC), CreatedAt: created, UpdatedAt: created,
		Profile: profile.Profile{
			FirstName: "Michael", MiddleName: "David", LastName: "Chen", Suffix1: "MD", PhoneNumber: "5551234567",
			ClinicRole: "Radiologist", Level: "member", CanManageStudies: true, HasDashboardAccess: true,
		},
	}, got); diff != "" {
		t.Error(diff)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if (err == nil) != (want == "") || err != nil && !strings.Contains(err.Error(), want) {
		t.Errorf("got %v, want %q", err, want)
	}
}

func TestIDsAreCheckedBeforeARequest(t *testing.T) {
	api := viewerAPI(t, func(_ http.ResponseWriter, r *http.Request) { t.Errorf("requested %s", r.URL) })
	for _, id := range []string{"", "..", invitationID + "/x", userID + "?a=b", userID + "\n"} {
		_, err := api.Invitation(t.Context(), id)
		wantError(t, err, "not an invitation ID")
		_, err = api.UpdateUser(t.Context(), id, Patch{})
		wantError(t, err, "not a user ID")
	}
}

func TestSettings(t *testing.T) {
	for baseURL, want := range map[string]string{
		"https://avara.example/api/": "", "http://localhost:8642": "", "http://[::1]:1": "", "http://127.8.0.1": "",
		"http://avara.example": "https", "http://127.0.0.1.avara.example": "https", "avara.example": "full URL", "": "full URL",
		"https://me:pw@avara.example": "user name", "https://avara.example?a=b": "query",
	} {
		wantError(t, CheckBaseURL(baseURL), want)
	}
	wantError(t, CheckAPIKey("sk\r\nX-Other: 1"), "line break")
}

func TestListsEnd(t *testing.T) {
	endless := 0
	for name, tc := range map[string]struct {
		page func() string
		want string
	}{
		"no more":    {func() string { return `{"users":[],"hasMore":false,"cursor":"a"}` }, ""},
		"no cursor":  {func() string { return `{"users":[],"hasMore":true}` }, ""},
		"no hasMore": {func() string { return `{"users":[]}` }, "hasMore is missing"},
		"no list":    {func() string { return `{"hasMore":false}` }, "users is missing"},
		"a loop":     {func() string { return `{"users":[],"hasMore":true,"cursor":"a"}` }, "repeats a cursor"},
		"too long":   {func() string { endless++; return fmt.Sprintf(`{"users":[],"hasMore":true,"cursor":"%d"}`, endless) }, "limit of 2000 pages"},
		"too large":  {func() string { return strings.Repeat(" ", maxReplyBytes+1) }, "limit of 8 MiB"},
	} {
		t.Run(name, func(t *testing.T) {
			_, err := viewerAPI(t, func(w http.ResponseWriter, _ *http.Request) { _, _ = io.WriteString(w, tc.page()) }).Users(UserFilter{}).All(t.Context())
			wantError(t, err, tc.want)
		})
	}
}

func TestPagerStartsAgainAfterTheLastPage(t *testing.T) {
	var cursors []string
	pager := viewerAPI(t, func(w http.ResponseWriter, r *http.Request) {
		cursor := r.URL.Query().Get("cursor")
		cursors = append(cursors, cursor)
		_, _ = fmt.Fprintf(w, `{"users":[],"hasMore":%t,"cursor":"a"}`, cursor == "")
	}).Users(UserFilter{})
	for _, wantDone := range []bool{false, true, false, true} {
		if _, err := pager.Next(t.Context()); err != nil || pager.Done != wantDone {
			t.Errorf("after the cursors %q: done %t, error %v", cursors, pager.Done, err)
		}
	}
	if want := []string{"", "a", "", "a"}; !slices.Equal(cursors, want) {
		t.Errorf("got the cursors %q, want %q", cursors, want)
	}
}

func FuzzReplies(f *testing.F) {
	for _, seed := range []string{
		exampleReply, `{"users":[` + exampleReply + `],"hasMore":false}`, `{"success":false,"message":{"a":1}}`, "null", "<html>" + testKey,
	} {
		f.Add(seed, true)
		f.Add(seed, false)
	}
	f.Fuzz(func(t *testing.T, body string, ok bool) {
		status := http.StatusBadRequest
		if ok {
			status = http.StatusOK
		}
		api, ctx := viewerAPI(t, replying(status, body)), context.Background()
		inv, invErr := api.Invitation(ctx, invitationID)
		users, usersErr := api.Users(UserFilter{}).Next(ctx)
		if invErr == nil && (InvitationIDs.Check(inv.ID) != nil || (UserIDs.Check(inv.UserID) != nil) != slices.Contains(inv.Unreadable, "userId")) {
			t.Errorf("decoded %+v", inv)
		}
		for _, user := range users {
			if UserIDs.Check(user.ID) != nil && (user.ID != "" || user.Email == "") {
				t.Errorf("decoded %+v", user)
			}
		}
		for _, err := range []error{invErr, usersErr, api.Deactivate(ctx, userID)} {
			if err != nil && (len(err.Error()) > 1400 || strings.ContainsAny(err.Error(), "\n\x1b") || strings.Contains(err.Error(), testKey)) {
				t.Errorf("unfit for a terminal: %q", err)
			}
		}
	})
}

// All returns the rest of the list, or nothing if any page fails.
func (p *Pager[T]) All(ctx context.Context) ([]T, error) {
	var all []T
	for !p.Done {
		records, err := p.Next(ctx)
		if err != nil {
			return nil, err
		}
		all = append(all, records...)
	}
	return all, nil
}
