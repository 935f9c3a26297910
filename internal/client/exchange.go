package client

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net/http"
	"net/http/httptrace"
	"net/url"
	"strings"
	"sync/atomic"
	"time"

	"github.com/hashicorp/go-retryablehttp"
	"github.com/hashicorp/terraform-plugin-log/tflog"
)

const maxReplyBytes = 8 << 20

var errReplyTooLarge = fmt.Errorf("the reply is larger than the limit of %d MiB", maxReplyBytes>>20)

// request is one call of the API.
type request struct {
	method string
	path   string
	query  url.Values
	body   fields
	id     string // of the record that it is about, if any
	// sendsEmail marks the call that must not be repeated once Avara may have seen it.
	sendsEmail bool
}

func (r request) isWrite() bool {
	return r.method != http.MethodGet
}

// exchange carries one request through its attempts.
type exchange struct {
	request
	client *Client

	attempts  int
	conflicts int // attempts that got a 409
	status    int // of the last attempt
	header    http.Header
	reply     []byte
	unclear   bool // some attempt may have taken effect, although no reply confirmed it
}

// call is the one path that every request takes.
func call[T any](ctx context.Context, a API, r request, decode decoder[T]) (none T, err error) {
	e := &exchange{request: r, client: a.client}
	req, err := e.build(ctx)
	if err != nil {
		return none, e.failure(err)
	}
	// Following a redirect could send the API key to another host.
	refuseRedirect := func(*http.Request, []*http.Request) error { return http.ErrUseLastResponse }
	retrying := retryablehttp.Client{
		HTTPClient:   &http.Client{Transport: e, CheckRedirect: refuseRedirect},
		RetryMax:     e.client.config.MaxRetries,
		CheckRetry:   e.shouldRetry,
		Backoff:      backoff,
		RetryWaitMin: minBackoff,
		RetryWaitMax: maxBackoff,
		ErrorHandler: retryablehttp.PassthroughErrorHandler,
	}
	if _, err := retrying.Do(req); err != nil { //nolint:bodyclose // RoundTrip has read and closed it.
		return none, e.failure(err)
	}
	if e.status/100 != 2 {
		return none, e.statusError()
	}
	value, err := decode.parse(e.reply, record{product: a.product, wantID: r.id})
	if err != nil {
		return none, e.rejectReply(err)
	}
	return value, nil
}

func (e *exchange) build(ctx context.Context) (*retryablehttp.Request, error) {
	target := e.client.config.BaseURL + e.path
	if len(e.query) > 0 {
		// Every server reads %20 as a space, but only some read + as one.
		target += "?" + strings.ReplaceAll(e.query.Encode(), "+", "%20")
	}
	req, err := retryablehttp.NewRequestWithContext(ctx, e.method, target, nil)
	if err != nil {
		return nil, err
	}
	req.Header.Set("Authorization", "Bearer "+e.client.config.APIKey)
	req.Header.Set("Accept", "application/json")
	req.Header.Set("User-Agent", e.client.config.UserAgent)
	if e.body == nil {
		return req, nil
	}
	req.Header.Set("Content-Type", "application/json")
	return req, req.SetBody([]byte(encode(e.body)))
}

// RoundTrip makes one attempt. It reads the whole reply, so that a truncated
// one is retried like any other connection error.
func (e *exchange) RoundTrip(req *http.Request) (*http.Response, error) {
	e.status, e.header, e.reply = 0, nil, nil
	if err := e.client.pacer.wait(req.Context()); err != nil {
		return nil, err
	}
	e.attempts++
	start := time.Now()
	var delivery delivery
	err := e.send(req, &delivery)

	// The query, the bodies and the error can all hold personal data.
	tflog.Debug(req.Context(), "Avara API request", map[string]any{
		"method":      e.method,
		"path":        e.path,
		"status":      e.status,
		"duration_ms": time.Since(start).Milliseconds(),
		"attempt":     e.attempts,
	})

	if err != nil {
		e.unclear = e.unclear || !delivery.neverLeft()
		return nil, err
	}
	switch {
	case e.status == http.StatusTooManyRequests:
		e.client.pacer.throttled(start, backoff(minBackoff, maxBackoff, e.attempts-1, &http.Response{Header: e.header}))
	case e.status == http.StatusConflict:
		e.conflicts++
	case e.status/100 == 2:
		e.client.pacer.served()
	case e.status/100 != 4 || e.status == http.StatusRequestTimeout:
		e.unclear = true
	}
	return &http.Response{StatusCode: e.status, Header: e.header, Body: http.NoBody}, nil
}

func (e *exchange) send(req *http.Request, delivery *delivery) error {
	ctx := req.Context()
	if e.sendsEmail {
		// The reply is the only record that an email was sent.
		var release context.CancelFunc
		ctx, release = WithGrace(ctx, InterruptGrace)
		defer release()
	}
	timeout := e.client.config.Timeout
	ctx, cancel := context.WithTimeoutCause(ctx, timeout, fmt.Errorf("no reply within %s", timeout))
	defer cancel()

	resp, err := e.client.config.Transport.RoundTrip(delivery.follow(ctx, req))
	if err != nil {
		return cmp.Or(context.Cause(ctx), err)
	}
	defer resp.Body.Close()

	e.status, e.header = resp.StatusCode, resp.Header
	e.reply, err = io.ReadAll(io.LimitReader(resp.Body, maxReplyBytes+1))
	switch {
	case err != nil:
		return fmt.Errorf("the reply was cut short: %w", cmp.Or(context.Cause(ctx), err))
	case len(e.reply) > maxReplyBytes:
		return errReplyTooLarge
	default:
		return nil
	}
}

var errInterrupted = errors.New("the server ended the request without a reply")

// delivery follows one attempt through net/http. It learns whether the request
// left this machine, and stops net/http from sending a write twice.
//
// net/http can replay a request by itself, and calls GetBody to do so. Over HTTP/1 that is
// safe: it replays a write only if it sent no byte of it. Over HTTP/2 it also replays after
// PROTOCOL_ERROR, when the server may have acted. GetBody cannot tell that from the harmless
// REFUSED_STREAM and GOAWAY, so it refuses every HTTP/2 replay of a request that was sent.
type delivery struct {
	traced  atomic.Bool // false for a transport that reports nothing
	http1   atomic.Bool
	written atomic.Bool
}

// follow returns a copy of the request that reports to d.
func (d *delivery) follow(ctx context.Context, req *http.Request) *http.Request {
	followed := req.WithContext(httptrace.WithClientTrace(ctx, &httptrace.ClientTrace{
		GetConn: func(string) { d.traced.Store(true) },
		GotConn: func(info httptrace.GotConnInfo) {
			conn, secure := info.Conn.(*tls.Conn)
			d.http1.Store(!secure || conn.ConnectionState().NegotiatedProtocol != "h2")
		},
		WroteHeaders: func() { d.written.Store(true) },
	}))
	if req.GetBody != nil {
		followed.GetBody = func() (io.ReadCloser, error) {
			if d.written.Load() && !d.http1.Load() {
				return nil, errInterrupted
			}
			d.written.Store(false)
			return req.GetBody()
		}
	}
	return followed
}

// neverLeft reports whether it is certain that the server saw nothing of the request.
func (d *delivery) neverLeft() bool {
	return d.traced.Load() && !d.written.Load()
}
