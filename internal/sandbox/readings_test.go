package sandbox

import (
	"slices"
	"sync"
	"testing"
)

const ada = "ada@clinic.example"

// addUser returns the path of a new AutoScribe user.
func addUser(t *testing.T, s *Sandbox, profile string) string {
	t.Helper()
	check(t, s.Add(AutoScribe, ada, profile, Accept))
	return "/v1/autoScribe/users/" + s.Person(AutoScribe, ada).UserID
}

func wantField(t *testing.T, s *Sandbox, path, name, want string) {
	t.Helper()
	if _, reply := send(t, s, "GET", path, ""); string(reply[name]) != want {
		t.Errorf("want %s to be %s in %s", name, want, reply)
	}
}

func TestRepeatSucceeds(t *testing.T) {
	for flags, want := range map[string][]int{"": {409, 200, 409, 200}, "-repeat-succeeds": {200, 200, 200, 200}} {
		s := withFlags(t, flags)
		addUser(t, s, "")
		var got []int
		for _, action := range []string{"reactivate", "revoke-access", "revoke-access", "reactivate"} {
			status, _ := send(t, s, "POST", "/v1/autoScribe/users/"+action, `{"userId":"`+s.Person(AutoScribe, ada).UserID+`"}`)
			got = append(got, status)
			if active := s.Person(AutoScribe, ada).Active; active != (action == "reactivate") {
				t.Errorf("%q: active is %t after %s", flags, active, action)
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%q: got %v, want %v", flags, got, want)
		}

		check(t, s.Add(Viewer, ada, ""))
		if status, _ := send(t, s, "POST", "/v1/viewer/users/reactivate", `{"userId":"`+s.Person(Viewer, ada).UserID+`"}`); status != 409 {
			t.Errorf("%q: reactivating an invitee got %d", flags, status)
		}
	}
}

func TestLockTimeoutsHaveNoEffect(t *testing.T) {
	s := withFlags(t, "-lock-timeouts")
	s.Inject(Fault{Route: Invite, Reply: Outage, Times: 1})
	for _, want := range []struct{ status, emails int }{{409, 0}, {503, 0}, {201, 1}} {
		if status, _ := send(t, s, "POST", "/v1/viewer/users", validInvite); status != want.status || len(s.Emails()) != want.emails {
			t.Errorf("got %d and %d emails, want %v", status, len(s.Emails()), want)
		}
	}
}

func TestOneRetryGetsPastALockTimeout(t *testing.T) {
	s := withFlags(t, "-lock-timeouts")
	var group sync.WaitGroup
	for range 20 {
		group.Go(func() {
			status, _ := send(t, s, "GET", "/v1/viewer/users", "")
			if status == 409 {
				status, _ = send(t, s, "GET", "/v1/viewer/users", "")
			}
			if status != 200 {
				t.Errorf("got %d", status)
			}
		})
	}
	if group.Wait(); len(s.Requests()) != 21 || s.Requests()[0].Status != 409 {
		t.Errorf("requests: %v", s.Requests())
	}
}

func TestLastLogin(t *testing.T) {
	for flags, setOnAccept := range map[string]bool{"": true, "-no-login-on-accept": false} {
		s := withFlags(t, flags)
		path := addUser(t, s, "")
		if _, user := send(t, s, "GET", path, ""); user.isNull("lastLoginAt") == setOnAccept {
			t.Errorf("%q: after accepting: %s", flags, user)
		}
		send(t, s, "POST", "/sandbox/sign-in/"+ada+"?product=autoscribe", "")
		if _, user := send(t, s, "GET", path, ""); user.Text("lastLoginAt") == "" {
			t.Errorf("%q: after signing in: %s", flags, user)
		}
		check(t, s.Trigger(AutoScribe, ada, Deactivate))
		if s.Trigger(AutoScribe, ada, SignIn) == nil {
			t.Errorf("%q: a deactivated user signed in", flags)
		}
	}
}

func TestNullRole(t *testing.T) {
	for flags, want := range map[string]struct{ added, cleared string }{"": {`"Radiologist"`, `"Scribe"`}, "-null-role": {null, null}} {
		s := withFlags(t, flags)
		check(t, s.Add(Viewer, ada, ""))
		for _, path := range []string{addUser(t, s, ""), "/v1/viewer/users/invitations/" + s.Person(Viewer, ada).InvitationID} {
			wantField(t, s, path, "clinicRole", want.added)
			send(t, s, "PATCH", path, `{"clinicRole":"Scribe"}`)
			wantField(t, s, path, "clinicRole", `"Scribe"`)
			if status, reply := send(t, s, "PATCH", path, `{"clinicRole":null}`); status != 200 {
				t.Errorf("%q: got %d %s", flags, status, reply)
			}
			wantField(t, s, path, "clinicRole", want.cleared)
		}
	}
}

const reporter = `{"canCreateReports":true,"npiNumber":"1234567893"}`

func TestReportsNeedAnNPI(t *testing.T) {
	for change, want := range map[string]int{`{"npiNumber":null}`: 400, `{"npiNumber":null,"canCreateReports":false}`: 200, `{"suffix1":null}`: 200} {
		s := New(Config{})
		if status, reply := send(t, s, "PATCH", addUser(t, s, reporter), change); status != want {
			t.Errorf("%s: got %d %s", change, status, reply)
		}
	}
}

func TestCanCreateReportsFilter(t *testing.T) {
	s := New(Config{})
	addUser(t, s, reporter)
	for value, want := range map[string]bool{"": true, "true": true, "false": false} {
		if status, reply := send(t, s, "GET", "/v1/autoScribe/users?canCreateReports="+value, ""); status != 200 || (string(reply["users"]) != "[]") != want {
			t.Errorf("%q: got %d %s", value, status, reply)
		}
	}
	if status, _ := send(t, s, "GET", "/v1/autoScribe/users?canCreateReports=yes", ""); status != 400 {
		t.Errorf("a malformed filter got %d", status)
	}
}

func TestEditShowsInReplies(t *testing.T) {
	const longAgo = `"2020-02-03T04:05:06.000Z"`
	s := New(Config{})
	check(t, s.Add(Viewer, ada, ""))
	paths := map[string]string{AutoScribe: addUser(t, s, ""), Viewer: "/v1/viewer/users/invitations/" + s.Person(Viewer, ada).InvitationID}
	for product, path := range paths {
		for name, values := range map[string][]string{
			"createdAt": {`"soon"`, longAgo, null}, "lastLoginAt": {"17", null, longAgo}, "email": {null, `"` + ada + `"`},
			"userId": {null}, "status": {"1"}, "firstName": {null, "[]"}, "canManageStudies": {`"yes"`, null},
		} {
			for _, value := range values {
				check(t, s.Edit(product, ada, `{"`+name+`":`+value+`}`))
				wantField(t, s, path, name, value)
			}
		}
		if !s.Person(product, ada).HasAccess() {
			t.Errorf("an odd record ended access to %s", product)
		}
	}
}
