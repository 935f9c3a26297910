package main

import (
	"bytes"
	"io"
	"net/http"
	"sync"
)

// lockWatch counts the 409s that were lock time-outs, which the client's
// retries would hide: those on a read, and those on a write that then succeeds.
type lockWatch struct {
	next http.RoundTripper

	mu         sync.Mutex
	locks      int
	conflicted string // the previous write, if it got a 409
}

func (w *lockWatch) RoundTrip(req *http.Request) (*http.Response, error) {
	var body []byte
	if req.Body != nil {
		defer req.Body.Close()
		var err error
		if body, err = io.ReadAll(req.Body); err != nil {
			return nil, err
		}
		req = req.Clone(req.Context())
		if req.Body = http.NoBody; len(body) > 0 {
			req.Body = io.NopCloser(bytes.NewReader(body))
		}
	}
	resp, err := w.next.RoundTrip(req)
	if err == nil {
		w.record(req, body, resp.StatusCode)
	}
	return resp, err
}

func (w *lockWatch) record(req *http.Request, body []byte, status int) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if req.Method == http.MethodGet {
		if status == http.StatusConflict {
			w.locks++
		}
		return
	}
	write := req.Method + " " + req.URL.Path + " " + string(body)
	if write == w.conflicted && status/100 == 2 {
		w.locks++
	}
	if w.conflicted = ""; status == http.StatusConflict {
		w.conflicted = write
	}
}

func (w *lockWatch) count() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.locks
}
