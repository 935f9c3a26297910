package client

import (
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net/http"
	"net/http/httptrace"
	"sync/atomic"
)

var errInterrupted = errors.New("the server ended the request without a reply")

// delivery follows one attempt through net/http. It learns whether the request
// left this machine, and stops net/http from sending a write twice.
//
// net/http replays a request by itself, with a new body from GetBody. Over
// HTTP/1 it replays a write only if it sent no byte of it. Over HTTP/2 it also
// does after PROTOCOL_ERROR, when the server may have acted. GetBody is not told
// the reason, so REFUSED_STREAM and GOAWAY have to count as unclear too.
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
