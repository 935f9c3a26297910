// Package sandbox is a stateful stand-in for Avara's API, built from its
// documentation. It sends no email. It shares no code with the client, so that
// a mistake in one cannot hide the same mistake in the other.
package sandbox

import (
	"cmp"
	"context"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"slices"
	"sync"
	"sync/atomic"
	"time"
)

// Defaults for Config.
const (
	DefaultKey      = "sk_sandbox"
	DefaultClinicID = "5a4db0c5-0000-4000-8000-000000000001"
)

// The products, as the provider spells them.
const (
	Viewer     = "viewer"
	AutoScribe = "autoscribe"
)

// Config sets a sandbox up. The zero value works.
type Config struct {
	Readings
	Key       string
	ClinicID  string
	Latency   time.Duration // added to every API request
	RateLimit int           // API requests in each second; 0 for no limit
}

// Request is an API request that the sandbox received.
type Request struct {
	Method string `json:"method"`
	Path   string `json:"path"`
	Query  string `json:"query,omitempty"`
	Body   string `json:"body,omitempty"`
	Status int    `json:"status"` // 0 if a fault replaced the reply
}

// Email is an invitation that the real service would have sent.
type Email struct {
	To      string `json:"to"`
	Product string `json:"product"`
}

// Sandbox is one clinic. It is safe for concurrent use.
type Sandbox struct {
	config  Config
	mux     *http.ServeMux
	latency atomic.Int64

	mu         sync.Mutex
	products   map[string]*product
	requests   []Request
	emails     []Email
	faults     []*Fault
	lockedOnce map[Request]bool
	second     time.Time // the start of the rate limit's window
	inSecond   int
}

// New returns an empty clinic.
func New(config Config) *Sandbox {
	config.Key = cmp.Or(config.Key, DefaultKey)
	config.ClinicID = cmp.Or(config.ClinicID, DefaultClinicID)
	config.RefusalStatus = cmp.Or(config.RefusalStatus, http.StatusConflict)
	s := &Sandbox{config: config, mux: http.NewServeMux(), products: map[string]*product{}, lockedOnce: map[Request]bool{}}
	for name, prefix := range map[string]string{Viewer: "/v1/viewer", AutoScribe: "/v1/autoScribe"} {
		s.products[name] = newProduct(s, name)
		s.routeAPI(s.products[name], prefix)
	}
	s.routeControls()
	s.SetLatency(config.Latency)
	return s
}

func (s *Sandbox) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	s.mux.ServeHTTP(w, r)
}

// Listen serves the sandbox on a loopback address such as 127.0.0.1:0.
func (s *Sandbox) Listen(address string) (url string, stop func(), err error) {
	if parsed, err := netip.ParseAddrPort(address); err != nil || !parsed.Addr().IsLoopback() {
		return "", nil, fmt.Errorf("%q is not a loopback address with a port, such as 127.0.0.1:8642", address)
	}
	listener, err := new(net.ListenConfig).Listen(context.Background(), "tcp", address)
	if err != nil {
		return "", nil, err
	}
	server := &http.Server{Handler: s, ReadHeaderTimeout: time.Minute}
	go server.Serve(listener) //nolint:errcheck // It ends only through stop.
	return "http://" + listener.Addr().String(), func() { _ = server.Close() }, nil
}

// SetLatency changes the time added to every API request.
func (s *Sandbox) SetLatency(latency time.Duration) {
	s.latency.Store(int64(latency))
}

// Requests returns the API requests so far, oldest first.
func (s *Sandbox) Requests() []Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	return append([]Request{}, s.requests...)
}

// TakeRequests returns the API requests so far and forgets them.
func (s *Sandbox) TakeRequests() []Request {
	s.mu.Lock()
	defer s.mu.Unlock()
	taken := s.requests
	s.requests = nil
	return taken
}

// Emails returns the emails so far, oldest first.
func (s *Sandbox) Emails() []Email {
	s.mu.Lock()
	defer s.mu.Unlock()
	return append([]Email{}, s.emails...)
}

// Writes returns the requests that ask for a change.
func Writes(requests []Request) []Request {
	return slices.DeleteFunc(slices.Clone(requests), func(r Request) bool { return r.Method == http.MethodGet })
}
