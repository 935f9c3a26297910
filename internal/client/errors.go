package client

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"unicode"
)

// Error is a failed call. Test it with errors.Is against the values below.
type Error struct {
	Method string
	Path   string
	Status int    // 0 without a reply
	Reason string // the server's message, or the connection error

	refused  bool
	conflict bool
	unclear  bool
	cause    error
}

// What an Error can match.
var (
	// ErrRefused means that the API rejected the request, for its content or for the record's state.
	ErrRefused = errors.New("refused")
	// ErrConflict is a 409 that its retries did not clear. On a read, the record is locked.
	// On a write, the record's state may forbid the change, so the error also matches ErrRefused.
	ErrConflict = errors.New("conflict")
	// ErrNotFound is a 404. A proxy can send one too, so it proves nothing alone.
	ErrNotFound = errors.New("not found")
	// ErrUnauthorized is a 401 or a 403.
	ErrUnauthorized = errors.New("key refused")
	// ErrForbidden is a 403: the key may be valid, but lack the product or a permission.
	ErrForbidden = errors.New("forbidden")
	// ErrUnclear means that some attempt at the call may have taken effect.
	ErrUnclear = errors.New("outcome unknown")
	// ErrDoNotRetry means that the server forbade a retry, or asked for too long a wait.
	ErrDoNotRetry = errors.New("try again later")
)

func (e *Error) Error() string {
	if e.Status == 0 {
		return fmt.Sprintf("%s %s: %s", e.Method, e.Path, e.Reason)
	}
	return fmt.Sprintf("%s %s: HTTP %d: %s", e.Method, e.Path, e.Status, e.Reason)
}

func (e *Error) Unwrap() error {
	return e.cause
}

// Is makes the sentinel errors work with errors.Is.
func (e *Error) Is(target error) bool {
	switch target {
	case ErrRefused:
		return e.refused
	case ErrConflict:
		return e.conflict
	case ErrNotFound:
		return e.refused && e.Status == http.StatusNotFound
	case ErrUnauthorized:
		return e.Status == http.StatusUnauthorized || e.Status == http.StatusForbidden
	case ErrForbidden:
		return e.Status == http.StatusForbidden
	case ErrUnclear:
		return e.unclear
	default:
		return false
	}
}

// errDeclined is a reply of 200 with "success": false.
var errDeclined = errors.New("success: false")

// messageOf returns what an error body says.
func messageOf(body []byte) string {
	var reply struct {
		Message json.RawMessage `json:"message"`
	}
	if json.Unmarshal(body, &reply) != nil || isNull(reply.Message) {
		return string(body)
	}
	return textOf(reply.Message)
}

// textOf returns a JSON string's text, and any other JSON value as it is.
func textOf(value json.RawMessage) string {
	var text string
	if json.Unmarshal(value, &text) != nil {
		return string(value)
	}
	return text
}

// readable makes a server's text fit for a terminal: one short line, without the key.
func readable(text, key string) string {
	const longest = 300
	words := strings.FieldsFunc(strings.ReplaceAll(text, key, "[API key]"), func(r rune) bool {
		return r == ' ' || !unicode.IsPrint(r)
	})
	line := []rune(strings.Join(words, " "))
	if len(line) > longest {
		return string(line[:longest]) + "…"
	}
	return string(line)
}

// failure reports a call that got no usable reply.
func (e *exchange) failure(cause error) *Error {
	// A url.Error repeats the query, which can hold an email address.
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
	if errors.Is(cause, errDeclined) {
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
