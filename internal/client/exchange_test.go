package client

import (
	"bytes"
	"context"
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

func read(ctx context.Context, api API) error {
	_, err := api.User(ctx, userID)
	return err
}

func invite(ctx context.Context, api API) error {
	_, err := api.Invite(ctx, "ada@clinic.example", profile.Profile{})
	return err
}

func reactivate(ctx context.Context, api API) error {
	return api.Reactivate(ctx, userID)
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
