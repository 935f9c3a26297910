package client

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"net/http"
	"net/url"
)

// failure reports a call that got no usable reply.
func (e *exchange) failure(cause error) *Error {
	// A url.Error repeats the query, which can hold an address.
	if wrapped, ok := errors.AsType[*url.Error](cause); ok {
		cause = wrapped.Err
	}
	failure := e.newError(cause.Error())
	failure.cause = cause
	return failure
}

// statusError reports a reply that is not a 2xx.
func (e *exchange) statusError() *Error {
	reason := cmp.Or(messageOf(e.body), http.StatusText(e.status))
	switch {
	case e.status/100 == 3:
		reason = "a redirect, which is not followed; check base_url"
	case e.isWebPage():
		reason = "a web page, so check base_url and any proxy: " + reason
	}
	failure := e.newError(reason)
	switch e.status {
	case http.StatusBadRequest, http.StatusNotFound, http.StatusUnprocessableEntity:
		failure.refused = true
	case http.StatusConflict:
		failure.conflict, failure.refused = true, e.request.isWrite()
	}
	if e.header.Get(shouldRetryHeader) == "false" {
		failure.cause = ErrDoNotRetry
	}
	return failure
}

// rejectReply reports a 2xx reply that the decoder rejected.
func (e *exchange) rejectReply(cause error) *Error {
	if _, ok := errors.AsType[declined](cause); ok {
		failure := e.failure(cause)
		failure.refused = true
		return failure
	}
	if e.isWebPage() {
		cause = errors.New("it is a web page")
	}
	e.unclear = true
	return e.failure(fmt.Errorf("not the reply that Avara documents (%w); check base_url and any proxy", cause))
}

func (e *exchange) isWebPage() bool {
	return bytes.HasPrefix(bytes.TrimSpace(e.body), []byte("<"))
}

func (e *exchange) newError(reason string) *Error {
	return &Error{
		Method:  e.request.method,
		Path:    e.request.path,
		Status:  e.status,
		Reason:  readable(reason, e.client.config.APIKey),
		unclear: e.unclear,
	}
}
