package client

import (
	"bytes"
	"context"
	"errors"
	"net"
	"net/http"
	"net/http/httptest"
	"strings"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/hashicorp/terraform-plugin-log/tflogtest"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// attempts returns when each attempt of a call was made, on a fake clock.
func attempts(t *testing.T, reply handler, do func(context.Context, API) error) (times []time.Duration, err error) {
	t.Helper()
	synctest.Test(t, func(t *testing.T) {
		start := time.Now()
		c := newTestClient(t, Config{MaxRetries: 2, Transport: handler(func(w http.ResponseWriter, r *http.Request) {
			times = append(times, time.Since(start))
			reply(w, r)
		})})
		err = do(t.Context(), c.For(profile.Viewer))
	})
	return times, err
}

func read(ctx context.Context, api API) error {
	_, err := api.User(ctx, userID)
	return err
}

func invite(ctx context.Context, api API) error {
	_, err := api.Invite(ctx, "ada@clinic.example", profile.Profile{})
	return err
}

func hang(_ http.ResponseWriter, r *http.Request) {
	<-r.Context().Done()
}

func TestWhatIsRetried(t *testing.T) {
	for name, tc := range map[string]struct {
		reply          handler
		reads, invites int
		kind           error
	}{
		"400":          {replying(400, ""), 1, 1, ErrRefused},
		"401":          {replying(401, ""), 1, 1, ErrUnauthorized},
		"404":          {replying(404, "<html>"), 1, 1, ErrNotFound},
		"409":          {replying(409, ""), 1, 1, ErrRefused},
		"408":          {replying(408, ""), 3, 1, ErrUnclear},
		"429":          {replying(429, ""), 3, 3, nil},
		"502":          {replying(502, ""), 3, 1, ErrUnclear},
		"time-out":     {hang, 3, 1, ErrUnclear},
		"login page":   {replying(200, "<html>"), 1, 1, ErrUnclear},
		"told to":      {replying(400, "", "X-Should-Retry", "true"), 3, 3, ErrRefused},
		"told not to":  {replying(503, "", "X-Should-Retry", "false"), 1, 1, ErrDoNotRetry},
		"a long wait":  {replying(429, "", "Retry-After", "301"), 1, 1, ErrDoNotRetry},
		"endless wait": {replying(503, "", "Retry-After", "1e300"), 1, 1, ErrDoNotRetry},
	} {
		t.Run(name, func(t *testing.T) {
			reads, _ := attempts(t, tc.reply, read)
			invites, err := attempts(t, tc.reply, invite)
			if len(reads) != tc.reads || len(invites) != tc.invites {
				t.Errorf("%d reads and %d invites, want %d and %d", len(reads), len(invites), tc.reads, tc.invites)
			}
			if tc.kind != nil && !errors.Is(err, tc.kind) || tc.kind == nil && errors.Is(err, ErrUnclear) {
				t.Errorf("%v is not %v", err, tc.kind)
			}
		})
	}
}

func TestWaitBeforeARetry(t *testing.T) {
	const fakeNowPlus90 = "Sat, 01 Jan 2000 00:01:30 GMT"
	for name, tc := range map[string]struct {
		headers     []string
		least, most time.Duration
	}{
		"backoff":      {nil, 375 * time.Millisecond, 500 * time.Millisecond},
		"nonsense":     {[]string{"Retry-After", "-1"}, 375 * time.Millisecond, 500 * time.Millisecond},
		"seconds":      {[]string{"Retry-After", "7"}, 7 * time.Second, 7 * time.Second},
		"milliseconds": {[]string{"Retry-After-Ms", "1500", "Retry-After", "7"}, 1500 * time.Millisecond, 1500 * time.Millisecond},
		"date":         {[]string{"Retry-After", fakeNowPlus90}, 90 * time.Second, 90 * time.Second},
	} {
		t.Run(name, func(t *testing.T) {
			if times, _ := attempts(t, replying(503, "", tc.headers...), read); times[1] < tc.least || times[1] > tc.most {
				t.Errorf("waited %s", times[1])
			}
		})
	}
	_, err := attempts(t, replying(429, "", "Retry-After", "600"), read)
	wantError(t, err, "a wait of 10m0s, and the provider waits five minutes at most")
}

func TestCancellingEndsAWait(t *testing.T) {
	for _, reply := range []handler{hang, replying(429, "", "Retry-After", "200")} {
		_, err := attempts(t, reply, func(ctx context.Context, api API) error {
			ctx, cancel := context.WithCancel(ctx)
			time.AfterFunc(time.Second, cancel)
			start := time.Now()
			err := read(ctx, api)
			if time.Since(start) != time.Second {
				t.Errorf("returned after %s", time.Since(start))
			}
			return err
		})
		if !errors.Is(err, context.Canceled) {
			t.Errorf("got %v", err)
		}
	}
}

func TestOne429PausesEveryRequest(t *testing.T) {
	var once sync.Once
	times, _ := attempts(t, func(w http.ResponseWriter, r *http.Request) {
		once.Do(func() { replying(429, "", "Retry-After", "10", "X-Should-Retry", "false")(w, r) })
	}, func(ctx context.Context, api API) error { return errors.Join(read(ctx, api), read(ctx, api)) })
	if len(times) != 2 || times[1] != 10*time.Second {
		t.Errorf("requests at %v", times)
	}
}

func TestRequestsPerSecond(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c, start := newTestClient(t, Config{RequestsPerSecond: 4, Transport: replying(200, exampleReply)}), time.Now()
		var group sync.WaitGroup
		for i := range 9 {
			group.Go(func() { _ = read(t.Context(), c.For(profile.Products[i%2])) })
		}
		if group.Wait(); time.Since(start) != 2*time.Second {
			t.Errorf("nine requests took %s", time.Since(start))
		}
	})
}

