package sandbox

import (
	"errors"
	"io"
	"net/http"
	"net/http/httptest"
)

// Fault makes some API requests fail.
type Fault struct {
	Route Route // "" for every route
	Skip  int   // matching requests to let through first
	Times int   // 0 for all that follow

	Reply       http.HandlerFunc // answers in the API's place
	After       bool             // the request still takes effect
	IgnoreField string           // dropped from the request's body

	// For lists.
	Omit     string // an email address whose records are left out
	Unstable bool   // pages after the first are cut from the opposite order
	NoCursor bool   // a page that has more after it comes without a cursor
}

// Inject adds faults. The first one that matches a request applies to it.
func (s *Sandbox) Inject(faults ...Fault) {
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, fault := range faults {
		s.faults = append(s.faults, &fault)
	}
}

// Heal removes every fault.
func (s *Sandbox) Heal() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.faults = nil
}

func (s *Sandbox) takeFault(route Route) Fault {
	for _, fault := range s.faults {
		if fault.Route != "" && fault.Route != route {
			continue
		}
		if fault.Skip > 0 {
			fault.Skip--
			continue
		}
		if fault.Times--; fault.Times == 0 {
			s.faults = without(s.faults, fault)
		}
		return *fault
	}
	return Fault{}
}

// Respond replies with a status, a body, and headers given as names and values in turn.
func Respond(status int, body string, headers ...string) http.HandlerFunc {
	return func(w http.ResponseWriter, _ *http.Request) {
		for i := 0; i+1 < len(headers); i += 2 {
			w.Header().Set(headers[i], headers[i+1])
		}
		reply(w, status, body)
	}
}

// Replies that a Fault can give.
var (
	Outage        = Respond(http.StatusServiceUnavailable, `{"message":"service unavailable"}`)
	Throttle      = Respond(http.StatusTooManyRequests, `{"message":"rate limit exceeded"}`, "Retry-After", "2")
	Locked        = Respond(http.StatusConflict, `{"message":"`+lockMessage+`"}`)
	Forbidden     = Respond(http.StatusForbidden, `{"message":"forbidden"}`)
	ProxyNotFound = Respond(http.StatusNotFound, "<html><body>404 Not Found</body></html>")
	LoginPage     = Respond(http.StatusOK, "<html><body>Please sign in</body></html>")
	EmptyObject   = Respond(http.StatusOK, "{}")
	Decline       = Respond(http.StatusOK, `{"success":false,"message":"not today"}`)
)

// Drop closes the connection without a reply.
func Drop(http.ResponseWriter, *http.Request) {
	panic(http.ErrAbortHandler)
}

// BreakOff ends a reply in the middle of its body.
func BreakOff(w http.ResponseWriter, _ *http.Request) {
	w.Header().Set("Content-Length", "100")
	_, _ = io.WriteString(w, `{"hasMore":false,"users":[`)
}

// Hang keeps the client waiting until it gives up.
func Hang(_ http.ResponseWriter, r *http.Request) {
	<-r.Context().Done()
	panic(http.ErrAbortHandler)
}

// RoundTrip serves a request in memory, for tests that run on a fake clock.
func (s *Sandbox) RoundTrip(r *http.Request) (resp *http.Response, err error) {
	if err := r.Context().Err(); err != nil {
		return nil, err
	}
	defer func() {
		if cause := recover(); cause == http.ErrAbortHandler { //nolint:errorlint // net/http compares it with == too.
			err = errors.New("connection reset")
		} else if cause != nil {
			panic(cause)
		}
	}()
	served := r.Clone(r.Context())
	if served.Body == nil {
		served.Body = http.NoBody
	}
	recorder := httptest.NewRecorder()
	s.ServeHTTP(recorder, served)
	return recorder.Result(), nil
}
