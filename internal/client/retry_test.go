package client

import (
	"context"
	"errors"
	"net/http"
	"slices"
	"testing"
	"time"
)

func TestWhatIsRetried(t *testing.T) {
	const all = 1 + testMaxRetries
	overEachProtocol(t, func(t *testing.T, p protocol) {
		for name, tc := range map[string]struct {
			reply                  handler
			reads, writes, invites int
			kinds                  []error // of a write or an invite
		}{
			"400":             {replying(400, ""), 1, 1, 1, []error{ErrRefused}},
			"401":             {replying(401, ""), 1, 1, 1, []error{ErrUnauthorized}},
			"403":             {replying(403, ""), 1, 1, 1, []error{ErrUnauthorized, ErrForbidden}},
			"404":             {replying(404, "<html>"), 1, 1, 1, []error{ErrRefused, ErrNotFound}},
			"408":             {replying(408, ""), all, all, 1, []error{ErrUnclear}},
			"409":             {replying(409, ""), all, 3, 3, []error{ErrRefused, ErrConflict}},
			"409, told to":    {replying(409, "", "X-Should-Retry", "true"), all, 3, 3, []error{ErrRefused, ErrConflict}},
			"409, told not":   {replying(409, "", "X-Should-Retry", "false"), 1, 1, 1, []error{ErrRefused, ErrConflict, ErrDoNotRetry}},
			"409, long wait":  {replying(409, "", "Retry-After", "301"), 1, 1, 1, []error{ErrDoNotRetry}},
			"429":             {replying(429, ""), all, all, all, nil},
			"502":             {replying(502, ""), all, all, 1, []error{ErrUnclear}},
			"time-out":        {hang, all, all, 1, []error{ErrUnclear}},
			"dropped":         {drop, all, all, 1, []error{ErrUnclear}},
			"truncated reply": {replying(200, "{", "Content-Length", "100"), all, all, 1, []error{ErrUnclear}},
			"login page":      {replying(200, "<html>"), 1, 1, 1, []error{ErrUnclear}},
			"redirect":        {replying(307, "", "Location", "/elsewhere"), 1, 1, 1, []error{ErrUnclear}},
			"told to":         {replying(400, "", "X-Should-Retry", "true"), all, all, all, []error{ErrRefused}},
			"told not to":     {replying(503, "", "X-Should-Retry", "false"), 1, 1, 1, []error{ErrUnclear, ErrDoNotRetry}},
			"a long wait":     {replying(429, "", "Retry-After", "301"), 1, 1, 1, []error{ErrDoNotRetry}},
			"endless wait":    {replying(503, "", "Retry-After", "1e300"), 1, 1, 1, []error{ErrUnclear, ErrDoNotRetry}},
		} {
			t.Run(name, func(t *testing.T) {
				reads, _ := p.attempts(t, tc.reply, read)
				writes, writeErr := p.attempts(t, tc.reply, reactivate)
				invites, inviteErr := p.attempts(t, tc.reply, invite)
				got, want := []int{len(reads), len(writes), len(invites)}, []int{tc.reads, tc.writes, tc.invites}
				if !slices.Equal(got, want) {
					t.Errorf("reads, writes and invites: got %v, want %v", got, want)
				}
				wantKinds(t, writeErr, tc.kinds...)
				wantKinds(t, inviteErr, tc.kinds...)
			})
		}
	})
}

func TestConflicts(t *testing.T) {
	locked, throttled, done := replying(409, ""), replying(429, ""), replying(200, exampleReply)
	overEachProtocol(t, func(t *testing.T, p protocol) {
		// A 429 does not use up the retries of a 409.
		if times, err := p.attempts(t, inTurn(throttled, throttled, locked, locked, done), invite); err != nil || len(times) != 5 {
			t.Errorf("%d invites: %v", len(times), err)
		}

		_, err := p.attempts(t, locked, read)
		wantKinds(t, err, ErrConflict)

		_, err = p.attempts(t, inTurn(drop, locked), reactivate)
		wantKinds(t, err, ErrRefused, ErrConflict, ErrUnclear)

		times := p.serve(t, locked, func(ctx context.Context, n *network) {
			n.api.client.config.MaxRetries = 0
			wantKinds(t, reactivate(ctx, n.api), ErrRefused, ErrConflict)
		})
		if len(times) != 1 {
			t.Errorf("%d attempts without retries", len(times))
		}
	})
}

func TestWaitBeforeARetry(t *testing.T) {
	const fakeNowPlus90 = "Sat, 01 Jan 2000 00:01:30 GMT"
	overEachProtocol(t, func(t *testing.T, p protocol) {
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
			for _, status := range []int{http.StatusConflict, http.StatusServiceUnavailable} {
				if times, _ := p.attempts(t, replying(status, "", tc.headers...), reactivate); times[1] < tc.least || times[1] > tc.most {
					t.Errorf("%s: waited %s after a %d", name, times[1], status)
				}
			}
		}
		_, err := p.attempts(t, replying(429, "", "Retry-After", "600"), read)
		wantError(t, err, "a wait of 10m0s, and the provider waits five minutes at most")
	})
}

func TestCancelingEndsAWait(t *testing.T) {
	overEachProtocol(t, func(t *testing.T, p protocol) {
		for _, reply := range []handler{hang, replying(429, "", "Retry-After", "200"), replying(409, "", "Retry-After", "200")} {
			p.serve(t, reply, func(ctx context.Context, n *network) {
				ctx, cancel := context.WithCancel(ctx)
				time.AfterFunc(time.Second, cancel)
				start := time.Now()
				if err := reactivate(ctx, n.api); !errors.Is(err, context.Canceled) || errors.Is(err, ErrRefused) || time.Since(start) != time.Second {
					t.Errorf("got %v after %s", err, time.Since(start))
				}
			})
		}
	})
}

func TestOne429PausesEveryRequest(t *testing.T) {
	overEachProtocol(t, func(t *testing.T, p protocol) {
		reply := inTurn(replying(429, "", "Retry-After", "10", "X-Should-Retry", "false"), replying(200, exampleReply))
		times, _ := p.attempts(t, reply, func(ctx context.Context, api API) error { return errors.Join(read(ctx, api), read(ctx, api)) })
		if len(times) != 2 || times[1] != 10*time.Second {
			t.Errorf("requests at %v", times)
		}
	})
}
