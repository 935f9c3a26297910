package sandbox

import (
	"encoding/json"
	"flag"
	"fmt"
	"io"
	"net/http/httptest"
	"net/url"
	"strings"
	"testing"
)

const validInvite = `{"email":"ada+lab@clinic.example","firstName":"Ada","lastName":"Obi","clinicRole":"Surgeon","level":"member","canManageStudies":false,"hasDashboardAccess":false}`

func send(t *testing.T, s *Sandbox, method, target, body string) (int, Fields) {
	t.Helper()
	req := httptest.NewRequestWithContext(t.Context(), method, target, strings.NewReader(body))
	req.Header.Set("Authorization", "Bearer "+DefaultKey)
	req.Header.Set("Content-Type", "application/json")
	recorder := httptest.NewRecorder()
	s.ServeHTTP(recorder, req)
	var reply Fields
	_ = json.Unmarshal(recorder.Body.Bytes(), &reply)
	return recorder.Code, reply
}

func withFlags(t *testing.T, args string) *Sandbox {
	t.Helper()
	var config Config
	flags := flag.NewFlagSet("", flag.ContinueOnError)
	flags.SetOutput(io.Discard)
	config.AddFlags(flags)
	check(t, flags.Parse(strings.Fields(args)))
	return New(config)
}

func check(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func TestInviteRules(t *testing.T) {
	for _, tc := range []struct{ old, new, want string }{
		{`"firstName":"Ada",`, ``, "firstName is required"},
		{`"Ada"`, `" "`, "firstName is not valid"},
		{`"Surgeon"`, `"surgeon"`, "clinicRole is not valid"},
		{`"Surgeon"`, `null`, "clinicRole must not be null"},
		{`"member"`, `"owner"`, "level is not valid"},
		{`"member"`, `"admin"`, "admins must have dashboard access"},
		{`false}`, `"no"}`, "hasDashboardAccess is not valid"},
		{`}`, `,"middleName":null}`, "middleName must not be null"},
		{`}`, `,"phoneNumber":"555-010-0123"}`, "phoneNumber is not valid"},
		{`}`, `,"canCreateReports":false}`, "canCreateReports is not a field of this request"},
		{`ada+lab@`, ``, "email is not valid"},
	} {
		s := New(Config{})
		status, reply := send(t, s, "POST", "/v1/viewer/users", strings.Replace(validInvite, tc.old, tc.new, 1))
		if status != 400 || reply.Text("message") != tc.want || len(s.Emails()) > 0 {
			t.Errorf("got %d %s, want %q", status, reply, tc.want)
		}
	}
	if status, _ := send(t, New(Config{Key: "sk_other"}), "POST", "/v1/viewer/users", validInvite); status != 401 {
		t.Errorf("a wrong key got %d", status)
	}
}

func TestControlsAndReadings(t *testing.T) {
	const email = "ada+lab@clinic.example"
	for name, tc := range map[string]struct {
		flags, events, request string
		want                   int
	}{
		"edit while pending":    {"", "", "PATCH invitation", 200},
		"edit when expired":     {"", "expire", "PATCH invitation", 409},
		"edit when rejected":    {"-refusal-status 422", "reject", "PATCH invitation", 422},
		"invite again":          {"", "expire", "POST invite", 409},
		"second invitation":     {"-second-invitation", "", "POST invite", 201},
		"invitee hidden":        {"", "", "GET user", 404},
		"invitee listed":        {"-invitees-listed", "", "GET user", 200},
		"deactivated hidden":    {"", "accept deactivate", "GET user", 404},
		"deactivated listed":    {"-deactivated-listed", "accept deactivate", "GET user", 200},
		"reactivated":           {"", "accept deactivate reactivate", "GET user", 200},
		"accepted is kept":      {"", "accept", "GET invitation", 200},
		"accepted is gone":      {"-accepted-gone", "accept", "GET invitation", 404},
		"accepting when lapsed": {"", "revoke", "POST accept", 400},
	} {
		t.Run(name, func(t *testing.T) {
			s := withFlags(t, tc.flags)
			send(t, s, "POST", "/v1/viewer/users", validInvite)
			person := s.Person(Viewer, email)
			for event := range strings.FieldsSeq(tc.events) {
				if status, reply := send(t, s, "POST", "/sandbox/"+event+"/"+email, ""); status != 200 {
					t.Fatalf("%s: %s", event, reply)
				}
			}
			method, what, _ := strings.Cut(tc.request, " ")
			target, body := map[string]string{
				"invite": "/v1/viewer/users", "user": "/v1/viewer/users/" + person.UserID,
				"invitation": "/v1/viewer/users/invitations/" + person.InvitationID, "accept": "/sandbox/accept/" + email,
			}[what], `{"suffix1":"MD"}`
			if what == "invite" {
				body = validInvite
			}
			if status, reply := send(t, s, method, target, body); status != tc.want {
				t.Errorf("got %d %s, want %d", status, reply, tc.want)
			}
		})
	}
}

func TestPaging(t *testing.T) {
	s := New(Config{})
	for i := range 45 {
		send(t, s, "POST", fmt.Sprintf("/sandbox/add/p%d@clinic.example?product=autoscribe", i), "")
	}
	const list = "/v1/autoScribe/users/invitations"
	var sizes []int
	for target := list; target != ""; {
		_, reply := send(t, s, "GET", target, "")
		sizes, target = append(sizes, strings.Count(string(reply["invitations"]), "invitationId")), ""
		if reply.Flag("hasMore") {
			target = list + "?cursor=" + url.QueryEscape(reply.Text("cursor"))
			if status, _ := send(t, s, "GET", list+"?cursor="+reply.Text("cursor"), ""); status != 400 {
				t.Errorf("an unescaped cursor got %d", status)
			}
		}
	}
	if fmt.Sprint(sizes) != "[20 20 5]" {
		t.Errorf("pages of %v", sizes)
	}
	for _, query := range []string{"limit=101", "email=a", "status=expired", "startDate=today"} {
		if status, _ := send(t, s, "GET", list+"?"+query, ""); status != 400 {
			t.Errorf("%s got %d", query, status)
		}
	}
}

func TestListensOnLoopbackOnly(t *testing.T) {
	for _, address := range []string{":0", "0.0.0.0:0", "[::]:0"} {
		if _, stop, err := New(Config{}).Listen(address); err == nil {
			stop()
			t.Errorf("it listened on %q", address)
		}
	}
}
