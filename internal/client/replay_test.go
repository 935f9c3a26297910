package client

import (
	"bytes"
	"context"
	"crypto/tls"
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
	"strconv"
	"sync/atomic"
	"testing"

	"golang.org/x/net/http2"
	"golang.org/x/net/http2/hpack"

	"github.com/avara-community/terraform-provider-avara/internal/profile"
)

// frames answers one HTTP/2 request, in ways that a Go handler cannot.
type frames func(framer *http2.Framer, stream uint32) error

func reset(code http2.ErrCode) frames {
	return func(framer *http2.Framer, stream uint32) error { return framer.WriteRSTStream(stream, code) }
}

func goAway(framer *http2.Framer, _ uint32) error {
	return framer.WriteGoAway(0, http2.ErrCodeNo, nil)
}

func bareStatus(status int) frames {
	return func(framer *http2.Framer, stream uint32) error {
		var block bytes.Buffer
		if err := hpack.NewEncoder(&block).WriteField(hpack.HeaderField{Name: ":status", Value: strconv.Itoa(status)}); err != nil {
			return err
		}
		return framer.WriteHeaders(http2.HeadersFrameParam{StreamID: stream, BlockFragment: block.Bytes(), EndHeaders: true, EndStream: true})
	}
}

// faultThenRefusal serves HTTP/2 on loopback. It reads each request to its end,
// answers the first with the fault, and refuses the rest.
func faultThenRefusal(t *testing.T, fault frames) (api API, received *atomic.Int32) {
	t.Helper()
	received = new(atomic.Int32)
	serve := func(_ *http.Server, conn *tls.Conn, _ http.Handler) {
		framer := http2.NewFramer(conn, conn)
		_, err := io.CopyN(io.Discard, conn, int64(len(http2.ClientPreface)))
		for err = errors.Join(err, framer.WriteSettings()); err == nil; {
			var frame http2.Frame
			frame, err = framer.ReadFrame()
			switch last, ok := frame.(interface{ StreamEnded() bool }); {
			case !ok || !last.StreamEnded():
			case received.Add(1) == 1:
				err = fault(framer, frame.Header().StreamID)
			default:
				err = bareStatus(http.StatusUnprocessableEntity)(framer, frame.Header().StreamID)
			}
		}
	}
	server := httptest.NewUnstartedServer(nil)
	server.EnableHTTP2 = true
	server.Config.TLSNextProto = map[string]func(*http.Server, *tls.Conn, http.Handler){"h2": serve}
	server.StartTLS()
	t.Cleanup(func() {
		server.CloseClientConnections()
		server.Close()
	})
	return newTestClient(t, Config{BaseURL: server.URL, MaxRetries: 1, Transport: server.Client().Transport}).For(profile.Viewer), received
}

// Left alone, net/http sends a request again after each of these.
var replayedFaults = map[string]frames{
	"PROTOCOL_ERROR": reset(http2.ErrCodeProtocol),
	"REFUSED_STREAM": reset(http2.ErrCodeRefusedStream),
	"GOAWAY":         goAway,
}

func TestHTTP2DoesNotReplayAnInvite(t *testing.T) {
	for name, fault := range replayedFaults {
		t.Run(name, func(t *testing.T) {
			api, received := faultThenRefusal(t, fault)
			if err := invite(t.Context(), api); received.Load() != 1 || !errors.Is(err, ErrUnclear) {
				t.Errorf("the server received %d invites, and the error is %v", received.Load(), err)
			}
		})
	}
}

func TestRefusalOfARepeatedWriteIsUnclear(t *testing.T) {
	for name, write := range map[string]func(context.Context, API) error{
		"POST": reactivate,
		"PATCH": func(ctx context.Context, api API) error {
			_, err := api.UpdateUser(ctx, userID, Patch{})
			return err
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			api, received := faultThenRefusal(t, reset(http2.ErrCodeProtocol))
			if err := write(t.Context(), api); received.Load() != 2 || !errors.Is(err, ErrRefused) || !errors.Is(err, ErrUnclear) {
				t.Errorf("the server received %d writes, and the error is %v (unclear: %t)", received.Load(), err, errors.Is(err, ErrUnclear))
			}
		})
	}
}
