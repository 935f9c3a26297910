package client

import (
	"bytes"
	"cmp"
	"encoding/json"
	"errors"
	"fmt"
	"net/http"
	"net/url"
	"slices"
	"strings"
	"unicode"
)

// Error is a failed call. Test it with errors.Is against the values below.
type Error struct {
	Status  int // 0 without a reply
	text    string
	matches []error // some of the values below, and the cause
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

// Errors by status. A refusal counts only once its reply is complete and the retries are over.
var (
	keyErrors = map[int][]error{
		http.StatusUnauthorized: {ErrUnauthorized},
		http.StatusForbidden:    {ErrUnauthorized, ErrForbidden},
	}
	refusals = map[int][]error{
		http.StatusBadRequest:          {ErrRefused},
		http.StatusNotFound:            {ErrRefused, ErrNotFound},
		http.StatusConflict:            {ErrConflict},
		http.StatusUnprocessableEntity: {ErrRefused},
	}
)

func (e *Error) Error() string {
	return e.text
}

func (e *Error) Unwrap() []error {
	return e.matches
}

// errDeclined is a reply of 200 with "success": false.
var errDeclined = errors.New("success: false")

// messageOf returns what an error body says.
func messageOf(body []byte) string {
	var reply struct{ Message json.RawMessage }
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
	return e.newError(cause.Error(), cause)
}

// statusError reports a reply that is not a 2xx.
func (e *exchange) statusError() *Error {
	reason := cmp.Or(messageOf(e.reply), http.StatusText(e.status))
	switch {
	case e.status/100 == 3:
		reason = "a redirect, which is not followed; check base_url"
	case e.isWebPage():
		reason = "a web page, so check base_url and any proxy: " + reason
	}
	matches := slices.Clone(refusals[e.status])
	if e.status == http.StatusConflict && e.isWrite() {
		matches = append(matches, ErrRefused)
	}
	if e.header.Get(shouldRetryHeader) == "false" {
		matches = append(matches, ErrDoNotRetry)
	}
	return e.newError(reason, matches...)
}

// rejectReply reports a 2xx reply that the decoder rejected.
func (e *exchange) rejectReply(cause error) *Error {
	if errors.Is(cause, errDeclined) {
		return e.newError(cause.Error(), ErrRefused)
	}
	if e.isWebPage() {
		cause = errors.New("it is a web page")
	}
	e.unclear = true
	return e.failure(fmt.Errorf("not the reply that Avara documents (%w); check base_url and any proxy", cause))
}

func (e *exchange) isWebPage() bool {
	return bytes.HasPrefix(bytes.TrimSpace(e.reply), []byte("<"))
}

func (e *exchange) newError(reason string, matches ...error) *Error {
	text := e.method + " " + e.path + ": "
	if e.status != 0 {
		text += fmt.Sprintf("HTTP %d: ", e.status)
	}
	matches = append(matches, keyErrors[e.status]...)
	if e.unclear {
		matches = append(matches, ErrUnclear)
	}
	return &Error{Status: e.status, text: text + readable(reason, e.client.config.APIKey), matches: matches}
}
