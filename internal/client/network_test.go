package client

import (
	"context"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"net/http/httptest"
	"sync"
	"testing"
	"testing/synctest"
	"time"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

type protocol struct {
	name   string
	secure bool
	major  int
}

var (
	plainHTTP1  = protocol{"HTTP1", false, 1}
	secureHTTP1 = protocol{"HTTP1+TLS", true, 1}
	secureHTTP2 = protocol{"HTTP2", true, 2}
)

func overEachProtocol(t *testing.T, test func(*testing.T, protocol)) {
	t.Helper()
	for _, p := range []protocol{plainHTTP1, secureHTTP1, secureHTTP2} {
		t.Run(p.name, func(t *testing.T) { test(t, p) })
	}
}

// pipes is a listener whose connections are in memory, so that net/http can run on a fake clock.
type pipes struct {
	conns chan net.Conn
	once  sync.Once
}

func (p *pipes) Accept() (net.Conn, error) {
	if conn, open := <-p.conns; open {
		return conn, nil
	}
	return nil, net.ErrClosed
}

func (p *pipes) Close() error {
	p.once.Do(func() { close(p.conns) })
	return nil
}

func (*pipes) Addr() net.Addr {
	return &net.TCPAddr{IP: net.IPv4(127, 0, 0, 1), Port: 1}
}

func (p *pipes) dial(context.Context, string, string) (net.Conn, error) {
	client, server := net.Pipe()
	p.conns <- server
	return client, nil
}

// network joins the provider's own transport to a server.
type network struct {
	api       API
	transport *http.Transport

	mu       sync.Mutex
	received []time.Duration // since the start
}

const testMaxRetries = 4

// serve runs a test on a fake clock, and returns when each request reached the server.
func (p protocol) serve(t *testing.T, reply handler, test func(context.Context, *network)) []time.Duration {
	t.Helper()
	n := new(network)
	synctest.Test(t, func(t *testing.T) {
		start, listener := time.Now(), &pipes{conns: make(chan net.Conn)}
		server := &httptest.Server{Listener: listener, EnableHTTP2: p.major == 2, Config: &http.Server{
			ErrorLog: log.New(io.Discard, "", 0),
			Handler: http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
				if _, err := io.Copy(io.Discard, r.Body); err != nil || r.ProtoMajor != p.major {
					t.Errorf("a request over %s: %v", r.Proto, err)
				}
				n.mu.Lock()
				n.received = append(n.received, time.Since(start))
				n.mu.Unlock()
				reply(w, r)
			}),
		}}
		n.transport = newTransport()
		n.transport.DialContext = listener.dial
		if p.secure {
			server.StartTLS()
			trusting, _ := server.Client().Transport.(*http.Transport)
			n.transport.TLSClientConfig = trusting.TLSClientConfig.Clone()
		} else {
			server.Start()
		}
		n.api = newTestClient(t, Config{BaseURL: server.URL, MaxRetries: testMaxRetries, Transport: n.transport}).For(profile.Viewer)

		test(t.Context(), n)

		synctest.Wait()
		n.transport.CloseIdleConnections()
		synctest.Wait()
		server.Close()
	})
	return n.received
}

// attempts makes one call, and returns when each attempt reached the server.
func (p protocol) attempts(t *testing.T, reply handler, do func(context.Context, API) error) (times []time.Duration, err error) {
	t.Helper()
	times = p.serve(t, reply, func(ctx context.Context, n *network) { err = do(ctx, n.api) })
	return times, err
}

// hang never replies. Returning would send an empty 200, which a client that is closing the connection can still read.
func hang(w http.ResponseWriter, r *http.Request) {
	<-r.Context().Done()
	drop(w, r)
}

func drop(http.ResponseWriter, *http.Request) {
	panic(http.ErrAbortHandler)
}

// inTurn gives each reply once, and then repeats the last.
func inTurn(replies ...handler) handler {
	var mu sync.Mutex
	return func(w http.ResponseWriter, r *http.Request) {
		mu.Lock()
		reply := replies[0]
		if len(replies) > 1 {
			replies = replies[1:]
		}
		mu.Unlock()
		reply(w, r)
	}
}

// wantKinds checks an error against every sentinel, so that a wrong match fails too.
func wantKinds(t *testing.T, err error, want ...error) {
	t.Helper()
	for _, kind := range []error{ErrRefused, ErrConflict, ErrNotFound, ErrUnauthorized, ErrForbidden, ErrUnclear, ErrDoNotRetry} {
		if got := errors.Is(err, kind); err == nil || got != errors.Is(errors.Join(want...), kind) {
			t.Errorf("%v matches %q: %t", err, kind, got)
		}
	}
}