func TestErrorText(t *testing.T) {
	for body, want := range map[string]string{
		`{"message":"no such role"}`:        "HTTP 400: no such role",
		`{"message":["a","b"]}`:             `HTTP 400: ["a","b"]`,
		`{"error":"x"}`:                     `HTTP 400: {"error":"x"}`,
		"":                                  "HTTP 400: Bad Request",
		"bad\n\x1b[2Jkey " + testKey:        "bad [2Jkey [API key]",
		strings.Repeat("é", 5000):           ": " + strings.Repeat("é", 300) + "…",
		strings.Repeat("a", 295) + testKey:  "a[API …",
		"<html><body>Blocked</body></html>": "check base_url and any proxy",
	} {
		wantError(t, read(t.Context(), viewerAPI(t, replying(400, body))), want)
	}
}

func TestRedirectIsNotFollowed(t *testing.T) {
	elsewhere := httptest.NewServer(http.HandlerFunc(func(http.ResponseWriter, *http.Request) { t.Error("the redirect was followed") }))
	defer elsewhere.Close()
	server := httptest.NewServer(http.RedirectHandler(elsewhere.URL, http.StatusTemporaryRedirect))
	defer server.Close()
	wantError(t, read(t.Context(), newTestClient(t, Config{BaseURL: server.URL}).For(profile.Viewer)), "a redirect, which is not followed")
}

func TestInviteThatNeverConnectedIsClear(t *testing.T) {
	closed := httptest.NewServer(nil)
	closed.Close()
	err := invite(t.Context(), newTestClient(t, Config{BaseURL: closed.URL}).For(profile.Viewer))
	if _, dialled := errors.AsType[*net.OpError](err); !dialled || errors.Is(err, ErrUnclear) {
		t.Errorf("got %v", err)
	}
}

func TestLogHoldsNoQueryBodyOrKey(t *testing.T) {
	var log bytes.Buffer
	ctx := tflogtest.RootLogger(t.Context(), &log)
	_, _ = viewerAPI(t, replying(400, "ada@clinic.example")).Users(UserFilter{Email: "ada@clinic.example"}).Next(ctx)
	for part, want := range map[string]bool{
		`"method":"GET"`: true, `"path":"/v1/viewer/users"`: true, `"status":400`: true, `"duration_ms":`: true, `"attempt":1`: true,
		"clinic.example": false, testKey: false,
	} {
		if strings.Contains(log.String(), part) != want {
			t.Errorf("holds %q: %t, in %s", part, !want, &log)
		}
	}
}
