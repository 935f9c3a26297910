package client

import (
	"context"
	"errors"
	"net"
	"sync/atomic"
	"testing"
	"time"
)

func TestInviteThatNeverLeftIsRetried(t *testing.T) {
	overEachProtocol(t, func(t *testing.T, p protocol) {
		faults := map[string]func() (net.Conn, error){
			"connection refused": func() (net.Conn, error) { return nil, errors.New("connection refused") },
			"connection time-out": func() (net.Conn, error) {
				time.Sleep(DefaultTimeout + time.Millisecond)
				return nil, errors.New("too late")
			},
		}
		if p.secure {
			faults["failed handshake"] = func() (net.Conn, error) {
				client, server := net.Pipe()
				return client, server.Close()
			}
		}
		for name, fault := range faults {
			invites := p.serve(t, replying(422, ""), func(ctx context.Context, n *network) {
				var dials atomic.Int32
				dial := n.transport.DialContext
				n.transport.DialContext = func(ctx context.Context, kind, address string) (net.Conn, error) {
					if dials.Add(1) == 1 {
						return fault()
					}
					return dial(ctx, kind, address)
				}
				wantKinds(t, invite(ctx, n.api), ErrRefused)
			})
			if len(invites) != 1 {
				t.Errorf("%s: the server received %d invites", name, len(invites))
			}
		}
	})
}

// breakable fails one write when told to, like an idle connection that has died.
type breakable struct {
	net.Conn
	broken *atomic.Bool
}

func (b breakable) Write(data []byte) (int, error) {
	if b.broken.Swap(false) {
		return 0, errors.Join(errors.New("broken pipe"), b.Close())
	}
	return b.Conn.Write(data)
}

func TestInviteOnADeadIdleConnectionIsSentOnce(t *testing.T) {
	for _, p := range []protocol{plainHTTP1, secureHTTP1} {
		requests := p.serve(t, replying(200, exampleReply), func(ctx context.Context, n *network) {
			var broken atomic.Bool
			dial := n.transport.DialContext
			n.transport.DialContext = func(ctx context.Context, kind, address string) (net.Conn, error) {
				conn, err := dial(ctx, kind, address)
				return breakable{conn, &broken}, err
			}
			wantError(t, read(ctx, n.api), "")
			broken.Store(true)
			wantError(t, invite(ctx, n.api), "")
		})
		if len(requests) != 2 {
			t.Errorf("%s: %d requests, want a read and an invite", p.name, len(requests))
		}
	}
}

// net/http is most willing to replay a request on a connection that it has used before.
func TestInviteDroppedOnAReusedConnectionIsNotRepeated(t *testing.T) {
	overEachProtocol(t, func(t *testing.T, p protocol) {
		requests, err := p.attempts(t, inTurn(replying(200, exampleReply), drop), func(ctx context.Context, api API) error {
			wantError(t, read(ctx, api), "")
			return invite(ctx, api)
		})
		if wantKinds(t, err, ErrUnclear); len(requests) != 2 {
			t.Errorf("%d requests, want a read and an invite", len(requests))
		}
	})
}

func TestUntrustedCertificateFailsAtOnce(t *testing.T) {
	secureHTTP2.serve(t, drop, func(ctx context.Context, n *network) {
		var dials atomic.Int32
		dial := n.transport.DialContext
		n.transport.TLSClientConfig.ServerName = "another.example"
		n.transport.DialContext = func(ctx context.Context, kind, address string) (net.Conn, error) {
			dials.Add(1)
			conn, err := dial(ctx, kind, address)
			// Both ends write at once when a handshake fails, and a pipe has no buffer.
			return conn, errors.Join(err, conn.SetWriteDeadline(time.Now().Add(time.Second)))
		}
		err := invite(ctx, n.api)
		wantKinds(t, err)
		if wantError(t, err, "certificate"); dials.Load() != 1 {
			t.Errorf("%d connections", dials.Load())
		}
	})
}
